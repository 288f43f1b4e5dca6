//! Terms to nodes of congruence closure, and equalities between them to literals.

use smallvec::SmallVec;

use super::Engine;
use super::clausify::Polarity;
use crate::budget::{Budget, Stop};
use crate::sat::Lit;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::theory::euf::{Label, NodeId};

/// A true equality always merges its sides. A false one must part their values only where the formula
/// depends on that, and only once a candidate has them equal.
#[derive(Clone, Copy)]
pub struct Equality {
    pub sides: [NodeId; 2],
    pub lit: Lit,
    /// For numbers, `<=` and `>=`.
    pub halves: Option<[Lit; 2]>,
    pub must_part: bool,
}

impl Engine {
    fn add_node(&mut self, term: TermId, label: Label, args: &[NodeId]) -> NodeId {
        self.node_terms.push(term);
        self.theories.euf.add(label, args)
    }

    fn bind(&mut self, node: NodeId) -> Lit {
        let var = self.sat.new_optional_var();
        self.theories.euf.bind(node, var);
        var.lit(true)
    }

    pub(super) fn node(
        &mut self,
        terms: &mut TermStore,
        term: TermId,
        budget: &Budget,
    ) -> Result<NodeId, Stop> {
        if let Some(&node) = self.nodes.get(&term) {
            return Ok(node);
        }
        // An instance or an unfolding may square it.
        budget.check_number(2 * terms.bits(term))?;
        budget.descend(|| self.new_node(terms, term, budget))
    }

    /// Everything that can be stopped comes before the node is made, so a stop leaves no half of one.
    fn new_node(&mut self, terms: &mut TermStore, term: TermId, budget: &Budget) -> Result<NodeId, Stop> {
        let (sort, args) = (terms.sort_of(term), terms.copy_args(term));
        let label = match terms.op(term) {
            Op::Numeral(_) | Op::Ratio(_) => Label::Value,
            Op::Apply(_) if args.is_empty() => Label::Leaf,
            Op::Apply(function) | Op::Field(function) => Label::Function(function),
            Op::Construct(_) if args.is_empty() => Label::Value,
            Op::Construct(constructor) => Label::Constructor(constructor),
            Op::Is(constructor) => Label::Tester(constructor),
            Op::Select => Label::Select,
            Op::Store => Label::Store,
            Op::ConstArray(_) => Label::Constant,
            op => {
                debug_assert!(
                    !op.is_collection() && !matches!(op, Op::Var(_) | Op::Guided),
                    "{op:?} is untranslated"
                );
                Label::Leaf
            }
        };
        let mut children: SmallVec<[NodeId; 4]> = SmallVec::new();
        for &arg in args.iter().filter(|_| label != Label::Leaf) {
            children.push(self.node(terms, arg, budget)?);
        }
        let formula = match sort {
            SortId::BOOL if label == Label::Leaf => {
                Some(self.literal(terms, term, Polarity::BOTH, budget)?)
            }
            _ => None,
        };
        let meaning = match sort.is_numeric() {
            true if children.is_empty() => Some(self.meaning(terms, term, budget)?),
            true => Some(self.leaf_meaning(terms, term)),
            false => None,
        };
        let node = self.add_node(term, label, &children);
        self.nodes.insert(term, node);
        self.compound_sorts.add(terms, sort);
        // A leaf of arithmetic and an atom are announced where they are encoded.
        if label != Label::Leaf || !(sort.is_numeric() || sort == SortId::BOOL) {
            self.news.push(term);
        }
        if let Some(meaning) = meaning {
            self.numeric_nodes.push((node, meaning));
        } else if sort == SortId::BOOL {
            let own = self.bind(node);
            self.sat.require(own.var());
            if let Some(formula) = formula {
                self.sat.add_clause(&[!own, formula]);
                self.sat.add_clause(&[own, !formula]);
            }
        } else if terms.op(term) == Op::Ite {
            let definition = self.choice_definition(terms, term);
            self.enqueue(terms, definition);
        }
        Ok(node)
    }

    /// The formula by which an `ite` term equals one of its branches.
    pub(super) fn choice_definition(&mut self, terms: &mut TermStore, choice: TermId) -> TermId {
        let &[condition, then, otherwise] = terms.args(choice) else {
            unreachable!("ite has three arguments")
        };
        let cases = [condition, terms.equal(choice, then), terms.equal(choice, otherwise)];
        let definition = terms.node(Op::Ite, &cases);
        let (Some(a), Some(b)) = (terms.as_numeral(then), terms.as_numeral(otherwise)) else {
            return definition;
        };
        let (least, most) = if a <= b { (then, otherwise) } else { (otherwise, then) };
        let parts = [definition, terms.le(least, choice), terms.le(choice, most)];
        terms.and(&parts)
    }

    /// `a = b` as congruence closure sees it, for any sort but `Bool`. With no polarity the literal is
    /// optional: it serves to carry the equality once something implies it.
    pub(super) fn equality(
        &mut self,
        terms: &mut TermStore,
        a: TermId,
        b: TermId,
        polarity: Polarity,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        let is_numeric = terms.sort_of(a).is_numeric();
        if is_numeric && super::arithmetic::are_apart(terms, a, b) {
            return Ok(Lit::FALSE);
        }
        let mut sides = [self.node(terms, a, budget)?, self.node(terms, b, budget)?];
        sides.sort_unstable();
        if let Some(&known) = self.equality_of.get(&(sides[0], sides[1])) {
            return Ok(self.use_equality(known, polarity));
        }
        let halves = if is_numeric { Some(self.halves(terms, a, b, budget)?) } else { None };
        let node = self.add_node(TermId::TRUE, Label::Equal, &sides);
        let lit = self.bind(node);
        if let Some([at_most, at_least]) = halves {
            for half in [at_most, at_least] {
                self.enforce_value(half);
                self.sat.add_clause(&[!lit, half]);
            }
            self.sat.add_clause(&[lit, !at_most, !at_least]);
        }
        self.equality_of.insert((sides[0], sides[1]), self.equalities.len());
        self.equalities.push(Equality { sides, lit, halves, must_part: false });
        Ok(self.use_equality(self.equalities.len() - 1, polarity))
    }

    /// Makes the atoms that congruence closure has missed. Returns whether that took the search to the root level.
    pub(super) fn add_shortcuts(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<bool, Stop> {
        let Some(wanted) = self.theories.euf.wanted_shortcuts() else { return Ok(false) };
        self.sat.backtrack(0, &mut self.theories);
        self.theories.euf.anchor_shortcuts();
        for ends in wanted {
            let [a, b] = ends.map(|end| self.node_terms[end]);
            let lit = self.equality(terms, a, b, Polarity::POSITIVE, budget)?;
            if let Some(equality) = self.theories.euf.node_of(lit.var()) {
                self.theories.euf.add_shortcut(equality);
                self.config.statistics.count("shortcuts", 1);
            }
        }
        Ok(true)
    }

    fn use_equality(&mut self, position: usize, polarity: Polarity) -> Lit {
        let equality = &mut self.equalities[position];
        equality.must_part |= polarity.when_false;
        if polarity != Polarity::NONE {
            self.sat.require(equality.lit.var());
        }
        equality.lit
    }
}
