//! Choosing coordinates in which a region looks round, by LLL reduction of the constraints' columns.
//!
//! Floating point only picks the column operations. They are exact and unimodular, so the integer points
//! are the same whatever it picks.

use super::effort::{Effort, Halt};
use super::system::{Constraint, System};
use crate::number::{Int, Rational};
use crate::theory::arith::simplex::Unknown;
use crate::tuning::LOVASZ;

pub struct Basis {
    /// Each column holds its coefficient in every constraint, then in every one of the `originals`.
    columns: Vec<Vec<Int>>,
    originals: Vec<Unknown>,
    /// The bounded constraints, each with the inverse of its width.
    weights: Vec<(usize, f64)>,
    /// The leading columns that some bounded constraint depends on.
    pub bounded: usize,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

impl Basis {
    /// `widths` tells how far each constraint's form can vary, if that is finite.
    pub fn reduced(
        system: &System,
        originals: Vec<Unknown>,
        widths: &[Option<f64>],
        effort: &mut Effort,
    ) -> Result<Basis, Halt> {
        let height = system.constraints.len();
        effort.spend(((height + originals.len()) * originals.len()) as u64)?;
        let mut columns = vec![vec![Int::ZERO; height + originals.len()]; originals.len()];
        for (row, constraint) in system.constraints.iter().enumerate() {
            for (unknown, coefficient) in &constraint.form {
                columns[originals.partition_point(|other| other < unknown)][row] = coefficient.clone();
            }
        }
        columns.iter_mut().enumerate().for_each(|(index, column)| column[height + index] = Int::ONE);
        let weights =
            widths.iter().enumerate().filter_map(|(row, width)| Some((row, 1.0 / ((*width)? + 1.0))));
        let mut basis = Basis { bounded: columns.len(), columns, originals, weights: weights.collect() };
        if !basis.reduce(effort)? {
            basis.make_echelon(effort)?;
            basis.reduce(effort)?;
        }
        Ok(basis)
    }

    fn subtract(
        &mut self,
        target: usize,
        factor: &Int,
        source: usize,
        effort: &mut Effort,
    ) -> Result<(), Halt> {
        let subtracted = std::mem::take(&mut self.columns[source]);
        for (own, other) in
            self.columns[target].iter_mut().zip(&subtracted).filter(|(_, other)| !other.is_zero())
        {
            *own -= factor * other;
        }
        self.columns[source] = subtracted;
        effort.spend(self.columns[source].len() as u64 / 4)
    }

    fn weighted(&self, column: usize) -> Vec<f64> {
        self.weights.iter().map(|&(row, weight)| self.columns[column][row].to_f64() * weight).collect()
    }

    /// Sets aside the columns that become zero on the bounded constraints. Returns whether the precision
    /// sufficed to see that the others are independent.
    fn reduce(&mut self, effort: &mut Effort) -> Result<bool, Halt> {
        let mut orthogonal: Vec<(Vec<f64>, f64)> = Vec::new();
        let mut rounds = 0;
        while orthogonal.len() < self.bounded {
            let column = orthogonal.len();
            rounds += 1;
            if rounds > 2000 + 200 * self.columns.len() * self.columns.len() {
                return Ok(false);
            }
            effort.spend(((column + 4) * self.weights.len() / 8) as u64)?;
            if self.weights.iter().all(|&(row, _)| self.columns[column][row].is_zero()) {
                self.bounded -= 1;
                self.columns[column..=self.bounded].rotate_left(1);
                continue;
            }
            let mut rest = self.weighted(column);
            let length = dot(&rest, &rest);
            let mut last_share = 0.0;
            let mut shortened = false;
            for (earlier, (direction, norm)) in orthogonal.iter().enumerate().rev() {
                let mut share = dot(&rest, direction) / norm;
                if !share.is_finite() {
                    return Ok(false);
                }
                if share.abs() > 0.51 {
                    let steps = share.round();
                    let factor = num_traits::FromPrimitive::from_f64(steps)
                        .map_or(Int::ZERO, |big: num_bigint::BigInt| big.into());
                    self.subtract(column, &factor, earlier, effort)?;
                    rest.iter_mut()
                        .zip(self.weighted(earlier))
                        .for_each(|(own, other)| *own -= steps * other);
                    share -= steps;
                    shortened = true;
                }
                rest.iter_mut().zip(direction).for_each(|(own, other)| *own -= share * other);
                if earlier + 1 == column {
                    last_share = share;
                }
            }
            if shortened {
                continue;
            }
            let norm = dot(&rest, &rest);
            if orthogonal.pop_if(|(_, last)| norm < (LOVASZ - last_share * last_share) * *last).is_some() {
                self.columns.swap(column - 1, column);
            } else if norm > 1e-18 * length {
                orthogonal.push((rest, norm));
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Separates the columns exactly, by Euclid's algorithm along each bounded constraint.
    fn make_echelon(&mut self, effort: &mut Effort) -> Result<(), Halt> {
        let mut rank = 0;
        for (row, _) in self.weights.clone() {
            loop {
                let live: Vec<usize> =
                    (rank..self.bounded).filter(|&at| !self.columns[at][row].is_zero()).collect();
                let Some(&pivot) = live.iter().min_by_key(|&&at| self.columns[at][row].abs()) else { break };
                for &other in live.iter().filter(|&&other| other != pivot) {
                    let factor =
                        Rational::new(self.columns[other][row].clone(), self.columns[pivot][row].clone());
                    effort.spend(factor.numerator().bits())?;
                    self.subtract(other, &factor.round(), pivot, effort)?;
                }
                if live.len() == 1 {
                    self.columns.swap(rank, pivot);
                    rank += 1;
                    break;
                }
            }
        }
        self.bounded = rank;
        Ok(())
    }

    /// The system in the new coordinates.
    pub fn transform(&self, system: &System) -> System {
        let constraints = system.constraints.iter().enumerate().map(|(row, constraint)| {
            let entries = self.columns.iter().enumerate().filter(|(_, column)| !column[row].is_zero());
            let form = entries.map(|(index, column)| (Unknown::new(index), column[row].clone())).collect();
            Constraint { form, limits: constraint.limits.clone() }
        });
        System {
            dimension: self.columns.len(),
            constraints: constraints.collect(),
            supports: system.supports.clone(),
            ..System::default()
        }
    }

    /// A point in the coordinates of `system`.
    pub fn restore(&self, system: &System, point: &[Int]) -> Vec<Int> {
        let mut restored = vec![Int::ZERO; system.dimension];
        for (index, original) in self.originals.iter().enumerate() {
            let row = system.constraints.len() + index;
            restored[*original] =
                self.columns.iter().zip(point).map(|(column, value)| &column[row] * value).sum();
        }
        restored
    }
}
