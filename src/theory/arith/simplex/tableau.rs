//! Rows, columns and the pivot. Each entry and its occurrence in a column point at each other.

use super::{Place, Simplex, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;

crate::base::index_type!(RowId);

pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Entry {
    pub unknown: Unknown,
    in_column: u32,
    pub coefficient: Int,
}

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub row: RowId,
    pub position: u32,
}

/// `scale · basic = Σ entries`, with `scale > 0` and no common factor. `total` is the value of either side.
#[derive(Clone)]
pub struct Row {
    pub basic: Unknown,
    pub scale: Int,
    pub total: Int,
    pub entries: Vec<Entry>,
}

impl Row {
    pub fn is_integral(&self) -> bool {
        self.scale.is_one() || self.total.rem_euclid(&self.scale).is_zero()
    }

    fn multiply(&mut self, factor: &Int) {
        if !factor.is_one() {
            self.scale *= factor;
            self.total *= factor;
            self.entries.iter_mut().for_each(|entry| entry.coefficient *= factor);
        }
    }

    pub(super) fn cancel_common_factor(&mut self) {
        let mut common = self.scale.clone();
        for entry in &self.entries {
            if common.is_one() {
                return;
            }
            common = common.gcd(&entry.coefficient);
        }
        self.scale = self.scale.div_exact(&common);
        self.total = self.total.div_exact(&common);
        self.entries.iter_mut().for_each(|entry| entry.coefficient = entry.coefficient.div_exact(&common));
    }
}

impl<R: Copy> Simplex<R> {
    #[inline]
    fn push_entry(&mut self, row: RowId, unknown: Unknown, coefficient: Int) {
        let (entries, column) = (&mut self.rows[row].entries, &mut self.columns[unknown]);
        column.push(Occurrence { row, position: entries.len() as u32 });
        entries.push(Entry { unknown, in_column: column.len() as u32 - 1, coefficient });
    }

    #[inline]
    fn remove_entry(&mut self, row: RowId, position: usize) -> Int {
        let entries = &mut self.rows[row].entries;
        let entry = entries.swap_remove(position);
        if let Some(moved) = entries.get(position) {
            self.columns[moved.unknown][moved.in_column as usize].position = position as u32;
        }
        let column = &mut self.columns[entry.unknown];
        column.swap_remove(entry.in_column as usize);
        if let Some(moved) = column.get(entry.in_column as usize) {
            self.rows[moved.row].entries[moved.position as usize].in_column = entry.in_column;
        }
        entry.coefficient
    }

    /// Builds the row of a detached slack.
    pub(super) fn attach(&mut self, slack: Unknown) {
        let row = self.free_rows.pop().unwrap_or_else(|| {
            self.rows.push(Row { basic: slack, scale: Int::ONE, total: Int::ZERO, entries: Vec::new() });
            RowId::new(self.rows.len() - 1)
        });
        let fresh = &mut self.rows[row];
        (fresh.basic, fresh.scale, fresh.total) = (slack, Int::ONE, Int::ZERO);
        self.states[slack].place = Place::Basic(row);
        let definition = self.definitions[slack].clone();
        for (part, factor) in definition.iter() {
            if self.is_non_basic(*part) {
                self.rows[row].total += factor * &self.states[*part].value;
                self.push_entry(row, *part, factor.clone());
            }
        }
        for (part, factor) in definition.iter() {
            if let Place::Basic(source) = self.states[*part].place {
                self.add_basic(row, factor * &self.rows[row].scale, source);
            }
        }
    }

    /// Gives every bounded slack its row.
    pub fn attach_bounded(&mut self, budget: &Budget) -> Result<(), Stop> {
        for unknown in self.unknowns() {
            if self.states[unknown].place == Place::Detached && !self.is_free(unknown) {
                budget.tick()?;
                self.attach(unknown);
            }
        }
        Ok(())
    }

