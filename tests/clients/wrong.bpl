// Each line that is marked must be reported, and no other.

procedure Absurd()
{
  assert false; // fails
}

procedure OneBranch(x: int)
{
  if (x > 0) {
    assert x >= 1;
  } else {
    assert x < 0; // fails
  }
}

procedure SecondQuantifier(a: [int]int)
  requires (forall i: int :: a[i] >= 0);
{
  assert (forall i: int :: a[i] > -1);
  assert (forall i: int :: a[i] > 0); // fails
}

procedure Twice(x: int, y: int)
{
  assert x != 3; // fails
  assert x != 3 || y == y + 1;
  assert x * y != 6; // fails
}
