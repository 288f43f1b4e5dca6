// Each line that is marked must be reported, and no other.

method First(a: array<int>) returns (x: int)
{
  x := a[0]; // fails
}

method Positive(s: seq<int>)
  requires |s| > 1 && forall i :: 0 <= i < |s| ==> s[i] >= 0
{
  assert s[0] >= 0;
  assert s[1] > 0; // fails
}
