//! Linear arithmetic. Every atom is `unknown <= limit`, where a slack stands for a longer form.
//!
//! The limit of a real counts half grains: `2c` says "at most `c` grains" and `2c - 1` says "less than `c`".
//! So for either sort an atom's negation is `unknown >= limit + 1`.

mod differences;
mod enumerate;
mod integer;
mod propagate;
mod simplex;
mod spread;
#[cfg(test)]
mod tests;

pub use integer::Step;
pub use simplex::{Form, Unknown};

use std::cmp::Ordering;
use std::sync::Arc;

use crate::base::{Map, index_type};
use crate::budget::{Budget, Stop};
use crate::number::{Int, Rational};
use crate::sat::{Assignment, Lit, Sat, Var};
use differences::Inspection;
use integer::Strategy;
use propagate::{Ladder, Propagator};
use simplex::{Side, Simplex};

index_type!(AtomId);

/// The grains in 1. A limit that is no whole number of them, such as 1/7, goes on a multiple of the form.
const GRAINS: i32 = 6000;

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
    inspection: Inspection,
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
        self.propagator.add_unknown(false);
        self.simplex.add_unknown()
    }

    pub fn add_real(&mut self) -> Unknown {
        self.ladders.push(Ladder::new());
        self.propagator.add_unknown(true);
        self.simplex.add_real()
    }

    pub fn is_real_form(&self, form: &[(Unknown, Int)]) -> bool {
        self.simplex.has_reals() && form.iter().any(|(part, _)| self.simplex.is_real(*part))
    }

    fn unknown_for(&mut self, form: Form) -> Unknown {
        if let [(unknown, coefficient)] = &form[..]
            && coefficient.is_one()
        {
            return *unknown;
        }
        if let Some(&slack) = self.slacks.get(&form[..]) {
            return slack;
        }
        let definition: Arc<[(Unknown, Int)]> = form.into();
        let is_real = self.is_real_form(&definition);
        // Beside reals, an integer counts as many of their units.
        let counted_in = |parts_of_grain: Int| {
            if !is_real {
                return definition.clone();
            }
            let unit = parts_of_grain * Int::from(GRAINS);
            let scaled = |(part, weight): &(Unknown, Int)| {
                (*part, if self.simplex.is_real(*part) { weight.clone() } else { weight * &unit })
            };
            definition.iter().map(scaled).collect()
        };
        let (in_steps, in_halves) = (counted_in(self.simplex.fineness()), counted_in(2.into()));
        let slack = self.simplex.add_slack(in_steps);
        self.ladders.push(Ladder::new());
        self.propagator.add_slack(slack, &in_halves, is_real);
        if self.ends(slack).is_some() {
            self.inspection.differences.push(slack);
        }
        self.slacks.insert(definition, slack);
        slack
    }

    /// The literal for `form <= limit`. It is optional, and has no effect until it is enforced.
    pub fn at_most(&mut self, sat: &mut Sat, mut form: Form, limit: &Int) -> Lit {
        let Some((_, leading)) = form.first() else { return Lit::TRUE.signed(!limit.is_negative()) };
        let flipped = leading.is_negative();
        let common = simplex::content(&form);
        let (common, limit) = if self.is_real_form(&form) {
            let grains = limit * Int::from(GRAINS);
            let common = common.gcd(&grains);
            let halves = grains.div_exact(&common) * Int::from(2);
            (common, halves)
        } else {
            let limit = limit.div_floor(&common);
            (common, limit)
        };
        let (divisor, limit) = if flipped { (-common, -limit - Int::ONE) } else { (common, limit) };
        form.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_exact(&divisor));
        let unknown = self.unknown_for(form);
        self.atom(sat, unknown, limit).signed(!flipped)
    }

    /// As `at_most`, for `form >= limit`.
    pub fn at_least(&mut self, sat: &mut Sat, mut form: Form, limit: &Int) -> Lit {
        form.iter_mut().for_each(|(_, coefficient)| *coefficient = -&*coefficient);
        self.at_most(sat, form, &-limit)
    }

    /// A limit as the simplex counts it.
    #[inline]
    fn in_steps(&self, unknown: Unknown, side: Side, limit: Int) -> Int {
        if self.simplex.is_real(unknown) { self.simplex.in_steps(limit, side) } else { limit }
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
        let value = self.in_steps(unknown, side, value);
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
        let limit = self.in_steps(atom.unknown, Side::Upper, atom.limit.clone());
        Some(self.simplex.compare(atom.unknown, &limit) != Ordering::Greater)
    }

    /// The value of a form over integers, once `integer_step` has returned `Step::Integral`.
    pub fn value(&self, form: &[(Unknown, Int)]) -> Int {
        self.simplex.value_of_form(form).floor()
    }

    /// The value of a form over unknowns of either sort.
    pub fn rational_value(&self, form: &[(Unknown, Int)]) -> Rational {
        let steps = self.simplex.fineness() * Int::from(GRAINS);
        form.iter().fold(Rational::ZERO, |sum, (part, factor)| {
            sum + self
                .simplex
                .value(*part)
                .scaled(factor, if self.simplex.is_real(*part) { &steps } else { &Int::ONE })
        })
    }

    pub fn pivots(&self) -> u64 {
        self.simplex.pivots
    }
}
