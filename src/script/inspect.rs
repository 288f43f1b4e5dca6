//! The commands that ask about a model, a core or the solver.

use super::{Mode, Response, Session};
use crate::budget::Stop;
use crate::model::{Evaluator, Interpretation, Model, Value};
use crate::solver::Reason;
use crate::syntax::print::{self, ValuePrinter};
use crate::syntax::{Error, Meaning, Result, Sexp};
use crate::term::{SortId, TermId};
use crate::tuning::WORK_PER_RESOURCE_UNIT;

const LISTED_QUANTIFIERS: usize = 10;

fn require(enabled: bool, option: &str, command: Sexp) -> Result<()> {
    let name = command.head().unwrap_or_default();
    if enabled {
        Ok(())
    } else {
        Err(command.error(format!("{name} needs (set-option {option} true) first")))
    }
}

fn list(items: impl IntoIterator<Item = impl std::fmt::Display>) -> Response {
    Response::Text(format!("({})", print::spaced(items)))
}

impl Session {
    /// Why the current mode has no `wanted`.
    pub fn lacks(&self, wanted: &str) -> String {
        let cause = match self.mode {
            Mode::Assert => "no check has run since the context last changed",
            Mode::Sat { .. } => "the last check answered sat",
            Mode::Unsat { .. } => "the last check answered unsat",
            Mode::Unknown { .. } => "the last check answered unknown",
        };
        format!("there is no {wanted}: {cause}")
    }

