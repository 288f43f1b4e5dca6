//! Refutes intervals that must not overlap and do not fit their range: constraint programming's overload check.
//!
//! Different integers are intervals of length 1. Tasks may also be spread over machines, and then keep apart
//! only on the same one. The search could refute such a problem only by trying exponentially many orders.

use std::collections::BTreeMap;

use super::graph::{Direction, Graph, Paths, Point, Precedence};
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::sat::Lit;

/// While `support` holds, one of `orders` does, or else the two `machines` differ.
pub struct Exclusion {
    pub orders: [Precedence; 2],
    pub machines: Option<[Point; 2]>,
    pub support: Vec<Lit>,
}

/// It occupies `start <= t < start + length`.
#[derive(Clone, Copy)]
struct Task {
    start: Point,
    length: i64,
    machine: Option<Point>,
}

pub struct Shop<'a> {
    pub graph: Graph,
    /// The distance between neighbouring integers.
    unit: i64,
    /// How far each point lies at least after the origin, and at least before it.
    after: Paths,
    before: Paths,
    tasks: BTreeMap<Point, Task>,
    /// The exclusions by their two starts in ascending order, where they name the tasks' own machines.
    exclusions: Map<[Point; 2], &'a Exclusion>,
    /// What lies after each task's start.
    successors: Map<Point, Paths>,
}

fn pair(a: Point, b: Point) -> [Point; 2] {
    [a.min(b), a.max(b)]
}

/// Each start with the shortest gap that it demands, and the machine that most of its exclusions name.
fn tasks(exclusions: &[Exclusion]) -> BTreeMap<Point, Task> {
    let mut tasks: BTreeMap<Point, Task> = BTreeMap::new();
    let mut votes: Map<(Point, Option<Point>), usize> = Map::default();
    for Exclusion { orders, machines, .. } in exclusions {
        for &Precedence { earlier: start, gap, .. } in orders {
            let task = tasks.entry(start).or_insert(Task { start, length: gap, machine: None });
            task.length = task.length.min(gap);
            for machine in machines.map_or([None; 2], |machines| machines.map(Some)) {
                *votes.entry((start, machine)).or_default() += 1;
                if votes.get(&(start, machine)) > votes.get(&(start, task.machine)) {
                    task.machine = machine;
                }
            }
        }
    }
    tasks
}

impl<'a> Shop<'a> {
    pub fn new(mut graph: Graph, exclusions: &'a [Exclusion], unit: i64) -> Option<Shop<'a>> {
        let origin = graph.origin()?;
        let [after, before] =
            [Direction::Later, Direction::Earlier].map(|way| graph.paths(origin, way, None));
        let mut tasks = tasks(exclusions);
        let fitting = exclusions.iter().filter_map(|exclusion| {
            let Precedence { earlier, later, .. } = exclusion.orders[0];
            let own = [earlier, later].map(|start| tasks[&start].machine);
            let fits = |[a, b]: [Point; 2]| own == [Some(a), Some(b)] || own == [Some(b), Some(a)];
            exclusion.machines.is_none_or(fits).then_some((pair(earlier, later), exclusion))
        });
        let exclusions = fitting.collect();
        tasks.retain(|&start, _| after.gap(start).and(before.gap(start)).is_some());
        let successors =
            tasks.keys().map(|&start| (start, graph.paths(start, Direction::Later, Some(origin)))).collect();
        Some(Shop { graph, unit, after, before, tasks, exclusions, successors })
    }

    /// True literals that cannot hold together, if some tasks are an overload.
    pub fn refute(&mut self, budget: &Budget) -> Result<Option<Vec<Lit>>, Stop> {
        let mut taken = Set::default();
        for seed in self.tasks.values().copied().collect::<Vec<Task>>() {
            if self.graph.fuel > 0 && taken.insert(seed.start) {
                budget.check()?;
                let clique = self.clique(seed);
                taken.extend(clique.iter().map(|task| task.start));
                if let Some(excess) = self.excess(&clique) {
                    return Ok(Some(self.explain(&excess)));
                }
            }
        }
        Ok(None)
    }

    /// The least and greatest value of a point, counted from the origin.
    fn range(&self, point: Point) -> Option<(i64, i64)> {
        Some((self.after.gap(point)?, -self.before.gap(point)?))
    }

    fn precedes(&self, first: &Task, second: &Task) -> bool {
        self.successors[&first.start].gap(second.start) >= Some(first.length)
    }

    /// Tasks of which no two overlap on one machine, found greedily.
    fn clique(&mut self, seed: Task) -> Vec<Task> {
        let mut clique = vec![seed];
        for task in self.tasks.values().filter(|task| task.start != seed.start) {
            let is_rival = |member: &Task| {
                self.exclusions.contains_key(&pair(task.start, member.start))
                    || self.precedes(task, member)
                    || self.precedes(member, task)
            };
            let rivals = clique.iter().take_while(|member| is_rival(member)).count();
            self.graph.fuel = self.graph.fuel.saturating_sub(1 + rivals);
            if rivals == clique.len() && task.machine.is_some() == seed.machine.is_some() {
                clique.push(*task);
            }
        }
        clique
    }

    /// Tasks that must lie within some window and are longer than it is on all machines together.
    fn excess(&mut self, tasks: &[Task]) -> Option<Vec<Task>> {
        let confined = tasks.iter().filter_map(|task| {
            let (release, latest) = self.range(task.start)?;
            let machines = task.machine.map_or(Some((0, 0)), |machine| self.range(machine))?;
            Some((latest + task.length, release, machines, *task))
        });
        let mut confined: Vec<_> = confined.collect();
        confined.sort_unstable_by_key(|&(deadline, .., task)| (deadline, task.start));
        let mut openings: Vec<i64> = confined.iter().map(|&(_, release, ..)| release).collect();
        openings.sort_unstable();
        openings.dedup();
        for opening in openings {
            self.graph.fuel = self.graph.fuel.saturating_sub(confined.len());
            let (mut load, mut first, mut last) = (0, i64::MAX, i64::MIN);
            let inside = || confined.iter().filter(|task| task.1 >= opening);
            for (count, &(deadline, _, machines, task)) in inside().enumerate() {
                (load, first, last) = (load + task.length, first.min(machines.0), last.max(machines.1));
                if i128::from(load)
                    > i128::from((last - first) / self.unit + 1) * i128::from(deadline - opening)
                {
                    return Some(inside().take(count + 1).map(|&(.., task)| task).collect());
                }
            }
        }
        None
    }

    fn explain(&self, tasks: &[Task]) -> Vec<Lit> {
        let mut reasons = Vec::new();
        for (position, task) in tasks.iter().enumerate() {
            for point in task.machine.into_iter().chain([task.start]) {
                reasons.extend(self.after.reasons(point).chain(self.before.reasons(point)));
            }
            for other in &tasks[..position] {
                let (first, second) = if self.precedes(task, other) { (task, other) } else { (other, task) };
                match self.exclusions.get(&pair(task.start, other.start)) {
                    Some(exclusion) => reasons.extend(&exclusion.support),
                    None => reasons.extend(self.successors[&first.start].reasons(second.start)),
                }
            }
        }
        reasons
    }
}
