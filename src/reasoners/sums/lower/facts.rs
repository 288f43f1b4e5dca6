//! Universal facts: quantifiers, subsets and equalities of arrays. Each becomes a Boolean *guard*.

use super::{Body, Lowered, Lowering};
use crate::base::{Map, deep, index_type};
use crate::budget::Stop;
use crate::lemma::sums::SumRule;
use crate::reasoners::sums::extent::few_members;
use crate::term::{Op, SortId, TermId};
use crate::tuning::MOST_CASES;

index_type!(FactId);

/// What a guard is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    Fresh,
    /// A `forall`, or the negation of an `exists`.
    Quantifier,
    /// An equality of native arrays. The engine keeps a flat one at every named index.
    Equality {
        is_flat: bool,
    },
}

/// `guard ⇔ ∀ cursor. body`, for a pointwise body.
#[derive(Clone)]
pub struct Fact {
    pub guard: TermId,
    pub kind: Guard,
    pub body: Body,
    /// Whether an index has been named at which the body fails if the guard does.
    pub has_counterexample: bool,
}

#[derive(Clone, Default)]
pub struct Facts {
    pub all: Vec<Fact>,
    /// By the formula at the cursor, or by the native equality.
    guards: Map<TermId, TermId>,
    cases: Map<TermId, usize>,
    /// Native names of other arrays, by their sort and their element at the cursor.
    names: Map<(SortId, TermId), TermId>,
}