    pub fn printer(&self) -> std::result::Result<ValuePrinter<'_>, String> {
        match &self.mode {
            Mode::Sat { model, standard } => {
                Ok(ValuePrinter { terms: &self.context.terms, model, standard: *standard })
            }
            Mode::Unknown { candidate: Some(model), .. } => Ok(ValuePrinter {
                terms: &self.context.terms,
                model,
                standard: !self.stack.state.has_extensions,
            }),
            _ => Err(self.lacks("model")),
        }
    }

    /// The values of `terms` in `model`; `None` where it does not determine one.
    pub fn evaluate(&self, model: &Model, terms: &[TermId]) -> Result<Vec<Option<Value>>> {
        let budget = self.check_budget();
        let mut evaluator = Evaluator::new(&self.context.terms, model, &budget);
        terms.iter().map(|&term| evaluator.observe(term).map_err(Error::from)).collect()
    }

    pub(super) fn get_model(&self, command: Sexp) -> Result<Response> {
        require(self.options.produce_models, ":produce-models", command)?;
        self.model_text(command).map(Response::Text)
    }

    pub(super) fn model_text(&self, command: Sexp) -> Result<String> {
        let printer = self.printer().map_err(|message| command.error(message))?;
        let ValuePrinter { terms, model, standard } = printer;
        let mut text = String::from("(\n");
        // Sums and quantifiers can tell how large a sort is, so its size is part of their model.
        let mut sizes: Vec<_> = model.sizes.iter().filter(|_| !standard).collect();
        sizes.sort_unstable();
        for (&sort, size) in sizes {
            text +=
                &format!("  ; cardinality of {} is {size}\n", print::sort(terms, sort).replace('\n', " "));
        }
        let instances = self.symbols.instances().filter(|&it| terms.recursion(it).is_none());
        let instances: Vec<_> =
            instances.map(|it| (&*terms.function(it).name, Meaning::Function(it))).collect();
        for (name, meaning) in self.symbols.functions().chain(instances.iter().map(|(name, it)| (*name, it)))
        {
            let (function, arity) = match *meaning {
                Meaning::Constant(function, _) | Meaning::Function(function) => (function, None),
                Meaning::Curried(function, arity) => (function, Some(arity)),
                _ => continue,
            };
            let definition = match (model.canonical_interpretation(terms, function), arity) {
                (Some(Interpretation::Constant(value)), Some(arity)) => {
                    printer.curried_definition(name, &value, terms.function(function).result, arity)
                }
                (Some(interpretation), _) => printer.definition(name, function, &interpretation),
                (None, _) => {
                    return Err(command.error(format!("the model has no value for {}", print::cited(name))));
                }
            };
            text += &format!("  {definition}\n");
        }
        Ok(text + ")")
    }

    pub(super) fn get_value(&mut self, command: Sexp) -> Result<Response> {
        let [_, list] = command.shaped("(get-value (term ...))")?;
        let written: Vec<Sexp> = list.list("a list of terms")?.collect();
        if written.is_empty() {
            return Err(list.expected("at least one term"));
        }
        let values = self.values(command, &written)?;
        Ok(self::list(written.iter().zip(values).map(|(sexp, value)| format!("({sexp} {value})"))))
    }

    /// Z3's `(eval term :option ...)`.
    pub(super) fn eval(&mut self, command: Sexp) -> Result<Response> {
        let term = command.items().nth(1).ok_or_else(|| command.expected("(eval term)"))?;
        Ok(Response::Text(self.values(command, &[term])?.concat()))
    }

    fn values(&mut self, command: Sexp, written: &[Sexp]) -> Result<Vec<String>> {
        require(self.options.produce_models, ":produce-models", command)?;
        self.printer().map_err(|message| command.error(message))?;
        let (terms, values) = self.elaborate(|reader| reader.terms_about_model(written))?;
        if let Mode::Sat { model, .. } | Mode::Unknown { candidate: Some(model), .. } = &mut self.mode {
            values
                .interpret(&self.context.terms, model)
                .map_err(|message| command.items().nth(1).unwrap_or(command).error(message))?;
        }
        let printer = self.printer().map_err(|message| command.error(message))?;
        let mut texts = Vec::new();
        for ((sexp, &term), value) in written.iter().zip(&terms).zip(self.evaluate(printer.model, &terms)?) {
            let value = value
                .ok_or_else(|| sexp.error("the model gives this term no value that Summit can compute"))?;
            texts.push(printer.value(&value, printer.terms.sort_of(term)));
        }
        Ok(texts)
    }

    pub(super) fn get_assignment(&self, command: Sexp) -> Result<Response> {
        require(self.options.produce_assignments, ":produce-assignments", command)?;
        let printer = self.printer().map_err(|message| command.error(message))?;
        let (names, formulas): (Vec<&str>, Vec<TermId>) = (self.symbols.functions())
            .filter_map(|(name, meaning)| match *meaning {
                Meaning::Label(term) if printer.terms.sort_of(term) == SortId::BOOL => Some((name, term)),
                _ => None,
            })
            .unzip();
        let pair = |(name, value): (&str, Option<Value>)| {
            Some(format!("({} {})", print::symbol(name), printer.value(&value?, SortId::BOOL)))
        };
        Ok(list(names.into_iter().zip(self.evaluate(printer.model, &formulas)?).filter_map(pair)))
    }

    pub(super) fn get_unsat_core(&self, command: Sexp) -> Result<Response> {
        require(self.options.produce_unsat_cores, ":produce-unsat-cores", command)?;
        let Mode::Unsat { core, .. } = &self.mode else { return Err(command.error(self.lacks("core"))) };
        let mut unlisted = core.clone();
        let needed = self.stack.labels.iter().filter(|(formula, _)| unlisted.remove(formula));
        Ok(list(needed.map(|(_, label)| print::symbol(label))))
    }

    pub(super) fn get_unsat_assumptions(&self, command: Sexp) -> Result<Response> {
        require(self.options.produce_unsat_assumptions, ":produce-unsat-assumptions", command)?;
        let Mode::Unsat { assumptions, .. } = &self.mode else {
            return Err(command.error(self.lacks("core")));
        };
        Ok(list(assumptions))
    }

    pub(super) fn get_assertions(&self, command: Sexp) -> Result<Response> {
        require(self.options.produce_assertions, ":produce-assertions", command)?;
        Ok(list(&self.stack.texts))
    }

    /// Counters as SMT-LIB attributes. On one thread they are the same in every run of a script.
    pub fn statistics(&self) -> Vec<String> {
        let busiest = self.busiest_quantifiers().map(|pairs| format!(":busiest-quantifiers ({pairs})"));
        self.context.statistics().map(|(name, count)| format!(":{name} {count}")).chain(busiest).collect()
    }

    /// The quantifiers with the most instances, by `:qid` or line, if any has one.
    pub(super) fn busiest_quantifiers(&self) -> Option<String> {
        let busiest = self.context.options.statistics.busiest_quantifiers(LISTED_QUANTIFIERS);
        let pairs = busiest.iter().map(|(name, count)| format!("({} {count})", print::symbol(name)));
        (!busiest.is_empty()).then(|| print::spaced(pairs))
    }

    pub(super) fn get_info(&self, flag: Sexp) -> Result<Response> {
        let value = match &*flag.keyword()?.to_ascii_lowercase() {
            ":name" => print::string("Summit"),
            ":version" => print::string(env!("CARGO_PKG_VERSION")),
            ":authors" => print::string("The Summit developers"),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.stack.depth().to_string(),
            ":rlimit" => self.work.div_ceil(WORK_PER_RESOURCE_UNIT).to_string(),
            ":all-statistics" => return Ok(list(self.statistics())),
            ":reason-unknown" => match &self.mode {
                // Verifiers know this reason by Z3's words.
                Mode::Unknown { reason: Reason::Stopped(Stop::OutOfWork), .. } => {
                    print::string("max. resource limit exceeded")
                }
                Mode::Unknown { reason, .. } => reason.name().into(),
                _ => return Err(flag.error(self.lacks("reason for unknown"))),
            },
            _ => return Ok(Response::Unsupported),
        };
        Ok(list([flag.text(), &value]))
    }
}
