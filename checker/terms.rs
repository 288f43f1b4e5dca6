//! Shared, well-sorted terms in a normal form.
//!
//! A set, a bag or a constant array is a lambda, and reading a lambda gives its body. A binder's variable is
//! named by the depth of the binders beneath it, so terms that differ only in those names are one term.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::sorts::{BOOL, INT, REAL, Sort, Sorts};
use crate::{DEEPEST, Result};

const MOST_TERMS: usize = 5_000_000;
const MOST_WORK: usize = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A function of the standard theories, by its name.
    Standard(&'static str),
    /// Its digits, after `-` if it is negative.
    Numeral(Rc<str>),
    /// In lowest terms.
    Ratio(i128, i128),
    /// With its position in `Terms::names`.
    Symbol(usize),
    /// A variable whose binder is being built.
    Free(usize),
    Bound(usize),
    Construct(usize),
    Field(usize, usize),
    Is(usize),
    /// `[variable, body]`, as are the next two.
    Lambda,
    Forall,
    /// The sum of the body over its variable's sort, or 0 if infinitely many summands are not 0.
    Sum,
    /// `[sum]`: whether only finitely many summands are not 0.
    Finite,
    /// `[sum]`: the set or bag with those summands as counts, or the empty one if the sum is not finite.
    Collect,
    Choose,
    Universe,
    /// `[predicate, total ...]`
    Star,
    /// `[predicate, count, total ...]`
    Power,
}

pub struct Node {
    pub op: Op,
    pub args: Rc<[Term]>,
    pub sort: Sort,
    /// In order.
    pub free: Rc<[Term]>,
    /// How deeply binders are nested in it.
    pub binders: usize,
    depth: usize,
    /// Whether a read must go through its stores and conditionals to reach a lambda.
    pub hides_lambda: bool,
    /// Whether its numbers are all numerals.
    is_literal: bool,
}

#[derive(Default)]
pub struct Terms {
    pub sorts: Sorts,
    pub names: Vec<String>,
    /// Sums that are finite for all values of their free variables, in every model of the script.
    pub finite: HashSet<Term>,
    pub reads: HashMap<(Term, Term), Term>,
    reals: HashMap<Term, Term>,
    nodes: Vec<Node>,
    known: HashMap<(Op, Rc<[Term]>, Sort), Term>,
    work: usize,
    nesting: usize,
}

impl std::ops::Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.0]
    }
}

impl Op {
    pub fn is_binder(&self) -> bool {
        matches!(self, Op::Lambda | Op::Forall | Op::Sum)
    }
}

