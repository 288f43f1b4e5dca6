//! Refutes intervals that must not overlap and do not fit their range: constraint programming's overload check.
//!
//! `distinct` integers are intervals of length 1. Tasks may also be spread over machines, and then keep apart
//! only on the same one. The search could refute such a problem only by trying exponentially many orders.

use std::collections::BTreeMap;

use super::Problem;
use super::differences::{Direction, Graph, Precedence};
use super::rewrite::split_sign;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::term::{Op, SortId, TermId, TermStore};

/// The pass is quadratic in the tasks that belong together, and is not worth more than this many steps.
const FUEL: usize = 1_000_000;
const FEWEST_TASKS: usize = 3;

/// One of `orders` holds, or else the two `machines` differ.
struct Exclusion {
    orders: [Precedence; 2],
    machines: Option<[TermId; 2]>,
}

/// It occupies `start <= t < start + length`.
#[derive(Clone, Copy)]
struct Task {
    start: TermId,
    length: i64,
    machine: Option<TermId>,
}

struct Shop {
    graph: Graph,
    origin: TermId,
    /// How far each term lies at least after the origin, and at least before it.
    after: Map<TermId, i64>,
    before: Map<TermId, i64>,
}

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let (mut groups, mut exclusions) = (Vec::new(), Vec::new());
    for &formula in &problem.assertions {
        budget.tick()?;
        match (terms.op(formula), terms.args(formula)) {
            (Op::Distinct, starts) if terms.sort_of(starts[0]) == SortId::INT => {
                groups.push(starts.iter().map(|&start| Task { start, length: 1, machine: None }).collect());
            }
            _ => exclusions.extend(exclusion(terms, formula)),
        }
    }
    if groups.is_empty() && exclusions.len() < FEWEST_TASKS {
        return Ok(());
    }
    let Some(mut shop) = Shop::new(Graph::new(terms, &problem.assertions, FUEL)) else { return Ok(()) };
    groups.extend(shop.cliques(&exclusions, budget)?);
    for tasks in groups {
        if shop.is_overloaded(&tasks, budget)? {
            problem.assertions = vec![TermId::FALSE];
        }
    }
    Ok(())
}

/// `x <= y` for a formula that says `x ≠ y`.
fn as_difference(terms: &TermStore, formula: TermId) -> Option<Precedence> {
    let (atom, false) = split_sign(terms, formula) else { return None };
    let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
    (terms.sort_of(a) == SortId::INT)
        .then(|| Precedence::at_most_zero(&terms.difference(a, b)))?
        .filter(|it| it.gap == 0)
}

fn exclusion(terms: &TermStore, formula: TermId) -> Option<Exclusion> {
    if let Some(order) = as_difference(terms, formula) {
        return Some(Exclusion {
            orders: [Precedence { gap: 1, ..order }, order.opposite()],
            machines: None,
        });
    }
    let (Op::Or, options @ ([_, _] | [_, _, _])) = (terms.op(formula), terms.args(formula)) else {
        return None;
    };
    let orders: Vec<Precedence> =
        options.iter().filter_map(|&option| Precedence::of(terms, option)).collect();
    let [first, second] = orders[..] else { return None };
    let machines =
        options.iter().find_map(|&option| as_difference(terms, option)).map(|it| [it.earlier, it.later]);
    let is_mutual =
        (first.earlier, first.later) == (second.later, second.earlier) && first.gap.min(second.gap) > 0;
    (is_mutual && machines.is_some() == (options.len() == 3))
        .then_some(Exclusion { orders: [first, second], machines })
}

