//! Terms that hold sort parameters, and their instances.

use super::call::{Call, Checked, mismatch};
use super::instances::{Assignment, Refusable, arguments, gather_parameters, unify};
use super::{Elaborator, print};
use crate::base::{Map, Set, deep};
use crate::term::{BagOp, FunId, Op, Recursion, SetOp, SortId, TermId, TermStore};

/// A generic assertion stands for endlessly many. A check takes at most so many of each.
const MOST_INSTANCES: usize = 256;

/// The sort parameters anywhere in the terms.
fn parameters_in(terms: &TermStore, roots: &[TermId]) -> Vec<SortId> {
    let (mut found, mut seen) = (Vec::new(), Set::default());
    let sorts = terms.subterms(roots).into_iter().map(|term| terms.sort_of(term));
    sorts.filter(|&sort| seen.insert(sort)).for_each(|sort| gather_parameters(terms, sort, &mut found));
    found
}

impl Elaborator<'_, '_> {
    pub fn is_generic(&self, roots: &[TermId]) -> bool {
        self.symbols.has_sort_parameters && !parameters_in(self.terms, roots).is_empty()
    }

    /// The instances of a generic formula at the sorts that `context` uses.
    pub fn instances_of(&mut self, formula: TermId, context: &[TermId]) -> Vec<TermId> {
        let used = self.terms.subterms(context).into_iter().map(|term| self.terms.sort_of(term));
        let mut pending: Vec<SortId> = [SortId::BOOL, SortId::INT].into_iter().chain(used).collect();
        let (mut sorts, mut seen) = (Vec::new(), Set::default());
        while let Some(sort) = pending.pop() {
            if seen.insert(sort) {
                let mut parameters = Vec::new();
                gather_parameters(self.terms, sort, &mut parameters);
                sorts.extend(parameters.is_empty().then_some(sort));
                pending.extend(arguments(self.terms, sort));
            }
        }
        let mut assignments = vec![Assignment::new()];
        for parameter in parameters_in(self.terms, &[formula]) {
            let extended = |known: &Assignment, sort| [&known[..], &[(parameter, sort)]].concat();
            let all =
                assignments.iter().flat_map(|known| sorts.iter().map(move |&sort| extended(known, sort)));
            assignments = all.take(MOST_INSTANCES).collect();
        }
        let instance = |assignment| {
            let instance = self.specialize(formula, assignment, &mut Map::default());
            self.undefined.clear();
            instance.ok()
        };
        assignments.iter().filter_map(instance).collect()
    }

    /// A generic function at `args`, and at the sort `result` if that is given.
    pub(super) fn apply_generic(
        &mut self,
        name: &str,
        (parameters, body): (&[TermId], TermId),
        args: &[TermId],
        result: Option<SortId>,
    ) -> Checked<TermId> {
        Call::new(self.terms, name, args).exactly(parameters.len())?;
        let (terms, mut assignment) = (&*self.terms, Assignment::new());
        result.into_iter().for_each(|sort| unify(terms, terms.sort_of(body), sort, &mut assignment));
        for (&parameter, &arg) in parameters.iter().zip(args) {
            unify(terms, terms.sort_of(parameter), terms.sort_of(arg), &mut assignment);
        }
        let mut open = Vec::new();
        gather_parameters(terms, terms.sort_of(body), &mut open);
        let sorts = parameters.iter().map(|&it| self.substitute(self.terms.sort_of(it), &assignment));
        let sorts = sorts.collect::<Refusable<Vec<_>>>().or_else(|message| mismatch(None, message))?;
        let mut call = Call::new(self.terms, name, args);
        call.signature(&sorts)?;
        if open.iter().any(|sort| assignment.iter().all(|(parameter, _)| parameter != sort)) {
            let message =
                format!("{} needs its sort: write (as {} SORT)", print::cited(name), print::symbol(name));
            return mismatch(None, message);
        }
        let mut done = parameters.iter().copied().zip(call.args).collect();
        self.specialize(body, &assignment, &mut done).or_else(|message| mismatch(None, message))
    }

