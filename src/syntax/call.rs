//! The checks of an application's arguments.

use super::print;
use super::sorts::check_member_sort;
use crate::term::{Sort, SortId, TermId, TermStore};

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
    pub args: &'a [TermId],
}

impl Call<'_> {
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
    pub fn expect(&self, argument: usize, sort: SortId) -> Checked<()> {
        if self.sort(argument) == sort {
            Ok(())
        } else {
            self.wrong_sort(argument, &print::sort(self.terms, sort))
        }
    }

    /// Every argument from `first` on has `sort`.
    #[inline]
    pub fn rest(&self, first: usize, sort: SortId) -> Checked<()> {
        (first..self.args.len()).try_for_each(|argument| self.expect(argument, sort))
    }

    pub fn signature(&self, sorts: &[SortId]) -> Checked<()> {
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

    /// The index sort of an array argument that can be summed, with elements of `element`.
    pub fn summable(&mut self, argument: usize, element: SortId) -> Checked<SortId> {
        let (index, _) = self.array(argument)?;
        let wanted = self.terms.intern_sort(Sort::Array { index, element });
        self.expect(argument, wanted)?;
        self.member_sort(argument, index)
    }

    pub fn member_sort(&self, argument: usize, sort: SortId) -> Checked<SortId> {
        check_member_sort(self.terms, sort).or_else(|message| mismatch(Some(argument), message))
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
