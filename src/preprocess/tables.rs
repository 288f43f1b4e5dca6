//! Makes a constant of each cell of a function or an array that is only ever read at literal arguments.
//!
//! `(queen 3)` is then what `queen3` would be. With no application left, the scout and the other passes apply.

use super::problem::{Problem, Table};
use super::simplify::Simplifier;
use crate::base::Map;
use crate::budget::{Budget, Stop};
use crate::term::{FunId, Op, TermId, TermStore};

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let roots = problem.roots();
    if roots.iter().any(|&root| terms.has_extension(root))
        || !roots.iter().any(|&root| terms.has_application(root))
    {
        return Ok(());
    }
    let mut constants: Map<TermId, TermId> = Map::default();
    for (symbol, reads) in literal_reads(terms, &roots, budget)? {
        let mut cells = Vec::new();
        for read in reads {
            budget.tick()?;
            cells.push((read, terms.fresh(terms.sort_of(read))));
        }
        constants.extend(cells.iter().copied());
        if terms.op(cells[0].0) != Op::Select {
            problem.tables.push(Table { function: symbol, cells });
            continue;
        }
        let rest = terms.fresh(terms.sort_of(terms.args(cells[0].0)[0]));
        let store = |array, (read, cell)| terms.node(Op::Store, &[array, terms.args(read)[1], cell]);
        problem.eliminated.push((symbol, cells.into_iter().fold(rest, store)));
    }
    if constants.is_empty() {
        return Ok(());
    }
    let mut simplifier = Simplifier::new(terms, problem, constants, budget)?;
    problem.transform(terms, |terms, formula| simplifier.simplify(terms, formula))
}

/// The symbols that have no other use, each with its reads. None if the body of a recursive function could use one.
fn literal_reads(
    terms: &TermStore,
    roots: &[TermId],
    budget: &Budget,
) -> Result<Vec<(FunId, Vec<TermId>)>, Stop> {
    let is_literal = |&term: &TermId| {
        terms.args(term).is_empty()
            && matches!(
                terms.op(term),
                Op::Numeral(_) | Op::Ratio(_) | Op::True | Op::False | Op::Construct(_)
            )
    };
    let array = |term: TermId| {
        terms.as_constant(term).filter(|_| terms.sort(terms.sort_of(term)).as_array().is_some())
    };
    // `None` once the symbol has another use.
    let mut uses: Map<FunId, Option<Vec<TermId>>> = Map::default();
    for term in terms.subterms(roots) {
        budget.tick()?;
        let (symbol, args) = match (terms.op(term), terms.args(term)) {
            (Op::Apply(function), _) if terms.recursion(function).is_some() => return Ok(Vec::new()),
            (Op::Apply(function), args @ [_, ..]) => (Some(function), args),
            (Op::Select, args) => (array(args[0]), &args[1..]),
            (_, args) => (None, args),
        };
        uses.extend(args.iter().filter_map(|&arg| Some((array(arg)?, None))));
        let Some(reads) = symbol.map(|symbol| uses.entry(symbol).or_insert(Some(Vec::new()))) else {
            continue;
        };
        match reads {
            Some(reads) if args.iter().all(is_literal) => reads.push(term),
            _ => *reads = None,
        }
    }
    let mut found: Vec<_> = uses.into_iter().filter_map(|(symbol, reads)| Some((symbol, reads?))).collect();
    found.sort_unstable_by_key(|&(symbol, _)| symbol);
    Ok(found)
}
