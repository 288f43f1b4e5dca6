//! A quantified atom taken apart: its variables, its body and what the script says of it.

use std::sync::Arc;

use crate::base::{Map, deep};
use crate::term::{Op, TermId, TermStore};

/// A set of slots. The quantifier's own variables come first, then those of binders inside it.
pub type Slots = u128;

/// A longer chain is instantiated in two steps, which leaves slots for inner variables.
const MOST_VARIABLES: usize = 100;

#[derive(Clone)]
pub struct Shape {
    pub atom: TermId,
    /// The value that the atom gives its body everywhere: true for `forall`, false for `exists`.
    pub sign: bool,
    pub variables: Vec<TermId>,
    pub body: TermId,
    /// The `Trigger` and `NoTrigger` terms.
    pub guides: Vec<TermId>,
    pub name: Arc<str>,
    pub weight: u32,
}

impl Shape {
    pub fn of(terms: &TermStore, atom: TermId) -> Shape {
        let (mut links, mut rest) = (Vec::new(), atom);
        while terms.op(rest) == terms.op(atom) && links.len() < MOST_VARIABLES {
            links.push(rest);
            rest = terms.args(rest)[1];
        }
        let variable = |link: &TermId| terms.args(*link)[0];
        // The triggers of an inner quantifier as written need not mention the outer variables.
        let inner = links.iter().rposition(|link| terms.heading(variable(link)).is_some());
        if let Some(inner) = inner.filter(|&inner| inner > 0 && terms.op(rest) == Op::Guided) {
            let mentioned = terms.subterms(&terms.args(rest)[1..]);
            if !links[..inner].iter().all(|link| mentioned.contains(&variable(link))) {
                rest = links[inner];
                links.truncate(inner);
            }
        }
        let variables: Vec<TermId> = links.iter().map(variable).collect();
        let heading = variables.iter().find_map(|&variable| terms.heading(variable));
        Shape {
            atom,
            sign: terms.op(atom) == Op::Forall,
            body: terms.unguided(rest),
            guides: if terms.op(rest) == Op::Guided { terms.args(rest)[1..].to_vec() } else { Vec::new() },
            name: heading.map_or_else(|| "unnamed".into(), |heading| heading.name.clone()),
            weight: heading.map_or(1, |heading| heading.weight),
            variables,
        }
    }

    pub fn own_slots(&self) -> Slots {
        (1 << self.variables.len()) - 1
    }

    /// The literals of the body as a clause: an instance holds if one of them has the value beside it.
    pub fn literals(&self, terms: &TermStore) -> Vec<(TermId, bool)> {
        let (mut literals, mut pending) = (Vec::new(), vec![(self.body, self.sign)]);
        while let Some((formula, value)) = pending.pop() {
            match (terms.op(formula), terms.args(formula), value) {
                _ if literals.len() > MOST_VARIABLES => literals.push((formula, value)),
                (Op::Not, &[inner], _) => pending.push((inner, !value)),
                (Op::Or, args, true) | (Op::And, args, false) => {
                    pending.extend(args.iter().map(|&arg| (arg, value)))
                }
                (Op::Implies, &[premise, conclusion], true) => {
                    pending.extend([(premise, false), (conclusion, true)])
                }
                _ => literals.push((formula, value)),
            }
        }
        literals
    }
}

/// The variables that occur in each subterm of one quantifier.
#[derive(Clone)]
pub struct Occurrences {
    /// The variable of each slot.
    pub variables: Vec<TermId>,
    known: Map<TermId, Slots>,
}

impl Occurrences {
    pub fn new(shape: &Shape) -> Occurrences {
        let known =
            shape.variables.iter().enumerate().map(|(slot, &variable)| (variable, 1 << slot)).collect();
        Occurrences { variables: shape.variables.clone(), known }
    }

    /// The slots of the free variables of `term`. Variables past the last slot share it.
    pub fn slots(&mut self, terms: &TermStore, term: TermId) -> Slots {
        if !terms.has_variable(term) {
            return 0;
        }
        if let Some(&slots) = self.known.get(&term) {
            return slots;
        }
        let slots = if matches!(terms.op(term), Op::Var(_)) {
            if self.variables.len() < Slots::BITS as usize {
                self.variables.push(term);
            }
            1 << (self.variables.len() - 1)
        } else {
            let (bound, rest) = terms.args(term).split_at(terms.op(term).bound_variables());
            let mut union =
                |args: &[TermId]| args.iter().fold(0, |all, &arg| all | deep(|| self.slots(terms, arg)));
            !union(bound) & union(rest)
        };
        self.known.insert(term, slots);
        slots
    }
}

pub fn each_slot(slots: Slots) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(slots), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
