//! What a reasoner may see of the engine.

use super::Engine;
use crate::model::Value;
use crate::sat::Lit;
use crate::term::{Op, TermId, TermStore};
use crate::theory::euf::{Euf, Explainer, Label, NodeId};

#[derive(Clone, Copy)]
pub struct View<'a>(pub(super) &'a Engine);

impl<'a> View<'a> {
    pub fn graph(&self) -> &'a Euf {
        &self.0.theories.euf
    }

    /// `TermId::TRUE` for an equality node.
    #[inline]
    pub fn term(&self, node: NodeId) -> TermId {
        self.0.node_terms[node]
    }

    #[inline]
    pub fn node(&self, term: TermId) -> Option<NodeId> {
        self.0.nodes.get(&term).copied()
    }

    /// From `Stage::Values` on. While values are being supplied, they are in the `Values`.
    pub fn value(&self, node: NodeId) -> Option<&'a Value> {
        self.0.node_values.get(node.index())?.as_ref()
    }

    /// Whether the assignment commits an encoded formula to this value. A formula that is used in one
    /// direction only is never committed to the other.
    #[inline]
    pub fn commits(&self, terms: &TermStore, formula: TermId, value: bool) -> bool {
        if terms.op(formula) == Op::Not {
            return self.commits(terms, terms.args(formula)[0], !value);
        }
        self.0.literals.get(&formula).is_some_and(|&(lit, polarity)| {
            polarity.has(value) && self.0.sat.assignment().is_true(lit.signed(value))
        })
    }

    /// The value of an encoded formula's literal, whether or not anything depends on it.
    pub fn truth(&self, formula: TermId) -> Option<bool> {
        let (&(lit, _), assignment) = (self.0.literals.get(&formula)?, self.0.sat.assignment());
        (!assignment.is_open(lit)).then(|| assignment.is_true(lit))
    }

    /// The sides of the false equalities on which the formula may depend.
    pub fn disequalities(&self) -> impl Iterator<Item = [NodeId; 2]> + 'a {
        let engine = self.0;
        let needed = engine.equalities.iter().filter(|equality| equality.must_part);
        needed
            .filter(|equality| engine.sat.assignment().is_false(equality.lit))
            .map(|equality| equality.sides)
    }

    /// True formulas that put the nodes of each pair in one class.
    pub fn explain(
        &self,
        terms: &mut TermStore,
        scratch: &mut Explainer,
        pairs: &[(NodeId, NodeId)],
    ) -> Vec<TermId> {
        let graph = self.graph();
        let formula = |lit: Lit| {
            let node = graph.node_of(lit.var()).expect("an explanation holds only literals of nodes");
            let atom = match (graph.label(node), graph.args(node)) {
                (Label::Equal, &[a, b]) => terms.node(Op::Eq, &[self.term(a), self.term(b)]),
                _ => self.term(node),
            };
            if lit.is_positive() { atom } else { terms.not(atom) }
        };
        graph.explain_equal(scratch, pairs).into_iter().map(formula).collect()
    }

    /// The assertions and assumptions in force, as they were translated.
    pub fn inputs(&self) -> impl Iterator<Item = TermId> + 'a {
        self.0.inputs.iter().chain(&self.0.assumed).copied()
    }

    /// The lemmas so far, as they were translated, but for those about quantifiers. A clause is given by its atoms.
    pub fn lemmas(&self) -> (&'a [TermId], &'a [TermId]) {
        (&self.0.lemma_formulas, &self.0.lemma_atoms)
    }

    /// What the engine has encoded for a formula that was asserted, assumed or concluded.
    #[inline]
    pub fn translation(&self, formula: TermId) -> TermId {
        self.0.translations.get(&formula).copied().unwrap_or(formula)
    }

    pub fn is_attempting(&self, selector: TermId) -> bool {
        self.0.attempts.iter().any(|attempt| attempt.selector == selector)
    }

    /// Whether the candidate rests on any reasoner's attempt.
    pub fn has_attempt(&self) -> bool {
        !self.0.attempts.is_empty()
    }
}
