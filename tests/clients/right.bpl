// Procedures that verify.

procedure Max(x: int, y: int) returns (m: int)
  ensures m >= x && m >= y && (m == x || m == y);
{
  if (x > y) { m := x; } else { m := y; }
}

procedure Fill(n: int, v: int) returns (a: [int]int)
  requires n >= 0;
  ensures (forall i: int :: 0 <= i && i < n ==> a[i] == v);
{
  var k: int;
  k := 0;
  while (k < n)
    invariant 0 <= k && (forall i: int :: 0 <= i && i < k ==> a[i] == v);
  {
    a[k] := v;
    k := k + 1;
  }
}

procedure Halve(x: real) returns (y: real)
  requires x > 0.0;
  ensures 0.0 < y && y < x;
{
  y := x / 2.0;
}
