//! A certificate as text. Closed terms that are long or shared get names.

use super::step::{Cell, Rule, Step};
use crate::base::{Map, Set, deep};
use crate::syntax::print;
use crate::term::{Binders, Op, Sort, TermId, TermStore};
use crate::tuning::LONGEST_UNNAMED;

struct Writer<'a> {
    terms: &'a TermStore,
    binders: Binders,
    texts: Map<TermId, String>,
    /// The constants that a step introduces. Any other nameless one is declared.
    introduced: Set<TermId>,
    output: String,
    names: usize,
}

pub fn text(terms: &TermStore, check: u64, steps: &[Step]) -> String {
    // The oldest version that has these rules, so that more checkers can read it.
    let version =
        if steps.iter().any(|step| matches!(step, Step::Lemma { .. } | Step::Plain { rule: Rule::Swap, .. }))
        {
            2
        } else {
            1
        };
    let output = format!("(certificate (version {version}) (check {check})");
    let (binders, texts, introduced) = Default::default();
    let mut writer = Writer { terms, binders, texts, introduced, output, names: 0 };
    steps.iter().for_each(|step| writer.survey(step, false));
    for step in steps {
        let line = writer.step(step, "\n    ");
        writer.output += &format!("\n  {line}");
    }
    writer.output + ")"
}

