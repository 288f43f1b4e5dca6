//! Linear integer arithmetic. Every atom is `unknown <= limit`, where a slack stands for a longer form.

mod enumerate;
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
use propagate::{Ladder, Propagator};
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

    ladders: Vec<Ladder>,
    propagator: Propagator,
    strategy: Strategy,
    /// For each decision level, the sizes to go back to.
    marks: Vec<(usize, propagate::Mark)>,
    /// Root-level literals to take in again, because they were not enforced at the time.
    late: Vec<Lit>,
    /// Whether the simplex hears of bounds above the root level only once the assignment is complete.
    is_enumerating: bool,
    /// The value of `work` at which a long run of pivots is broken off, to be resumed by the next `propagate`.
    pub work_limit: u64,
}

impl Arith {
    pub fn add_unknown(&mut self) -> Unknown {
        self.ladders.push(Ladder::new());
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
        self.ladders.push(Ladder::new());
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

    /// From now on the bound holds whenever `lit` becomes true. If it is true already and that is new,
    /// returns the level to which the search must go back.
    pub fn enforce(&mut self, lit: Lit, assignment: &Assignment) -> Option<usize> {
        let atom = self.find_atom(lit.var())?;
        let was_enforced =
            std::mem::replace(&mut self.atoms[atom].enforced[usize::from(lit.is_positive())], true);
        let level = (!was_enforced && assignment.is_true(lit)).then(|| assignment.level_of(lit.var()))?;
        self.late.extend((level == 0).then_some(lit));
        Some(level.saturating_sub(1))
    }

    /// Takes in a true literal. Returns `false` on a conflict.
    #[inline]
    pub fn assert(&mut self, lit: Lit, conflict: &mut Vec<Lit>) -> bool {
        let Some((unknown, side, value)) = self.bound_of(lit) else { return true };
        self.propagator.note_bound(
            unknown,
            side,
            &value,
            if self.marks.is_empty() { Lit::TRUE } else { lit },
        );
        if (self.is_enumerating && !self.marks.is_empty()) || self.simplex.tighten(unknown, side, value, lit)
        {
            return true;
        }
        conflict.extend_from_slice(&self.simplex.conflict);
        false
    }

    /// The bound that a literal stands for, if it is enforced.
    #[inline]
    fn bound_of(&self, lit: Lit) -> Option<(Unknown, Side, Int)> {
        let atom = &self.atoms[self.find_atom(lit.var())?];
        match lit.is_positive() {
            value if !atom.enforced[usize::from(value)] => None,
            true => Some((atom.unknown, Side::Upper, atom.limit.clone())),
            false => Some((atom.unknown, Side::Lower, &atom.limit + Int::ONE)),
        }
    }

    /// Implies atoms from the new bounds; if there are none, checks the rational relaxation.
    pub fn propagate(
        &mut self,
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        while let Some(lit) = self.late.pop() {
            if !self.assert(lit, conflict) {
                return Ok(false);
            }
        }
        let assigned = assignment.trail().len();
        if !self.propagator.run(&self.ladders, assignment, conflict, budget)? {
            return Ok(false);
        }
        let limit = self.work_limit.saturating_sub(self.work() - self.simplex.work);
        if assignment.trail().len() > assigned
            || self.is_enumerating
            || self.simplex.check_within(limit, budget)? != Some(false)
        {
            return Ok(true);
        }
        conflict.extend_from_slice(&self.simplex.conflict);
        Ok(false)
    }

    /// A clock that does not depend on the machine.
    pub fn work(&self) -> u64 {
        self.simplex.work + self.propagator.work + self.strategy.lattice_work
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
