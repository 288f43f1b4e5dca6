//! An exact dual simplex for one problem: the vector of least 1-norm that satisfies some inequalities.
//!
//! Each unknown is the difference of two natural variables, so the origin is optimal until a row is added.
//! Only those variables and the cost are kept in the dictionary; a row is expressed when it is violated.

use crate::budget::{Budget, Stop};
use crate::number::{Int, Rational};

/// `(constant + Σ coefficient · slack) / denominator`, over the non-basic slacks in ascending order.
/// Slack `v` is natural variable `v`; the slacks of the rows follow those.
#[derive(Clone)]
struct Expression {
    entries: Vec<(usize, Int)>,
    constant: Int,
    denominator: Int,
}

impl Expression {
    fn new(entries: Vec<(usize, Int)>, constant: Int) -> Self {
        Expression { entries, constant, denominator: Int::ONE }
    }

    fn position(&self, slack: usize) -> Option<usize> {
        self.entries.binary_search_by_key(&slack, |entry| entry.0).ok()
    }

    /// Adds `factor · other / divisor`, for a positive `divisor`.
    fn add(&mut self, factor: &Int, divisor: &Int, other: &Expression) {
        let theirs = divisor * &other.denominator;
        let (own, factor) = if theirs == self.denominator {
            (Int::ONE, factor.clone())
        } else {
            let common = theirs.gcd(&self.denominator);
            (theirs.div_exact(&common), factor * self.denominator.div_exact(&common))
        };
        let mut merged = Vec::with_capacity(self.entries.len() + other.entries.len());
        let mut rest = self.entries.iter().peekable();
        for (slack, coefficient) in &other.entries {
            while let Some((earlier, value)) = rest.next_if(|entry| entry.0 < *slack) {
                merged.push((*earlier, value * &own));
            }
            let mut sum = coefficient * &factor;
            if let Some((_, value)) = rest.next_if(|entry| entry.0 == *slack) {
                sum += value * &own;
            }
            if !sum.is_zero() {
                merged.push((*slack, sum));
            }
        }
        merged.extend(rest.map(|(slack, value)| (*slack, value * &own)));
        self.entries = merged;
        self.constant = &self.constant * &own + &other.constant * &factor;
        self.denominator *= own;
        self.reduce();
    }

    fn reduce(&mut self) {
        let mut common = self.denominator.clone();
        for number in self.entries.iter().map(|entry| &entry.1).chain([&self.constant]) {
            if !common.is_one() {
                let residue = number.rem_euclid(&common);
                common = if residue.is_zero() { common } else { common.gcd(&residue) };
            }
        }
        if common.is_one() {
            return;
        }
        let numbers = self.entries.iter_mut().map(|entry| &mut entry.1);
        for number in numbers.chain([&mut self.constant, &mut self.denominator]) {
            *number = number.div_exact(&common);
        }
    }

    fn substitute(&mut self, slack: usize, definition: &Expression) {
        if let Some(position) = self.position(slack) {
            let (_, coefficient) = self.entries.remove(position);
            self.add(&coefficient, &self.denominator.clone(), definition);
        }
    }
}

fn common_denominator<'a>(expressions: impl Iterator<Item = &'a Expression>) -> Int {
    expressions.fold(Int::ONE, |common, Expression { denominator, .. }| {
        if denominator.is_one() || *denominator == common { common } else { common.lcm(denominator) }
    })
}

/// `Σ coefficient · unknown >= bound`.
struct Row {
    entries: Vec<(usize, Int)>,
    bound: Int,
}

pub(super) enum Solution {
    /// The optimum, scaled to coprime integers.
    Direction(Vec<Int>),
    /// Positive weights of rows, in ascending order, whose weighted sum is contradictory.
    Infeasible(Vec<(usize, Rational)>),
}

pub(super) struct Simplex {
    /// Unknown `j` is variable `2j` less variable `2j + 1`.
    variables: Vec<Expression>,
    cost: Expression,
    rows: Vec<Row>,
    /// The unknowns past `dimension` and the first `own_rows` rows serve the cost alone.
    dimension: usize,
    own_rows: usize,
}

impl Simplex {
    pub fn new(dimension: usize) -> Simplex {
        let units = (0..2 * dimension).map(|slack| (slack, Int::ONE));
        Simplex {
            variables: units.clone().map(|unit| Expression::new(vec![unit], Int::ZERO)).collect(),
            cost: Expression::new(units.collect(), Int::ZERO),
            rows: Vec::new(),
            dimension,
            own_rows: 0,
        }
    }

    /// As `new`, but the cost also counts how far `centre · unknowns` is below 0, and far more than the norm.
    pub fn centred(centre: &[Int]) -> Simplex {
        let mut simplex = Simplex { dimension: centre.len(), own_rows: 1, ..Simplex::new(centre.len() + 1) };
        let weight = Int::from(16 * centre.len());
        simplex.push(centre.iter().map(|entry| entry * &weight).chain([Int::ONE]), Int::ZERO);
        simplex
    }

    /// Requires `vector · unknowns >= 1`.
    pub fn require_positive(&mut self, vector: &[Int]) {
        self.push(vector.iter().cloned(), Int::ONE);
    }

    /// Requires `vector · unknowns <= 0`.
    pub fn forbid_positive(&mut self, vector: &[Int]) {
        self.push(vector.iter().map(|entry| -entry), Int::ZERO);
    }

