//! Triggers in the form that matching walks.

use super::shape::{Occurrences, Slots};
use crate::base::deep;
use crate::term::{Args, BagOp, Op, SetOp, SortId, TermId, TermStore};
use crate::theory::euf::Label;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Slot(usize),
    /// A term without variables, which matches its own class.
    Ground(TermId),
    Application(Label, Box<[Pattern]>),
    /// A term that congruence closure does not look into, such as `i + 1`. It is compared, or solved for a
    /// variable, once all else has matched.
    Interpreted(TermId, Slots),
}

#[derive(Clone, Debug)]
pub struct Trigger {
    /// Each is an application.
    pub patterns: Box<[Pattern]>,
    /// Added to the generation of what it matches.
    pub penalty: u32,
}

/// The label and arguments of the node that stands for `term`, if it has arguments.
pub fn application(terms: &TermStore, term: TermId) -> Option<(Label, Args)> {
    let args = terms.copy_args(term);
    Some(match terms.op(term) {
        _ if args.is_empty() => return None,
        Op::Apply(function) | Op::Field(function) => (Label::Function(function), args),
        Op::Construct(constructor) => (Label::Constructor(constructor), args),
        Op::Is(constructor) => (Label::Tester(constructor), args),
        Op::Select => (Label::Select, args),
        Op::Store => (Label::Store, args),
        Op::ConstArray(_) => (Label::Constant, args),
        Op::Set(SetOp::Member) | Op::Bag(BagOp::Count) => (Label::Select, args.into_iter().rev().collect()),
        _ => return None,
    })
}

/// The slots among `slots` for which an integer term can be solved.
pub fn solvable_slots(terms: &TermStore, occurrences: &mut Occurrences, term: TermId) -> Slots {
    if terms.sort_of(term) != SortId::INT {
        return 0;
    }
    let (mut plain, mut tangled) = (0, 0);
    for (leaf, _) in terms.linear(term).monomials {
        let is_plain = matches!(terms.op(leaf), Op::Var(_));
        *if is_plain { &mut plain } else { &mut tangled } |= occurrences.slots(terms, leaf);
    }
    plain & !tangled
}

impl Pattern {
    pub fn of(terms: &TermStore, occurrences: &mut Occurrences, term: TermId) -> Pattern {
        let slots = occurrences.slots(terms, term);
        if matches!(terms.op(term), Op::Var(_)) {
            return Pattern::Slot(slots.trailing_zeros() as usize);
        }
        match application(terms, term) {
            _ if slots == 0 => Pattern::Ground(term),
            Some((label, args)) => {
                let args = args.iter().map(|&arg| deep(|| Pattern::of(terms, occurrences, arg)));
                Pattern::Application(label, args.collect())
            }
            None => Pattern::Interpreted(term, slots),
        }
    }

    /// How many levels of classes below its top a match depends on.
    pub fn depth(&self) -> u8 {
        match self {
            Pattern::Application(_, args) => {
                args.iter().map(|arg| deep(|| arg.depth())).max().unwrap_or(0).saturating_add(1)
            }
            Pattern::Slot(_) | Pattern::Ground(_) | Pattern::Interpreted(..) => 0,
        }
    }

    /// The slots that a match binds directly.
    pub fn bound_slots(&self) -> Slots {
        match self {
            Pattern::Slot(slot) => 1 << slot,
            Pattern::Application(_, args) => args.iter().fold(0, |all, arg| all | deep(|| arg.bound_slots())),
            Pattern::Ground(_) | Pattern::Interpreted(..) => 0,
        }
    }

    pub fn interpreted(&self, found: &mut Vec<TermId>) {
        match self {
            Pattern::Interpreted(term, _) => found.push(*term),
            Pattern::Application(_, args) => args.iter().for_each(|arg| deep(|| arg.interpreted(found))),
            Pattern::Slot(_) | Pattern::Ground(_) => {}
        }
    }
}

impl Trigger {
    /// Whether it is used only once the others have run dry.
    pub fn is_spare(&self) -> bool {
        self.penalty >= crate::tuning::SPARE_TRIGGER_PENALTY
    }
}
