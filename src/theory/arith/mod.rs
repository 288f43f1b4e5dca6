//! Linear integer arithmetic. Every atom is `unknown <= limit`, where a slack stands for a longer form.

mod integer;
mod propagate;
mod simplex;
mod spread;

pub use integer::Step;
pub use simplex::{Form, Unknown};

use std::cmp::Ordering;
use std::sync::Arc;

use crate::base::{Map, index_type};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::sat::{Assignment, Lit, Sat, Var};
use integer::Strategy;
use propagate::Propagator;
use simplex::{Side, Simplex};

index_type!(AtomId);

#[derive(Clone)]
struct Atom {
    unknown: Unknown,
    limit: Int,
    /// Whether the formula can depend on the atom being false, and on its being true. A value on which
    /// nothing depends is kept from the simplex.
    enforced: [bool; 2],
}

#[derive(Clone, Default)]
pub struct Arith {
    simplex: Simplex<Lit>,
    slacks: Map<Arc<[(Unknown, Int)]>, Unknown>,
    atoms: Vec<Atom>,
    atom_of: Vec<Option<AtomId>>,
    /// For each unknown, its atoms by ascending limit.
    ladders: Vec<Vec<(Int, Var)>>,
    propagator: Propagator,
    strategy: Strategy,
    /// For each decision level, the sizes to go back to.
    marks: Vec<(usize, usize)>,
}

impl Arith {
    pub fn add_unknown(&mut self) -> Unknown {
        self.ladders.push(Vec::new());
        self.propagator.add_unknown();
        self.simplex.add_unknown()
    }

    fn unknown_for(&mut self, form: Form) -> Unknown {
        if let [(unknown, _)] = form[..] {
            return unknown;
        }
        if let Some(&slack) = self.slacks.get(&form[..]) {
            return slack;
        }
        let definition: Arc<[(Unknown, Int)]> = form.into();
        let slack = self.simplex.add_slack(definition.clone());
        self.ladders.push(Vec::new());
        self.propagator.add_slack(slack, &definition);
        self.slacks.insert(definition, slack);
        slack
    }

    /// The literal for `form <= limit`. It is optional, and has no effect until it is enforced.
    pub fn at_most(&mut self, sat: &mut Sat, mut form: Form, limit: &Int) -> Lit {
        let Some((_, leading)) = form.first() else { return Lit::TRUE.signed(!limit.is_negative()) };
        let flipped = leading.is_negative();
        let common = simplex::content(&form);
        let limit = limit.div_floor(&common);
        let (divisor, limit) = if flipped { (-common, -limit - Int::ONE) } else { (common, limit) };
        form.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_exact(&divisor));
        let unknown = self.unknown_for(form);
        self.atom(sat, unknown, limit).signed(!flipped)
    }

    fn atom(&mut self, sat: &mut Sat, unknown: Unknown, limit: Int) -> Lit {
        let ladder = &mut self.ladders[unknown];
        let rung = match ladder.binary_search_by(|(other, _)| other.cmp(&limit)) {
            Ok(rung) => return ladder[rung].1.lit(true),
            Err(rung) => rung,
        };
        let var = sat.new_optional_var();
        if let Some((_, tighter)) = rung.checked_sub(1).map(|below| &ladder[below]) {
            sat.add_clause(&[tighter.lit(false), var.lit(true)]);
        }
        if let Some((_, looser)) = ladder.get(rung) {
            sat.add_clause(&[var.lit(false), looser.lit(true)]);
        }
        ladder.insert(rung, (limit.clone(), var));
        self.atom_of.resize(var.index() + 1, None);
        self.atom_of[var] = Some(AtomId::new(self.atoms.len()));
        self.atoms.push(Atom { unknown, limit, enforced: [false; 2] });
        var.lit(true)
    }

    #[inline]
    fn find_atom(&self, var: Var) -> Option<AtomId> {
        self.atom_of.get(var.index()).copied().flatten()
    }

    /// From now on the bound holds whenever `lit` becomes true. Returns whether that is new.
    pub fn enforce(&mut self, lit: Lit) -> bool {
        self.find_atom(lit.var()).is_some_and(|atom| {
            !std::mem::replace(&mut self.atoms[atom].enforced[usize::from(lit.is_positive())], true)
        })
    }

    /// Takes in a true literal. Returns `false` on a conflict.
    #[inline]
    pub fn assert(&mut self, lit: Lit, conflict: &mut Vec<Lit>) -> bool {
        let Some(atom) = self.find_atom(lit.var()).map(|atom| &self.atoms[atom]) else { return true };
        if !atom.enforced[usize::from(lit.is_positive())] {
            return true;
        }
        let (side, value) = if lit.is_positive() {
            (Side::Upper, atom.limit.clone())
        } else {
            (Side::Lower, &atom.limit + Int::ONE)
        };
        let before = self.simplex.bound_count();
        if !self.simplex.tighten(atom.unknown, side, value, lit) {
            conflict.extend_from_slice(&self.simplex.conflict);
            return false;
        }
        if self.simplex.bound_count() > before {
            self.propagator.note_bound(atom.unknown, side);
        }
        true
    }

    /// Implies atoms from the new bounds; if there are none, checks the rational relaxation.
    pub fn propagate(
        &mut self,
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let assigned = assignment.trail().len();
        self.propagator.run(&self.simplex, &self.ladders, assignment, budget)?;
        if assignment.trail().len() > assigned || self.simplex.check(budget)? {
            return Ok(true);
        }
        conflict.extend_from_slice(&self.simplex.conflict);
        Ok(false)
    }

    pub fn explain(&self, lit: Lit, antecedents: &mut Vec<Lit>) {
        antecedents.extend_from_slice(self.propagator.reason(lit.var()));
    }

    pub fn owns(&self, var: Var) -> bool {
        self.find_atom(var).is_some()
    }

    pub fn push(&mut self) {
        self.marks.push((self.simplex.bound_count(), self.propagator.mark()));
    }

    pub fn backtrack(&mut self, level: usize) {
        let (bounds, reasons) = self.marks[level];
        self.marks.truncate(level);
        self.simplex.retract(bounds);
        self.propagator.retract(reasons);
    }

    /// The value that the atom has at the current point.
    pub fn phase(&self, var: Var) -> Option<bool> {
        let atom = &self.atoms[self.find_atom(var)?];
        Some(self.simplex.compare(atom.unknown, &atom.limit) != Ordering::Greater)
    }

    /// The value of a form, once `integer_step` has returned `Step::Integral`.
    pub fn value(&self, form: &[(Unknown, Int)]) -> Int {
        self.simplex.value_of_form(form).floor()
    }

    pub fn pivots(&self) -> u64 {
        self.simplex.pivots
    }
}
