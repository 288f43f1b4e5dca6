// A total that only its recursive axiom defines. No procedure has a lemma, and the marked line must be reported.

function Total(balance: [int]int, n: int): int;
axiom (forall balance: [int]int, n: int :: { Total(balance, n) }
  Total(balance, n) == (if n <= 0 then 0 else Total(balance, n - 1) + balance[n - 1]));

var balance: [int]int;
const accounts: int;

procedure Transfer(source: int, target: int, amount: int)
  requires 0 <= source && source < accounts && 0 <= target && target < accounts;
  modifies balance;
  ensures Total(balance, accounts) == old(Total(balance, accounts));
{
  balance[source] := balance[source] - amount;
  balance[target] := balance[target] + amount;
}

procedure Balance(account: int) returns (held: int)
  requires 0 <= account && account < accounts;
  requires (forall i: int :: 0 <= i && i < accounts ==> balance[i] >= 0);
  ensures held <= Total(balance, accounts);
{
  held := balance[account];
}

procedure Mint(target: int, amount: int)
  requires 0 <= target && target < accounts && amount > 0;
  modifies balance;
{
  balance[target] := balance[target] + amount;
  assert Total(balance, accounts) == old(Total(balance, accounts)); // fails
}