impl Lowering<'_> {
    /// A quantifier over a sort with few members, as its cases.
    pub(super) fn quantifier(&mut self, term: TermId) -> Lowered {
        let (variable, formula) = self.as_universal(term);
        let always = self.universal(variable, formula, None)?;
        Ok(self.guard_of(term, always))
    }

    /// The most cases on one path that writing out the quantifiers in a term would make.
    pub(super) fn cases(&mut self, term: TermId) -> usize {
        if !self.terms.has_quantifier(term) {
            return 1;
        }
        if let Some(&known) = self.notes.facts.cases.get(&term) {
            return known;
        }
        let (op, args) = (self.terms.op(term), self.terms.copy_args(term));
        let mut cases = args.iter().map(|&arg| deep(|| self.cases(arg))).max().unwrap_or(1);
        if op.is_quantifier()
            && let Some(members) = few_members(self.terms, self.terms.sort_of(args[0]))
        {
            cases = cases.saturating_mul(members.len());
        }
        self.notes.facts.cases.insert(term, cases);
        cases
    }

    fn as_universal(&mut self, quantifier: TermId) -> (TermId, TermId) {
        let args = self.terms.copy_args(quantifier);
        (args[0], self.guard_of(quantifier, args[1]))
    }

    /// `formula`, negated if the quantifier is an `exists`.
    fn guard_of(&mut self, quantifier: TermId, formula: TermId) -> TermId {
        if self.terms.op(quantifier) == Op::Forall { formula } else { self.terms.not(formula) }
    }

    /// Takes a closed quantifier as a fact too, if it is pointwise. Returns its body at the cursor in that case.
    /// Otherwise, if it `may_weaken`, it takes the pointwise part.
    pub fn adopt(&mut self, atom: TermId, may_weaken: bool) -> Result<Option<TermId>, Stop> {
        if self.cases(atom) > MOST_CASES {
            return Ok(None);
        }
        let (variable, formula) = self.as_universal(atom);
        let (guard, sort) = (self.guard_of(atom, atom), self.terms.sort_of(variable));
        let at_cursor = if few_members(self.terms, sort).is_some() {
            self.universal(variable, formula, None)?
        } else {
            let cursor = self.cursor(sort);
            self.lower_at(variable, formula, cursor)?
        };
        let meaning = match self.is_dependent(at_cursor) {
            true => self.fact(at_cursor, sort, Some((guard, Guard::Quantifier)))?,
            false => Some(at_cursor),
        };
        let Some(meaning) = meaning else {
            if may_weaken {
                self.adopt_part(guard, at_cursor, sort)?;
            }
            return Ok(None);
        };
        if meaning != guard {
            self.notes.axioms.push(SumRule::Unfolding { atom: guard, meaning });
        }
        Ok(Some(at_cursor))
    }

    fn adopt_part(&mut self, guard: TermId, at_cursor: TermId, sort: SortId) -> Result<(), Stop> {
        let cursor = self.cursor(sort);
        let part = self.weaken(at_cursor, true, cursor, &mut Map::default())?;
        if !self.arrays_read(part, cursor).is_empty()
            && let Some(weaker) = self.fact(part, sort, None)?
        {
            let formula = self.terms.implies(guard, weaker);
            self.define(formula);
        }
        Ok(())
    }

    /// A pointwise formula that has the value `wanted` wherever `formula` has.
    fn weaken(
        &mut self,
        formula: TermId,
        wanted: bool,
        cursor: TermId,
        done: &mut Map<(TermId, bool), TermId>,
    ) -> Lowered {
        if let Some(&known) = done.get(&(formula, wanted)) {
            return Ok(known);
        }
        let weaker = match self.terms.op(formula) {
            _ if self.generic(formula, cursor)?.is_some() => formula,
            op @ (Op::Not | Op::And | Op::Or) => {
                let mut args = self.terms.copy_args(formula);
                for arg in &mut args {
                    *arg = deep(|| self.weaken(*arg, wanted != (op == Op::Not), cursor, done))?;
                }
                self.terms.build(op, &args)
            }
            _ => self.terms.boolean(wanted),
        };
        done.insert((formula, wanted), weaker);
        Ok(weaker)
    }

    /// What says `∀ variable. formula`, which is the equality `native` if that is given and new.
    pub(super) fn universal(
        &mut self,
        variable: TermId,
        formula: TermId,
        native: Option<(TermId, Guard)>,
    ) -> Lowered {
        let sort = self.terms.sort_of(variable);
        if let Some(members) = few_members(self.terms, sort) {
            let cases = members.into_iter().map(|member| self.lower_at(variable, formula, member));
            let cases = cases.collect::<Result<Vec<_>, _>>()?;
            return Ok(self.terms.and(&cases));
        }
        debug_assert!(!self.is_dependent(formula), "a cursor serves one binder at a time");
        let cursor = self.cursor(sort);
        let at_cursor = self.lower_at(variable, formula, cursor)?;
        if !self.is_dependent(at_cursor) {
            return Ok(at_cursor);
        }
        if let Some(guard) = self.fact(at_cursor, sort, native)? {
            return Ok(guard);
        }
        let body = self.replace(at_cursor, cursor, variable);
        let atom = self.terms.node(Op::Forall, &[variable, body]);
        self.canonical(atom)
    }

    /// The guard of a formula at the cursor, unless that is not pointwise.
    fn fact(
        &mut self,
        at_cursor: TermId,
        sort: SortId,
        given: Option<(TermId, Guard)>,
    ) -> Result<Option<TermId>, Stop> {
        let key = given.filter(|given| given.1 != Guard::Quantifier).map_or(at_cursor, |given| given.0);
        if let Some(&guard) = self.notes.facts.guards.get(&key) {
            return Ok(Some(guard));
        }
        let cursor = self.cursor(sort);
        if self.generic(at_cursor, cursor)?.is_none() {
            return Ok(None);
        }
        let (guard, kind) = given.unwrap_or_else(|| (self.terms.fresh(SortId::BOOL), Guard::Fresh));
        self.notes.facts.guards.insert(key, guard);
        self.notes.meanings.extend(self.terms.as_constant(guard).map(|symbol| (symbol, at_cursor)));
        let body = self.body(at_cursor, cursor)?;
        self.notes.facts.all.extend(body.map(|body| Fact { guard, kind, body, has_counterexample: false }));
        Ok(Some(guard))
    }

    /// A variable, and the formula that relates the elements of two arrays there.
    fn pointwise(&mut self, relation: Op, a: TermId, b: TermId) -> (TermId, TermId) {
        let sort = self.index_sort(a);
        let variable = self.terms.variable("i", sort);
        let elements = [a, b].map(|array| self.terms.node(Op::Select, &[array, variable]));
        (variable, self.terms.node(relation, &elements))
    }

    /// That `relation` holds between the elements of two lowered arrays at every index.
    pub(super) fn everywhere(&mut self, relation: Op, a: TermId, b: TermId) -> Lowered {
        let (variable, formula) = self.pointwise(relation, a, b);
        self.universal(variable, formula, None)
    }

    /// Equality of lowered terms.
    pub fn equal(&mut self, a: TermId, b: TermId) -> Lowered {
        if a == b || !self.is_array(a) {
            return Ok(self.terms.equal(a, b));
        }
        if !self.is_native(a) || !self.is_native(b) {
            let atom = self.terms.equal(a, b);
            if self.is_dependent(atom) && few_members(self.terms, self.index_sort(a)).is_none() {
                return self.foreign(atom);
            }
            return self.everywhere(Op::Eq, a.min(b), a.max(b));
        }
        let atom = self.terms.equal(a, b);
        if !self.is_dependent(atom) && !self.notes.facts.guards.contains_key(&atom) {
            let (variable, formula) = self.pointwise(Op::Eq, a, b);
            let is_flat = !self.is_array(self.terms.args(formula)[0]);
            let meaning = self.universal(variable, formula, Some((atom, Guard::Equality { is_flat })))?;
            if meaning != atom {
                self.notes.facts.guards.insert(atom, atom);
                self.notes.axioms.push(SumRule::Unfolding { atom, meaning });
            }
        }
        Ok(atom)
    }

    /// A native term that equals a lowered one.
    pub(super) fn name(&mut self, term: TermId) -> Lowered {
        if self.is_native(term) || !self.is_array(term) { Ok(term) } else { self.fresh_name(term) }
    }

    /// A constant that equals a lowered array.
    pub(super) fn fresh_name(&mut self, array: TermId) -> Lowered {
        if self.is_dependent(array) {
            return self.foreign(array);
        }
        let key = (self.terms.sort_of(array), self.read_at_cursor(array)?);
        if let Some(&name) = self.notes.facts.names.get(&key) {
            return Ok(name);
        }
        let name = self.terms.fresh(key.0);
        self.notes.facts.names.insert(key, name);
        let definition = self.everywhere(Op::Eq, name, array)?;
        self.define(definition);
        Ok(name)
    }

    /// Names an index at which a fact fails whenever its guard is false.
    pub fn refute(&mut self, id: FactId) -> SumRule {
        let fact = &mut self.notes.facts.all[id];
        fact.has_counterexample = true;
        let (guard, at_cursor) = (fact.guard, fact.body.at_cursor);
        let index = self.terms.fresh(self.terms.sort_of(fact.body.cursor));
        SumRule::Witness { guard, body: self.instance(at_cursor, index) }
    }
}
