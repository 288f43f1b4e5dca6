//! Holding a candidate of the engine against all that lowering left out, cheapest first.

mod groups;
mod memberships;
mod named;
mod probes;
mod rebuild;
mod regions;
mod scales;
mod small;
mod tally;

pub(super) use probes::Probes;
pub(super) use small::Confinement;

use std::collections::BTreeMap;

use super::live::Live;
use super::lower::{Lowering, Notes};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Config, Valuation, View};
use crate::lemma::sums::SumRule;
use crate::model::Value;
use crate::number::Int;
use crate::power::{Atom, Env, Pool, Share, Summands, Verdict};
use crate::term::{SortId, TermId};
use groups::Owner;
use regions::Segment;
use tally::Tally;

/// What lasts from one candidate to the next.
#[derive(Clone, Default)]
pub(super) struct State {
    pub notes: Notes,
    pub live: Live,
    /// The lowered formulas in force.
    pub roots: Vec<TermId>,
    pools: Map<Owner, Pool>,
    /// An atom is known by its set and by the terms for the sums of which it explains a part.
    atom_positions: Map<(Summands, Vec<TermId>), usize>,
    atoms: Vec<Atom>,
    switches: Map<Summands, Vec<TermId>>,
    tallies: BTreeMap<Owner, Tally>,
    /// The number of indices in the window of each declared sort, where it matters.
    sizes: BTreeMap<SortId, TermId>,
    /// Parameters that are summed as well, so that a cut can bound a sum by a multiple of one.
    scaled: Map<Owner, Vec<TermId>>,
    /// A model has been rejected. So every power atom needs a verdict, and not only those that make the assertions
    /// true, and every term of the engine counts.
    pub is_thorough: bool,
    negation_rounds: u32,
}

/// What to do about a gap.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Depth {
    /// Report it.
    #[default]
    Examine,
    /// Narrow it, since an attempt has failed.
    Deepen,
}

/// An atom that the candidate needs.
#[derive(Clone)]
pub(super) struct Claim {
    atom: usize,
    owner: Owner,
    /// The values of its totals.
    target: Vec<Int>,
    subject: Subject,
}

#[derive(Clone)]
enum Subject {
    /// With its position among the memberships, and its totals.
    Membership(usize, Vec<TermId>),
    Segment(Box<Segment>),
}

pub(super) enum Finding {
    /// There are new axioms, or the atoms have changed.
    Lemmas,
    /// Nothing is broken, but one of these claims has no witness.
    Gap(Vec<Claim>),
    /// It has no lemma and no model, or leaves the candidate to a reasoner that has objected.
    Stuck,
    Witnesses(Layout),
}

/// What a model is built from.
#[derive(Clone)]
pub(super) struct Layout {
    claims: Vec<Claim>,
    witnesses: Vec<Vec<Share>>,
    /// The power atoms that a separate search has found false.
    refuted: Set<TermId>,
}

pub(super) struct Review<'a, 'b> {
    pub env: &'a mut Env<'b>,
    pub state: &'a mut State,
    pub candidate: &'a mut Valuation,
    pub view: View<'a>,
    /// That of the main engine.
    pub config: &'a Config,
    /// Whether another reasoner has objected, so that only cheap lemmas are worth looking for.
    pub is_contested: bool,
}

impl Review<'_, '_> {
    pub fn run(&mut self, depth: &mut Depth) -> Result<Finding, Stop> {
        let Some(groups) = self.check_named_cells()? else { return Ok(Finding::Lemmas) };
        let (mut claims, denied) = self.membership_claims();
        for group in &groups {
            claims.extend(self.segment_claims(group)?);
        }
        let (mut witnesses, mut gaps, mut progress) = (Vec::new(), Vec::new(), false);
        for claim in &claims {
            let mut verdict = self.judge(claim, Depth::Examine)?;
            if matches!(verdict, Verdict::Gap) && self.state.atoms[claim.atom].is_cheap_to_close() {
                verdict = self.judge(claim, Depth::Deepen)?;
            }
            match verdict {
                Verdict::Witness(shares) => witnesses.push(shares),
                Verdict::Gap => {
                    gaps.push(witnesses.len());
                    witnesses.push(Vec::new());
                }
                _ => progress = true,
            }
        }
        if progress || self.is_contested {
            return Ok(if progress { Finding::Lemmas } else { Finding::Stuck });
        }
        if !gaps.is_empty() && std::mem::replace(depth, Depth::Examine) == Depth::Examine {
            return Ok(Finding::Gap(claims));
        }
        let mut is_stuck = false;
        for gap in gaps {
            match self.judge(&claims[gap], Depth::Deepen)? {
                Verdict::Witness(shares) => witnesses[gap] = shares,
                Verdict::Gap => is_stuck = true,
                _ => progress = true,
            }
        }
        if progress || is_stuck {
            return Ok(if progress { Finding::Lemmas } else { Finding::Stuck });
        }
        let Some(refuted) = self.refute_memberships(&denied)? else { return Ok(Finding::Lemmas) };
        Ok(Finding::Witnesses(Layout { claims, witnesses, refuted }))
    }

