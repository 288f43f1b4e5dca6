//! Closing the integer gap: moving summands out of the rest and into exact parts.

use super::{Atom, Status, Verdict};
use crate::budget::Stop;
use crate::engine::Valuation;
use crate::number::Int;
use crate::power::Env;
use crate::power::cell::Cell;
use crate::power::hilbert::natural_solutions;
use crate::power::part::{Element, Part};
use crate::power::polyhedron::Polyhedron;
use crate::power::pool::Pool;
use crate::power::search::Search;
use crate::power::vector::{all_equal, all_zero, numerals};
use crate::term::{TermId, TermStore};
use crate::tuning::{
    CUTS_PER_CLOSURE, FEW_PARAMETRIC_SUMMANDS, FEW_SUMMANDS, MOST_GUESSES, MOST_RESTARTS, SIMPLE_SIZE,
};

/// The cell of a point, ready to be closed.
struct Candidate {
    point: usize,
    /// The formula that the cell is.
    region: TermId,
    polyhedron: Polyhedron,
}

impl Atom {
    /// Takes the next step on a gap that an attempt has failed to bridge.
    pub fn deepen(
        &mut self,
        env: &mut Env,
        pool: &mut Pool,
        model: &mut Valuation,
        target: &[Int],
    ) -> Result<Verdict, Stop> {
        if self.history.guesses > MOST_GUESSES
            || (self.history.restarts > MOST_RESTARTS && self.shape.is_opaque())
        {
            return Ok(Verdict::Gap);
        }
        self.attempt = None;
        let rest = self.rest_value(env.terms, model, target);
        let is_overdue = self.history.cuts >= CUTS_PER_CLOSURE;
        let mut lemmas = Vec::new();
        let points = match self.survey(env, pool, model, &rest, true)? {
            Status::Open(points) => points,
            Status::Cut(cut) if cut.is_guess => {
                (self.history.guesses, self.history.cuts) = (self.history.guesses + 1, 0);
                if self.spell_out(env, &rest, FEW_PARAMETRIC_SUMMANDS, &mut lemmas) {
                    return Ok(Verdict::Lemmas(lemmas));
                }
                return Ok(self.report(env, pool, model, Status::Cut(cut)));
            }
            Status::Cut(_) if is_overdue => {
                let search = Search::new(env, pool, &self.set.coordinates, &rest, self.assumptions(&[]))?;
                search.columns.last().map(|column| column.point).into_iter().collect()
            }
            status => return Ok(self.report(env, pool, model, status)),
        };
        (self.history.gaps, self.history.cuts) = (self.history.gaps + 1, 0);
        self.close_around(env, pool, &points, &rest, &mut lemmas)?;
        Ok(Verdict::Lemmas(lemmas))
    }

    /// Closes the cells of `points` that are cheap, and only if there is none, works on the others.
    fn close_around(
        &mut self,
        env: &mut Env,
        pool: &mut Pool,
        points: &[usize],
        rest: &[Int],
        lemmas: &mut Vec<TermId>,
    ) -> Result<(), Stop> {
        let (mut hard, mut guesses) = (Vec::new(), false);
        for &point in points {
            env.budget.check()?;
            let candidate = self.candidate(env.terms, pool, point);
            let polyhedron = &candidate.polyhedron;
            guesses |= polyhedron.is_guess;
            let is_even = env.stages.differences && polyhedron.has_only_differences();
            if !is_even && !polyhedron.unknowns.is_empty() {
                hard.push(candidate);
            } else if let Some(element) = self.exclude(env, pool, &candidate) {
                self.adopt(Part::differences(env.terms, candidate.polyhedron, element), lemmas);
            }
        }
        if guesses {
            self.history.guesses += 1;
            self.spell_out(env, rest, FEW_PARAMETRIC_SUMMANDS, lemmas);
        }
        if !lemmas.is_empty() || self.spell_out(env, rest, FEW_SUMMANDS, lemmas) {
            return Ok(());
        }
        // Two free summands often take up what rounding leaves over.
        if env.stages.summands && self.history.singles == 0 {
            (0..2).for_each(|_| self.peel(env, lemmas));
            return Ok(());
        }
        let effort = 1 << (16 + 2 * self.history.gaps).min(62);
        for mut candidate in hard {
            let polyhedron = &mut candidate.polyhedron;
            polyhedron.move_to_orthant(env.terms, &mut pool.points[candidate.point].values);
            let solutions =
                natural_solutions(&polyhedron.rows, polyhedron.unknowns.len(), effort, env.budget)?;
            match solutions {
                Some(solutions) => {
                    if let Some(element) = self.exclude(env, pool, &candidate) {
                        self.adopt(
                            Part::semilinear(env.terms, candidate.polyhedron, element, solutions),
                            lemmas,
                        );
                    }
                }
                None if env.stages.summands && self.history.singles < 2 * FEW_SUMMANDS => {
                    self.peel(env, lemmas)
                }
                None => {}
            }
        }
        Ok(())
    }

