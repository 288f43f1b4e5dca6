//! Why a term lies outside the decided fragment, and what would bring it in.

use crate::base::Set;
use crate::term::{BagOp, Op, SetOp, SortId, TermId, TermStore};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    InnerSum,
    ComputedIndex,
    SeveralArguments,
    BareIndex,
    Image,
    RealSum,
    Parameter,
    Power,
    InnerQuantifier,
    Recursion,
    Product,
}

impl Obstacle {
    pub fn advice(self) -> &'static str {
        match self {
            Obstacle::InnerSum => {
                "a sum in its body depends on the index; keep the inner totals in an array, and sum that"
            }
            Obstacle::ComputedIndex => {
                "its body reads at a computed index; read at the index itself, and move the range instead"
            }
            Obstacle::SeveralArguments => {
                "its body passes the index beside other arguments; use an array, or a function of the index alone"
            }
            Obstacle::BareIndex => {
                "its body computes with the index; keep that value in an array, and state its bounds"
            }
            Obstacle::Image => "it is an image or a fold; state a sum or a count over the source instead",
            Obstacle::RealSum => "it adds reals; scale them to integers",
            Obstacle::Parameter => {
                "it adds values beside a symbol from outside; make that a numeral, or state a count instead"
            }
            Obstacle::Power => "a power atom is decided where it is asserted, and has no parameter",
            Obstacle::InnerQuantifier => {
                "it binds more than one variable; state the instances that matter, or give it a :pattern"
            }
            Obstacle::Recursion => "it calls a recursive function; state array.sum or array.count instead",
            Obstacle::Product => {
                "it multiplies or divides by a variable; make that a numeral, or give it a narrow range"
            }
        }
    }
}

/// The subterm of `roots` that is likeliest to have defeated the search, with its flaw.
pub fn obstacle(terms: &TermStore, roots: &[TermId]) -> Option<(TermId, Obstacle)> {
    // Each binder's body is walked anew, so only the outermost few are looked at.
    const MOST_BINDERS: usize = 64;
    let mut binders = 0;
    let outermost_first = terms.subterms(roots).into_iter().rev().filter(|&term| {
        let is_binder = terms.op(term).bound_variables() > 0;
        binders += usize::from(is_binder);
        !is_binder || binders <= MOST_BINDERS
    });
    outermost_first.filter_map(|term| Some((term, flaw(terms, term)?))).min_by_key(|found| found.1)
}

fn flaw(terms: &TermStore, term: TermId) -> Option<Obstacle> {
    match (terms.op(term), terms.args(term)) {
        (Op::Sum | Op::Count, &[array, ..]) if terms.op(array) == Op::Lambda => {
            let body = terms.args(array)[1];
            let is_value = terms.op(term) == Op::Sum;
            flaw(terms, array)
                .or(terms.is_real(term).then_some(Obstacle::RealSum))
                .or_else(|| (is_value && has_parameter(terms, body)).then_some(Obstacle::Parameter))
        }
        (Op::Sum, _) if terms.is_real(term) => Some(Obstacle::RealSum),
        (Op::Lambda | Op::Forall | Op::Exists, &[index, body]) => misuse(terms, index, terms.unguided(body)),
        (Op::Set(SetOp::Map | SetOp::Fold) | Op::Bag(BagOp::Map | BagOp::Fold), _) => Some(Obstacle::Image),
        (Op::Apply(function), _) if terms.recursion(function).is_some() => Some(Obstacle::Recursion),
        (Op::Power(_) | Op::Star(_), _) => Some(Obstacle::Power),
        _ => terms.is_nonlinear(term).then_some(Obstacle::Product),
    }
}

/// Whether an integer constant is used for anything but a bound of an index.
fn has_parameter(terms: &TermStore, body: TermId) -> bool {
    terms.subterms(&[body]).into_iter().any(|term| {
        let args = terms.args(term);
        !args.iter().any(|&arg| matches!(terms.op(arg), Op::Var(_)))
            && terms.has_variable(term)
            && args.iter().any(|&arg| terms.sort_of(arg) == SortId::INT && terms.as_constant(arg).is_some())
    })
}

/// The worst use of `index` in `body` that is not pointwise.
fn misuse(terms: &TermStore, index: TermId, body: TermId) -> Option<Obstacle> {
    let (mut dependent, mut flaws) = (Set::from_iter([index]), Vec::new());
    for term in terms.subterms(&[body]) {
        let args = terms.args(term);
        let varying = args.iter().filter(|arg| dependent.contains(arg)).count();
        if varying == 0 {
            continue;
        }
        let is_computed = |at: TermId| at != index && dependent.contains(&at);
        flaws.extend(match (terms.op(term), args) {
            (Op::Sum | Op::Count | Op::Set(SetOp::Card) | Op::Bag(BagOp::Card), _) => {
                Some(Obstacle::InnerSum)
            }
            (Op::Forall | Op::Exists, _) => Some(Obstacle::InnerQuantifier),
            (Op::Select, &[_, at]) | (Op::Set(SetOp::Member) | Op::Bag(BagOp::Count), &[at, _]) => {
                is_computed(at).then_some(Obstacle::ComputedIndex)
            }
            _ if !args.contains(&index) => None,
            (Op::Apply(_), [_]) => None,
            (Op::Apply(_), _) => Some(Obstacle::SeveralArguments),
            (Op::Le | Op::Lt | Op::Eq | Op::Distinct, _) if varying == 1 => None,
            _ => Some(Obstacle::BareIndex),
        });
        dependent.insert(term);
    }
    // Whatever else a quantifier over several variables does, that is its first fault.
    let binds_more = terms.op(body).is_quantifier();
    flaws.into_iter().min().map(|flaw| if binds_more { Obstacle::InnerQuantifier } else { flaw })
}
