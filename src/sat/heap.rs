//! A binary heap of variables, most active first.

use super::Var;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct ActivityHeap {
    activities: Vec<f64>,
    /// Each entry repeats its activity, so that sifting stays within this array.
    heap: Vec<(f64, Var)>,
    positions: Vec<u32>,
}

impl ActivityHeap {
    pub fn add_var(&mut self, activity: f64) {
        self.activities.push(activity);
        self.positions.push(ABSENT);
    }

    pub fn activity(&self, var: Var) -> f64 {
        self.activities[var]
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        if self.positions[var] == ABSENT {
            self.heap.push((0.0, var));
            self.sift_up(self.heap.len() - 1, (self.activities[var], var));
        }
    }

    /// Raises the activity, and inserts the variable if it is absent.
    #[inline]
    pub fn raise(&mut self, var: Var, amount: f64) {
        self.activities[var] += amount;
        match self.positions[var] {
            ABSENT => self.insert(var),
            position => self.sift_up(position as usize, (self.activities[var], var)),
        }
    }

    pub fn rescale(&mut self, factor: f64) {
        self.activities.iter_mut().for_each(|activity| *activity *= factor);
        self.heap.iter_mut().for_each(|(activity, _)| *activity *= factor);
    }

    pub fn top(&self) -> Option<Var> {
        self.heap.first().map(|&(_, var)| var)
    }

    pub fn remove_top(&mut self) {
        self.positions[self.heap[0].1] = ABSENT;
        let Some(entry) = self.heap.pop().filter(|_| !self.heap.is_empty()) else { return };
        let mut position = 0;
        loop {
            let mut child = 2 * position + 1;
            if child + 1 < self.heap.len() {
                child += usize::from(self.heap[child + 1].0 > self.heap[child].0);
            }
            match self.heap.get(child) {
                Some(&larger) if larger.0 > entry.0 => self.place(position, larger),
                _ => return self.place(position, entry),
            }
            position = child;
        }
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize, entry: (f64, Var)) {
        while position > 0 && self.heap[(position - 1) / 2].0 < entry.0 {
            self.place(position, self.heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }
        self.place(position, entry);
    }

    #[inline]
    fn place(&mut self, position: usize, entry: (f64, Var)) {
        self.heap[position] = entry;
        self.positions[entry.1] = position as u32;
    }
}
