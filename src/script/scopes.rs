//! The assertion stack, as far as a script can see it.

use super::labels::Labelled;
use super::{Mode, Session};
use crate::budget::Stop;
use crate::solver::Reason;
use crate::syntax::Mark;
use crate::term::TermId;

const DEEPEST_STACK: usize = 1_000_000;

/// What is known of the assertions in scope.
#[derive(Clone, Default)]
pub(super) struct State {
    pub has_extensions: bool,
    /// A constraint was rejected, so a model proves nothing.
    pub lost_constraint: Option<Reason>,
    /// A recursive definition may have no solution, so a model proves nothing.
    pub has_doubtful_definition: bool,
}

/// What `pop` returns to.
struct Scope {
    state: State,
    symbols: Mark,
    formulas: usize,
    labelled: usize,
    labels: usize,
    texts: usize,
}

#[derive(Default)]
pub(super) struct Stack {
    pub state: State,
    pub formulas: Vec<TermId>,
    pub labelled: Vec<Labelled>,
    /// The assertions that can be in a core.
    pub labels: Vec<(TermId, String)>,
    /// The assertions as written, for `get-assertions`.
    pub texts: Vec<String>,
    scopes: Vec<Scope>,
}

impl Stack {
    pub fn doubt_definitions(&mut self, in_every_scope: bool) {
        self.state.has_doubtful_definition = true;
        self.scopes.iter_mut().for_each(|scope| scope.state.has_doubtful_definition |= in_every_scope);
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }
}

impl Session {
    pub fn assert(&mut self, mut formula: TermId, label: Option<&str>) {
        if self.symbols.has_labels()
            && let Some((labelled, image)) = Labelled::new(&mut self.context.terms, &self.symbols, formula)
        {
            self.stack.labelled.push(labelled);
            formula = image;
        }
        let label = label.filter(|_| self.options.produce_unsat_cores);
        self.context.assert(formula, label.is_some());
        self.stack.labels.extend(label.map(|label| (formula, label.into())));
        self.stack.formulas.push(formula);
        self.stack.state.has_extensions |= self.context.terms.has_extension(formula);
        self.mode = Mode::Assert;
    }

    pub(super) fn lose_constraint(&mut self, cause: Option<Stop>) {
        self.stack
            .state
            .lost_constraint
            .get_or_insert(cause.map_or(Reason::Incomplete(None), Reason::Stopped));
    }

    pub fn push(&mut self, count: u64) -> Result<(), String> {
        if count > (DEEPEST_STACK - self.stack.depth()) as u64 {
            return Err(format!("at most {DEEPEST_STACK} scopes may be open"));
        }
        for _ in 0..count {
            let Stack { state, formulas, labelled, labels, texts, scopes } = &mut self.stack;
            scopes.push(Scope {
                state: state.clone(),
                symbols: self.symbols.mark(),
                formulas: formulas.len(),
                labelled: labelled.len(),
                labels: labels.len(),
                texts: texts.len(),
            });
            self.context.push();
        }
        self.mode = Mode::Assert;
        Ok(())
    }

    pub fn pop(&mut self, count: u64) -> Result<(), String> {
        let open = self.stack.depth();
        if count > open as u64 {
            return Err(format!(
                "cannot pop {count} of {}",
                crate::syntax::print::counted(open, "open scope")
            ));
        }
        for scope in self.stack.scopes.split_off(open - count as usize).into_iter().rev() {
            self.context.pop();
            if self.stack.state.has_doubtful_definition {
                self.context.forget_lemmas();
            }
            self.stack.state = scope.state;
            self.stack.formulas.truncate(scope.formulas);
            self.stack.labelled.truncate(scope.labelled);
            self.stack.labels.truncate(scope.labels);
            self.stack.texts.truncate(scope.texts);
            self.forget_names(scope.symbols);
        }
        self.tidy();
        Ok(())
    }

    pub(super) fn reset_assertions(&mut self) {
        self.context.reset_assertions();
        let is_doubtful = self.options.global_declarations && self.stack.state.has_doubtful_definition;
        self.stack = Stack::default();
        self.stack.state.has_doubtful_definition = is_doubtful;
        self.forget_names(Mark::default());
        self.tidy();
    }

    pub(super) fn reset(&mut self) {
        self.certificates.forget_terms();
        let certificates = std::mem::take(&mut self.certificates);
        *self = Session {
            resets: self.resets + 1,
            errors: self.errors,
            certificates,
            ..Session::new(self.settings.clone())
        };
    }

    fn forget_names(&mut self, mark: Mark) {
        if !self.options.global_declarations {
            self.symbols.truncate(mark);
        }
    }

    fn tidy(&mut self) {
        self.mode = Mode::Assert;
        if self.settings.owns_terms {
            let before = self.context.terms.term_count();
            self.context.collect_garbage();
            if self.context.terms.term_count() < before {
                self.certificates.forget_terms();
            }
            if self.settings.memory.is_some() {
                self.give_back(before.saturating_sub(self.context.terms.term_count()));
            }
        }
    }
}
