//! The meaning of sums, sets and bags: each operator is given by its element at an index.

use std::collections::HashMap;

use crate::Result;
use crate::sorts::{BOOL, Head, INT, REAL, Sort};
use crate::terms::{Op, Term, Terms};

fn usual_spelling(name: &str) -> &str {
    match name {
        "emptyset" => "set.empty",
        "univset" => "set.universe",
        "singleton" => "set.singleton",
        "insert" => "set.insert",
        "union" => "set.union",
        "set.intersect" | "intersection" => "set.inter",
        "set.difference" | "setminus" => "set.minus",
        "subset" => "set.subset",
        "set.in" | "member" => "set.member",
        "set.size" | "card" => "set.card",
        "complement" => "set.complement",
        _ => name,
    }
}

impl Terms {
    /// `None` if there is no such operator for such arguments.
    pub fn collection_operator(
        &mut self,
        written: &str,
        args: &[Term],
        sort: Option<Sort>,
    ) -> Result<Option<Term>> {
        let name = usual_spelling(written);
        let (prefix, verb) = name.split_once('.').unwrap_or_default();
        let kind = if prefix == "set" { Head::Set } else { Head::Bag };
        let table = |term: Term| self.sorts.table(self[term].sort).filter(|_| self.is(term, Head::Array));
        let (first, last) = (args.first().and_then(|&it| table(it)), args.last().copied());
        let result = sort.and_then(|sort| Some((sort, self.sorts.head(sort), self.sorts.table(sort)?)));
        let term = match (name, args, first, result) {
            ("const", &[value], _, Some((_, Head::Array, (index, element)))) => {
                self.tabulate(Head::Array, index, |terms, _| terms.fit(value, element))
            }
            ("set.empty" | "bag.empty", [], _, Some((_, _, (index, _)))) => self.empty(kind, index),
            ("set.universe", [], _, Some((sort, Head::Set, _))) => self.node(Op::Universe, &[], sort),
            ("array.sum", _, Some((index, INT | REAL)), _) | ("array.count", _, Some((index, BOOL)), _) => {
                match *args {
                    [array] => self.sum(index, false, |terms, i| terms.read(array, i)),
                    [array, low, high] if [index, self[low].sort, self[high].sort] == [INT; 3] => {
                        self.sum_over_range(array, low, high)
                    }
                    _ => return Ok(None),
                }
            }
            ("int.star-contains", [_, _, ..], ..) => self.power(Op::Star, args, args.len() - 1),
            ("int.power-contains", [_, _, _, ..], ..) => self.power(Op::Power, args, args.len() - 2),
            ("set.singleton", &[member], ..) => self.singleton(member),
            ("set.range", &[low, high], ..) if [self[low].sort, self[high].sort] == [INT; 2] => {
                self.tabulate(Head::Set, INT, |terms, i| terms.operator("<=", &[low, i, high]))
            }
            ("bag", &[member, count], ..) if self[count].sort == INT => {
                self.tabulate(Head::Bag, self[member].sort, |terms, i| {
                    let (here, count) = (terms.call("=", &[i, member])?, terms.positive_part(count)?);
                    terms.or_zero(here, count)
                })
            }
            ("set.from-array", &[array], Some((index, BOOL)), _) => self.collect(kind, index, array),
            ("bag.from-array", &[array], Some((index, INT)), _) => self.collect(kind, index, array),
            (_, _, Some((index, BOOL)), _) if prefix == "set" && !written.contains('.') => {
                return self.on_predicates(verb, index, args);
            }
            _ => match last.filter(|&last| matches!(prefix, "set" | "bag") && self.is(last, kind)) {
                Some(last) => return self.on_collection(kind, verb, &args[..args.len() - 1], last),
                None => return Ok(None),
            },
        };
        term.map(Some)
    }

