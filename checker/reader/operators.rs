//! The sorts and meanings of the standard's functions, and of Z3's additions to them.

use crate::Result;
use crate::sorts::{BOOL, Head, INT, REAL, Sort};
use crate::terms::{Op, Term, Terms};

impl Terms {
    pub fn is(&self, term: Term, head: Head) -> bool {
        self.sorts.head(self[term].sort) == head
    }

    pub fn table(&self, term: Term) -> Result<(Sort, Sort)> {
        self.sorts.table(self[term].sort).ok_or_else(|| "expected an array, a set or a bag".into())
    }

    /// `term`, which must have `sort` or be an integer where a real is wanted.
    pub fn fit(&mut self, term: Term, sort: Sort) -> Result<Term> {
        match (self[term].sort, sort) {
            (found, wanted) if found == wanted => Ok(term),
            (INT, REAL) => self.call("to_real", &[term]),
            _ => Err("a term has the wrong sort".into()),
        }
    }

    pub fn fit_all(&mut self, args: &[Term], sorts: &[Sort]) -> Result<Vec<Term>> {
        if args.len() != sorts.len() {
            return Err(format!("expected {} arguments, found {}", sorts.len(), args.len()));
        }
        args.iter().zip(sorts).map(|(&arg, &sort)| self.fit(arg, sort)).collect()
    }

    /// Gives all arguments `sort`, or the reals if one has them.
    fn alike(&mut self, args: &[Term], sort: Sort) -> Result<Vec<Term>> {
        let is_real = sort == INT && args.iter().any(|&arg| self[arg].sort == REAL);
        self.fit_all(args, &vec![if is_real { REAL } else { sort }; args.len()])
    }

    fn left_fold(&mut self, name: &'static str, args: &[Term]) -> Result<Term> {
        args[1..].iter().try_fold(args[0], |left, &right| self.call(name, &[left, right]))
    }

    fn chain(&mut self, name: &'static str, args: &[Term], is_flipped: bool) -> Result<Term> {
        let (first, second) = (usize::from(is_flipped), usize::from(!is_flipped));
        let links = args.windows(2).map(|pair| self.call(name, &[pair[first], pair[second]]));
        let links = links.collect::<Result<Vec<_>>>()?;
        if let [only] = links[..] { Ok(only) } else { self.call("and", &links) }
    }

    /// Takes an index off the front of `args`. A tuple may be given field by field.
    fn index(&mut self, sort: Sort, args: &mut &[Term]) -> Result<Term> {
        let fields = self.sorts.arguments(sort).len();
        let is_spread = self.sorts.is_tuple(sort) && fields > 1 && self[args[0]].sort != sort;
        let (taken, rest) = args.split_at(if is_spread { fields.min(args.len()) } else { 1 });
        *args = rest;
        if is_spread { self.construct(sort, 0, taken) } else { self.fit(taken[0], sort) }
    }

    pub fn select(&mut self, mut array: Term, mut args: &[Term]) -> Result<Term> {
        while !args.is_empty() {
            let index = self.index(self.table(array)?.0, &mut args)?;
            array = self.read(array, index)?;
        }
        Ok(array)
    }