    fn inner_formulas(&self) -> Vec<TermId> {
        self.set.conditions.iter().map(|condition| condition.inner).collect()
    }

    /// If no coordinate varies in the point's cell, all cells with the same coordinates are taken as one.
    fn candidate(&self, terms: &mut TermStore, pool: &mut Pool, point: usize) -> Candidate {
        let values = &mut pool.points[point].values;
        let mut formulas = self.inner_formulas();
        let mut cell = Cell::around(terms, values, &formulas, &self.set.coordinates);
        if cell.coordinates.iter().all(|coordinate| coordinate.monomials.is_empty()) {
            let constants: Vec<Int> = cell.coordinates.iter().map(|c| c.constant.clone()).collect();
            let constants = numerals(terms, &constants);
            formulas.push(all_equal(terms, &self.set.coordinates, &constants));
            cell.literals = formulas;
        }
        let polyhedron = Polyhedron::of(terms, &self.shape, &cell, values);
        Candidate { point, region: terms.and(&cell.literals), polyhedron }
    }

    /// Whether the cells of `points` have small exact encodings, which beat combinations of their corners.
    pub(super) fn are_simple(&self, terms: &mut TermStore, pool: &mut Pool, points: &[usize]) -> bool {
        if self.set.coordinates.len().max(self.parts.len()) > SIMPLE_SIZE {
            return false;
        }
        let cells: Vec<Polyhedron> =
            points.iter().map(|&point| self.candidate(terms, pool, point).polyhedron).collect();
        cells.iter().all(|cell| cell.has_only_differences() && !cell.is_guess)
            && cells.iter().any(|cell| !cell.unknowns.is_empty())
    }

    /// Whether closing the cell of one of `points` would fix the value of a parameter.
    pub(super) fn any_guess(&self, terms: &mut TermStore, pool: &mut Pool, points: &[usize]) -> bool {
        points.iter().any(|&point| self.candidate(terms, pool, point).polyhedron.is_guess)
    }

    /// Takes a cell out of the rest, and gives an element of it. `None` if it was out already.
    fn exclude(&mut self, env: &mut Env, pool: &mut Pool, candidate: &Candidate) -> Option<Element> {
        let region = env.terms.and(&[&[candidate.region], &candidate.polyhedron.literals[..]].concat());
        let exclusion = env.terms.not(region);
        if self.exclusions.contains(&exclusion) {
            return None;
        }
        self.exclusions.push(exclusion);
        if self.shape.is_parametric() {
            return Some(Element::symbolic(env, &self.set.locals, region).0);
        }
        let values = pool.points[candidate.point].element(env.terms, &self.set.locals);
        Some(Element { values, requirement: TermId::TRUE })
    }

    fn adopt(&mut self, part: Part, lemmas: &mut Vec<TermId>) {
        lemmas.push(part.constraint);
        self.parts.push(part);
    }

    /// Gives each summand of the rest its own constants, if there will then be at most `limit` such.
    fn spell_out(&mut self, env: &mut Env, rest: &[Int], limit: usize, lemmas: &mut Vec<TermId>) -> bool {
        let count = self.count_axis().and_then(|axis| usize::try_from(rest[axis].to_i64()?).ok());
        let room = 1..=limit.saturating_sub(self.history.singles);
        let count = count.filter(|count| env.stages.summands && room.contains(count));
        count.inspect(|&count| (0..count).for_each(|_| self.peel(env, lemmas))).is_some()
    }

    /// Moves one summand out of the rest, unless the rest is zero.
    fn peel(&mut self, env: &mut Env, lemmas: &mut Vec<TermId>) {
        let formula = env.terms.and(&[self.inner_formulas(), self.exclusions.clone()].concat());
        let part = Part::single(env, &self.set, formula);
        let terms = &mut *env.terms;
        let (rest, premise) = (self.rest(terms), terms.and(&self.all_premises()));
        let options = [terms.not(premise), terms.le(TermId::ONE, part.count), all_zero(terms, &rest)];
        lemmas.push(terms.or(&options));
        self.history.singles += 1;
        self.adopt(part, lemmas);
    }
}