    /// Shows a claim to its atom, and turns what comes back into axioms.
    fn judge(&mut self, claim: &Claim, depth: Depth) -> Result<Verdict, Stop> {
        if depth == Depth::Deepen {
            self.bind(claim);
        }
        let (atom, pool) = self.state.atom(claim);
        let verdict = match depth {
            Depth::Examine => atom.examine(self.env, pool, self.candidate, &claim.target)?,
            Depth::Deepen => atom.deepen(self.env, pool, self.candidate, &claim.target)?,
        };
        self.choose_scales(claim);
        match (&verdict, &claim.subject) {
            (Verdict::Lemmas(lemmas), _) => {
                self.state.notes.axioms.extend(lemmas.iter().map(|&formula| SumRule::Part { formula }))
            }
            (Verdict::Cut(cut), Subject::Segment(segment)) => self.state_cut(claim, segment, cut),
            (Verdict::Cut(cut), Subject::Membership(_, totals)) => {
                let premises = self.state.atoms[claim.atom].premises(cut.conditions.iter().copied());
                self.learn(cut.rule(&premises, totals.clone()));
            }
            _ => {}
        }
        Ok(verdict)
    }

    fn bind(&mut self, claim: &Claim) {
        if !self.state.atoms[claim.atom].is_bound() {
            let totals = match &claim.subject {
                Subject::Membership(_, totals) => totals.clone(),
                Subject::Segment(segment) => self.anonymous_totals(segment),
            };
            self.state.atoms[claim.atom].bind(totals);
        }
    }

    /// Formulas by which every claim is still made, and is a combination of its known columns.
    pub fn attempt(&mut self, claims: &[Claim], selector: TermId) -> Result<Vec<TermId>, Stop> {
        let mut demands = Vec::new();
        for claim in claims {
            self.bind(claim);
            let (atom, pool) = self.state.atom(claim);
            let combination = atom.attempt(self.env, pool, self.candidate, selector)?;
            let premises = atom.premises(0..atom.set().conditions.len());
            demands.extend(premises.into_iter().chain([combination]));
            if let Subject::Segment(segment) = &claim.subject {
                demands.extend(self.arrangement(segment));
            }
        }
        Ok(demands)
    }

    fn claim(&mut self, owner: Owner, mut set: Summands, wholes: Vec<TermId>) -> usize {
        let switches = self.state.switches.entry(set.clone()).or_insert_with(|| set.switches(self.env.terms));
        set.fix(switches, self.env.terms, self.candidate);
        let given = if let Owner::Formula(formula) = owner { formula } else { TermId::TRUE };
        let State { pools, atoms, atom_positions, .. } = &mut *self.state;
        pools.entry(owner).or_insert_with(|| Pool::new(given));
        let position = *atom_positions.entry((set, wholes)).or_insert_with_key(|(set, _)| {
            atoms.push(Atom::new(self.env.terms, set.clone()));
            atoms.len() - 1
        });
        debug_assert!(
            self.state.atoms[position].parameters().to_vec().iter().all(|&p| self.lowering().is_ground(p)),
            "a parameter is the same in every cell"
        );
        position
    }

    fn lowering(&mut self) -> Lowering<'_> {
        Lowering { terms: self.env.terms, budget: self.env.budget, notes: &mut self.state.notes }
    }

    fn learn(&mut self, rule: SumRule) {
        self.state.notes.axioms.push(rule);
    }

    /// Learns `rule` if the candidate breaks it, and says whether it does.
    fn enforce(&mut self, rule: SumRule) -> bool {
        let formula = rule.formula(self.env.terms);
        let is_broken = !self.holds(formula);
        self.state.notes.axioms.extend(is_broken.then_some(rule));
        is_broken
    }

    fn holds(&mut self, formula: TermId) -> bool {
        self.candidate.holds(self.env.terms, formula)
    }

    fn int(&mut self, term: TermId) -> Int {
        self.candidate.int(self.env.terms, term)
    }

    fn value(&mut self, term: TermId) -> Value {
        self.candidate.value(self.env.terms, term)
    }
}

impl State {
    pub fn is_any_undecidable(&self, claims: &[Claim]) -> bool {
        claims.iter().any(|claim| self.atoms[claim.atom].is_guessing() || self.atoms[claim.atom].is_opaque())
    }

    /// Begins a check.
    pub fn renew(&mut self) {
        (self.live, self.roots, self.is_thorough, self.negation_rounds) = Default::default();
        self.atoms.iter_mut().for_each(Atom::renew);
    }

    fn atom(&mut self, claim: &Claim) -> (&mut Atom, &mut Pool) {
        let pool = self.pools.get_mut(&claim.owner).expect("a claim is made together with its pool");
        (&mut self.atoms[claim.atom], pool)
    }
}
