//! The steps of a certificate. Their terms are in the script's language.

use crate::term::TermId;

#[derive(Clone)]
pub enum Step {
    /// A rule whose arguments are terms that exist already, and then new constants.
    Plain {
        rule: Rule,
        terms: Vec<TermId>,
        fresh: Vec<TermId>,
    },
    /// A new index, above or below `bound`, at which every sum has the summand 0.
    Outside {
        index: TermId,
        is_above: bool,
        bound: TermId,
        sums: Vec<TermId>,
    },
    /// Each sum comes with the variable that stands for it in `invariant`.
    Accumulate {
        sums: Vec<(TermId, TermId)>,
        exceptions: Vec<TermId>,
        invariant: TermId,
        cell: Cell,
    },
    Finite {
        sum: TermId,
        others: Vec<TermId>,
        exceptions: Vec<TermId>,
        premise: TermId,
        cell: Cell,
    },
    Shift {
        sum: TermId,
        is_reversed: bool,
        offset: TermId,
    },
    Lemma {
        formula: TermId,
        steps: Vec<Step>,
    },
    Hole(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule {
    Instance,
    Witness,
    Read,
    Choose,
    Universe,
    Unfold,
    Length,
    Expand,
    Regroup,
    Swap,
}

/// An arbitrary index, and the steps that speak of it.
#[derive(Clone)]
pub struct Cell {
    pub cursor: TermId,
    pub steps: Vec<Step>,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Instance => "instance",
            Rule::Witness => "witness",
            Rule::Read => "read",
            Rule::Choose => "choose",
            Rule::Universe => "universe",
            Rule::Unfold => "unfold",
            Rule::Length => "length",
            Rule::Expand => "expand",
            Rule::Swap => "swap",
            Rule::Regroup => "regroup",
        }
    }

    pub fn at(self, terms: &[TermId]) -> Step {
        Step::Plain { rule: self, terms: terms.into(), fresh: Vec::new() }
    }
}
