// Methods that verify.

datatype Chain = End | Link(next: Chain)

function Length(c: Chain): nat
{
  match c
  case End => 0
  case Link(rest) => 1 + Length(rest)
}

lemma Longer(c: Chain)
  ensures Length(Link(c)) > Length(c)
{
}

method Find(a: array<int>, key: int) returns (at: int)
  ensures 0 <= at <= a.Length
  ensures at < a.Length ==> a[at] == key
  ensures forall i :: 0 <= i < at ==> a[i] != key
{
  at := 0;
  while at < a.Length && a[at] != key
    invariant 0 <= at <= a.Length
    invariant forall i :: 0 <= i < at ==> a[i] != key
  {
    at := at + 1;
  }
}