impl Writer<'_> {
    fn survey(&mut self, step: &Step, is_inner: bool) {
        let fresh = match step {
            Step::Plain { fresh, .. } => &fresh[..],
            Step::Outside { index, .. } => std::slice::from_ref(index),
            Step::Accumulate { cell, .. } | Step::Finite { cell, .. } => {
                self.binders.treat_as_free(cell.cursor);
                cell.steps.iter().for_each(|inner| self.survey(inner, true));
                std::slice::from_ref(&cell.cursor)
            }
            Step::Lemma { steps, .. } => {
                steps.iter().for_each(|inner| self.survey(inner, true));
                &[]
            }
            Step::Shift { .. } | Step::Hole(_) => &[],
        };
        fresh.iter().filter(|_| is_inner).for_each(|&constant| self.binders.treat_as_free(constant));
        self.introduced.extend(fresh);
    }

    fn step(&mut self, step: &Step, indent: &str) -> String {
        let (head, cell) = match step {
            Step::Plain { rule, terms, fresh } => {
                (format!("{} {}", rule.name(), self.all(&[&terms[..], fresh].concat())), None)
            }
            Step::Outside { index, is_above, bound, sums } => {
                let (index, side) = (self.term(*index), if *is_above { "above" } else { "below" });
                (format!("outside {index} {side} {}", self.all(&[&[*bound], &sums[..]].concat())), None)
            }
            Step::Accumulate { sums, exceptions, invariant, cell } => {
                let pairs = print::spaced(
                    sums.iter().map(|&(variable, sum)| format!("({})", self.all(&[variable, sum]))),
                );
                (
                    format!(
                        "accumulate ({pairs}) ({}){indent}{}",
                        self.all(exceptions),
                        self.term(*invariant)
                    ),
                    Some(cell),
                )
            }
            Step::Finite { sum, others, exceptions, premise, cell } => {
                let (sum, others, exceptions) = (self.term(*sum), self.all(others), self.all(exceptions));
                (format!("finite {sum} ({others}) ({exceptions}) {}", self.term(*premise)), Some(cell))
            }
            Step::Shift { sum, is_reversed, offset } => (
                format!(
                    "shift {} {} {}",
                    self.term(*sum),
                    if *is_reversed { "-" } else { "+" },
                    self.term(*offset)
                ),
                None,
            ),
            Step::Lemma { formula, steps } => {
                return format!("(lemma {}{})", self.term(*formula), self.inner(steps, indent));
            }
            Step::Hole(reason) => (format!("hole {}", print::string(reason)), None),
        };
        let Some(Cell { cursor, steps }) = cell else { return format!("({head})") };
        let inner = self.inner(steps, indent);
        format!("({head} {}{inner})", self.term(*cursor))
    }

    fn inner(&mut self, steps: &[Step], indent: &str) -> String {
        let deeper = format!("{indent}  ");
        steps.iter().map(|step| format!("{indent}{}", self.step(step, &deeper))).collect()
    }

    fn all(&mut self, terms: &[TermId]) -> String {
        print::spaced(terms.iter().map(|&term| self.term(term)))
    }

    fn new_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("@{prefix}{}", self.names)
    }

    /// The term, with a `let` for each open subterm that it shares outside its binders.
    fn term(&mut self, root: TermId) -> String {
        let (mut pending, mut uses) = (vec![root], Map::<TermId, usize>::default());
        while let Some(term) = pending.pop() {
            if !self.terms.args(term).is_empty() && !self.binders.is_closed(self.terms, term) {
                let count = uses.entry(term).or_default();
                *count += 1;
                let (op, args) = (self.terms.op(term), self.terms.args(term));
                let outside = op.bound_variables() + usize::from(op.bound_variables() > 0);
                pending.extend(args[outside..].iter().filter(|_| *count == 1));
            }
        }
        let mut shared: Vec<TermId> =
            uses.into_iter().filter(|entry| entry.1 > 1).map(|entry| entry.0).collect();
        shared.sort_unstable();
        let (mut locals, mut text, mut lets) = (Map::default(), String::new(), 0);
        for term in shared {
            let mut value = self.within(term, &locals);
            if value.len() > LONGEST_UNNAMED {
                let name = self.new_name("s");
                text += &format!("(let (({name} {value})) ");
                (value, lets) = (name, lets + 1);
            }
            locals.insert(term, value);
        }
        text + &self.within(root, &locals) + &")".repeat(lets)
    }

    fn within(&mut self, term: TermId, locals: &Map<TermId, String>) -> String {
        if let Some(text) = locals.get(&term).or(self.texts.get(&term)) {
            return text.clone();
        }
        let mut text = deep(|| self.spelled(term, locals));
        let is_leaf = self.terms.args(term).is_empty();
        if is_leaf || self.binders.is_closed(self.terms, term) {
            if !is_leaf && text.len() > LONGEST_UNNAMED {
                let name = self.new_name("t");
                self.output += &format!("\n  (define {name} {text})");
                text = name;
            }
            self.texts.insert(term, text.clone());
        }
        text
    }

    fn spelled(&mut self, term: TermId, locals: &Map<TermId, String>) -> String {
        let terms = self.terms;
        let (op, sort) = (terms.op(term), || print::sort(terms, terms.sort_of(term)));
        let (variables, mut operands) = terms.args(term).split_at(op.bound_variables());
        let mut text = match op {
            Op::Var(_) => return self.new_name("x"),
            Op::Apply(function) if terms.function(function).name.is_empty() => {
                let name = self.new_name("k");
                if !self.introduced.contains(&term) {
                    self.output += &format!("\n  (declare {name} {})", sort());
                }
                return name;
            }
            Op::And | Op::Or if operands.is_empty() => return format!("({})", print::head(terms, term)),
            Op::ConstArray(id) if matches!(terms.sort(id), Sort::Set(_)) => {
                return format!("(as set.empty {})", sort());
            }
            Op::ConstArray(id) if matches!(terms.sort(id), Sort::Bag(_)) => {
                return format!("(as bag.empty {})", sort());
            }
            Op::Construct(_) => format!("(as {} {})", print::head(terms, term), sort()),
            Op::Field(selector) if terms.tuple_fields(terms.sort_of(operands[0])).is_some() => {
                format!("(_ tuple.select {})", terms.selected(selector).1)
            }
            _ => print::head(terms, term),
        };
        if operands.is_empty() {
            return text;
        }
        if !variables.is_empty() {
            let sorted = variables
                .iter()
                .map(|&it| format!("({} {})", self.term(it), print::sort(terms, terms.sort_of(it))));
            let binder = format!("({}) {}", print::spaced(sorted), self.term(terms.unguided(operands[0])));
            text += &if matches!(op, Op::Power(_) | Op::Star(_)) {
                format!(" (lambda {binder})")
            } else {
                format!(" {binder}")
            };
            operands = &operands[1..];
        }
        operands.iter().for_each(|&operand| text += &format!(" {}", self.within(operand, locals)));
        format!("({text})")
    }
}
