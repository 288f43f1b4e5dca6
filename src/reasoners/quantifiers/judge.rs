//! What the assignment already says of a term with variables, without building the term.

use smallvec::SmallVec;

use super::pattern::application;
use super::snapshot::{Class, Snapshot};
use crate::base::{Map, deep};
use crate::engine::View;
use crate::model::Value;
use crate::number::Int;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::theory::euf::NodeId;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Known {
    Class(Class),
    /// A number that no node has.
    Number(Int),
}

pub struct Judge<'a> {
    pub terms: &'a TermStore,
    pub view: &'a View<'a>,
    pub snapshot: &'a Snapshot,
    known: Map<TermId, Option<Known>>,
}

fn boolean(value: bool) -> Known {
    Known::Class(if value { NodeId::TRUE } else { NodeId::FALSE })
}

impl<'a> Judge<'a> {
    pub fn new(terms: &'a TermStore, view: &'a View<'a>, snapshot: &'a Snapshot) -> Judge<'a> {
        Judge { terms, view, snapshot, known: Map::default() }
    }

    /// Gives variables the values of closed terms.
    pub fn bind(&mut self, pairs: impl Iterator<Item = (TermId, TermId)>) {
        self.known.clear();
        for (variable, term) in pairs {
            let value = self.value(term);
            self.known.insert(variable, value);
        }
    }

    /// How many terms it has looked at since the last `bind`.
    pub fn steps(&self) -> u64 {
        self.known.len() as u64
    }

    pub fn truth(&mut self, formula: TermId) -> Option<bool> {
        match self.value(formula)? {
            Known::Class(class @ (NodeId::TRUE | NodeId::FALSE)) => Some(class == NodeId::TRUE),
            _ => None,
        }
    }

    pub fn value(&mut self, term: TermId) -> Option<Known> {
        if let Some(node) = self.view.node(term) {
            return Some(Known::Class(self.snapshot.class(node)));
        }
        if let Some(known) = self.known.get(&term) {
            return known.clone();
        }
        let value = deep(|| self.compute(term));
        self.known.insert(term, value.clone());
        value
    }

    fn number(&mut self, term: TermId) -> Option<Int> {
        match self.value(term)? {
            Known::Number(value) => Some(value),
            Known::Class(class) if self.snapshot.has_values() => self.view.value(class)?.position(),
            Known::Class(class) => self.terms.as_numeral(self.view.term(class)).cloned(),
        }
    }

    fn of_number(&self, value: Int) -> Known {
        self.snapshot.class_of_number(&Value::Int(value.clone())).map_or(Known::Number(value), Known::Class)
    }

    /// Whether some formula has the value beside it.
    fn any(&mut self, literals: impl Iterator<Item = (TermId, bool)>) -> Option<bool> {
        let mut result = Some(false);
        for (formula, value) in literals {
            match self.truth(formula) {
                Some(truth) if truth == value => return Some(true),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    fn compute(&mut self, term: TermId) -> Option<Known> {
        if let Some((label, args)) = application(self.terms, term) {
            let class =
                |&arg: &TermId| if let Known::Class(class) = self.value(arg)? { Some(class) } else { None };
            let classes: SmallVec<[Class; 4]> = args.iter().map(class).collect::<Option<_>>()?;
            return Some(Known::Class(self.snapshot.class(self.snapshot.find(
                self.view.graph(),
                label,
                &classes,
            )?)));
        }
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        let is_integer = args.first().is_some_and(|&arg| self.terms.sort_of(arg) == SortId::INT);
        Some(match op {
            Op::Not => boolean(!self.truth(args[0])?),
            Op::And => boolean(!self.any(args.iter().map(|&arg| (arg, false)))?),
            Op::Or => boolean(self.any(args.iter().map(|&arg| (arg, true)))?),
            Op::Implies => boolean(self.any([(args[0], false), (args[1], true)].into_iter())?),
            Op::Ite => {
                let branch = args[if self.truth(args[0])? { 1 } else { 2 }];
                self.value(branch)?
            }
            Op::Eq | Op::Xor | Op::Distinct if args.len() == 2 => {
                let equal = self.value(args[0])? == self.value(args[1])?;
                // Without values, numbers in two classes may still be equal.
                (equal || !is_integer || self.snapshot.has_values())
                    .then_some(boolean(equal == (op == Op::Eq)))?
            }
            Op::Le if is_integer => boolean(self.number(args[0])? <= self.number(args[1])?),
            Op::Lt if is_integer => boolean(self.number(args[0])? < self.number(args[1])?),
            Op::Numeral(_) => self.of_number(self.terms.as_numeral(term)?.clone()),
            Op::Add | Op::Mul | Op::Sub | Op::Neg if is_integer => {
                let values: SmallVec<[Int; 2]> =
                    args.iter().map(|&arg| self.number(arg)).collect::<Option<_>>()?;
                self.of_number(match op {
                    Op::Add => values.into_iter().sum(),
                    Op::Mul => values.iter().fold(Int::ONE, |product, value| product * value),
                    Op::Sub => &values[0] - &values[1],
                    _ => -&values[0],
                })
            }
            Op::Apply(constant) if self.terms.sort_of(term) == SortId::INT => {
                self.of_number(self.snapshot.constant(constant)?.clone())
            }
            _ => boolean(self.view.truth(term)?),
        })
    }
}
