//! The checks of an application's arguments.

use super::{numbers, print, products};
use crate::term::{Args, Sort, SortId, TermId, TermStore};

/// Why an application is ill-formed.
pub struct Mismatch {
    /// The argument to blame, if not the function.
    pub argument: Option<usize>,
    pub message: String,
}

pub type Checked<T> = Result<T, Box<Mismatch>>;

#[cold]
pub fn mismatch<T>(argument: Option<usize>, message: String) -> Checked<T> {
    Err(Box::new(Mismatch { argument, message }))
}

pub struct Call<'a> {
    pub terms: &'a mut TermStore,
    pub name: &'a str,
    /// Each check converts its argument in place, if the sort calls for that.
    pub args: Args,
}

/// `term` at `sort`, which it has or converts to.
#[inline]
pub fn converted(terms: &mut TermStore, term: TermId, sort: SortId) -> Option<TermId> {
    match (terms.sort_of(term), sort) {
        (found, wanted) if found == wanted => Some(term),
        (SortId::INT, SortId::REAL) => Some(numbers::to_real(terms, term)),
        _ => products::uncurried(terms, term, sort),
    }
}

impl<'a> Call<'a> {
    #[inline]
    pub fn new(terms: &'a mut TermStore, name: &'a str, args: &[TermId]) -> Self {
        Call { terms, name, args: Args::from_slice(args) }
    }

    pub fn sort(&self, argument: usize) -> SortId {
        self.terms.sort_of(self.args[argument])
    }

    #[cold]
    pub fn wrong_arity<T>(&self, wanted: &str) -> Checked<T> {
        mismatch(None, format!("{} takes {wanted}, found {}", print::cited(self.name), self.args.len()))
    }

    #[cold]
    pub fn wrong_sort<T>(&self, argument: usize, wanted: &str) -> Checked<T> {
        let (name, found) = (print::cited(self.name), print::sort(self.terms, self.sort(argument)));
        mismatch(
            Some(argument),
            format!("argument {} of {name}: expected {wanted}, found {found}", argument + 1),
        )
    }

    #[inline]
    pub fn exactly(&self, count: usize) -> Checked<()> {
        if self.args.len() == count { Ok(()) } else { self.wrong_arity(&print::counted(count, "argument")) }
    }

    #[inline]
    pub fn at_least(&self, count: usize) -> Checked<()> {
        if self.args.len() >= count {
            return Ok(());
        }
        self.wrong_arity(&format!("at least {}", print::counted(count, "argument")))
    }

    #[inline]
    pub fn expect(&mut self, argument: usize, sort: SortId) -> Checked<()> {
        match converted(self.terms, self.args[argument], sort) {
            Some(term) => self.args[argument] = term,
            None => return self.wrong_sort(argument, &print::sort(self.terms, sort)),
        }
        Ok(())
    }

    /// The arguments from `first` on have one sort: that of the first, or the one that it converts to.
    #[inline]
    pub fn alike(&mut self, first: usize) -> Checked<()> {
        let sort = self.sort(first);
        match (first..self.args.len()).map(|argument| self.sort(argument)).find(|&other| other != sort) {
            None => Ok(()),
            Some(other) if converted(self.terms, self.args[first], other).is_some() => {
                self.rest(first, other)
            }
            Some(_) => self.rest(first, sort),
        }
    }

    /// Every argument from `first` on has `sort`.
    #[inline]
    pub fn rest(&mut self, first: usize, sort: SortId) -> Checked<()> {
        (first..self.args.len()).try_for_each(|argument| self.expect(argument, sort))
    }

    pub fn signature(&mut self, sorts: &[SortId]) -> Checked<()> {
        self.exactly(sorts.len())?;
        sorts.iter().enumerate().try_for_each(|(argument, &sort)| self.expect(argument, sort))
    }

    /// The index and element sorts of an array argument.
    pub fn array(&self, argument: usize) -> Checked<(SortId, SortId)> {
        match *self.terms.sort(self.sort(argument)) {
            Sort::Array { index, element } => Ok((index, element)),
            _ => self.wrong_sort(argument, "an array"),
        }
    }

    /// The argument is an array with elements of `element`.
    pub fn array_of(&mut self, argument: usize, element: SortId) -> Checked<()> {
        let (index, _) = self.array(argument)?;
        let wanted = self.terms.intern_sort(Sort::Array { index, element });
        self.expect(argument, wanted)
    }

    /// The member sort of a set or bag argument.
    pub fn collection(&self, argument: usize, kind: Collection) -> Checked<SortId> {
        match (kind, self.terms.sort(self.sort(argument))) {
            (Collection::Set, &Sort::Set(member)) | (Collection::Bag, &Sort::Bag(member)) => Ok(member),
            (Collection::Set, _) => self.wrong_sort(argument, "a set"),
            (Collection::Bag, _) => self.wrong_sort(argument, "a bag"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    Set,
    Bag,
}
