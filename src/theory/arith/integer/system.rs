//! A conjunction of integer constraints, copied out of the simplex so that it can be transformed freely.

use std::sync::Arc;

use crate::base::{Set, index_type};
use crate::number::Int;
use crate::sat::Lit;
use crate::theory::arith::simplex::{Form, Side, Simplex, Unknown, add_multiple, content};

index_type!(
    /// A set of literals on which a derived constraint rests.
    Support
);

#[derive(Clone, Copy)]
enum SupportNode {
    Leaf(Lit),
    Union(Support, Support),
}

#[derive(Clone, Default)]
pub struct Supports(Vec<SupportNode>);

impl Supports {
    pub fn leaf(&mut self, lit: Lit) -> Support {
        self.0.push(SupportNode::Leaf(lit));
        Support::new(self.0.len() - 1)
    }

    pub fn union(&mut self, a: Support, b: Support) -> Support {
        self.0.push(SupportNode::Union(a, b));
        Support::new(self.0.len() - 1)
    }

    pub fn literals(&self, supports: impl IntoIterator<Item = Support>) -> Vec<Lit> {
        let mut pending: Vec<Support> = supports.into_iter().collect();
        let (mut seen, mut lits) = (Set::default(), Vec::new());
        while let Some(support) = pending.pop() {
            match self.0[support] {
                _ if !seen.insert(support) => {}
                SupportNode::Leaf(lit) => lits.push(lit),
                SupportNode::Union(a, b) => pending.extend([a, b]),
            }
        }
        lits
    }
}

#[derive(Clone)]
pub struct Limit {
    pub value: Int,
    pub support: Support,
}

#[derive(Clone, Default)]
pub struct Constraint {
    pub form: Form,
    /// Indexed by `Side`.
    pub limits: [Option<Limit>; 2],
}

impl Constraint {
    pub fn sides(&self) -> impl Iterator<Item = (Side, &Limit)> {
        [Side::Lower, Side::Upper]
            .into_iter()
            .filter_map(|side| Some((side, self.limits[side as usize].as_ref()?)))
    }

    /// The upper limit less the lower, if there are both.
    pub fn width(&self) -> Option<Int> {
        Some(&self.limits[1].as_ref()?.value - &self.limits[0].as_ref()?.value)
    }

    /// Makes the coefficients coprime and the first positive, rounding the limits inwards.
    /// Returns `false` if no integer point is left, and then the remaining limits are the reason.
    pub fn normalize(&mut self) -> bool {
        let Some((_, leading)) = self.form.first() else {
            for side in [Side::Lower, Side::Upper] {
                self.limits[side as usize].take_if(|limit| Int::ZERO.cmp(&limit.value) != side.beyond());
            }
            return self.sides().next().is_none();
        };
        let mut divisor = content(&self.form);
        if leading.is_negative() {
            divisor = -divisor;
            self.limits.swap(0, 1);
        }
        if !divisor.is_one() {
            self.form.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_exact(&divisor));
            let [lower, upper] = &mut self.limits;
            lower.iter_mut().for_each(|limit| limit.value = limit.value.div_ceil(&divisor));
            upper.iter_mut().for_each(|limit| limit.value = limit.value.div_floor(&divisor));
        }
        self.width().is_none_or(|width| !width.is_negative())
    }
}

/// `form <= limit`, or `form < limit`.
#[derive(Clone)]
pub struct Inequality {
    pub form: Form,
    pub limit: Limit,
    pub is_strict: bool,
}

#[derive(Clone, Default)]
pub struct System {
    pub dimension: usize,
    pub constraints: Vec<Constraint>,
    pub supports: Supports,
    /// The unknowns that need not be whole, ascending, and the bounds that mention them.
    pub reals: Vec<Unknown>,
    pub mixed: Vec<Inequality>,
}

impl System {
    /// The bounds that are connected to `seeds` through unknowns that are not fixed.
    /// Also returns, for each unknown of the system, the one in `simplex`.
    pub fn around(simplex: &Simplex<Lit>, seeds: &[Unknown]) -> (System, Vec<Unknown>) {
        let mut reached = vec![false; simplex.unknowns().count()];
        let mut pending = seeds.to_vec();
        while let Some(unknown) = pending.pop() {
            if !std::mem::replace(&mut reached[unknown], true) {
                pending.extend(simplex.definition(unknown).iter().map(|(part, _)| *part));
                if simplex.fixed(unknown).is_none() {
                    pending.extend(simplex.users(unknown).iter().filter(|&&slack| !simplex.is_free(slack)));
                }
            }
        }
        let members = || simplex.unknowns().filter(|&unknown| reached[unknown]);
        let originals: Vec<Unknown> = members().filter(|&unknown| !simplex.is_slack(unknown)).collect();
        let mut system = System { dimension: originals.len(), ..System::default() };
        let reals = originals.iter().enumerate().filter(|&(_, &unknown)| simplex.is_real(unknown));
        system.reals = reals.map(|(position, _)| Unknown::new(position)).collect();
        for unknown in members().filter(|&unknown| !simplex.is_free(unknown)) {
            let mut form = simplex.expand(unknown);
            for (part, _) in &mut form {
                *part = Unknown::new(originals.partition_point(|original| original < part));
            }
            if simplex.is_real(unknown) {
                for (side, sign) in [(Side::Lower, Int::MINUS_ONE), (Side::Upper, Int::ONE)] {
                    let Some(bound) = simplex.bound(unknown, side) else { continue };
                    let is_strict = simplex.is_strict(unknown, side);
                    let value = &sign * &bound.value + Int::from(i32::from(is_strict));
                    let limit = Limit { value, support: system.supports.leaf(bound.reason) };
                    system.mixed.push(Inequality {
                        form: add_multiple(Form::new(), &sign, &form),
                        limit,
                        is_strict,
                    });
                }
                continue;
            }
            let limits = [Side::Lower, Side::Upper].map(|side| {
                let bound = simplex.bound(unknown, side)?;
                Some(Limit { value: bound.value.clone(), support: system.supports.leaf(bound.reason) })
            });
            system.constraints.push(Constraint { form, limits });
        }
        (system, originals)
    }

    /// The number of coefficients.
    pub fn size(&self) -> u64 {
        self.constraints.iter().map(|constraint| constraint.form.len() as u64).sum()
    }

    /// A simplex without bounds, and the unknown that stands for each constraint's form.
    pub fn skeleton<R: Copy>(&self) -> (Simplex<R>, Vec<Unknown>) {
        let mut simplex = Simplex::default();
        (0..self.dimension).for_each(|_| _ = simplex.add_unknown());
        let rows = self.constraints.iter().map(|constraint| match &constraint.form[..] {
            [(unknown, coefficient)] if coefficient.is_one() => *unknown,
            form => simplex.add_slack(Arc::from(form)),
        });
        let rows = rows.collect();
        (simplex, rows)
    }
}
