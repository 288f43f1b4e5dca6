//! Witnesses for the goals that quantify over the end of a chain, such as "some balance exceeds the supply".
//!
//! The quantifiers would name one in the middle of the search: after the lemmas along the chain, and in a spelling of
//! it that those do not know.

use crate::base::{Map, deep};
use crate::term::{BagOp, Op, SetOp, TermId, TermStore};
use crate::tuning::MANY_READS;

/// A formula that implies `formula`, and is true in each of its models for some values of fresh constants.
pub fn with_witnesses(terms: &mut TermStore, formula: TermId) -> TermId {
    open(terms, formula, true, &mut Map::default())
}

fn open(
    terms: &mut TermStore,
    formula: TermId,
    wanted: bool,
    done: &mut Map<(TermId, bool), TermId>,
) -> TermId {
    if !terms.has_quantifier(formula) {
        return formula;
    }
    if let Some(&known) = done.get(&(formula, wanted)) {
        return known;
    }
    let (op, mut args) = (terms.op(formula), terms.copy_args(formula));
    let image = match op {
        Op::Not | Op::And | Op::Or | Op::Implies => {
            for (place, arg) in args.iter_mut().enumerate() {
                let is_negated = op == Op::Not || (op == Op::Implies && place == 0);
                *arg = deep(|| open(terms, *arg, wanted != is_negated, done));
            }
            terms.node(op, &args)
        }
        Op::Forall | Op::Exists if wanted == (op == Op::Exists) && holds_chain(terms, formula) => {
            let witness = terms.fresh(terms.sort_of(args[0]));
            let instance = terms.instantiate(terms.unguided(args[1]), &[(args[0], witness)]);
            deep(|| open(terms, instance, wanted, done))
        }
        _ => formula,
    };
    done.insert((formula, wanted), image);
    image
}

/// A sum at the witness would state its finiteness, which under the quantifier it need not.
fn holds_chain(terms: &TermStore, quantifier: TermId) -> bool {
    let (mut updates, mut has_open_collection) = (0, false);
    for term in terms.subterms(&[quantifier]) {
        let is_set_update = matches!(terms.op(term), Op::Set(SetOp::Singleton) | Op::Bag(BagOp::Make));
        updates += usize::from(terms.op(term) == Op::Store || is_set_update);
        let is_read = matches!(terms.op(term), Op::Set(SetOp::Member) | Op::Bag(BagOp::Count));
        has_open_collection |= terms.op(term).is_collection() && !is_read && terms.has_variable(term);
    }
    updates >= MANY_READS && !has_open_collection
}
