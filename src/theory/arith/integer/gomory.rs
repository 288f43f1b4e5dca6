//! Gomory's mixed-integer cuts.

use super::outcome::Step;
use crate::number::Int;
use crate::sat::Lit;
use crate::theory::arith::simplex::{Form, Row, Side, Simplex, Unknown, add_multiple, content};
use crate::tuning::{GOMORY_BITS, GOMORY_ROWS};

/// A cut from one of the shortest fractional rows.
pub fn best_cut(simplex: &Simplex<Lit>, fractional: &[Unknown]) -> Option<Step> {
    let mut rows: Vec<&Row> = fractional.iter().filter_map(|&unknown| simplex.row_of(unknown)).collect();
    rows.retain(|row| !simplex.holds_real(row));
    rows.sort_by_key(|row| row.entries.len());
    rows.into_iter().take(GOMORY_ROWS).find_map(|row| cut(simplex, row))
}

/// With `d` each unknown's distance from the bound on which it rests, the row reads `basic + Σ a·d = b`.
/// For fractional parts `f` of `a` and `g` of `b`, the cut is `Σ min(f/g, (1-f)/(1-g))·d >= 1`.
fn cut(simplex: &Simplex<Lit>, row: &Row) -> Option<Step> {
    let below = row.total.rem_euclid(&row.scale);
    let above = &row.scale - &below;
    let (mut form, mut limit) = (Form::new(), -(&below * &above));
    let mut premises = Vec::new();
    for entry in row.entries.iter().filter(|entry| !entry.coefficient.rem_euclid(&row.scale).is_zero()) {
        if simplex.fixed(entry.unknown).is_some() {
            premises.extend(simplex.reasons(entry.unknown));
            continue;
        }
        let side = [Side::Lower, Side::Upper].into_iter().find(|&side| simplex.is_at(entry.unknown, side))?;
        let bound = simplex.bound(entry.unknown, side)?;
        let outward = if side == Side::Upper { Int::ONE } else { Int::MINUS_ONE };
        let part = (&entry.coefficient * &outward).rem_euclid(&row.scale);
        let weight = outward * if part <= below { part * &above } else { (&row.scale - part) * &below };
        form = add_multiple(form, &weight, &simplex.expand(entry.unknown));
        limit += weight * &bound.value;
        premises.push(bound.reason);
    }
    let allowed = content(&form).bits() + GOMORY_BITS;
    form.iter().all(|(_, coefficient)| coefficient.bits() <= allowed).then_some(Step::Cut {
        premises,
        form,
        limit,
    })
}
