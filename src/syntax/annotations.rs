//! `(! term :attribute ...)`: names, labels, and what guides a quantifier.

use super::{Elaborator, Label, Meaning, Result, Sexp, Token};
use crate::base::Set;
use crate::term::{Args, Heading, Op, SortId, TermId};

type Attribute<'a> = (Sexp<'a>, Option<Sexp<'a>>);

/// The term inside an annotation, and its attributes.
fn parts(sexp: Sexp<'_>) -> Result<(Sexp<'_>, Vec<Attribute<'_>>)> {
    let mut items = sexp.items().skip(1).peekable();
    let term = items.next().ok_or_else(|| sexp.expected("(! term :attribute ...)"))?;
    let mut attributes = Vec::new();
    while let Some(key) = items.next() {
        key.keyword()?;
        attributes.push((key, items.next_if(|value| value.token() != Token::Keyword)));
    }
    Ok((term, attributes))
}

impl<'a> Elaborator<'_, 'a> {
    #[inline(never)]
    pub(super) fn annotated(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let (inner, attributes) = parts(sexp)?;
        let term = self.term(inner)?;
        attributes.into_iter().try_fold(term, |term, attribute| self.annotate(term, attribute))
    }

    /// The body of a quantifier that starts on `line`, with its triggers if it has any.
    pub(super) fn quantified_body(&mut self, mut body: Sexp<'a>, line: usize) -> Result<(TermId, Heading)> {
        let mut layers = Vec::new();
        while body.head() == Some("!") {
            let (inner, attributes) = parts(body)?;
            layers.push(attributes);
            body = inner;
        }
        let mut formula = self.term_of_sort(body, SortId::BOOL)?;
        let (mut name, mut weight) = (None, 1);
        let (mut guided, mut forbidden): (Args, Args) = (smallvec::smallvec![formula], Args::new());
        for (key, value) in layers.into_iter().rev().flatten() {
            match (key.text(), value) {
                (":qid", Some(value)) => name = Some(value.as_symbol().unwrap_or(value.text()).into()),
                (":weight", Some(value)) => weight = value.text().parse().unwrap_or(weight),
                (":pattern", Some(call)) if self.is_call(call) => {
                    guided.extend(self.guide(Op::Trigger, [call])?)
                }
                (":pattern", Some(list)) => guided.extend(self.guide(Op::Trigger, list.items())?),
                (":no-pattern", Some(term)) => forbidden.extend(self.guide(Op::NoTrigger, [term])?),
                _ => formula = self.annotate(formula, (key, value))?,
            }
        }
        guided[0] = formula;
        guided.extend(forbidden);
        let body = if guided.len() == 1 { formula } else { self.terms.node(Op::Guided, &guided) };
        Ok((body, Heading { name: name.unwrap_or_else(|| format!("line {line}").into()), weight }))
    }

    /// Whether a list applies a function, and so is no list of terms. Z3 takes `:pattern (f x)`, and F* sends it.
    fn is_call(&self, list: Sexp) -> bool {
        let head = list.items().next().and_then(Sexp::as_symbol).and_then(|name| self.meaning(name));
        head.is_some_and(|meaning| !meaning.rank(self.terms).0.is_empty()) && list.items().nth(1).is_some()
    }

    /// A pattern is only advice, so one that cannot be read is dropped.
    fn guide(&mut self, op: Op, written: impl IntoIterator<Item = Sexp<'a>>) -> Result<Option<TermId>> {
        let (bindings, variables) = (self.shadowed.len(), self.variables.len());
        match written.into_iter().map(|sexp| self.term(sexp)).collect::<Result<Args>>() {
            Ok(terms) => Ok((!terms.is_empty()).then(|| self.terms.node(op, &terms))),
            Err(error) if error.stop.is_some() => Err(error),
            Err(error) if !self.undefined.is_empty() => Err(error),
            Err(_) => {
                self.unbind(bindings);
                self.variables.truncate(variables);
                Ok(None)
            }
        }
    }

    fn annotate(&mut self, term: TermId, (key, value): Attribute) -> Result<TermId> {
        if let ":lblpos" | ":lblneg" = key.text() {
            let name = value.ok_or_else(|| key.error(format!("expected a symbol after {}", key.text())))?;
            let label = Label { name: name.symbol()?.into(), when: key.text() == ":lblpos" };
            // Equal terms are one term, so a label goes on a wrapper that no other occurrence has.
            let mut labelled = self.check_sort(term, SortId::BOOL, key)?;
            loop {
                labelled = self.terms.node(Op::And, &[labelled]);
                if self.symbols.labels.get(&labelled).is_none() {
                    self.symbols.labels.insert(labelled, label);
                    return Ok(labelled);
                }
            }
        }
        if key.text() == ":named" {
            let name = value.ok_or_else(|| key.error("expected a symbol after :named"))?;
            if self.mentions_variable(term) {
                return Err(name.error("a named term may not hold a variable bound outside it"));
            }
            self.introduce(name, Meaning::Label(term))?;
        }
        Ok(term)
    }

    fn mentions_variable(&self, term: TermId) -> bool {
        !self.variables.is_empty() && self.terms.has_variable(term) && {
            let variables: Set<TermId> = self.variables.iter().copied().collect();
            self.terms.subterms(&[term]).iter().any(|subterm| variables.contains(subterm))
        }
    }
}
