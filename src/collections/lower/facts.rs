//! Universal facts: quantifiers, subsets and equalities of arrays. Each becomes a Boolean *guard*.

use super::{Body, Lowered, Lowering};
use crate::base::{Map, index_type};
use crate::term::{Op, SortId, TermId};

index_type!(FactId);

/// `guard ⇔ ∀ variable. formula`
pub struct Fact {
    pub guard: TermId,
    pub variable: TermId,
    /// Not lowered.
    pub formula: TermId,
    /// `None` outside the pointwise fragment.
    pub body: Option<Body>,
    /// Whether the guard is an equality that the engine itself keeps at every named index.
    pub is_native: bool,
    /// Where the formula fails if the guard does, once that has been needed.
    pub counterexample: Option<TermId>,
}

#[derive(Default)]
pub struct Facts {
    pub all: Vec<Fact>,
    /// By the formula at the cursor, or by the native equality.
    guards: Map<TermId, TermId>,
    /// Native names of other arrays, by their sort and their element at the cursor.
    names: Map<(SortId, TermId), TermId>,
}

impl Lowering<'_> {
    pub(super) fn quantifier(&mut self, term: TermId) -> Lowered {
        let (variable, formula) = (self.terms.args(term)[0], self.terms.args(term)[1]);
        let known = self.notes.facts.all.len();
        let image = if self.terms.op(term) == Op::Forall {
            self.universal(variable, formula, None)?
        } else {
            let negated = self.terms.not(formula);
            let never = self.universal(variable, negated, None)?;
            self.terms.not(never)
        };
        if self.notes.facts.all[known..].iter().any(|fact| fact.body.is_none()) {
            self.blame(term);
        }
        Ok(image)
    }

    /// The guard of `∀ variable. formula`, which is `native` if that is given.
    pub(super) fn universal(&mut self, variable: TermId, formula: TermId, native: Option<TermId>) -> Lowered {
        let sort = self.terms.sort_of(variable);
        if sort == SortId::BOOL {
            let cases = [TermId::FALSE, TermId::TRUE].map(|value| self.lower_at(variable, formula, value));
            return Ok(self.terms.and(&[cases[0]?, cases[1]?]));
        }
        if !self.notes.binders.free(self.terms, formula).contains(&variable) {
            return self.lower(formula);
        }
        if self.is_dependent(formula) {
            return Ok(self.foreign(formula));
        }
        let cursor = self.cursor(sort);
        let at_cursor = self.lower_at(variable, formula, cursor)?;
        if !self.is_dependent(at_cursor) {
            return Ok(at_cursor);
        }
        let key = native.unwrap_or(at_cursor);
        if let Some(&guard) = self.notes.facts.guards.get(&key) {
            return Ok(guard);
        }
        let guard = native.unwrap_or_else(|| self.terms.fresh(SortId::BOOL));
        self.notes.facts.guards.insert(key, guard);
        let body = self.body(at_cursor, cursor)?;
        let is_native = native.is_some() && !self.is_array(self.terms.args(formula)[0]);
        self.notes.facts.all.push(Fact { guard, variable, formula, body, is_native, counterexample: None });
        Ok(guard)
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
            return self.everywhere(Op::Eq, a.min(b), a.max(b));
        }
        let atom = self.terms.equal(a, b);
        if !self.is_dependent(atom) && !self.notes.facts.guards.contains_key(&atom) {
            let (variable, formula) = self.pointwise(Op::Eq, a, b);
            let meaning = self.universal(variable, formula, Some(atom))?;
            if meaning != atom {
                self.notes.facts.guards.insert(atom, atom);
                self.notes.axioms.push(self.terms.equal(atom, meaning));
            }
        }
        Ok(atom)
    }

    /// A native term that equals a lowered one.
    pub(super) fn name(&mut self, term: TermId) -> Lowered {
        if self.is_native(term) { Ok(term) } else { self.fresh_name(term) }
    }

    /// A constant that equals a lowered array.
    pub(super) fn fresh_name(&mut self, array: TermId) -> Lowered {
        if self.is_dependent(array) {
            return Ok(self.foreign(array));
        }
        let key = (self.terms.sort_of(array), self.read_at_cursor(array)?);
        if let Some(&name) = self.notes.facts.names.get(&key) {
            return Ok(name);
        }
        let name = self.terms.fresh(key.0);
        self.notes.facts.names.insert(key, name);
        let definition = self.everywhere(Op::Eq, name, array)?;
        self.notes.axioms.push(definition);
        Ok(name)
    }

    /// The formula of a fact at a lowered index.
    pub fn fact_at(&mut self, fact: FactId, index: TermId) -> Lowered {
        let fact = &self.notes.facts.all[fact];
        match &fact.body {
            Some(body) => Ok(self.instance(body.at_cursor, index)),
            None => self.lower_at(fact.variable, fact.formula, index),
        }
    }

    /// Names an index at which a fact fails whenever its guard is false.
    pub fn refute(&mut self, id: FactId) -> Lowered {
        let (guard, variable) = (self.notes.facts.all[id].guard, self.notes.facts.all[id].variable);
        let index = self.terms.fresh(self.terms.sort_of(variable));
        self.notes.facts.all[id].counterexample = Some(index);
        let instance = self.fact_at(id, index)?;
        Ok(self.terms.implies(instance, guard))
    }
}