    /// Goes back to the first basis, in which no row is needed.
    pub fn reset_basis(&mut self) {
        let values: Vec<Int> = self
            .unknowns()
            .map(|unknown| if self.is_slack(unknown) { Int::ZERO } else { self.value(unknown).floor() })
            .collect();
        self.rows.clear();
        self.free_rows.clear();
        for (unknown, mut value) in self.unknowns().zip(values) {
            for side in [super::Side::Lower, super::Side::Upper] {
                if let Some(bound) =
                    self.bound(unknown, side).filter(|bound| value.cmp(&bound.value) == side.beyond())
                {
                    value = bound.value.clone();
                }
            }
            self.columns[unknown].clear();
            let state = &mut self.states[unknown];
            (state.place, state.value) =
                (if state.is_slack { Place::Detached } else { Place::NonBasic }, value);
            self.note_move(unknown);
        }
    }

    fn detach(&mut self, row: RowId) {
        for position in (0..self.rows[row].entries.len()).rev() {
            self.remove_entry(row, position);
        }
        self.states[self.rows[row].basic].place = Place::Detached;
        self.free_rows.push(row);
    }

    /// Adds `factor` times the basic unknown of `source` to the right side of `target`.
    fn add_basic(&mut self, target: RowId, factor: Int, source: RowId) {
        let common = factor.gcd(&self.rows[source].scale);
        let factor = factor.div_exact(&common);
        let stretch = self.rows[source].scale.div_exact(&common);
        let added = &factor * &self.rows[source].total;
        let row = &mut self.rows[target];
        row.multiply(&stretch);
        row.total += added;
        for (position, entry) in row.entries.iter().enumerate() {
            self.positions[entry.unknown] = position as u32;
        }
        let known = row.entries.len();
        let incoming = std::mem::take(&mut self.rows[source].entries);
        let size = 1 + (factor.bits() + self.rows[target].scale.bits()) / 16;
        self.work += (known + incoming.len()) as u64 * size;
        for entry in &incoming {
            let product = &entry.coefficient * &factor;
            match self.positions[entry.unknown] {
                NOWHERE => self.push_entry(target, entry.unknown, product),
                position => self.rows[target].entries[position as usize].coefficient += product,
            }
        }
        self.rows[source].entries = incoming;
        for position in (0..known).rev() {
            let entry = &self.rows[target].entries[position];
            self.positions[entry.unknown] = NOWHERE;
            if entry.coefficient.is_zero() {
                self.remove_entry(target, position);
            }
        }
        self.rows[target].cancel_common_factor();
    }

    /// Swaps the basic unknown of `row`, which comes to rest at `value`, with the entry at `position`.
    /// Other slacks lose their rows, unless `keep` names one: then it and all bounded ones keep theirs.
    pub(super) fn pivot(&mut self, row: RowId, position: usize, value: Int, keep: Option<Unknown>) {
        self.pivots += 1;
        let (leaving, entering) = (self.rows[row].basic, self.rows[row].entries[position].unknown);
        let coefficient = self.remove_entry(row, position);
        let old_value = std::mem::take(&mut self.states[entering].value);

        let solved = &mut self.rows[row];
        let mut scale = std::mem::replace(&mut solved.scale, coefficient.abs());
        solved.total -= &coefficient * &old_value + &scale * &value;
        if coefficient.is_positive() {
            solved.total = -&solved.total;
            solved.entries.iter_mut().for_each(|entry| entry.coefficient = -&entry.coefficient);
        } else {
            scale = -scale;
        }
        solved.basic = entering;
        self.push_entry(row, leaving, scale);
        self.states[leaving].place = Place::NonBasic;
        self.states[leaving].value = value;
        self.states[entering].place = Place::Basic(row);
        self.note_move(entering);
        self.note_move(leaving);

        while let Some(&Occurrence { row: other, position }) = self.columns[entering].last() {
            let basic = self.rows[other].basic;
            if self.is_slack(basic) && keep.is_none_or(|kept| kept != basic && self.is_free(basic)) {
                self.detach(other);
                continue;
            }
            let factor = self.remove_entry(other, position as usize);
            self.rows[other].total -= &factor * &old_value;
            self.add_basic(other, factor, row);
            self.note_move(basic);
        }
    }
}