    fn push(&mut self, coefficients: impl Iterator<Item = Int>, bound: Int) {
        let entries = coefficients.enumerate().filter(|(_, coefficient)| !coefficient.is_zero()).collect();
        self.rows.push(Row { entries, bound });
    }

    pub fn solve(&mut self, budget: &Budget) -> Result<Solution, Stop> {
        let mut greedy_pivots = 100 + 20 * self.variables.len();
        loop {
            budget.check()?;
            greedy_pivots = greedy_pivots.saturating_sub(1);
            let (point, scale) = self.scaled_point();
            let Some(leaving) = self.violated(&point, &scale, greedy_pivots > 0) else {
                let point = &point[..self.dimension];
                let content = point.iter().fold(Int::ZERO, |common, entry| common.gcd(entry)).max(Int::ONE);
                return Ok(Solution::Direction(
                    point.iter().map(|entry| entry.div_exact(&content)).collect(),
                ));
            };
            let row = self.express(leaving);
            match self.entering(&row) {
                Some(position) => self.pivot(leaving, row, position),
                None => return Ok(Solution::Infeasible(self.certificate(leaving, &row))),
            }
        }
    }

    /// The unknowns over a common denominator, and that denominator.
    fn scaled_point(&self) -> (Vec<Int>, Int) {
        let scale = common_denominator(self.variables.iter().filter(|variable| !variable.constant.is_zero()));
        let scaled = |variable: &Expression| (&variable.constant * &scale).div_exact(&variable.denominator);
        (self.variables.chunks(2).map(|pair| scaled(&pair[0]) - scaled(&pair[1])).collect(), scale)
    }

    /// A negative slack: the worst row if `greedy`, else the first, which is Bland's rule.
    fn violated(&self, point: &[Int], scale: &Int, greedy: bool) -> Option<usize> {
        if let Some(negative) = self.variables.iter().position(|variable| variable.constant.is_negative()) {
            return Some(negative);
        }
        let slack = |row: &Row| {
            let used = row.entries.iter().filter(|(unknown, _)| !point[*unknown].is_zero());
            used.map(|(unknown, coefficient)| coefficient * &point[*unknown]).sum::<Int>()
                - &row.bound * scale
        };
        let mut violated = self.rows.iter().map(slack).zip(0..).filter(|(slack, _)| slack.is_negative());
        let (_, row) = if greedy { violated.min() } else { violated.next() }?;
        Some(self.variables.len() + row)
    }

    fn express(&self, slack: usize) -> Expression {
        let Some(row) = slack.checked_sub(self.variables.len()) else { return self.variables[slack].clone() };
        let Row { entries, bound } = &self.rows[row];
        let pairs =
            entries.iter().map(|(unknown, coefficient)| (&self.variables[2 * unknown..][..2], coefficient));
        let denominator = common_denominator(pairs.clone().flat_map(|pair| pair.0));
        let (mut dense, mut constant) =
            (vec![Int::ZERO; self.variables.len() + self.rows.len()], -(bound * &denominator));
        for (variable, coefficient) in pairs.flat_map(|(pair, c)| [(&pair[0], c.clone()), (&pair[1], -c)]) {
            let factor = coefficient * denominator.div_exact(&variable.denominator);
            constant += &factor * &variable.constant;
            variable.entries.iter().for_each(|(slack, value)| dense[*slack] += &factor * value);
        }
        let entries = dense.into_iter().enumerate().filter(|(_, value)| !value.is_zero()).collect();
        let mut sum = Expression { entries, constant, denominator };
        sum.reduce();
        sum
    }

    /// The entry of `row` that raises it at the least cost.
    fn entering(&self, row: &Expression) -> Option<usize> {
        let zero = Int::ZERO;
        let raising = row.entries.iter().enumerate().filter(|(_, entry)| entry.1.is_positive());
        let priced = raising.map(|(position, (slack, gain))| {
            (position, self.cost.position(*slack).map_or(&zero, |at| &self.cost.entries[at].1), gain)
        });
        priced.min_by(|a, b| (a.1 * b.2).cmp(&(b.1 * a.2))).map(|best| best.0)
    }

    fn pivot(&mut self, leaving: usize, mut row: Expression, position: usize) {
        let (entering, denominator) = row.entries.remove(position);
        let mut entries: Vec<_> = row.entries.into_iter().map(|(slack, value)| (slack, -value)).collect();
        entries.insert(entries.partition_point(|entry| entry.0 < leaving), (leaving, row.denominator));
        let definition = Expression { entries, constant: -row.constant, denominator };
        for expression in self.variables.iter_mut().chain([&mut self.cost]) {
            expression.substitute(entering, &definition);
        }
    }

    fn certificate(&self, leaving: usize, row: &Expression) -> Vec<(usize, Rational)> {
        let others = row.entries.iter().map(|(slack, value)| (*slack, -value));
        let mut weights: Vec<(usize, Rational)> = others
            .chain([(leaving, row.denominator.clone())])
            .filter_map(|(slack, weight)| {
                Some((slack.checked_sub(self.variables.len() + self.own_rows)?, weight.into()))
            })
            .collect();
        weights.sort_unstable_by_key(|weight| weight.0);
        weights
    }
}
