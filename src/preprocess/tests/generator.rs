//! Random problems of the shapes that the passes look for.

use crate::number::Rational;
use crate::term::{Op, Sort, SortId, TermId, TermStore};

pub struct Generator {
    pub terms: TermStore,
    rng: fastrand::Rng,
    formulas: Vec<TermId>,
    integers: Vec<TermId>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let mut terms = TermStore::default();
        let formulas = (0..3).map(|_| terms.fresh(SortId::BOOL)).collect();
        let integers = (0..4).map(|_| terms.fresh(SortId::INT)).collect();
        Generator { terms, rng: fastrand::Rng::with_seed(seed), formulas, integers }
    }

    /// Later terms are likelier, which makes problems deep.
    fn pick(&mut self, pool: &[TermId]) -> TermId {
        pool[self.rng.usize(..pool.len()).max(self.rng.usize(..pool.len()))]
    }

    fn formula(&mut self) -> TermId {
        let formula = self.pick(&self.formulas.clone());
        if self.rng.u8(..3) == 0 { self.terms.node(Op::Not, &[formula]) } else { formula }
    }

    fn integer(&mut self) -> TermId {
        self.pick(&self.integers.clone())
    }

    fn numeral(&mut self) -> TermId {
        self.terms.numeral(self.rng.i64(-2..4))
    }

    fn node(&mut self, ops: &[Op], args: &[TermId]) -> TermId {
        self.terms.node(ops[self.rng.usize(..ops.len())], args)
    }

    fn compare(&mut self, a: TermId, b: TermId) -> TermId {
        let atom = self.node(&[Op::Eq, Op::Eq, Op::Le, Op::Lt, Op::Distinct], &[a, b]);
        self.formulas.push(atom);
        atom
    }

    fn some_formulas(&mut self, count: usize) -> Vec<TermId> {
        (0..count).map(|_| self.formula()).collect()
    }

    pub fn mixed(&mut self) -> Vec<TermId> {
        let sort = self.terms.intern_sort(Sort::Array { index: SortId::INT, element: SortId::INT });
        let mut array = self.terms.fresh(sort);
        for _ in 0..16 {
            let (a, b, k, p, q) =
                (self.integer(), self.integer(), self.numeral(), self.formula(), self.formula());
            let made = match self.rng.u8(..10) {
                0 => self.node(&[Op::Add, Op::Sub], &[a, b]),
                1 => self.node(&[Op::Mul, Op::Add], &[k, a]),
                2 => self.node(&[Op::Ite], &[p, a, b]),
                3 => self.node(&[Op::Select], &[array, a]),
                4 => {
                    array = self.node(&[Op::Store], &[array, a, b]);
                    continue;
                }
                5..8 => self.compare(a, b),
                _ => self.node(&[Op::And, Op::Or, Op::Implies, Op::Xor, Op::Eq], &[p, q]),
            };
            let is_formula = self.terms.sort_of(made) == SortId::BOOL;
            if is_formula { &mut self.formulas } else { &mut self.integers }.push(made);
        }
        self.some_formulas(4)
    }

    /// Absolute values, spelled in two ways, against numerals.
    pub fn distances(&mut self) -> Vec<TermId> {
        let distance = |_| {
            let (a, b, p) = (self.integers[self.rng.usize(..2)], self.integer(), self.formula());
            let [up, down] = [[a, b], [b, a]].map(|sides| self.terms.node(Op::Sub, &sides));
            let spellings = [self.terms.node(Op::Abs, &[up]), self.terms.node(Op::Ite, &[p, up, down])];
            let (size, factor) = (spellings[self.rng.usize(..2)], self.numeral());
            let mut sides = [self.node(&[Op::Add, Op::Mul], &[factor, size]), self.numeral()];
            self.rng.shuffle(&mut sides);
            self.compare(sides[0], sides[1])
        };
        (0..3).map(distance).collect()
    }

    /// A function, an array and an array of arrays, read at numerals and now and then used otherwise.
    pub fn tables(&mut self) -> Vec<TermId> {
        let row = self.terms.intern_sort(Sort::Array { index: SortId::INT, element: SortId::INT });
        let grid = self.terms.intern_sort(Sort::Array { index: SortId::INT, element: row });
        let (row, grid) = (self.terms.fresh(row), self.terms.fresh(grid));
        let function = self.terms.declare("f", &[SortId::INT], SortId::INT);
        let (unknown, mut cells, mut assertions) = (self.integers[0], Vec::new(), Vec::new());
        for _ in 0..5 {
            let known = self.terms.numeral(self.rng.i64(0..2));
            let index = if self.rng.u8(..8) == 0 { unknown } else { known };
            let line = self.terms.node(Op::Select, &[grid, known]);
            assertions.extend((self.rng.u8(..12) == 0).then(|| self.terms.node(Op::Eq, &[row, line])));
            cells.push(match self.rng.usize(..3) {
                2 => self.terms.node(Op::Apply(function), &[index]),
                array => self.terms.node(Op::Select, &[[row, line][array], index]),
            });
        }
        for _ in 0..5 {
            let (a, b) = (self.pick(&cells), cells[self.rng.usize(..cells.len())]);
            let other = if a == b || self.rng.bool() { self.numeral() } else { b };
            assertions.push(self.compare(a, other));
        }
        assertions.push(self.node(&[Op::Eq], &[unknown, TermId::ZERO]));
        assertions
    }

    /// Comparisons and definitions over reals, some of which are converted integers.
    pub fn real(&mut self) -> Vec<TermId> {
        let mut reals = vec![self.terms.fresh(SortId::REAL), self.terms.fresh(SortId::REAL)];
        for _ in 0..8 {
            let (a, b, integer, p) = (self.pick(&reals), self.pick(&reals), self.integer(), self.formula());
            let ratio =
                self.terms.ratio(Rational::new(self.rng.i64(-3..4).into(), self.rng.i64(1..4).into()));
            match self.rng.u8(..6) {
                0 => reals.push(self.node(&[Op::Add, Op::Sub], &[a, b])),
                1 => reals.push(self.node(&[Op::Mul, Op::Add, Op::Quotient], &[a, ratio])),
                2 => reals.push(self.node(&[Op::ToReal], &[integer])),
                3 => reals.push(self.node(&[Op::Ite], &[p, a, ratio])),
                4 => reals.push(self.node(&[Op::Abs, Op::Neg], &[a])),
                _ => self.integers.push(self.terms.node(Op::ToInt, &[a])),
            }
        }
        let pairs: Vec<_> =
            (0..3).map(|_| (self.pick(&reals), reals[self.rng.usize(..reals.len())])).collect();
        pairs.into_iter().map(|(a, b)| self.compare(a, b)).collect()
    }

    /// Differences, and sometimes one comparison that is not a difference.
    pub fn differences(&mut self) -> Vec<TermId> {
        let count = 5 + usize::from(self.rng.u8(..3) == 0);
        let mut assertions = Vec::new();
        for position in 0..count {
            let (a, b, gap) = (self.rng.usize(..4), self.rng.usize(1..4), self.numeral());
            let (a, b) = (self.integers[a], self.integers[(a + b) % 4]);
            let other = if position == 5 { gap } else { self.node(&[Op::Add], &[b, gap]) };
            assertions.push(self.compare(a, other));
        }
        assertions
    }

    /// Bounds on one term, written either way round and with either sign.
    pub fn bounds(&mut self) -> Vec<TermId> {
        let bound = |_| {
            let mut sides = [self.integers[0], self.numeral()];
            self.rng.shuffle(&mut sides);
            let atom = self.node(&[Op::Le], &sides);
            if self.rng.bool() { atom } else { self.node(&[Op::Not], &[atom]) }
        };
        (0..4).map(bound).collect()
    }

    /// Definitions, often circular.
    pub fn defined(&mut self) -> Vec<TermId> {
        let mut assertions = self.mixed()[..2].to_vec();
        for _ in 0..3 {
            let (constant, value) = (self.integers[self.rng.usize(..4)], self.integer());
            assertions.push(self.node(&[Op::Eq], &[constant, value]));
        }
        let (flag, value) = (self.formulas[0], self.formula());
        assertions.push(self.node(&[Op::Eq], &[flag, value]));
        assertions
    }

    /// A state variable, stepped by switches on its last value.
    pub fn switches(&mut self) -> Vec<TermId> {
        self.integers = vec![self.numeral()];
        for _ in 0..5 {
            let state = self.integer();
            let mut next = state;
            for _ in 0..self.rng.u8(1..5) {
                let (tested, value) =
                    (self.numeral(), if self.rng.bool() { self.numeral() } else { self.integer() });
                let condition =
                    if self.rng.bool() { self.terms.equal(state, tested) } else { self.formula() };
                let branches = if self.rng.u8(..4) == 0 { [next, value] } else { [value, next] };
                next = self.node(&[Op::Ite], &[condition, branches[0], branches[1]]);
            }
            self.integers.push(next);
            let (factor, other) =
                (self.numeral(), if self.rng.bool() { self.numeral() } else { self.integer() });
            let scaled = if self.rng.bool() { next } else { self.node(&[Op::Mul], &[factor, next]) };
            self.compare(scaled, other);
        }
        self.some_formulas(3)
    }

    pub fn wrapped(&mut self) -> Vec<TermId> {
        for _ in 0..5 {
            let (a, b, k, p) = (self.integer(), self.integer(), self.numeral(), self.formula());
            let offset = self.node(&[Op::Mul], &[k, k]);
            let shifted = self.node(&[Op::Add, Op::Sub], &[a, offset]);
            let choice = self.node(&[Op::Ite], &[p, a, shifted]);
            self.integers.push(choice);
            self.compare(choice, b);
        }
        self.some_formulas(5)
    }

    pub fn diamonds(&mut self) -> Vec<TermId> {
        let equation = |this: &mut Generator| {
            let sides = [this.rng.usize(..4), this.rng.usize(..4)].map(|position| this.integers[position]);
            this.node(&[Op::Eq], &sides)
        };
        let mut assertions = Vec::new();
        for _ in 0..3 {
            let [a, b, c, d, e] = [(); 5].map(|()| equation(self));
            let branches = [self.node(&[Op::And], &[a, b]), self.node(&[Op::And], &[c, d])];
            assertions.push(self.node(&[Op::Or], &branches));
            assertions.extend(Some(self.terms.not(e)).filter(|_| self.rng.u8(..3) == 0));
        }
        assertions
    }

    /// Lists of values, sometimes with one for another constant, and comparisons.
    pub fn listed_values(&mut self) -> Vec<TermId> {
        let mut assertions = Vec::new();
        for subject in 0..2 {
            let case = |_| {
                let mut sides = [self.integers[subject + usize::from(self.rng.u8(..8) == 0)], self.numeral()];
                self.rng.shuffle(&mut sides);
                self.node(&[Op::Eq], &sides)
            };
            let cases: Vec<TermId> = (0..3).map(case).collect();
            let value = self.numeral();
            assertions.extend([self.node(&[Op::Or], &cases), self.compare(self.integers[subject], value)]);
        }
        assertions
    }

    /// Constants that two implications define, or nearly.
    pub fn split_definitions(&mut self) -> Vec<TermId> {
        let mut assertions = self.mixed()[..1].to_vec();
        for _ in 0..3 {
            let (constant, condition) =
                (self.integers[self.rng.usize(..4)], self.formulas[self.rng.usize(..3)]);
            let negated = if self.rng.u8(..6) == 0 { self.formula() } else { self.terms.not(condition) };
            let equations = [condition, negated].map(|escape| {
                let (value, offset) = (self.integer(), self.numeral());
                let value = self.node(&[Op::Add, Op::Add, Op::Mul], &[offset, value]);
                let equation = self.node(&[Op::Eq], &[constant, value]);
                assertions.push(self.terms.or(&[escape, equation]));
                equation
            });
            assertions.extend(self.rng.bool().then(|| self.terms.or(&equations)));
        }
        assertions
    }

    /// A long chain of `ite` terms, in one comparison or two.
    pub fn chain(&mut self) -> Vec<TermId> {
        let mut assertions = self.mixed()[..1].to_vec();
        let mut chain = self.integer();
        for _ in 0..self.rng.u8(16..24) {
            let (condition, value) =
                (self.formula(), if self.rng.bool() { self.numeral() } else { self.integer() });
            let branches = if self.rng.u8(..8) == 0 { [chain, value] } else { [value, chain] };
            chain = self.node(&[Op::Ite], &[condition, branches[0], branches[1]]);
        }
        let factor = self.numeral();
        let scaled = self.node(&[Op::Mul, Op::Add], &[factor, chain]);
        for _ in 0..self.rng.u8(1..3) {
            let other = self.integer();
            self.compare(scaled, other);
            assertions.push(self.formulas[self.formulas.len() - 1]);
        }
        assertions.extend(self.some_formulas(1));
        assertions
    }

    /// Laws for a function on a few elements, sometimes with one fact that spoils the symmetry.
    pub fn finite_model(&mut self) -> Vec<TermId> {
        let sort = self.terms.intern_sort(Sort::Declared { name: "U".into(), serial: 0 });
        let elements: Vec<TermId> = (0..self.rng.u8(3..6)).map(|_| self.terms.fresh(sort)).collect();
        let (function, start) = (self.terms.declare("f", &[sort], sort), self.terms.fresh(sort));
        let power = |terms: &mut TermStore, x: TermId, times: u8| {
            (0..times).fold(x, |x, _| terms.node(Op::Apply(function), &[x]))
        };
        let mut assertions = vec![self.terms.node(Op::Distinct, &elements)];
        let [period, avoided, escape] = [(); 3].map(|()| self.rng.u8(1..6));
        for &x in &elements {
            let images = [1, period, avoided].map(|times| power(&mut self.terms, x, times));
            let range: Vec<TermId> = elements.iter().map(|&y| self.terms.equal(images[0], y)).collect();
            assertions.extend([self.terms.or(&range), self.terms.equal(images[1], x)]);
            assertions.extend((escape > 3).then(|| self.terms.differ(images[2], x)));
        }
        let range: Vec<TermId> = elements.iter().map(|&y| self.terms.equal(start, y)).collect();
        let image = power(&mut self.terms, start, escape);
        assertions.extend([self.terms.or(&range), self.terms.differ(image, start)]);
        if self.rng.u8(..3) == 0 {
            assertions.push(range[range.len() - 1]);
        }
        assertions
    }
}
