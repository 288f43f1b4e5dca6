//! Terms as the obligations have them: a set or a bag is an array, and whatever binds a variable is a constant.

use crate::base::{Map, Set, deep};
use crate::term::{Args, BagOp, Binders, FunId, Op, SetOp, Sort, SortId, TermId, TermStore};

#[derive(Default)]
pub struct Ground {
    pub binders: Binders,
    /// The script's term for each constant that stands for one.
    pub origins: Map<TermId, TermId>,
    /// The reads of bags, which every obligation knows to be natural.
    pub counts: Set<TermId>,
    /// For each count in the image of a bag: its sum, and the size of that bag.
    pub preimages: Map<TermId, [TermId; 2]>,
    /// The constant in place of each sealed table.
    seals: Map<TermId, TermId>,
    cursors: Map<SortId, TermId>,
    /// The variable that `spelling` binds.
    variables: Map<SortId, TermId>,
    constants: Map<TermId, TermId>,
    symbols: Map<(Op, SortId), FunId>,
    meanings: Map<FunId, Op>,
    images: Map<TermId, TermId>,
    lifted: Map<TermId, TermId>,
    reads: Map<(TermId, TermId), TermId>,
    lambdas: Map<TermId, bool>,
}

pub fn is_table(terms: &TermStore, term: TermId) -> bool {
    terms.sort(terms.sort_of(term)).as_array().is_some()
}

pub fn index_sort(terms: &TermStore, table: TermId) -> SortId {
    terms.array_sorts(terms.sort_of(table)).0
}

/// The read of an array, a set or a bag, as a script writes it.
pub fn written_read(terms: &mut TermStore, table: TermId, index: TermId) -> TermId {
    match terms.sort(terms.sort_of(table)) {
        Sort::Set(_) => terms.node(Op::Set(SetOp::Member), &[index, table]),
        Sort::Bag(_) => terms.node(Op::Bag(BagOp::Count), &[index, table]),
        _ => terms.node(Op::Select, &[table, index]),
    }
}

/// The table that `table` differs from at one index only, by its form, and that index.
pub fn written_point(terms: &TermStore, table: TermId) -> Option<(TermId, TermId)> {
    let args = terms.args(table);
    let beside = |at: usize| {
        let is_point = matches!(terms.op(args[at]), Op::Set(SetOp::Singleton) | Op::Bag(BagOp::Make));
        is_point.then(|| (args[1 - at], terms.args(args[at])[0]))
    };
    match terms.op(table) {
        Op::Store => Some((args[0], args[1])),
        Op::Set(SetOp::Minus) | Op::Bag(BagOp::DifferenceSubtract) => beside(1),
        Op::Set(SetOp::Union) | Op::Bag(BagOp::UnionDisjoint) => beside(1).or(beside(0)),
        _ => None,
    }
}

fn lower_sort(terms: &mut TermStore, sort: SortId) -> SortId {
    let Some((index, element)) = terms.sort(sort).as_array() else { return sort };
    let (index, element) = deep(|| (lower_sort(terms, index), lower_sort(terms, element)));
    terms.intern_sort(Sort::Array { index, element })
}

pub fn or_zero(terms: &mut TermStore, condition: TermId, value: TermId) -> TermId {
    let zero = terms.zero(terms.sort_of(value));
    terms.ite(condition, value, zero)
}

pub fn weight(terms: &mut TermStore, element: TermId) -> TermId {
    if terms.sort_of(element) == SortId::BOOL { or_zero(terms, element, TermId::ONE) } else { element }
}

pub fn positive_part(terms: &mut TermStore, count: TermId) -> TermId {
    let is_positive = terms.lt(TermId::ZERO, count);
    or_zero(terms, is_positive, count)
}

impl Ground {
    /// The constant that stands for an arbitrary index of a sort.
    pub fn cursor(&mut self, terms: &mut TermStore, sort: SortId) -> TermId {
        *self.cursors.entry(sort).or_insert_with(|| {
            let cursor = terms.fresh(sort);
            self.binders.treat_as_free(cursor);
            cursor
        })
    }

    /// Forgets how an updated table is made, but for the cell that it writes. That only loses knowledge, and
    /// keeps a read from reaching down a chain. It must come before the table is lowered.
    pub fn seal(&mut self, terms: &mut TermStore, table: TermId) {
        if !self.seals.contains_key(&table)
            && (terms.op(table) == Op::Ite || written_point(terms, table).is_some())
        {
            let constant = self.stand_in(terms, table);
            self.seals.insert(table, constant);
            // An obligation does not tie the reads of a lambda to the constant that it is in an equation.
            if !self.hides_lambda(terms, table) {
                self.images.insert(table, constant);
            }
        }
    }

