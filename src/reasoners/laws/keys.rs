//! Terms by whose value the indices of a sum can be grouped, and the groupings worth comparing.
//!
//! A key is read at an index and then equated with another bound variable, told apart from itself at another
//! index, or used as an index itself: `dept[i] = d`, `a[i] != a[j]`, `balance[holder[i]]`.

use super::body::{Body, atoms};
use super::comparisons::have_one_shape;
use crate::base::Set;
use crate::lemma::laws::Grouping;
use crate::lemma::{Range, Summation};
use crate::term::{BagOp, Op, SetOp, SortId, TermId, TermStore};

#[derive(Clone, Copy)]
pub struct Key {
    pub variable: TermId,
    pub term: TermId,
    /// The range on which a quantifier or a sum speaks of the key, where one does.
    pub range: Range,
    /// The sum or quantifier in which it was found.
    pub root: TermId,
}

/// The one variable of a read that has no other.
fn sole_variable(terms: &TermStore, term: TermId) -> Option<TermId> {
    let mut variables = terms.subterms(&[term]).into_iter().filter(|&it| matches!(terms.op(it), Op::Var(_)));
    let first = variables.next().filter(|_| variables.next().is_none());
    first.filter(|_| {
        matches!(terms.op(term), Op::Select | Op::Apply(_)) && terms.sort_of(term) != SortId::BOOL
    })
}

/// The keys anywhere in a closed sum or quantifier.
pub fn keys_in(terms: &mut TermStore, root: TermId) -> Vec<Key> {
    let subterms = terms.subterms(&[root]);
    let mut found: Vec<(TermId, TermId)> = Vec::new();
    for &term in subterms.iter().filter(|&&term| terms.has_variable(term)) {
        match (terms.op(term), terms.args(term)) {
            (Op::Eq | Op::Distinct, &[a, b]) => {
                for (key, other) in [(a, b), (b, a)] {
                    let partner = if matches!(terms.op(other), Op::Var(_)) {
                        Some(other)
                    } else {
                        sole_variable(terms, other)
                    };
                    let variable =
                        sole_variable(terms, key).filter(|&own| partner.is_some_and(|it| it != own));
                    found.extend(variable.map(|variable| (variable, key)));
                }
            }
            (Op::Select, &[_, key]) | (Op::Set(SetOp::Member) | Op::Bag(BagOp::Count), &[key, _]) => {
                found.extend(sole_variable(terms, key).map(|variable| (variable, key)))
            }
            _ => {}
        }
    }
    let keyed = |(variable, term): (TermId, TermId)| {
        let range = subterms.iter().find_map(|&binder| match (terms.op(binder), terms.args(binder)) {
            (Op::Forall | Op::Exists, &[own, _]) if own == variable => guarded_range(terms, binder),
            (Op::Sum | Op::Count, &[array, lo, hi]) if terms.args(array).first() == Some(&variable) => {
                Some([lo, hi]).filter(|_| !terms.has_variable(lo) && !terms.has_variable(hi))
            }
            _ => None,
        });
        Key { variable, term, root, range }
    };
    found.into_iter().map(keyed).collect()
}

/// The bounds of a quantifier's first variable, where `lo <= i < j < hi` counts as a bound of each.
fn guarded_range(terms: &mut TermStore, quantifier: TermId) -> Range {
    let (variable, mut body, mut others) = (terms.args(quantifier)[0], terms.args(quantifier)[1], Vec::new());
    while terms.op(body) == terms.op(quantifier)
        && terms.sort_of(terms.args(body)[0]) == terms.sort_of(variable)
    {
        others.push((terms.args(body)[0], variable));
        body = terms.args(body)[1];
    }
    let body = terms.instantiate(body, &others);
    let guards = atoms(terms, body, terms.op(quantifier) == Op::Exists);
    Body::new(terms, body, variable).range(terms, &guards)
}

impl Key {
    /// Whether a sum has to do with it: the sum is where it was found, or reads what that reads beside keys.
    fn concerns(&self, terms: &TermStore, sum: &Summation, keys: &[Key]) -> bool {
        let mut shared = symbols(terms, self.root);
        keys.iter().flat_map(|key| symbols(terms, key.term)).for_each(|symbol| _ = shared.remove(&symbol));
        sum.term == self.root || !shared.is_disjoint(&symbols(terms, sum.body))
    }

