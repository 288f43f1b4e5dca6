//! Formulas that must be unsatisfiable, as standard SMT-LIB without quantifiers.
//!
//! A set or a bag is its array. A lambda, a quantifier, a sum and their like are each a constant, of which
//! nothing is known but what the steps conclude.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::Result;
use crate::sorts::{Head, Sort};
use crate::terms::{Node, Op, Term, Terms};

const MOST_SORTS: usize = 10_000;

pub struct Obligation {
    pub title: String,
    /// Declarations, one assertion and a `check-sat`.
    pub text: String,
}

fn is_opaque(node: &Node) -> bool {
    node.op.is_binder() || matches!(node.op, Op::Finite | Op::Collect | Op::Universe | Op::Star | Op::Power)
}

impl Obligation {
    pub fn new(terms: &mut Terms, title: String, formulas: &[Term]) -> Result<Obligation> {
        let mut formulas = formulas.to_vec();
        for term in terms.subterms(&formulas, |node| !is_opaque(node)) {
            if terms[term].op == Op::Standard("select") && terms.is(terms[term].args[0], Head::Bag) {
                let zero = terms.numeral("0")?;
                formulas.push(terms.call("<=", &[zero, term])?);
            } else if terms[term].op == Op::Finite && terms.finite.contains(&terms[term].args[0]) {
                formulas.push(term);
            }
        }
        let whole = terms.call("and", &formulas)?;
        assert!(terms[whole].free.is_empty());
        let subterms = terms.subterms(&[whole], |node| !is_opaque(node));
        let mut text = declare_sorts(terms, &subterms)?;
        let (mut uses, mut symbols) = (HashMap::<Term, usize>::new(), BTreeMap::new());
        for &term in &subterms {
            let node = &terms[term];
            let args = if is_opaque(node) { &[] } else { &node.args[..] };
            args.iter().for_each(|&arg| *uses.entry(arg).or_default() += 1);
            if is_opaque(node) || matches!(node.op, Op::Symbol(_) | Op::Choose) {
                let parameters: Vec<String> = args.iter().map(|&arg| sort(terms, terms[arg].sort)).collect();
                symbols.insert(
                    head(terms, term),
                    format!("({}) {}", parameters.join(" "), sort(terms, node.sort)),
                );
            }
        }
        symbols.iter().for_each(|(name, rank)| text += &format!("(declare-fun {name} {rank})\n"));
        uses.retain(|&term, count| *count > 1 && !terms[term].args.is_empty() && !is_opaque(&terms[term]));
        text += "(assert\n";
        for term in subterms.into_iter().filter(|term| uses.contains_key(term)) {
            text += &format!("(let ((t{} ", term.0);
            write(terms, term, &uses, &mut text);
            text += "))\n";
        }
        write(terms, whole, &uses, &mut text);
        text += &format!("{})\n(check-sat)\n", ")".repeat(uses.len()));
        Ok(Obligation { title, text })
    }
}

fn declare_sorts(terms: &mut Terms, subterms: &[Term]) -> Result<String> {
    let (mut pending, mut seen): (Vec<Sort>, _) =
        (subterms.iter().map(|&it| terms[it].sort).collect(), BTreeSet::new());
    let (mut text, mut heads, mut bodies) = (String::new(), String::new(), String::new());
    while let Some(next) = pending.pop() {
        if !seen.insert(next) {
            continue;
        } else if seen.len() > MOST_SORTS {
            return Err("an obligation has too many sorts".into());
        }
        let (constructors, id) = (terms.sorts.constructors(next)?, next.0);
        if !matches!(terms.sorts.head(next), Head::Family(_)) {
            pending.extend(terms.sorts.arguments(next));
        } else if constructors.is_empty() {
            text += &format!("(declare-sort S{id} 0)\n");
        } else {
            heads += &format!("(S{id} 0)");
            bodies += "(";
            for (position, fields) in constructors.iter().enumerate() {
                let selector = |(at, &field)| format!(" (field{id}_{position}_{at} {})", sort(terms, field));
                bodies += &format!(
                    "(make{id}_{position}{})",
                    fields.iter().enumerate().map(selector).collect::<String>()
                );
                pending.extend(fields);
            }
            bodies += ")";
        }
    }
    Ok(if heads.is_empty() { text } else { format!("{text}(declare-datatypes ({heads}) ({bodies}))\n") })
}

fn sort(terms: &Terms, id: Sort) -> String {
    match (terms.sorts.table(id), terms.sorts.head(id)) {
        (Some((index, element)), _) => format!("(Array {} {})", sort(terms, index), sort(terms, element)),
        (_, Head::Bool) => "Bool".into(),
        (_, Head::Int) => "Int".into(),
        (_, Head::Real) => "Real".into(),
        _ => format!("S{}", id.0),
    }
}

fn head(terms: &Terms, term: Term) -> String {
    let (node, id) = (&terms[term], term.0);
    let signed = |is_negative: bool, size: String| if is_negative { format!("(- {size})") } else { size };
    let argument_sort = || terms[node.args[0]].sort.0;
    match node.op {
        Op::Standard("and") if node.args.is_empty() => "true".into(),
        Op::Standard("or") if node.args.is_empty() => "false".into(),
        Op::Standard(name) => name.into(),
        Op::Numeral(ref digits) => signed(digits.starts_with('-'), digits.replace('-', "")),
        Op::Ratio(above, 1) => signed(above < 0, format!("{}.0", above.abs())),
        Op::Ratio(above, below) => signed(above < 0, format!("(/ {}.0 {below}.0)", above.abs())),
        Op::Symbol(symbol) => {
            let name = terms.names[symbol].chars().filter(char::is_ascii_alphanumeric).take(30);
            format!("s{symbol}_{}", name.collect::<String>())
        }
        Op::Construct(position) => format!("make{}_{position}", node.sort.0),
        Op::Field(position, field) => format!("field{}_{position}_{field}", argument_sort()),
        Op::Is(position) => format!("(_ is make{}_{position})", argument_sort()),
        Op::Choose => format!("choose{}", argument_sort()),
        Op::Lambda | Op::Collect | Op::Universe => format!("table{id}"),
        Op::Sum => format!("sum{id}"),
        Op::Forall | Op::Finite | Op::Star | Op::Power => format!("atom{id}"),
        Op::Free(_) | Op::Bound(_) => unreachable!("an obligation is closed"),
    }
}

fn write(terms: &Terms, term: Term, shared: &HashMap<Term, usize>, text: &mut String) {
    let node = &terms[term];
    if node.args.is_empty() || is_opaque(node) {
        return text.push_str(&head(terms, term));
    }
    let is_wrapper = node.args.len() == 1 && matches!(node.op, Op::Standard("and" | "or" | "+" | "*"));
    if !is_wrapper {
        *text += &format!("({}", head(terms, term));
    }
    for arg in node.args.iter() {
        text.push(' ');
        if shared.contains_key(arg) {
            *text += &format!("t{}", arg.0);
        } else {
            write(terms, *arg, shared, text);
        }
    }
    text.push_str(if is_wrapper { "" } else { ")" });
}
