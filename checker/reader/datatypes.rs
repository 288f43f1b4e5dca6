//! Declaring, building and inspecting datatypes.

use super::{Meaning, Reader};
use crate::Result;
use crate::sexp::{Kind, Sexp};
use crate::sorts::{BOOL, Family, Head, Sort};
use crate::terms::{Op, Term, Terms};

impl Terms {
    fn fields(&mut self, sort: Sort, position: usize) -> Result<Vec<Sort>> {
        self.sorts.constructors(sort)?.into_iter().nth(position).ok_or_else(|| "expected a datatype".into())
    }

    pub fn construct(&mut self, sort: Sort, position: usize, args: &[Term]) -> Result<Term> {
        let fields = self.fields(sort, position)?;
        let args = self.fit_all(args, &fields)?;
        self.node(Op::Construct(position), &args, sort)
    }

    pub fn field(&mut self, value: Term, position: usize, field: usize) -> Result<Term> {
        let sort = *self.fields(self[value].sort, position)?.get(field).ok_or("there is no such field")?;
        self.node(Op::Field(position, field), &[value], sort)
    }

    fn update(&mut self, value: Term, position: usize, field: usize, new: Term) -> Result<Term> {
        let sort = self[value].sort;
        let kept = (0..self.fields(sort, position)?.len()).map(|other| self.field(value, position, other));
        let mut fields = kept.collect::<Result<Vec<_>>>()?;
        *fields.get_mut(field).ok_or("there is no such field")? = new;
        let cases =
            [self.node(Op::Is(position), &[value], BOOL)?, self.construct(sort, position, &fields)?, value];
        if self.sorts.constructors(sort)?.len() == 1 { Ok(cases[1]) } else { self.call("ite", &cases) }
    }
}

impl<'a> Reader<'a> {
    /// A sort with `arity` parameters and, so far, no constructor.
    pub(super) fn declare_family(&mut self, name: &Sexp<'a>, arity: usize) -> Result<usize> {
        let sorts = &mut self.terms.sorts;
        let family = sorts.families.len();
        sorts.families.push(Family { arity, constructors: Vec::new() });
        let parameters = (0..arity.min(10_000)).map(|at| sorts.make(Head::Parameter(at), &[]));
        let parameters = parameters.collect::<Result<Vec<_>>>()?;
        let sort = sorts.make(Head::Family(family), &parameters)?;
        self.define_sort(name, arity, sort).map(|()| family)
    }