    fn of(&self, terms: &mut TermStore, sum: Summation) -> Option<Grouping> {
        let fits = terms.sort_of(self.variable) == terms.sort_of(sum.variable);
        fits.then(|| Grouping { sum, key: terms.instantiate(self.term, &[(self.variable, sum.variable)]) })
    }

    /// The number of the indices that it is spoken of at.
    fn census(&self, terms: &mut TermStore) -> Option<Grouping> {
        Some(Grouping {
            sum: Summation::new(terms, self.variable, TermId::ONE, Some(self.range?)),
            key: self.term,
        })
    }

    /// The number of the values between the bounds that a quantifier puts on it.
    fn room(&self, terms: &mut TermStore, quantifier: TermId) -> Option<Summation> {
        let (variable, formula) = (terms.args(quantifier)[0], terms.args(quantifier)[1]);
        if terms.sort_of(variable) != terms.sort_of(self.variable) || terms.sort_of(self.term) != SortId::INT
        {
            return None;
        }
        let (read, value) =
            (terms.instantiate(self.term, &[(self.variable, variable)]), terms.variable("v", SortId::INT));
        let claims = atoms(terms, formula, terms.op(quantifier) == Op::Forall).into_iter();
        let claims: Vec<_> = claims.filter(|&(atom, _)| terms.args(atom).contains(&read)).collect();
        let about_value = |(atom, sign): (TermId, bool)| {
            let args: Vec<TermId> =
                terms.args(atom).iter().map(|&arg| if arg == read { value } else { arg }).collect();
            (terms.node(terms.op(atom), &args), sign)
        };
        let claims: Vec<_> = claims.into_iter().map(about_value).collect();
        let range = Body::new(terms, value, value).range(terms, &claims)?;
        Some(Summation::new(terms, value, TermId::ONE, Some(range)))
    }
}

/// The arrays, sets and functions of a term.
fn symbols(terms: &TermStore, term: TermId) -> Set<Op> {
    let is_source =
        |&term: &TermId| terms.sort(terms.sort_of(term)).as_array().is_some() || !terms.args(term).is_empty();
    let ops = terms.subterms(&[term]).into_iter().filter(is_source).map(|term| terms.op(term));
    ops.filter(|op| matches!(op, Op::Apply(_))).collect()
}

/// Each finite sum, grouped by a key, beside each sum that is indexed by the key's values or grouped alike.
pub fn pairings(
    terms: &mut TermStore,
    keys: &[Key],
    finite: &[Summation],
    all: &[Summation],
    quantifiers: &[TermId],
) -> Vec<[Grouping; 2]> {
    let (mut pairs, mut by_value) = (Vec::new(), Vec::<Grouping>::new());
    for key in keys {
        let by_index = |sum: Summation| Grouping { sum, key: sum.variable };
        let is_over_values = |sum: &&Summation| {
            terms.sort_of(sum.variable) == terms.sort_of(key.term) && key.concerns(terms, sum, keys)
        };
        let targets: Vec<Grouping> = all.iter().filter(is_over_values).copied().map(by_index).collect();
        for &sum in finite {
            let Some(grouping) = key.of(terms, sum) else { continue };
            let uses = terms.subterms(&[sum.body]);
            let is_group =
                uses.iter().any(|&it| terms.op(it) == Op::Eq && terms.args(it).contains(&grouping.key));
            let uses_key = uses.contains(&grouping.key);
            if !is_group && (uses_key || key.concerns(terms, &sum, keys)) {
                pairs.extend(
                    targets.iter().filter(|target| target.sum != sum).map(|&target| [grouping, target]),
                );
            }
            if !is_group && uses_key {
                let is_twin = |other: &&Grouping| {
                    other.sum != sum
                        && terms.sort_of(other.key) == terms.sort_of(grouping.key)
                        && have_one_shape(terms, &[other.sum, sum])
                };
                pairs.extend(by_value.iter().filter(is_twin).map(|&other| [other, grouping]));
                by_value.push(grouping);
            }
        }
        if let Some(census) = key.census(terms) {
            let is_size = |sum: &&Summation| {
                matches!(terms.op(sum.term), Op::Set(_))
                    && terms.sort_of(sum.variable) == terms.sort_of(key.term)
            };
            let mut sizes: Vec<Summation> = all.iter().filter(is_size).copied().collect();
            sizes.extend(quantifiers.iter().filter_map(|&quantifier| key.room(terms, quantifier)));
            sizes.extend(targets.iter().map(|target| target.sum));
            pairs.extend(sizes.into_iter().map(|size| [census, by_index(size)]));
        }
    }
    pairs
}