    /// `term` under `assignment`. Each variable that `done` lacks is renamed, so none is captured.
    fn specialize(
        &mut self,
        term: TermId,
        assignment: &Assignment,
        done: &mut Map<TermId, TermId>,
    ) -> Refusable<TermId> {
        if let Some(&image) = done.get(&term) {
            return Ok(image);
        }
        let mut args = self.terms.copy_args(term);
        for arg in &mut args {
            *arg = deep(|| self.specialize(*arg, assignment, done))?;
        }
        let sort = self.substitute(self.terms.sort_of(term), assignment)?;
        self.define_instances()?;
        let terms = &*self.terms;
        let counterpart = |constructor: FunId, sort: SortId| {
            let siblings = terms.constructors(terms.function(constructor).result);
            let place = siblings.iter().position(|it| it.symbol == constructor);
            &terms.constructors(sort)[place.expect("a constructor is among those of its sort")]
        };
        let op = match terms.op(term) {
            Op::Var(symbol) => Op::Var(self.copy_function(symbol, assignment)?),
            Op::Apply(function) => {
                let rank = args.iter().map(|&arg| terms.sort_of(arg)).chain([sort]).collect();
                Op::Apply(self.function_at(function, rank)?)
            }
            Op::Construct(constructor) => Op::Construct(counterpart(constructor, sort).symbol),
            Op::Is(constructor) => Op::Is(counterpart(constructor, terms.sort_of(args[0])).symbol),
            Op::Field(selector) => {
                let (constructor, place) = terms.selected(selector);
                Op::Field(counterpart(constructor, terms.sort_of(args[0])).fields[place])
            }
            Op::ConstArray(_) => Op::ConstArray(sort),
            Op::Set(SetOp::Empty(_)) => Op::Set(SetOp::Empty(sort)),
            Op::Set(SetOp::Universe(_)) => Op::Set(SetOp::Universe(sort)),
            Op::Bag(BagOp::Empty(_)) => Op::Bag(BagOp::Empty(sort)),
            sortless => sortless,
        };
        let image = self.terms.node(op, &args);
        if let Some(heading) = self.terms.heading(term).cloned() {
            self.terms.set_heading(image, heading);
        }
        done.insert(term, image);
        Ok(image)
    }

    /// The instance of `function`, or of what that is an instance of, with these sorts of arguments and result.
    fn function_at(&mut self, function: FunId, rank: Box<[SortId]>) -> Refusable<FunId> {
        let rank_of = |function| {
            let signature = self.terms.function(function);
            signature.parameters.iter().copied().chain([signature.result]).collect::<Box<[SortId]>>()
        };
        if rank_of(function) == rank {
            return Ok(function);
        }
        let origin = self.symbols.instances.entries().iter().find(|(_, instance)| *instance == function);
        let generic = origin.map_or(function, |((generic, _), _)| *generic);
        let (pattern, key) = (rank_of(generic), (generic, rank));
        if let Some(&known) = self.symbols.instances.get(&key).or((pattern == key.1).then_some(&generic)) {
            return Ok(known);
        }
        let mut assignment = Assignment::new();
        pattern.iter().zip(&key.1).for_each(|(&from, &to)| unify(self.terms, from, to, &mut assignment));
        let instance = self.copy_function(generic, &assignment)?;
        self.symbols.instances.insert(key, instance);
        self.define_like(instance, generic, &assignment).map(|()| instance)
    }

    fn define_like(&mut self, instance: FunId, generic: FunId, assignment: &Assignment) -> Refusable<()> {
        let Some(Recursion { mut parameters, body }) = self.terms.recursion(generic).cloned() else {
            return Ok(());
        };
        let mut done = Map::default();
        for parameter in &mut parameters {
            *parameter = self.specialize(*parameter, assignment, &mut done)?;
        }
        let body = self.specialize(body, assignment, &mut done)?;
        self.terms.define_recursive(instance, Recursion { parameters, body });
        Ok(())
    }

    /// Defines the instances that the bodies of generic recursive functions made before those had definitions.
    pub(super) fn define_early_instances(&mut self, first: usize) -> Refusable<()> {
        let mut next = first;
        while let Some(((generic, rank), instance)) = self.symbols.instances.entries().get(next).cloned() {
            next += 1;
            if self.terms.recursion(instance).is_none() {
                let (signature, mut assignment) = (self.terms.function(generic), Assignment::new());
                for (&from, &to) in signature.parameters.iter().chain([&signature.result]).zip(&rank) {
                    unify(self.terms, from, to, &mut assignment);
                }
                self.define_like(instance, generic, &assignment)?;
            }
        }
        Ok(())
    }
}
