//! The rules of datatypes and of recursive definitions.

use super::statement::Statement;
use crate::base::Map;
use crate::term::{Args, FunId, Op, TermId, TermStore};

#[derive(Clone, Debug)]
pub enum DatatypeRule {
    /// A selector gives back its field of a construction. By congruence, constructors are then injective.
    Projection { construction: TermId, place: usize },
    /// Whether a construction passes a test.
    Verdict { construction: TermId, constructor: FunId },
    /// A value that passes a test is that constructor at its own fields.
    Shape { value: TermId, constructor: FunId },
    /// A value that equals a constructor without fields passes its test.
    Recognition { value: TermId, constructor: FunId },
    /// Some constructor builds the value.
    Cases { value: TermId },
    /// No value holds itself: the part of each step cannot be the whole of the next, all the way round.
    Cycle(Vec<Containment>),
    /// A call of a recursive function equals its body. This holds for as long as the definition is in scope,
    /// and beyond if the definition has a solution.
    Unfolding { call: TermId },
}

/// One value directly within another.
#[derive(Clone, Copy, Debug)]
pub enum Containment {
    /// An argument of a construction or of a constant array.
    Argument { whole: TermId, place: usize },
    /// What this read finds in its array.
    Element(TermId),
    /// The index of this read of a set, provided that the read is true.
    Member(TermId),
}

impl Containment {
    /// The whole, and the part.
    fn ends(self, terms: &TermStore) -> (TermId, TermId) {
        match self {
            Containment::Argument { whole, place } => (whole, terms.args(whole)[place]),
            Containment::Element(read) => (terms.args(read)[0], read),
            Containment::Member(read) => (terms.args(read)[0], terms.args(read)[1]),
        }
    }
}

/// The call's body at its arguments.
pub fn unfolded(terms: &mut TermStore, call: TermId) -> TermId {
    let Op::Apply(function) = terms.op(call) else { unreachable!("a call applies a function") };
    let recursion = terms.recursion(function).expect("the function is recursive").clone();
    let mut images: Map<_, _> = recursion.parameters.iter().copied().zip(terms.copy_args(call)).collect();
    terms.close_over(recursion.body, &mut images)
}

/// `value` is `constructor` at its own fields.
fn rebuilt(terms: &mut TermStore, value: TermId, constructor: FunId) -> TermId {
    let selectors = terms.constructor(constructor).fields.clone();
    let fields: Args = selectors.iter().map(|&selector| terms.node(Op::Field(selector), &[value])).collect();
    let construction = terms.node(Op::Construct(constructor), &fields);
    terms.node(Op::Eq, &[value, construction])
}

impl DatatypeRule {
    /// Terms are built as they stand: the simplifier knows these rules, and would leave nothing of them.
    pub(super) fn statement(&self, terms: &mut TermStore) -> Statement {
        let clause = |premises, conclusion| Statement::Clause { premises, cases: Vec::new(), conclusion };
        match *self {
            DatatypeRule::Projection { construction, place } => {
                let Op::Construct(constructor) = terms.op(construction) else {
                    unreachable!("a construction")
                };
                let field =
                    terms.node(Op::Field(terms.constructor(constructor).fields[place]), &[construction]);
                clause(Vec::new(), terms.node(Op::Eq, &[field, terms.args(construction)[place]]))
            }
            DatatypeRule::Verdict { construction, constructor } => {
                let test = terms.node(Op::Is(constructor), &[construction]);
                let passes = terms.op(construction) == Op::Construct(constructor);
                clause(Vec::new(), if passes { test } else { terms.not(test) })
            }
            DatatypeRule::Shape { value, constructor } => {
                clause(vec![terms.node(Op::Is(constructor), &[value])], rebuilt(terms, value, constructor))
            }
            DatatypeRule::Recognition { value, constructor } => {
                clause(vec![rebuilt(terms, value, constructor)], terms.node(Op::Is(constructor), &[value]))
            }
            DatatypeRule::Cases { value } => {
                let constructors = terms.constructors(terms.sort_of(value)).to_vec();
                if let [only] = &constructors[..] {
                    return clause(Vec::new(), rebuilt(terms, value, only.symbol));
                }
                let cases = constructors.iter().map(|constructor| match constructor.fields.len() {
                    0 => rebuilt(terms, value, constructor.symbol),
                    _ => terms.node(Op::Is(constructor.symbol), &[value]),
                });
                Statement::Clause { premises: Vec::new(), cases: cases.collect(), conclusion: TermId::FALSE }
            }
            DatatypeRule::Cycle(ref steps) => {
                let mut premises = Vec::new();
                for (&step, next) in steps.iter().zip(steps.iter().cycle().skip(1)) {
                    premises.push(terms.node(Op::Eq, &[step.ends(terms).1, next.ends(terms).0]));
                    if let Containment::Member(read) = step {
                        premises.push(read);
                    }
                }
                clause(premises, TermId::FALSE)
            }
            DatatypeRule::Unfolding { call } => {
                let body = unfolded(terms, call);
                Statement::fact(terms.equal(call, body))
            }
        }
    }
}