/// Each start with the shortest gap that it demands, and the machine that most of its exclusions name.
fn tasks(exclusions: &[Exclusion]) -> BTreeMap<TermId, Task> {
    let mut tasks: BTreeMap<TermId, Task> = BTreeMap::new();
    let mut votes: Map<(TermId, Option<TermId>), usize> = Map::default();
    for Exclusion { orders, machines } in exclusions {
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

impl Shop {
    fn new(mut graph: Graph) -> Option<Shop> {
        let origin = graph.origin()?;
        let [after, before] = [Direction::Later, Direction::Earlier].map(|way| graph.gaps(origin, way, None));
        Some(Shop { graph, origin, after, before })
    }

    /// The least and greatest value of a term, counted from the origin.
    fn range(&self, term: TermId) -> Option<(i64, i64)> {
        Some((*self.after.get(&term)?, -*self.before.get(&term)?))
    }

    /// Sets of tasks of which no two overlap on one machine, found greedily.
    fn cliques(&mut self, exclusions: &[Exclusion], budget: &Budget) -> Result<Vec<Vec<Task>>, Stop> {
        let mut tasks = tasks(exclusions);
        // For each task, those that it never overlaps on its machine.
        let mut rivals: Map<TermId, Set<TermId>> = Map::default();
        let mut separate = |a: TermId, b: TermId| {
            rivals.entry(a).or_default().insert(b);
            rivals.entry(b).or_default().insert(a);
        };
        for Exclusion { orders: [order, _], machines } in exclusions {
            let own = [order.earlier, order.later].map(|start| tasks[&start].machine);
            if machines.is_none_or(|[a, b]| own == [Some(a), Some(b)] || own == [Some(b), Some(a)]) {
                separate(order.earlier, order.later);
            }
        }
        tasks.retain(|&start, _| self.range(start).is_some());
        for task in tasks.values() {
            budget.check()?;
            let gaps = self.graph.gaps(task.start, Direction::Later, Some(self.origin));
            gaps.into_iter()
                .filter(|&(_, gap)| gap >= task.length)
                .for_each(|(later, _)| separate(task.start, later));
        }
        let (mut cliques, mut taken, mut fuel) = (Vec::new(), Set::default(), FUEL);
        for (&seed, near) in tasks.keys().filter_map(|start| Some((start, rivals.get(start)?))) {
            if !taken.insert(seed) {
                continue;
            }
            budget.check()?;
            let mut candidates: Vec<Task> =
                near.iter().filter_map(|start| tasks.get(start).copied()).collect();
            candidates.sort_unstable_by_key(|task| task.start);
            let mut clique = vec![tasks[&seed]];
            for task in candidates {
                let Some(left) = fuel.checked_sub(clique.len()) else { return Ok(cliques) };
                fuel = left;
                let fits =
                    |member: &Task| member.start != task.start && rivals[&task.start].contains(&member.start);
                if task.machine.is_some() == clique[0].machine.is_some() && clique.iter().all(fits) {
                    taken.insert(task.start);
                    clique.push(task);
                }
            }
            cliques.push(clique);
        }
        Ok(cliques)
    }

    /// Whether the tasks that must lie within some window are longer than it is on all machines together.
    fn is_overloaded(&self, tasks: &[Task], budget: &Budget) -> Result<bool, Stop> {
        let confined = tasks.iter().filter_map(|task| {
            let (release, latest) = self.range(task.start)?;
            let machines = task.machine.map_or(Some((0, 0)), |machine| self.range(machine))?;
            Some((latest + task.length, release, task.length, machines))
        });
        let mut confined: Vec<_> = confined.collect();
        confined.sort_unstable();
        let mut openings: Vec<i64> = confined.iter().map(|&(_, release, ..)| release).collect();
        openings.sort_unstable();
        openings.dedup();
        for opening in openings.into_iter().take(1 + FUEL / (1 + confined.len())) {
            budget.check()?;
            let (mut load, mut first, mut last) = (0, i64::MAX, i64::MIN);
            for &(deadline, _, length, machines) in confined.iter().filter(|task| task.1 >= opening) {
                (load, first, last) = (load + length, first.min(machines.0), last.max(machines.1));
                if i128::from(load) > i128::from(last - first + 1) * i128::from(deadline - opening) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
