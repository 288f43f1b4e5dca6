//! Laws for sums that the decision procedure does not take as they are. `docs/laws.md` lists them.
//!
//! Those that reshape one sum apply at once. Those that relate several wait until a model has failed.

mod body;
mod comparisons;
mod keys;
mod recurrences;
mod reshape;

use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, Event, Method, Reasoner, Stage, View};
use crate::lemma::Summation;
use crate::lemma::laws::{Grouping, Law};
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::{CANDIDATES_BEFORE_LAWS, MOST_RELATED_SUMS, MOST_RELATING_LAWS, MOST_RESHAPING_LAWS};
use body::Body;
use keys::Key;
use recurrences::Recurrence;

/// Tells sums apart whatever their variables are called.
type Print = (TermId, Option<[TermId; 2]>);

#[derive(Clone, Copy)]
struct Known {
    sum: Summation,
    /// Whether it has a finite support in every model. An assertion can say so only if it is never taken back.
    is_finite: bool,
    /// Whether it arose from a law that relates sums, so that relating it in turn could go on for ever.
    is_derived: bool,
    is_pointwise: bool,
}

#[derive(Clone, Default)]
pub struct Laws {
    sums: Vec<Known>,
    quantifiers: Vec<TermId>,
    applications: Vec<TermId>,
    /// The first few reads that give an array, and products of a sum with a term.
    rows: Vec<TermId>,
    products: Vec<TermId>,
    inputs: Set<TermId>,
    seen: Set<TermId>,
    /// The quantifiers heard of.
    met: Set<TermId>,
    prints: Set<Print>,
    probes: Map<SortId, TermId>,
    /// The constants that laws have made.
    witnesses: Set<TermId>,
    /// The statements of laws, each with whether the sums in it are derived.
    statements: Map<TermId, bool>,
    recurrences: Vec<Recurrence>,
    keys: Vec<Key>,
    /// How many quantifiers and sums have been searched for keys and recurrences.
    searched: (usize, usize),
    tried: Set<Vec<TermId>>,
    /// Its unfolding goes on for as long as the search does, so no model fails.
    has_recursive_definition: bool,
    candidates: u32,
    reshaping: usize,
    relating: usize,
}