    pub fn has_seals(&self) -> bool {
        !self.seals.is_empty()
    }

    /// One term for all sums that the checker takes for one because they differ only in their variable.
    pub fn spelling(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        let (op, mut args) = (terms.op(term), terms.copy_args(term));
        if !matches!(op, Op::Sum | Op::Count) {
            return term;
        }
        let sort = index_sort(terms, args[0]);
        let variable = *self.variables.entry(sort).or_insert_with(|| terms.variable("i", sort));
        let element = match terms.op(args[0]) {
            Op::Lambda => self.open(terms, args[0], variable),
            _ => written_read(terms, args[0], variable),
        };
        args[0] = terms.node(Op::Lambda, &[variable, element]);
        terms.node(op, &args)
    }

    pub fn lower(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        if let Some(&image) = self.images.get(&term) {
            return image;
        }
        let image = deep(|| self.lower_once(terms, term));
        self.images.insert(term, image);
        image
    }

    fn lower_once(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        let (op, args, sort) = (terms.op(term), terms.copy_args(term), terms.sort_of(term));
        match op {
            Op::Select => return self.read(terms, args[0], args[1]),
            Op::Set(SetOp::Member) | Op::Bag(BagOp::Count) => return self.read(terms, args[1], args[0]),
            Op::Guided => return self.lower(terms, args[0]),
            Op::Set(SetOp::Choose) | Op::Bag(BagOp::Choose) => {}
            _ if op.is_collection() || op.is_quantifier() || matches!(op, Op::ConstArray(_)) => {
                return self.opaque(terms, term);
            }
            _ => {}
        }
        let images: Args = args.iter().map(|&arg| self.lower(terms, arg)).collect();
        let is_lowered = |terms: &mut TermStore| {
            lower_sort(terms, sort) != sort
                || args.iter().zip(&images).any(|(&a, &b)| terms.sort_of(a) != terms.sort_of(b))
        };
        match op {
            Op::Apply(function) if terms.recursion(function).is_none() && !is_lowered(terms) => {
                terms.node(op, &images)
            }
            Op::Apply(_) | Op::Set(_) | Op::Bag(_) => {
                let key = (op, args.first().map_or(sort, |&arg| terms.sort_of(arg)));
                let symbol = *self.symbols.entry(key).or_insert_with(|| {
                    let parameters: Vec<SortId> = images.iter().map(|&it| terms.sort_of(it)).collect();
                    let result = lower_sort(terms, sort);
                    terms.declare("", &parameters, result)
                });
                self.meanings.insert(symbol, op);
                terms.node(Op::Apply(symbol), &images)
            }
            Op::Distinct if is_table(terms, args[0]) => {
                let pairs =
                    (0..images.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
                let differences: Vec<TermId> =
                    pairs.map(|(a, b)| terms.differ(images[a], images[b])).collect();
                terms.and(&differences)
            }
            _ if args.is_empty() && !matches!(op, Op::And | Op::Or) => term,
            _ => terms.build(op, &images),
        }
    }

    fn opaque(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        let spelling = self.spelling(terms, term);
        let constant = self.constants.get(&spelling).copied().unwrap_or_else(|| self.stand_in(terms, term));
        self.constants.insert(spelling, constant);
        constant
    }

    fn stand_in(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        let sort = lower_sort(terms, terms.sort_of(term));
        let constant = terms.fresh(sort);
        self.origins.insert(constant, term);
        constant
    }

    /// A term of the script's language that is lowered to `term`, or to the same up to simplification.
    pub fn lift(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        if let Some(&origin) = self.origins.get(&term).or(self.lifted.get(&term)) {
            return origin;
        }
        let args: Args = terms.copy_args(term).iter().map(|&arg| deep(|| self.lift(terms, arg))).collect();
        let origin = match terms.op(term) {
            Op::Select => written_read(terms, args[0], args[1]),
            op @ Op::Apply(symbol) => terms.node(self.meanings.get(&symbol).copied().unwrap_or(op), &args),
            op => terms.node(op, &args),
        };
        self.lifted.insert(term, origin);
        origin
    }

    pub fn hides_lambda(&mut self, terms: &TermStore, term: TermId) -> bool {
        if let Some(&known) = self.lambdas.get(&term) {
            return known;
        }
        let hides = is_table(terms, term)
            && match terms.op(term) {
                Op::Store | Op::Ite => {
                    terms.args(term).iter().any(|&arg| deep(|| self.hides_lambda(terms, arg)))
                }
                Op::Select => deep(|| self.hides_lambda(terms, terms.args(term)[0])),
                Op::Set(SetOp::Universe(_) | SetOp::Choose) | Op::Bag(BagOp::Choose) => false,
                op => op.is_collection() || matches!(op, Op::ConstArray(_)),
            };
        self.lambdas.insert(term, hides);
        hides
    }

    /// The lowered element of a script's array, set or bag at a script's index.
    pub fn read(&mut self, terms: &mut TermStore, table: TermId, index: TermId) -> TermId {
        if let Some(&element) = self.reads.get(&(table, index)) {
            return element;
        }
        let element = deep(|| self.read_once(terms, table, index));
        self.reads.insert((table, index), element);
        element
    }

    fn read_once(&mut self, terms: &mut TermStore, table: TermId, index: TermId) -> TermId {
        let is_opened = self.hides_lambda(terms, table) || !self.binders.is_closed(terms, index);
        let (op, args) = (terms.op(table), terms.copy_args(table));
        if let (Op::Ite, &[condition, a, b]) = (terms.op(index), terms.args(index))
            && !self.binders.is_closed(terms, condition)
        {
            let cases =
                [self.lower(terms, condition), self.read(terms, table, a), self.read(terms, table, b)];
            return terms.ite(cases[0], cases[1], cases[2]);
        }
        if let Some(&seal) = self.seals.get(&table) {
            match written_point(terms, table).is_some_and(|point| point.1 == index) {
                true if op == Op::Store => return self.lower(terms, args[2]),
                true => {}
                false => return self.select(terms, (table, seal), index),
            }
        }
        let opened = match op {
            Op::Select if is_opened => {
                let inner = self.opened(terms, args[0], args[1]);
                (inner != table).then(|| self.read(terms, inner, index))
            }
            Op::Lambda | Op::ConstArray(_) | Op::Store | Op::Ite if is_opened => {
                let element = self.opened(terms, table, index);
                Some(self.lower(terms, element))
            }
            Op::Set(op) => self.member(terms, op, table, index),
            Op::Bag(op) => self.count(terms, op, &args, index),
            _ => None,
        };
        opened.unwrap_or_else(|| self.unopened_read(terms, table, index))
    }

    /// An array's element, as a script's term, with one lambda, store or conditional taken off.
    fn opened(&mut self, terms: &mut TermStore, array: TermId, index: TermId) -> TermId {
        let args = terms.copy_args(array);
        let cases = match terms.op(array) {
            Op::Lambda => return self.open(terms, array, index),
            Op::ConstArray(_) => return args[0],
            Op::Store => {
                [terms.node(Op::Eq, &[args[1], index]), args[2], written_read(terms, args[0], index)]
            }
            Op::Ite => [args[0], written_read(terms, args[1], index), written_read(terms, args[2], index)],
            Op::Select if self.hides_lambda(terms, array) => {
                let inner = deep(|| self.opened(terms, args[0], args[1]));
                return if inner == array {
                    written_read(terms, array, index)
                } else {
                    self.opened(terms, inner, index)
                };
            }
            _ => return written_read(terms, array, index),
        };
        terms.node(Op::Ite, &cases)
    }

    pub fn open(&mut self, terms: &mut TermStore, binder: TermId, value: TermId) -> TermId {
        let (variable, body) = (terms.args(binder)[0], terms.unguided(terms.args(binder)[1]));
        self.binders.bind(terms, body, variable, value)
    }

    pub fn unopened_read(&mut self, terms: &mut TermStore, table: TermId, index: TermId) -> TermId {
        let array = self.lower(terms, table);
        self.select(terms, (table, array), index)
    }

    fn select(&mut self, terms: &mut TermStore, (table, array): (TermId, TermId), index: TermId) -> TermId {
        let is_offset = terms.sort_of(index) == SortId::INT && !self.binders.is_closed(terms, index);
        let index = self.lower(terms, index);
        let index = if is_offset { terms.weighted_sum(&[1.into()], &[index]) } else { index };
        let element = terms.select(array, index);
        if let Sort::Bag(_) = terms.sort(terms.sort_of(table)) {
            self.counts.insert(element);
        }
        element
    }

    fn member(&mut self, terms: &mut TermStore, op: SetOp, set: TermId, index: TermId) -> Option<TermId> {
        let args = terms.copy_args(set);
        let reads = |terms: &mut TermStore| [0, 1].map(|at| written_read(terms, args[at], index));
        let (connective, parts) = match op {
            SetOp::Empty(_) => return Some(TermId::FALSE),
            SetOp::Singleton => (Op::Eq, [index, args[0]]),
            SetOp::Range => {
                (Op::And, [terms.node(Op::Le, &[args[0], index]), terms.node(Op::Le, &[index, args[1]])])
            }
            SetOp::Union => (Op::Or, reads(terms)),
            SetOp::Inter | SetOp::Filter => (Op::And, reads(terms)),
            SetOp::Minus => {
                let [kept, taken] = reads(terms);
                (Op::And, [kept, terms.node(Op::Not, &[taken])])
            }
            SetOp::Complement => {
                let universe = terms.node(Op::Set(SetOp::Universe(terms.sort_of(set))), &[]);
                let rest = terms.node(Op::Set(SetOp::Minus), &[universe, args[0]]);
                return Some(self.read(terms, rest, index));
            }
            SetOp::Map => {
                let (variable, [inside, hits]) = preimage(terms, &args, index);
                (Op::Exists, [variable, terms.node(Op::And, &[inside, hits])])
            }
            SetOp::Universe(_) | SetOp::FromArray | SetOp::Choose | SetOp::Fold => return None,
            SetOp::Subset | SetOp::Member | SetOp::Card => unreachable!("this is no table"),
        };
        let formula = terms.node(connective, &parts);
        Some(self.lower(terms, formula))
    }

    fn count(&mut self, terms: &mut TermStore, op: BagOp, args: &[TermId], index: TermId) -> Option<TermId> {
        let mut counts =
            |terms: &mut TermStore| [0, args.len() - 1].map(|at| self.read(terms, args[at], index));
        Some(match op {
            BagOp::Empty(_) => TermId::ZERO,
            BagOp::Make => {
                let here = terms.node(Op::Eq, &[index, args[0]]);
                let (here, count) = (self.lower(terms, here), self.lower(terms, args[1]));
                let count = positive_part(terms, count);
                or_zero(terms, here, count)
            }
            BagOp::UnionDisjoint => {
                let both = counts(terms);
                terms.add(&both)
            }
            BagOp::UnionMax | BagOp::InterMin => {
                let [a, b] = counts(terms);
                let is_less = terms.le(a, b);
                if op == BagOp::UnionMax { terms.ite(is_less, b, a) } else { terms.ite(is_less, a, b) }
            }
            BagOp::DifferenceSubtract => {
                let [a, b] = counts(terms);
                let gap = terms.sub(a, b);
                positive_part(terms, gap)
            }
            BagOp::DifferenceRemove => {
                let [a, b] = counts(terms);
                let is_absent = terms.equal(b, TermId::ZERO);
                or_zero(terms, is_absent, a)
            }
            BagOp::SetOf => {
                let [count, _] = counts(terms);
                let is_member = terms.le(TermId::ONE, count);
                weight(terms, is_member)
            }
            BagOp::Filter => {
                let [passes, count] = counts(terms);
                or_zero(terms, passes, count)
            }
            BagOp::Map => {
                let (variable, [count, hits]) = preimage(terms, args, index);
                let summand = terms.node(Op::Ite, &[hits, count, TermId::ZERO]);
                let summands = terms.node(Op::Lambda, &[variable, summand]);
                let sum = terms.node(Op::Sum, &[summands]);
                let count = self.lower(terms, sum);
                self.preimages.insert(count, [sum, terms.node(Op::Bag(BagOp::Card), &args[1..])]);
                count
            }
            BagOp::FromArray | BagOp::Choose | BagOp::Fold => return None,
            BagOp::Subbag | BagOp::Count | BagOp::Card => unreachable!("this is no table"),
        })
    }

    /// What a sum, a count or a size gets from one index.
    pub fn summand(&mut self, terms: &mut TermStore, sum: TermId, index: TermId) -> TermId {
        let args = terms.copy_args(sum);
        let element = self.read(terms, args[0], index);
        let summand = weight(terms, element);
        let [_, low, high] = args[..] else { return summand };
        let [low, index, high] = [low, index, high].map(|term| self.lower(terms, term));
        let bounds = [terms.le(low, index), terms.lt(index, high)];
        let inside = terms.and(&bounds);
        or_zero(terms, inside, summand)
    }
}

/// For an image's arguments: a variable, the collection's element there, and that it is mapped to `index`.
fn preimage(terms: &mut TermStore, args: &[TermId], index: TermId) -> (TermId, [TermId; 2]) {
    let variable = terms.variable("x", index_sort(terms, args[1]));
    let image = written_read(terms, args[0], variable);
    (variable, [written_read(terms, args[1], variable), terms.node(Op::Eq, &[image, index])])
}

pub fn holds_sets_in_fields(terms: &TermStore, sort: SortId) -> bool {
    match terms.sort(sort).as_array() {
        Some((index, element)) => holds_sets_in_fields(terms, index) || holds_sets_in_fields(terms, element),
        None => {
            let (mut pending, mut seen) = (vec![sort], Set::default());
            while let Some(sort) = pending.pop() {
                match terms.sort(sort) {
                    Sort::Set(_) | Sort::Bag(_) => return true,
                    _ if seen.insert(sort) => pending.extend(terms.component_sorts(sort)),
                    _ => {}
                }
            }
            false
        }
    }
}
