//! Products of terms that are not constant, and division by such a term.
//!
//! Arithmetic has an unknown for each monomial. A candidate that gets one wrong is met with the cheapest lemmas
//! that exclude it. Those of signs and order are finitely many. Multiples of facts and tangent planes are not, so
//! they take turns with searches for a model in a box, and end after a number of rounds.

mod boxes;
mod multiples;
mod point;
mod refine;
mod table;

use crate::base::Map;
use crate::budget::{Budget, Stop};
use crate::engine::{Desk, Event, Reasoner, Stage, Valuation, View};
use crate::lemma::products::{Monomial, ProductRule, Sign};
use crate::term::{TermId, TermStore};
use crate::tuning::{
    FIRST_BOX_EFFORT, INCIDENTAL_PRODUCT_ROUNDS, LATE_EXPANSION, LEMMAS_PER_BOX, LONG_PRODUCT_WORK,
    MOST_BOX_CASES, MOST_BOXES, PRODUCT_ROUNDS, RESIDUE_DELAY, TANGENT_BITS, TANGENT_PERIOD, WRONG_AT_ONCE,
};
use boxes::{Cover, Ranges};
use point::{Fact, Point};
use table::Table;

#[derive(Clone, Default)]
pub struct Products {
    table: Table,
    /// The rounds of costly lemmas in this check, and the boxes tried in it.
    rounds: u32,
    boxes: u32,
    /// The lemmas against candidates since the latest box began.
    lemmas: usize,
    /// How many monomials there were when a scope was last closed, and whether this check has sorted them out.
    old: usize,
    is_sorted: bool,
    /// The selector of the latest box.
    attempt: Option<TermId>,
}

impl Reasoner for Products {
    fn name(&self) -> &'static str {
        "products"
    }

    fn is_idle(&self) -> bool {
        self.table.monomials.is_empty()
    }

    fn notice(&mut self, news: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &term in news {
            desk.budget.tick()?;
            self.table.notice(term, desk);
        }
        Ok(())
    }

    /// Beside functions or quantifiers, products are often incidental, so costly lemmas wait until all else is quiet.
    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let is_last = matches!(stage, Stage::Last(..));
        let (Stage::Candidate(candidate) | Stage::Last(candidate, _)) = stage else { return Ok(()) };
        let terms = &*desk.terms;
        let is_pure =
            !view.live_inputs(terms).any(|input| terms.has_application(input) || terms.has_quantifier(input));
        if self.old > 0 && !std::mem::replace(&mut self.is_sorted, true) {
            // Beside other reasoners, an old product may live on in one of their lemmas.
            if !is_pure {
                self.table.revive();
            } else {
                self.table.retire(self.old, &view.live_inputs(terms).collect::<Vec<TermId>>(), desk.terms);
            }
        }
        let terms = &*desk.terms;
        let facts = self.table.facts(view, terms);
        let mut point = Point { terms, candidate, known: &self.table.known };
        let mut wrong: Vec<Monomial> = self
            .table
            .monomials
            .iter()
            .filter(|it| !self.table.is_stale(it) && point.is_wrong(it))
            .cloned()
            .collect();
        wrong.sort_by_key(|monomial| (!self.table.is_needed(monomial), monomial.len()));
        let Some(culprit) =
            wrong.first().filter(|first| self.table.is_needed(first)).map(|first| self.table.known[first])
        else {
            return Ok(());
        };
        if is_pure && holds_anyway(view, terms, candidate, desk.budget)? {
            return Ok(());
        }
        let mut point = Point { terms, candidate, known: &self.table.known };
        if wrong[0].iter().any(|&factor| point.number(factor).denominator().bits() > TANGENT_BITS) {
            desk.give_up(Some(culprit));
            return Ok(());
        }
        let mut review = Review::new(candidate, &wrong, facts, terms);
        let literals = |point: &mut Point, _: &Table, wrong: &[&Monomial], _: &[Fact]| {
            Ok(wrong.iter().filter_map(|it| refine::literal_factor(point, view, it)).collect())
        };
        if !is_pure && self.give(&mut review, desk, literals)? {
            return Ok(());
        }
        if !is_pure && !is_last {
            // Instances may bring new products in every round, so no group waits for another to run dry.
            self.give_signs(&mut review, desk)?;
            return self.give_relations(&mut review, desk).map(drop);
        }
        self.rounds += 1;
        let most = if is_pure && desk.config.depth == 0 { PRODUCT_ROUNDS } else { INCIDENTAL_PRODUCT_ROUNDS };
        if self.rounds > most || !self.advance(&mut review, view, desk)? {
            desk.give_up(Some(culprit));
        }
        Ok(())
    }

    fn mark(&mut self, event: Event) {
        match event {
            Event::Check => (self.rounds, self.boxes, self.lemmas, self.is_sorted) = (0, 0, 0, false),
            Event::CloseScope => self.old = self.table.monomials.len(),
            Event::OpenScope => {}
        }
    }
}

/// Whether the formula holds with the products at their true values.
fn holds_anyway(
    view: &View,
    terms: &TermStore,
    candidate: &Valuation,
    budget: &Budget,
) -> Result<bool, Stop> {
    let all_hold = |truth: &mut Valuation| Ok(view.live_inputs(terms).all(|input| truth.holds(terms, input)));
    let budget = budget.clone().with_work(LONG_PRODUCT_WORK);
    match Valuation::new(candidate.model().clone()).within(&budget, all_hold) {
        Err(Stop::Memout) => Err(Stop::Memout),
        outcome => Ok(matches!(outcome, Ok((_, true)))),
    }
}