impl Reasoner for Laws {
    fn name(&self) -> &'static str {
        "laws"
    }

    fn is_idle(&self) -> bool {
        self.sums.is_empty() && self.quantifiers.is_empty() && self.recurrences.is_empty()
    }

    fn preview(
        &mut self,
        assertions: &mut [(TermId, TermId)],
        assumptions: &mut [TermId],
        desk: &mut Desk,
    ) -> Result<(), Stop> {
        let formulas = assertions.iter().map(|&(_, formula)| formula).chain(assumptions.iter().copied());
        self.inputs.extend(formulas.filter(|&formula| desk.terms.has_collection_operator(formula)));
        Ok(())
    }

    fn notice(&mut self, news: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &term in news {
            match desk.terms.op(term) {
                Op::Forall | Op::Exists if self.met.insert(term) && self.is_original(desk.terms, term) => {
                    self.quantifiers.push(term)
                }
                Op::Apply(_)
                    if desk.terms.sort_of(term).is_numeric() && !desk.terms.args(term).is_empty() =>
                {
                    self.note_application(desk.terms, term)
                }
                Op::Select
                    if self.rows.len() < MOST_RELATED_SUMS / 4
                        && desk.terms.sort(desk.terms.sort_of(term)).as_array().is_some() =>
                {
                    self.rows.push(term)
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn overhear(&mut self, formula: TermId, desk: &mut Desk) -> Result<(), Stop> {
        // Laws serve proofs. The sums that they bring would only hide a model.
        if desk.config.method == Method::Models { Ok(()) } else { self.gather(formula, desk) }
    }

    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        self.candidates += u32::from(matches!(stage, Stage::Candidate(_)));
        // Where the script has no sum, a law brings the first. Most proofs are better off without.
        let is_patient = self.inputs.is_empty() && desk.config.method != Method::Cautious;
        let is_due = match stage {
            Stage::Candidate(_) if is_patient && !self.has_recursive_definition => false,
            Stage::Candidate(_) if self.candidates == 1 => self.has_recurrence(desk)?,
            Stage::Candidate(_) if self.sums.iter().any(|known| !known.is_pointwise) => {
                self.candidates.is_multiple_of(2)
            }
            Stage::Candidate(_) => self.candidates.is_multiple_of(CANDIDATES_BEFORE_LAWS),
            Stage::Doubted(_) => true,
            Stage::Classes | Stage::Values | Stage::Last(..) => false,
        };
        if is_due && desk.config.depth == 0 && desk.config.method != Method::Models {
            self.search(desk)?;
            // One kind at a time, the likeliest first: each brings sums that slow the rest.
            let before = self.relating;
            let kinds = [
                Laws::unfold_recurrences,
                Laws::sum_facts,
                Laws::swap,
                Laws::frame,
                Laws::regroup,
                Laws::scale,
                Laws::isolate,
            ];
            for kind in kinds {
                if self.relating == before {
                    kind(self, view, desk);
                }
            }
        }
        Ok(())
    }

    fn mark(&mut self, event: Event) {
        if event == Event::Check {
            (self.candidates, self.reshaping, self.relating) = Default::default();
        }
    }
}

impl Laws {
    fn is_original(&self, terms: &TermStore, term: TermId) -> bool {
        self.witnesses.is_empty() || terms.subterms(&[term]).iter().all(|part| !self.witnesses.contains(part))
    }

    fn note_application(&mut self, terms: &mut TermStore, application: TermId) {
        let Op::Apply(function) = terms.op(application) else { return };
        self.applications.push(application);
        if let Some(recursion) = terms.recursion(function).cloned().filter(|it| self.seen.insert(it.body)) {
            let head = terms.node(Op::Apply(function), &recursion.parameters);
            let equation = terms.node(Op::Eq, &[head, recursion.body]);
            self.recurrences.extend(Recurrence::find(terms, equation));
            self.has_recursive_definition = true;
        }
    }

    /// Takes note of the closed sums of a formula, and reshapes them.
    fn gather(&mut self, formula: TermId, desk: &mut Desk) -> Result<(), Stop> {
        let (mut pending, source) = (vec![formula], self.statements.remove(&formula));
        let is_input = self.inputs.contains(&formula);
        while let Some(term) = pending.pop() {
            let terms = &mut *desk.terms;
            if !terms.has_collection_operator(term)
                || terms.op(term).bound_variables() > 0
                || !self.seen.insert(term)
            {
                continue;
            }
            desk.budget.tick()?;
            pending.extend(terms.args(term));
            if let (Op::Mul, &[a, b], true) = (terms.op(term), terms.args(term), is_input) {
                self.products.extend(terms.as_number(a).or(terms.as_number(b)).is_none().then_some(term));
            }
            let Some(sum) = Summation::of(terms, term) else { continue };
            let print = self.print(terms, sum);
            if !self.prints.insert(print) {
                continue;
            }
            let is_claimed = is_input && desk.config.is_single_use;
            let is_finite =
                is_claimed || sum.range.is_some() || !matches!(terms.op(term), Op::Sum | Op::Count);
            let is_derived = source == Some(true) || !self.is_original(terms, term);
            let law = (self.reshaping < MOST_RESHAPING_LAWS).then(|| reshape::law_for(terms, sum)).flatten();
            let is_pointwise = Body::new(terms, sum.body, sum.variable).is_pointwise(terms);
            self.sums.push(Known { sum, is_finite, is_derived, is_pointwise });
            if let Some(law) = law {
                self.reshaping += 1;
                self.state(law, is_derived, desk);
            }
        }
        Ok(())
    }

    fn print(&mut self, terms: &mut TermStore, sum: Summation) -> Print {
        let sort = terms.sort_of(sum.variable);
        let probe = *self.probes.entry(sort).or_insert_with(|| terms.fresh(sort));
        (sum.put(terms, sum.body, probe), sum.range)
    }

    fn state(&mut self, law: Law, is_derived: bool, desk: &mut Desk) {
        self.witnesses.extend(law.witnesses());
        self.statements.insert(law.formula(desk.terms), is_derived);
        desk.learn(law);
    }

    /// Whether this is the first try at something, and there is room for it.
    fn may_try(&mut self, key: impl IntoIterator<Item = TermId>) -> bool {
        let may = self.relating < MOST_RELATING_LAWS && self.tried.insert(key.into_iter().collect());
        self.relating += usize::from(may);
        may
    }

    /// The newest sums that the script, its instances or a reshaping law has named.
    fn originals(&self) -> Vec<Known> {
        self.sums.iter().rev().filter(|known| !known.is_derived).take(MOST_RELATED_SUMS).copied().collect()
    }

    /// Those among them that are not pointwise.
    fn unusual(&self) -> Vec<Summation> {
        self.originals().iter().filter(|known| !known.is_pointwise).map(|known| known.sum).collect()
    }

    fn has_recurrence(&mut self, desk: &mut Desk) -> Result<bool, Stop> {
        self.search(desk)?;
        Ok(!self.recurrences.is_empty())
    }

    fn search(&mut self, desk: &mut Desk) -> Result<(), Stop> {
        let (quantifiers, sums) =
            std::mem::replace(&mut self.searched, (self.quantifiers.len(), self.sums.len()));
        let terms = &mut *desk.terms;
        let mut keys = Vec::new();
        for &quantifier in &self.quantifiers[quantifiers..] {
            desk.budget.tick()?;
            for found in Recurrence::find(terms, quantifier) {
                if !self.recurrences.iter_mut().any(|known| known.absorb(terms, &found)) {
                    self.recurrences.push(found);
                }
            }
            keys.extend(keys::keys_in(terms, quantifier));
        }
        for known in self.sums[sums..].iter().filter(|known| !known.is_derived) {
            keys.extend(keys::keys_in(terms, known.sum.term));
        }
        for key in keys {
            let sum = Summation { term: key.term, variable: key.variable, body: key.term, range: key.range };
            let (term, range) = self.print(terms, sum);
            if self.tried.insert([term, key.root].into_iter().chain(range.into_iter().flatten()).collect()) {
                self.keys.push(key);
            }
        }
        Ok(())
    }

    fn unfold_recurrences(&mut self, _: &View, desk: &mut Desk) {
        for recurrence in self.recurrences.clone() {
            let head = Op::Apply(recurrence.function);
            let applications: Vec<TermId> =
                self.applications.iter().copied().filter(|&it| desk.terms.op(it) == head).collect();
            for application in applications.into_iter().take(50 * MOST_RELATED_SUMS) {
                let family = recurrence.family(desk.terms, application);
                if self.is_original(desk.terms, application)
                    && self.may_try(family.into_iter().chain([recurrence.tag()]))
                {
                    recurrence
                        .laws(desk.terms, application)
                        .into_iter()
                        .for_each(|law| self.state(law, false, desk));
                }
            }
        }
    }

    fn sum_facts(&mut self, view: &View, desk: &mut Desk) {
        let sums: Vec<Summation> = self.originals().iter().map(|known| known.sum).collect();
        for quantifier in self.quantifiers.clone().into_iter().filter(|_| !sums.is_empty()) {
            if !view.commits(desk.terms, quantifier, desk.terms.op(quantifier) == Op::Forall) {
                continue;
            }
            for pair @ [a, b] in comparisons::summed_facts(desk.terms, quantifier, &sums) {
                if self.may_try([a.term, b.term]) {
                    self.compare(pair, desk);
                }
            }
        }
    }

    fn frame(&mut self, _: &View, desk: &mut Desk) {
        let sums = self.unusual();
        for (place, &a) in sums.iter().enumerate() {
            for &b in &sums[..place] {
                let differ = self.print(desk.terms, a).0 != self.print(desk.terms, b).0;
                if differ
                    && comparisons::have_one_shape(desk.terms, &[a, b])
                    && self.may_try([a.term, b.term, TermId::ZERO])
                {
                    let law = comparisons::frame(desk.terms, [a, b]);
                    self.state(law, true, desk);
                }
            }
        }
    }

    fn regroup(&mut self, _: &View, desk: &mut Desk) {
        let sums = self.originals();
        // Where no sum is in sight, counting is worth a try only among few axioms.
        if sums.is_empty() && self.quantifiers.len() > MOST_RELATED_SUMS {
            return;
        }
        let finite: Vec<Summation> =
            sums.iter().filter(|known| known.is_finite).map(|known| known.sum).collect();
        let all: Vec<Summation> = sums.iter().map(|known| known.sum).collect();
        let keys = &self.keys[..self.keys.len().min(MOST_RELATED_SUMS)];
        for [a, b] in keys::pairings(desk.terms, keys, &finite, &all, &self.quantifiers) {
            let mut prints = Vec::new();
            for Grouping { sum, key } in [a, b] {
                prints.extend([sum, Summation { body: key, ..sum }].map(|sum| self.print(desk.terms, sum).0));
                prints.extend(sum.range.into_iter().flatten());
            }
            if self.may_try(prints) {
                self.compare_groups([a, b], desk);
                self.compare_groups([b, a], desk);
            }
        }
    }

    fn compare_groups(&mut self, groupings: [Grouping; 2], desk: &mut Desk) {
        let witness = desk.terms.fresh(desk.terms.sort_of(groupings[0].key));
        self.state(Law::Regroup { groupings, witness }, true, desk);
        for grouping in groupings {
            let Some((_, count)) = grouping.factored(desk.terms, witness) else { continue };
            if desk.terms.op(count.term) == Op::Count {
                let witnesses = [(); 2].map(|()| desk.terms.fresh(desk.terms.sort_of(count.variable)));
                self.state(Law::Members { count, witnesses }, true, desk);
            }
        }
    }

    /// Takes a factor into its sum, where that can then be compared with a sum of products.
    fn scale(&mut self, _: &View, desk: &mut Desk) {
        for (product, other) in self
            .products
            .clone()
            .into_iter()
            .flat_map(|it| std::iter::repeat(it).zip(self.unusual()))
            .collect::<Vec<_>>()
        {
            let factors = desk.terms.copy_args(product);
            for (factor, term) in [(factors[0], factors[1]), (factors[1], factors[0])] {
                let Some(sum) = Summation::of(desk.terms, term) else { continue };
                let is_alike = sum.range == other.range
                    && desk.terms.sort_of(sum.variable) == desk.terms.sort_of(other.variable);
                if is_alike && term != other.term && self.may_try([product, other.term]) {
                    let body = desk.terms.mul(&[factor, sum.body]);
                    let scaled = sum.with_body(desk.terms, body);
                    self.state(Law::Factor { sum: scaled, parts: vec![(factor, sum.body)] }, true, desk);
                    self.compare([scaled, other], desk);
                }
            }
        }
    }

    /// Compares a sum of sums with each of its rows that the script reads.
    fn isolate(&mut self, _: &View, desk: &mut Desk) {
        let nested: Vec<Summation> =
            self.unusual().into_iter().filter(|sum| desk.terms.has_collection_operator(sum.body)).collect();
        for sum in nested {
            for read in self.rows.clone() {
                let Some(pair) = comparisons::single_cell(desk.terms, sum, read) else { continue };
                if self.is_original(desk.terms, read) && self.may_try([sum.term, read]) {
                    self.compare(pair, desk);
                }
            }
        }
    }

    fn compare(&mut self, pair: [Summation; 2], desk: &mut Desk) {
        comparisons::compare(desk.terms, pair).into_iter().for_each(|law| self.state(law, true, desk));
    }

    fn swap(&mut self, _: &View, desk: &mut Desk) {
        for Known { sum: outer, is_finite, .. } in self.originals() {
            let Some(inner) = Summation::of(desk.terms, outer.body) else { continue };
            let is_closed = inner.range.into_iter().flatten().all(|bound| !desk.terms.has_variable(bound));
            let is_bounded = outer.range.or(inner.range).is_some();
            if is_closed && (is_bounded || is_finite) && self.may_try([outer.term, TermId::ONE]) {
                let witnesses = (!is_bounded)
                    .then(|| [outer, inner].map(|sum| desk.terms.fresh(desk.terms.sort_of(sum.variable))));
                self.state(Law::Swap { outer, inner, witnesses }, false, desk);
            }
        }
    }
}