    /// Each datatype comes with its name, its parameters and its constructors.
    pub(super) fn declare_datatypes(&mut self, all: &[(&Sexp<'a>, &[Sexp<'a>], &[Sexp<'a>])]) -> Result<()> {
        let families = all.iter().map(|(name, parameters, _)| self.declare_family(name, parameters.len()));
        let (families, mut names) = (families.collect::<Result<Vec<_>>>()?, Vec::new());
        let mut all_fields = Vec::new();
        for (&family, &(_, parameters, constructors)) in families.iter().zip(all) {
            for (position, constructor) in constructors.iter().enumerate() {
                let (name, selectors) = constructor.items.split_first().unwrap_or((constructor, &[]));
                names.push((name, Meaning::Constructor(family, position)));
                let mut fields = Vec::new();
                for selector in selectors {
                    let [name, sort] = selector.exactly()?;
                    names.push((name, Meaning::Selector(family, position, fields.len())));
                    // The older form names a datatype of the group without its parameters.
                    let own =
                        all.iter().position(|it| it.0.text == sort.text && it.1.len() == parameters.len());
                    fields.push(match own.and_then(|_| *self.sort_names.get(sort.text)?) {
                        Some((_, sort)) => sort,
                        None => self.sort_over(sort, parameters)?,
                    });
                }
                all_fields.push((family, fields));
            }
        }
        // Only now, so that a datatype which cannot be read is a sort without laws.
        for (family, fields) in all_fields {
            self.terms.sorts.families[family].constructors.push(fields);
        }
        names.into_iter().try_for_each(|(name, meaning)| self.define(name, meaning))
    }

    pub(super) fn construction(
        &mut self,
        family: usize,
        position: usize,
        args: &[Term],
        sort: Option<Sort>,
    ) -> Result<Term> {
        let sorts = &mut self.terms.sorts;
        if let Some(sort) = sort.filter(|&sort| sorts.head(sort) == Head::Family(family)) {
            return self.terms.construct(sort, position, args);
        }
        let Family { arity, constructors } = &self.terms.sorts.families[family];
        let mut actual = vec![None; *arity];
        for (&field, &arg) in constructors[position].iter().zip(args) {
            self.terms.sorts.infer(field, self.terms[arg].sort, &mut actual);
        }
        let actual: Vec<Sort> =
            actual.into_iter().collect::<Option<_>>().ok_or("this constructor needs 'as'")?;
        let sort = self.terms.sorts.make(Head::Family(family), &actual)?;
        self.terms.construct(sort, position, args)
    }

    /// The position of the constructor that `name` is in the datatype of `value`, or of a selector with its field.
    fn part(&self, name: &str, value: Term) -> Option<(usize, Option<usize>)> {
        self.globals.get(name)?.iter().find_map(|meaning| match *meaning {
            Meaning::Constructor(family, position) if self.terms.is(value, Head::Family(family)) => {
                Some((position, None))
            }
            Meaning::Selector(family, position, field) if self.terms.is(value, Head::Family(family)) => {
                Some((position, Some(field)))
            }
            _ => None,
        })
    }

    pub(super) fn tester(&mut self, constructor: &str, args: &[Term]) -> Result<Term> {
        match args.first().and_then(|&value| self.part(constructor, value)) {
            Some((position, None)) if args.len() == 1 => self.terms.node(Op::Is(position), args, BOOL),
            _ => Err(format!("'{constructor}' is no constructor of this argument")),
        }
    }

    /// `((_ word part) args ...)`
    pub(super) fn inspection(&mut self, word: &str, part: &Sexp<'a>, args: &[Term]) -> Result<Term> {
        let is_tuple = |value: Term| self.terms.sorts.is_tuple(self.terms[value].sort);
        match (word, args) {
            ("is", _) => {
                self.tester(part.items.get(usize::from(part.head() == "as")).unwrap_or(part).text, args)
            }
            ("update", &[value, new]) => match self.part(part.symbol()?, value) {
                Some((position, Some(field))) => self.terms.update(value, position, field, new),
                _ => part.fail("expected a selector"),
            },
            ("tuple.select", &[value]) if is_tuple(value) => self.terms.field(value, 0, part.count()?),
            ("tuple.update", &[value, new]) if is_tuple(value) => {
                self.terms.update(value, 0, part.count()?, new)
            }
            _ => Err(format!("wrong arguments for '{word}'")),
        }
    }

    /// A `match`, as conditionals.
    pub(super) fn cases(&mut self, subject: &Sexp<'a>, cases: &Sexp<'a>) -> Result<Term> {
        let value = self.term(subject)?;
        let mut open: Vec<usize> =
            (0..self.terms.sorts.constructors(self.terms[value].sort)?.len()).collect();
        let mut arms = Vec::new();
        for case in cases.list()? {
            let ([pattern, body], outside) = (case.exactly()?, self.bound.len());
            let (name, variables) = pattern.items.split_first().unwrap_or((pattern, &[]));
            let position =
                self.part(name.symbol()?, value).filter(|part| part.1.is_none()).map(|part| part.0);
            match position {
                Some(position)
                    if self.terms.fields(self.terms[value].sort, position)?.len() == variables.len() =>
                {
                    for (field, variable) in variables.iter().enumerate() {
                        let field = self.terms.field(value, position, field)?;
                        self.name(variable.symbol()?, field);
                    }
                }
                None if pattern.kind != Kind::List => self.name(name.text, value),
                _ => return pattern.fail("this pattern does not fit"),
            }
            let (body, before) = (self.term(body)?, open.len());
            self.forget(outside);
            open.retain(|&other| position.is_some_and(|position| position != other));
            arms.extend((open.len() < before).then_some((position.unwrap_or(0), body)));
        }
        let Some((_, last)) = arms.pop().filter(|_| open.is_empty()) else {
            return cases.fail("a case is missing");
        };
        arms.into_iter().try_rfold(last, |rest, (position, body)| {
            let test = self.terms.node(Op::Is(position), &[value], BOOL)?;
            self.terms.built_in("ite", &[test, body, rest], None)
        })
    }
}