impl Terms {
    /// Runs one level of a recursion that the input controls.
    pub fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > DEEPEST {
            return Err("a term is too deep".into());
        }
        self.nesting += 1;
        let result = level(self);
        self.nesting -= 1;
        result
    }

    /// The term as given. The caller has checked the sorts.
    pub fn node(&mut self, op: Op, args: &[Term], sort: Sort) -> Result<Term> {
        self.work += 1 + args.len();
        if self.work > MOST_WORK || self.nodes.len() > MOST_TERMS {
            return Err("the terms are too large".into());
        }
        let key = (op, Rc::from(args), sort);
        if let Some(&term) = self.known.get(&key) {
            return Ok(term);
        }
        let (term, op, parts) = (Term(self.nodes.len()), &key.0, || args.iter().map(|&arg| &self[arg]));
        let mut free: Vec<Term> = parts().flat_map(|part| part.free.iter().copied()).collect();
        free.extend(matches!(op, Op::Free(_) | Op::Bound(_)).then_some(term));
        free.retain(|variable| !op.is_binder() || *variable != args[0]);
        free.sort_unstable();
        free.dedup();
        let node = Node {
            op: op.clone(),
            args: key.1.clone(),
            sort,
            free: free.into(),
            binders: parts().map(|part| part.binders).max().unwrap_or(0) + usize::from(op.is_binder()),
            depth: parts().map(|part| part.depth).max().unwrap_or(0) + 1,
            hides_lambda: match op {
                Op::Standard("store" | "ite") => parts().any(|part| part.hides_lambda),
                _ => *op == Op::Lambda,
            },
            is_literal: match op {
                Op::Standard("ite") => parts().skip(1).all(|part| part.is_literal),
                Op::Standard("+" | "-" | "*") => parts().all(|part| part.is_literal),
                _ => matches!(op, Op::Numeral(_)),
            },
        };
        if node.depth > DEEPEST {
            return Err("a term is too deep".into());
        }
        self.work += 8 * node.free.len();
        self.nodes.push(node);
        self.known.insert(key, term);
        Ok(term)
    }

    /// A standard function at arguments that suit it, in normal form.
    pub fn call(&mut self, name: &'static str, args: &[Term]) -> Result<Term> {
        let ops: Vec<Op> = args.iter().take(2).map(|&arg| self[arg].op.clone()).collect();
        let sort = match (name, &ops[..]) {
            ("select", _) => return self.read(args[0], args[1]),
            ("not", [Op::Standard("not")]) => return Ok(self[args[0]].args[0]),
            ("-", [Op::Numeral(digits)]) if &**digits == "0" => return Ok(args[0]),
            ("-", [Op::Numeral(digits)]) => {
                return self.numeral(&digits.strip_prefix('-').map_or(format!("-{digits}"), String::from));
            }
            ("-", &[Op::Ratio(above, below)]) => return self.ratio(-above, below),
            ("/", &[Op::Ratio(a, b), Op::Ratio(c, d)]) if c != 0 => {
                match (a.checked_mul(d), b.checked_mul(c)) {
                    (Some(above), Some(below)) if above.min(below) > i128::MIN => {
                        return self.ratio(above, below);
                    }
                    _ => REAL,
                }
            }
            ("to_real", [Op::Numeral(digits)]) => match digits.parse::<i128>() {
                Ok(whole) if whole > i128::MIN => return self.ratio(whole, 1),
                _ => REAL,
            },
            ("to_real", &[Op::Standard(inner)]) if self[args[0]].is_literal => {
                return self.respell(inner, args[0]);
            }
            ("to_real" | "/", _) => REAL,
            ("to_int", _) => INT,
            ("+" | "-" | "*" | "div" | "mod" | "store", _) => self[args[0]].sort,
            ("ite", _) => self[args[1]].sort,
            _ => BOOL,
        };
        self.node(Op::Standard(name), args, sort)
    }

    /// A term over numerals, as the same term over reals.
    fn respell(&mut self, name: &'static str, term: Term) -> Result<Term> {
        if !self.reals.contains_key(&term) {
            let mut args = self[term].args.to_vec();
            for arg in &mut args[usize::from(name == "ite")..] {
                *arg = self.call("to_real", &[*arg])?;
            }
            let real = self.call(name, &args)?;
            self.reals.insert(term, real);
        }
        Ok(self.reals[&term])
    }

    pub fn numeral(&mut self, digits: &str) -> Result<Term> {
        self.node(Op::Numeral(digits.into()), &[], INT)
    }

    fn ratio(&mut self, above: i128, below: i128) -> Result<Term> {
        let (mut divisor, mut rest) = (above.abs(), below.abs());
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        divisor *= below.signum();
        self.node(Op::Ratio(above / divisor, below / divisor), &[], REAL)
    }

    pub fn zero(&mut self, sort: Sort) -> Result<Term> {
        if sort == REAL { self.ratio(0, 1) } else { self.numeral("0") }
    }

    pub fn declare(&mut self, name: &str) -> Op {
        self.names.push(name.into());
        Op::Symbol(self.names.len() - 1)
    }

    pub fn constant(&mut self, name: &str, sort: Sort) -> Result<Term> {
        let symbol = self.declare(name);
        self.node(symbol, &[], sort)
    }

    pub fn variable(&mut self, sort: Sort) -> Result<Term> {
        self.node(Op::Free(self.nodes.len()), &[], sort)
    }

    pub fn not(&mut self, formula: Term) -> Result<Term> {
        self.call("not", &[formula])
    }

    pub fn differ(&mut self, a: Term, b: Term) -> Result<Term> {
        let equal = self.call("=", &[a, b])?;
        self.not(equal)
    }

    pub fn implies(&mut self, premises: &[Term], conclusion: Term) -> Result<Term> {
        let premise = self.call("and", premises)?;
        self.call("=>", &[premise, conclusion])
    }

    pub fn or_zero(&mut self, condition: Term, value: Term) -> Result<Term> {
        let zero = self.zero(self[value].sort)?;
        self.call("ite", &[condition, value, zero])
    }

    /// `low <= index < high`
    pub fn within(&mut self, low: Term, index: Term, high: Term) -> Result<Term> {
        let bounds = [self.call("<=", &[low, index])?, self.call("<", &[index, high])?];
        self.call("and", &bounds)
    }

    /// The subterms of `roots`, arguments first. `enters` says whose arguments count.
    pub fn subterms(&self, roots: &[Term], enters: impl Fn(&Node) -> bool) -> Vec<Term> {
        let (mut pending, mut seen) = (roots.to_vec(), HashSet::new());
        while let Some(term) = pending.pop() {
            if seen.insert(term) && enters(&self[term]) {
                pending.extend(self[term].args.iter());
            }
        }
        let mut found: Vec<Term> = seen.into_iter().collect();
        found.sort_unstable();
        found
    }
}