/// What one look at a candidate works from.
struct Review<'a> {
    candidate: &'a mut Valuation,
    /// Those of the formula come first.
    wrong: Vec<&'a Monomial>,
    facts: Vec<Fact>,
    ranges: Ranges,
}

impl<'a> Review<'a> {
    fn new(
        candidate: &'a mut Valuation,
        wrong: &'a [Monomial],
        all: Vec<(Fact, bool)>,
        terms: &TermStore,
    ) -> Self {
        let (mut facts, mut ranges) = (Vec::new(), Ranges::default());
        for (mut fact, is_settled) in all {
            if fact.1 == Sign::Positive {
                fact = point::positive(terms, fact.0);
            }
            if is_settled {
                ranges.note(&fact);
            }
            facts.push(fact);
        }
        facts.sort_by_key(|fact| fact.0.size());
        Review { candidate, wrong: wrong.iter().take(WRONG_AT_ONCE).collect(), facts, ranges }
    }
}

impl Products {
    /// Learns what `find` gives. Returns whether any of it is new.
    fn give(
        &mut self,
        review: &mut Review,
        desk: &mut Desk,
        find: impl FnOnce(&mut Point, &Table, &[&Monomial], &[Fact]) -> Result<Vec<ProductRule>, Stop>,
    ) -> Result<bool, Stop> {
        desk.budget.check()?;
        let mut point = Point { terms: desk.terms, candidate: review.candidate, known: &self.table.known };
        let rules = find(&mut point, &self.table, &review.wrong, &review.facts)?;
        self.lemmas += rules.len();
        Ok(rules.into_iter().fold(false, |any, rule| self.table.give(rule, desk) | any))
    }

    fn give_signs(&mut self, review: &mut Review, desk: &mut Desk) -> Result<bool, Stop> {
        self.give(review, desk, |point, _, wrong, _| {
            Ok(wrong.iter().filter_map(|it| refine::signs(point, it)).collect())
        })
    }

    /// The lemmas that relate monomials and bring hardly any new one.
    fn give_relations(&mut self, review: &mut Review, desk: &mut Desk) -> Result<bool, Stop> {
        let budget = desk.budget;
        self.give(review, desk, |point, table, wrong, facts| {
            let mut rules = refine::congruences(point, &table.monomials, &table.divisions);
            rules.extend(refine::orders(point, &table.monomials, wrong));
            rules.extend(multiples::multiples(point, facts, wrong, (0, usize::MAX), budget)?);
            Ok(rules)
        })
    }

    /// Takes the next step, and returns whether there was one.
    fn advance(&mut self, review: &mut Review, view: &View, desk: &mut Desk) -> Result<bool, Stop> {
        let is_boxed = self.attempt.is_some_and(|selector| view.is_attempting(selector));
        if !is_boxed
            && self.rounds > 2
            && self.lemmas >> self.boxes.min(16) >= LEMMAS_PER_BOX
            && self.try_box(review, desk)
        {
            return Ok(true);
        }
        if self.boxes > 2 {
            self.table.expand_all(LATE_EXPANSION, desk);
        }
        if self.give_signs(review, desk)? || self.give_relations(review, desk)? {
            return Ok(true);
        }
        let (budget, rounds) = (desk.budget, self.rounds);
        let has_given = self.give(review, desk, |point, table, wrong, facts| {
            let mut rules = multiples::factorings(point, facts, wrong, budget)?;
            if let Some(degree) = table.room_for_multiples().filter(|_| rules.is_empty()) {
                rules = multiples::multiples(point, facts, wrong, (2, degree), budget)?;
            }
            // Tangents drive the values up, so they go last, but they must not starve.
            let needed = || wrong.iter().filter(|monomial| table.is_needed(monomial));
            if rules.is_empty() && rounds > RESIDUE_DELAY {
                rules.extend(needed().filter_map(|monomial| refine::residue(point, monomial, &table.moduli)));
            }
            if rules.is_empty() || rounds.is_multiple_of(TANGENT_PERIOD) {
                rules.extend(needed().flat_map(|monomial| refine::tangents(point, monomial)));
            }
            Ok(rules)
        })?;
        Ok(has_given || desk.has_objection() || (!is_boxed && self.try_box(review, desk)))
    }

    /// Confines some factors: by turns to a growing box near zero, and to the values that they have now.
    /// Returns whether another box was allowed.
    fn try_box(&mut self, review: &mut Review, desk: &mut Desk) -> bool {
        if self.boxes >= MOST_BOXES {
            return false;
        }
        let needed: Vec<&Monomial> =
            self.table.monomials.iter().filter(|it| self.table.is_needed(it)).collect();
        let cover = Cover::new(desk.terms, &needed, &review.ranges);
        let stage = (self.boxes - self.boxes / 3).min(12);
        let mut values: Map<_, _> =
            cover.factors.iter().map(|&it| (it, review.ranges.window(it, 1 << stage))).collect();
        (self.boxes, self.lemmas) = (self.boxes + 1, 0);
        if self.boxes.is_multiple_of(3) || cover.case_count(&values) > MOST_BOX_CASES || stage > 7 {
            values = cover.present(&mut Point {
                terms: desk.terms,
                candidate: review.candidate,
                known: &self.table.known,
            });
        }
        cover.cases(&values).for_each(|rule| _ = self.table.give(rule, desk));
        let demand = cover.demand(desk.terms, &values);
        self.attempt = Some(desk.attempt(demand, FIRST_BOX_EFFORT << stage.min(5)));
        true
    }
}