    fn on_collection(
        &mut self,
        kind: Head,
        verb: &str,
        before: &[Term],
        subject: Term,
    ) -> Result<Option<Term>> {
        let ((index, _), sort, one) = (self.table(subject)?, self[subject].sort, self.numeral("1")?);
        let are_alike = before.iter().all(|&other| self[other].sort == sort);
        let term = match (kind, verb, before) {
            (Head::Set, "member", &[member]) | (Head::Bag, "count", &[member]) => {
                self.select(subject, &[member])
            }
            (Head::Bag, "member", &[member]) => {
                let count = self.select(subject, &[member])?;
                self.call("<=", &[one, count])
            }
            (_, "card", []) => self.size(subject),
            (_, "choose", []) => self.node(Op::Choose, &[subject], index),
            (Head::Set, "is_singleton", []) => {
                let size = self.size(subject)?;
                self.call("=", &[size, one])
            }
            (Head::Set, "is_empty", []) => {
                let empty = self.empty(kind, index)?;
                self.call("=", &[subject, empty])
            }
            (Head::Set, "subset", &[part]) | (Head::Bag, "subbag", &[part]) if are_alike => {
                self.inclusion(part, subject)
            }
            (Head::Set, "complement", []) => {
                let universe = self.node(Op::Universe, &[], sort)?;
                self.combine("minus", universe, subject)
            }
            (Head::Set, "insert", [_, ..]) => before.iter().try_rfold(subject, |set, &member| {
                let member = self.fit(member, index)?;
                let singleton = self.singleton(member)?;
                self.combine("union", singleton, set)
            }),
            (Head::Bag, "setof", []) => self.tabulate(kind, index, |terms, i| {
                let count = terms.read(subject, i)?;
                let is_member = terms.call("<=", &[one, count])?;
                terms.weight(is_member)
            }),
            (_, "filter" | "all" | "some", &[predicate]) => {
                let kept = self.tabulate(kind, index, |terms, i| {
                    let (passes, element) = (terms.select(predicate, &[i])?, terms.read(subject, i)?);
                    let passes = terms.fit(passes, BOOL)?;
                    if kind == Head::Set {
                        terms.call("and", &[passes, element])
                    } else {
                        terms.or_zero(passes, element)
                    }
                })?;
                match verb {
                    "filter" => Ok(kept),
                    "all" => self.call("=", &[kept, subject]),
                    _ => self.empty(kind, index).and_then(|empty| self.differ(kept, empty)),
                }
            }
            (_, "map", &[function]) => self.image(kind, function, subject),
            (_, "fold", &[function, start]) => self.fold(function, start, subject),
            (_, _, [first, rest @ ..]) if are_alike => {
                rest.iter().chain([&subject]).try_fold(*first, |left, &right| self.combine(verb, left, right))
            }
            _ => return Ok(None),
        };
        term.map(Some)
    }

    fn combine(&mut self, verb: &str, left: Term, right: Term) -> Result<Term> {
        let (kind, zero) = (self.sorts.head(self[left].sort), self.zero(INT)?);
        self.tabulate(kind, self.table(left)?.0, |terms, i| {
            let (a, b) = (terms.read(left, i)?, terms.read(right, i)?);
            match (kind, verb) {
                (Head::Set, "union") => terms.call("or", &[a, b]),
                (Head::Set, "inter") => terms.call("and", &[a, b]),
                (Head::Set, "minus") => terms.not(b).and_then(|absent| terms.call("and", &[a, absent])),
                (Head::Bag, "union_disjoint") => terms.call("+", &[a, b]),
                (Head::Bag, "union_max") => {
                    terms.call("<=", &[a, b]).and_then(|less| terms.call("ite", &[less, b, a]))
                }
                (Head::Bag, "inter_min") => {
                    terms.call("<=", &[a, b]).and_then(|less| terms.call("ite", &[less, a, b]))
                }
                (Head::Bag, "difference_subtract") => {
                    terms.call("-", &[a, b]).and_then(|gap| terms.positive_part(gap))
                }
                (Head::Bag, "difference_remove") => {
                    terms.call("=", &[b, zero]).and_then(|absent| terms.or_zero(absent, a))
                }
                _ => Err(format!("unknown operator '{verb}' on sets or bags")),
            }
        })
    }

    /// Z3's set operators on Boolean arrays.
    fn on_predicates(&mut self, verb: &str, index: Sort, args: &[Term]) -> Result<Option<Term>> {
        let element = |terms: &mut Terms, i: Term, connective: &str| {
            let mut reads =
                args.iter().map(|&array| terms.select(array, &[i])).collect::<Result<Vec<_>>>()?;
            for read in reads.iter_mut().skip(1).filter(|_| verb == "minus") {
                *read = terms.operator("not", &[*read])?;
            }
            terms.operator(connective, &reads)
        };
        let connective = match verb {
            "subset" if args.len() == 2 => {
                return self.for_all(index, |terms, i| element(terms, i, "=>")).map(Some);
            }
            "complement" => "not",
            "union" => "or",
            "inter" | "minus" => "and",
            _ => return Ok(None),
        };
        self.tabulate(Head::Array, index, |terms, i| element(terms, i, connective)).map(Some)
    }

    fn positive_part(&mut self, count: Term) -> Result<Term> {
        let zero = self.zero(INT)?;
        let is_positive = self.call("<", &[zero, count])?;
        self.or_zero(is_positive, count)
    }

    fn empty(&mut self, kind: Head, index: Sort) -> Result<Term> {
        self.tabulate(
            kind,
            index,
            |terms, _| if kind == Head::Set { terms.call("false", &[]) } else { terms.zero(INT) },
        )
    }

    fn singleton(&mut self, member: Term) -> Result<Term> {
        self.tabulate(Head::Set, self[member].sort, |terms, i| terms.call("=", &[i, member]))
    }

