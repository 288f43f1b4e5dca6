// Boogie calls Summit's sum by name. Neither procedure needs a lemma.
//   boogie /z3exe:"$(command -v summit)" /useArrayTheory examples/ledger.bpl

function {:builtin "array.sum"} Sum(a: [int]int, lo: int, hi: int): int;

var balance: [int]int;
const accounts: int;

procedure Transfer(source: int, target: int, amount: int)
  requires 0 <= source && source < accounts && 0 <= target && target < accounts;
  modifies balance;
  ensures Sum(balance, 0, accounts) == old(Sum(balance, 0, accounts));
{
  balance[source] := balance[source] - amount;
  balance[target] := balance[target] + amount;
}

procedure Total() returns (total: int)
  requires accounts >= 0;
  ensures total == Sum(balance, 0, accounts);
{
  var i: int;
  i, total := 0, 0;
  while (i < accounts)
    invariant 0 <= i && i <= accounts && total == Sum(balance, 0, i);
  {
    total := total + balance[i];
    i := i + 1;
  }
}
