//! Pairs of sums worth comparing cell by cell: the two sides of a quantified fact, and sums of one shape.

use super::body::{Body, atoms};
use crate::base::{Set, deep};
use crate::lemma::laws::{Grouping, Law};
use crate::lemma::{Range, Summation, replace};
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::FRAME_WITNESSES;

/// The arrays and functions that a body reads.
fn sources(terms: &TermStore, body: &Body) -> Set<Op> {
    let heads = body.reads(terms).into_iter().flat_map(|(_, read)| [read, terms.args(read)[0]]);
    let symbols =
        heads.flat_map(|head| if terms.has_variable(head) { vec![head] } else { terms.subterms(&[head]) });
    let is_source =
        |&term: &TermId| terms.sort(terms.sort_of(term)).as_array().is_some() || !terms.args(term).is_empty();
    symbols.filter(is_source).map(|term| terms.op(term)).filter(|op| matches!(op, Op::Apply(_))).collect()
}

/// Sums both sides of each comparison in a fact that is not pointwise, over its own range and those of `sums`.
pub fn summed_facts(terms: &mut TermStore, quantifier: TermId, sums: &[Summation]) -> Vec<[Summation; 2]> {
    let (variable, formula) = (terms.args(quantifier)[0], terms.args(quantifier)[1]);
    let literals = atoms(terms, formula, terms.op(quantifier) == Op::Forall);
    let guards: Vec<_> = literals.iter().map(|&(atom, value)| (atom, !value)).collect();
    let mut pairs = Vec::new();
    for (atom, value) in literals {
        let (op @ (Op::Eq | Op::Le | Op::Lt), &[a, b]) = (terms.op(atom), terms.args(atom)) else { continue };
        let body = Body::new(terms, atom, variable);
        if op == Op::Eq && value && !terms.has_quantifier(atom) && !body.is_pointwise(terms) {
            pairs.extend(substitutions(terms, variable, [a, b], sums));
        }
        if !terms.sort_of(a).is_numeric() || (op == Op::Eq && !value) || body.is_pointwise(terms) {
            continue;
        }
        let own = sources(terms, &body);
        let is_related = |sum: &&Summation| {
            terms.sort_of(sum.variable) == terms.sort_of(variable)
                && !sources(terms, &Body::new(terms, sum.body, sum.variable)).is_disjoint(&own)
        };
        let mut ranges: Vec<Range> = sums.iter().filter(is_related).map(|sum| sum.range).collect();
        let has_inner_sum = terms.has_collection_operator(atom);
        if (!ranges.is_empty() || has_inner_sum) && terms.sort_of(variable) == SortId::INT {
            ranges.extend(body.range(terms, &guards).map(Some));
        }
        ranges.sort_unstable();
        ranges.dedup();
        pairs.extend(
            ranges.into_iter().map(|range| [a, b].map(|side| Summation::new(terms, variable, side, range))),
        );
    }
    pairs
}

/// Each sum that has one side of an equation inside its body, beside that sum with the other side instead.
fn substitutions(
    terms: &mut TermStore,
    variable: TermId,
    [a, b]: [TermId; 2],
    sums: &[Summation],
) -> Vec<[Summation; 2]> {
    let mut pairs = Vec::new();
    for &sum in sums {
        let is_read = |side: &&[TermId; 2]| {
            terms.args(side[0]).contains(&variable) && terms.sort_of(sum.variable) == terms.sort_of(variable)
        };
        let Some(&sides) = [[a, b], [b, a]].iter().find(is_read) else { continue };
        let [read, value] = sides.map(|side| terms.instantiate(side, &[(variable, sum.variable)]));
        let body = replace(terms, sum.body, read, value);
        if body != sum.body && sum.body != read && !terms.subterms(&[value]).contains(&read) {
            pairs.push([sum, sum.with_body(terms, body)]);
        }
    }
    pairs
}

/// For a body that reads `array` at the index, its cell at `index` alone, beside the sum.
pub fn single_cell(terms: &mut TermStore, sum: Summation, read: TermId) -> Option<[Summation; 2]> {
    let (array, index) = (terms.args(read)[0], terms.args(read)[1]);
    let is_read = |&term: &TermId| terms.op(term) == Op::Select && terms.args(term) == [array, sum.variable];
    terms.subterms(&[sum.body]).iter().find(|term| is_read(term))?;
    let (is_here, element) = (terms.equal(sum.variable, index), sum.put(terms, sum.body, index));
    let body = terms.ite(is_here, element, TermId::ZERO);
    Some([sum.with_body(terms, body), sum])
}

/// Whether two bodies differ only in closed terms, or in which array or function they read.
pub fn have_one_shape(terms: &TermStore, sums: &[Summation; 2]) -> bool {
    fn alike(terms: &TermStore, a: TermId, b: TermId, steps: &mut usize) -> bool {
        let (left, right) = (terms.args(a), terms.args(b));
        *steps += 1;
        match (terms.op(a), terms.op(b)) {
            _ if terms.sort_of(a) != terms.sort_of(b) || *steps > 200 => false,
            _ if !terms.has_variable(a) || !terms.has_variable(b) => {
                terms.has_variable(a) == terms.has_variable(b)
            }
            (Op::Var(_), Op::Var(_)) => true,
            (x, y) => {
                let mut pairs = |pairs: &mut dyn Iterator<Item = (&TermId, &TermId)>| {
                    pairs.fold(true, |all, (&a, &b)| all && deep(|| alike(terms, a, b, steps)))
                };
                x == y
                    && left.len() == right.len()
                    && (pairs(&mut left.iter().zip(right)) || pairs(&mut left.iter().zip(right.iter().rev())))
            }
        }
    }
    terms.sort_of(sums[0].variable) == terms.sort_of(sums[1].variable)
        && alike(terms, sums[0].body, sums[1].body, &mut 0)
}

/// The first is at most the second, or exceeds it at some index; and the reverse.
pub fn compare(terms: &mut TermStore, [a, b]: [Summation; 2]) -> [Law; 2] {
    [[a, b], [b, a]].map(|sums| {
        let groupings = sums.map(|sum| Grouping { sum, key: sum.variable });
        Law::Regroup { groupings, witness: terms.fresh(terms.sort_of(a.variable)) }
    })
}

/// The first sum and the second's body over the first's range differ at a few indices, or at more.
pub fn frame(terms: &mut TermStore, [a, b]: [Summation; 2]) -> Law {
    let body = b.put(terms, b.body, a.variable);
    let sums = [a, if a.range == b.range { b } else { a.with_body(terms, body) }];
    Law::Frame {
        sums,
        witnesses: (0..FRAME_WITNESSES).map(|_| terms.fresh(terms.sort_of(a.variable))).collect(),
    }
}