    fn size(&mut self, collection: Term) -> Result<Term> {
        self.sum(self.table(collection)?.0, true, |terms, i| terms.read(collection, i))
    }

    pub fn inclusion(&mut self, part: Term, whole: Term) -> Result<Term> {
        let (index, element) = self.table(part)?;
        self.for_all(index, |terms, i| {
            let elements = [terms.read(part, i)?, terms.read(whole, i)?];
            terms.call(if element == BOOL { "=>" } else { "<=" }, &elements)
        })
    }

    /// It stays opaque, so that every term of a set's or a bag's sort is finite, whatever it is built from.
    fn collect(&mut self, kind: Head, index: Sort, array: Term) -> Result<Term> {
        let size = self.sum(index, false, |terms, i| {
            let element = terms.read(array, i)?;
            if kind == Head::Set { Ok(element) } else { terms.positive_part(element) }
        })?;
        let sort = self.sorts.make(kind, &[index])?;
        self.node(Op::Collect, &[size], sort)
    }

    pub fn comprehension(
        &mut self,
        mut variables: Vec<Term>,
        mut condition: Term,
        mut member: Term,
    ) -> Result<Term> {
        let index = self[member].sort;
        if !variables.contains(&member) {
            let image = self.variable(index)?;
            let equation = self.call("=", &[image, member])?;
            (condition, member) = (self.call("and", &[condition, equation])?, image);
        }
        variables.retain(|&variable| variable != member);
        let condition =
            variables.iter().try_rfold(condition, |body, &variable| self.exists(variable, body))?;
        let predicate =
            self.tabulate(Head::Array, index, |terms, i| terms.substitute(condition, &[member], &[i]))?;
        self.collect(Head::Set, index, predicate)
    }

    fn image(&mut self, kind: Head, function: Term, source: Term) -> Result<Term> {
        let (index, _) = self.table(source)?;
        self.tabulate(kind, self.table(function)?.1, |terms, y| {
            let arrives = |terms: &mut Terms, x: Term| {
                let (element, image) = (terms.read(source, x)?, terms.select(function, &[x])?);
                let hits = terms.call("=", &[image, y])?;
                if kind == Head::Set {
                    terms.call("and", &[element, hits])
                } else {
                    terms.or_zero(hits, element)
                }
            };
            if kind == Head::Bag {
                return terms.sum(index, true, arrives);
            }
            let x = terms.variable(index)?;
            arrives(terms, x).and_then(|body| terms.exists(x, body))
        })
    }

    /// A fold whose function adds a term of the member to the accumulator.
    fn fold(&mut self, function: Term, start: Term, source: Term) -> Result<Term> {
        let sort = self.sorts.table(self.table(function)?.1).map_or(BOOL, |(total, _)| total);
        let sum = self.sum(self.table(source)?.0, true, |terms, member| {
            let (total, zero) = (terms.variable(sort)?, terms.zero(sort)?);
            let step = terms.select(function, &[member, total])?;
            if [terms[zero].sort, terms[step].sort] != [sort; 2] || terms.slope(step, total) != Some(1) {
                return Err("only a fold that adds has a meaning here".into());
            }
            let (summand, element) =
                (terms.substitute(step, &[total], &[zero])?, terms.read(source, member)?);
            if terms[element].sort == BOOL {
                terms.or_zero(element, summand)
            } else {
                terms.operator("*", &[element, summand])
            }
        })?;
        let start = self.fit(start, sort)?;
        self.call("+", &[start, sum])
    }

    /// The `c` for which `term` is plainly `c * variable` plus something without the variable.
    fn slope(&self, term: Term, variable: Term) -> Option<i64> {
        let mut slopes: HashMap<Term, i64> = HashMap::from([(variable, 1)]);
        let varies = |free: &[Term]| free.contains(&variable);
        for part in self.subterms(&[term], |node| varies(&node.free)) {
            if part != variable && varies(&self[part].free) {
                let of: Vec<i64> =
                    self[part].args.iter().map(|arg| slopes.get(arg).copied().unwrap_or(0)).collect();
                let slope = match (&self[part].op, &of[..]) {
                    (Op::Standard("+"), _) => of.iter().try_fold(0, |sum: i64, &it| sum.checked_add(it))?,
                    (Op::Standard("-"), &[a, b]) => a.checked_sub(b)?,
                    (Op::Standard("ite"), &[0, a, b]) if a == b => a,
                    _ => return None,
                };
                slopes.insert(part, slope);
            }
        }
        slopes.get(&term).copied()
    }

    fn power(&mut self, op: Op, args: &[Term], dimension: usize) -> Result<Term> {
        let mut sorts = vec![INT; args.len()];
        sorts[0] = self.sorts.curried(&vec![INT; dimension], BOOL)?;
        let args = self.fit_all(args, &sorts)?;
        self.node(op, &args, BOOL)
    }
}
