//! The user's own power and star atoms.

use super::{Lowered, Lowering};
use crate::base::{Map, deep};
use crate::term::{FunId, Op, SortId, TermId};

/// `guard ⇔ totals` is a sum of points of `formula`.
#[derive(Clone)]
pub struct Membership {
    pub guard: TermId,
    /// The atoms that the guard stands for.
    pub atoms: Vec<TermId>,
    pub formula: TermId,
    /// The constants that stand for a point.
    pub point: Vec<TermId>,
    /// The constants that stand for the variables of inner `exists`.
    pub choices: Vec<TermId>,
    /// Those variables in all the atoms, each with its position in `choices`.
    pub variables: Vec<(TermId, usize)>,
    /// One for each entry of `point`, and for a power atom then the exponent.
    pub totals: Vec<TermId>,
}

impl Membership {
    pub fn locals(&self) -> Vec<TermId> {
        [&self.point[..], &self.choices].concat()
    }

    pub fn coordinates(&self) -> Vec<TermId> {
        self.point.iter().copied().chain([TermId::ONE]).take(self.totals.len()).collect()
    }
}

#[derive(Clone, Default)]
pub struct Memberships {
    pub all: Vec<Membership>,
    /// The position in `all` of each guard.
    pub positions: Map<TermId, usize>,
    /// Shared by all atoms, so that equal formulas are one term.
    axes: Vec<TermId>,
    choices: Map<(usize, SortId), TermId>,
    /// A guard is a predicate of the totals, so that equal totals have equal guards.
    predicates: Map<(TermId, Op), FunId>,
}

/// The `exists` opened so far in one formula.
#[derive(Clone, Default)]
struct Opened {
    choices: Vec<TermId>,
    variables: Vec<(TermId, usize)>,
    images: Map<(TermId, bool), TermId>,
}

impl Lowering<'_> {
    pub(super) fn membership(&mut self, atom: TermId) -> Lowered {
        let (op, args) = (self.terms.op(atom), self.terms.copy_args(atom));
        let dimension = op.bound_variables();
        while self.notes.memberships.axes.len() < dimension {
            let axis = self.bound_constant(SortId::INT);
            self.notes.memberships.axes.push(axis);
        }
        let point = self.notes.memberships.axes[..dimension].to_vec();
        let bindings: Vec<_> = args.iter().copied().zip(point.iter().copied()).collect();
        let (formula, mut opened) = (self.terms.instantiate(args[dimension], &bindings), Opened::default());
        let formula = self.open_exists(formula, true, &mut opened);
        let formula = self.lower(formula)?;
        let mut totals =
            args[dimension + 1..].iter().map(|&arg| self.lower(arg)).collect::<Result<Vec<_>, _>>()?;
        let exponents = totals.len() - dimension;
        totals.rotate_left(exponents);
        let declare = || self.terms.declare("", &vec![SortId::INT; totals.len()], SortId::BOOL);
        let predicate = *self.notes.memberships.predicates.entry((formula, op)).or_insert_with(declare);
        let guard = self.terms.node(Op::Apply(predicate), &totals);
        self.notes.meanings.insert(predicate, formula);
        let subterms = self.dependent_subterms(formula);
        if subterms.iter().any(|term| self.notes.foreign.contains(term)) {
            self.blame(atom);
            return Ok(guard);
        }
        self.scan(formula)?;
        self.scan(guard)?;
        let Opened { choices, variables, .. } = opened;
        let membership = Membership { guard, atoms: Vec::new(), formula, point, choices, variables, totals };
        self.notes.memberships.add(membership, atom);
        Ok(guard)
    }

    /// Gives each variable that is existential at its polarity a constant of its own.
    fn open_exists(&mut self, formula: TermId, polarity: bool, opened: &mut Opened) -> TermId {
        if !self.terms.has_quantifier(formula) {
            return formula;
        }
        if let Some(&image) = opened.images.get(&(formula, polarity)) {
            return image;
        }
        let (op, mut args) = (self.terms.op(formula), self.terms.copy_args(formula));
        let image = deep(|| match op {
            Op::Exists | Op::Forall if polarity == (op == Op::Exists) => {
                let key = (opened.choices.len(), self.terms.sort_of(args[0]));
                let shared = self.notes.memberships.choices.get(&key).copied();
                let choice = shared.unwrap_or_else(|| self.bound_constant(key.1));
                self.notes.memberships.choices.insert(key, choice);
                opened.choices.push(choice);
                opened.variables.push((args[0], key.0));
                let body = self.notes.binders.bind(self.terms, args[1], args[0], choice);
                self.open_exists(body, polarity, opened)
            }
            Op::Guided => self.open_exists(args[0], polarity, opened),
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Ite => {
                for (position, arg) in args.iter_mut().enumerate().skip(usize::from(op == Op::Ite)) {
                    let flips = position == 0 && matches!(op, Op::Not | Op::Implies);
                    *arg = self.open_exists(*arg, polarity != flips, opened);
                }
                self.terms.node(op, &args)
            }
            _ => formula,
        });
        opened.images.insert((formula, polarity), image);
        image
    }
}

impl Memberships {
    fn add(&mut self, membership: Membership, atom: TermId) {
        let position = *self.positions.entry(membership.guard).or_insert(self.all.len());
        if position == self.all.len() {
            self.all.push(membership);
        } else if self.all[position].choices == membership.choices {
            self.all[position].variables.extend(membership.variables);
        }
        self.all[position].atoms.push(atom);
    }
}