    pub fn operator(&mut self, name: &str, args: &[Term]) -> Result<Term> {
        const AS_THEY_ARE: [&str; 13] =
            ["and", "or", "xor", "+", "*", "-", "div", "mod", "/", "<", "<=", "=", "distinct"];
        let wanted = match name {
            "not" | "and" | "or" | "xor" | "=>" | "implies" | "iff" => BOOL,
            "/" | "to_real" | "to_int" | "is_int" => REAL,
            "+" | "*" | "-" | "div" | "mod" | "rem" | "abs" | "<" | "<=" | ">" | ">=" => INT,
            "=" | "distinct" if !args.is_empty() => self[args[0]].sort,
            _ => return Err(format!("unknown function '{name}', or wrong arguments for it")),
        };
        let args = self.alike(args, wanted)?;
        let is_whole = args.iter().all(|&arg| self[arg].sort == INT);
        let standard = AS_THEY_ARE.into_iter().find(|&known| known == name).unwrap_or_default();
        match (name, &args[..]) {
            ("not", &[p]) => self.not(p),
            ("and" | "or", _) | ("+" | "*", [_, ..]) | ("-", [_]) | ("distinct", [_, _, ..]) => {
                self.call(standard, &args)
            }
            ("xor" | "-" | "/", [_, _, ..]) => self.left_fold(standard, &args),
            ("div", [_, _, ..]) | ("mod", [_, _]) if is_whole => self.left_fold(standard, &args),
            ("=>" | "implies", [premises @ .., _, last]) => args[..=premises.len()]
                .iter()
                .try_rfold(*last, |rest, &premise| self.call("=>", &[premise, rest])),
            ("=" | "iff", [_, _, ..]) => self.chain("=", &args, false),
            ("<" | "<=", [_, _, ..]) => self.chain(standard, &args, false),
            (">", [_, _, ..]) => self.chain("<", &args, true),
            (">=", [_, _, ..]) => self.chain("<=", &args, true),
            ("abs", &[x]) => self.signed_as(x, x),
            ("rem", &[_, divisor]) if is_whole => {
                let remainder = self.call("mod", &args)?;
                self.signed_as(remainder, divisor)
            }
            ("to_real", &[x]) => Ok(x),
            ("to_int", [_]) => self.call("to_int", &args),
            ("is_int", &[x]) => {
                let floor = self.call("to_int", &args)?;
                let floor = self.call("to_real", &[floor])?;
                self.call("=", &[floor, x])
            }
            _ => Err(format!("wrong arguments for '{name}'")),
        }
    }

    /// `value`, negated if `sign` is negative.
    fn signed_as(&mut self, value: Term, sign: Term) -> Result<Term> {
        let zero = self.zero(self[sign].sort)?;
        let cases = [self.call("<=", &[zero, sign])?, value, self.call("-", &[value])?];
        self.call("ite", &cases)
    }

    /// `sort` is what `as` says of the result.
    pub fn built_in(&mut self, name: &str, args: &[Term], sort: Option<Sort>) -> Result<Term> {
        let is_array = |term: Term| self.is(term, Head::Array);
        match (name, args) {
            ("true", []) => self.call("true", &[]),
            ("false", []) => self.call("false", &[]),
            ("ite" | "if", &[condition, then, otherwise]) => {
                let branches = self.alike(&[then, otherwise], self[then].sort)?;
                let condition = self.fit(condition, BOOL)?;
                self.call("ite", &[condition, branches[0], branches[1]])
            }
            ("select" | "@", [array, _, ..]) if is_array(*array) => self.select(*array, &args[1..]),
            ("store", [array, _, _, ..]) if is_array(*array) => {
                let ((index, element), mut rest) = (self.table(*array)?, &args[1..]);
                let index = self.index(index, &mut rest)?;
                let element = self.fit_all(rest, &[element])?[0];
                self.call("store", &[*array, index, element])
            }
            ("tuple" | "tuple.unit", _) => {
                let fields: Vec<Sort> = args.iter().map(|&arg| self[arg].sort).collect();
                let sort = self.sorts.tuple(&fields)?;
                self.construct(sort, 0, args)
            }
            _ => self.collection_operator(name, args, sort)?.map_or_else(|| self.operator(name, args), Ok),
        }
    }

    pub fn indexed(&mut self, name: &str, indices: &[Term], args: &[Term]) -> Result<Term> {
        let (zero, one) = (self.zero(INT)?, self.numeral("1")?);
        let (bound, weights) = match (name, indices, args) {
            _ if indices.iter().any(|&index| !matches!(self[index].op, Op::Numeral(_))) => {
                return Err("an index must be a numeral".into());
            }
            ("divisible", &[divisor], &[x]) => {
                let remainder = self.operator("mod", &[x, divisor])?;
                return self.call("=", &[remainder, zero]);
            }
            ("at-most" | "at-least", &[bound], _) => (bound, vec![one; args.len()]),
            ("pble" | "pbge" | "pbeq", [bound, weights @ ..], _) => (*bound, weights.to_vec()),
            _ => return Err(format!("unknown indexed function '{name}'")),
        };
        let mut summands = vec![zero];
        for (flag, weight) in self.fit_all(args, &vec![BOOL; weights.len()])?.into_iter().zip(weights) {
            summands.push(self.or_zero(flag, weight)?);
        }
        let count = self.call("+", &summands)?;
        match name {
            "at-most" | "pble" => self.call("<=", &[count, bound]),
            "at-least" | "pbge" => self.call("<=", &[bound, count]),
            _ => self.call("=", &[count, bound]),
        }
    }
}
