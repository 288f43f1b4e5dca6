//! Fourier-Motzkin elimination of a system's reals. An integer point of what is left extends to the reals.

use super::effort::{Effort, Halt};
use super::system::{Constraint, Inequality, Limit, Supports, System};
use crate::base::Set;
use crate::number::Int;
use crate::theory::arith::simplex::{Form, Unknown, add_multiple, content};

pub fn without_reals(mut system: System, effort: &mut Effort) -> Result<System, Halt> {
    let mut rest = std::mem::take(&mut system.mixed);
    while !system.reals.is_empty() {
        effort.spend((rest.len() * system.reals.len()) as u64)?;
        let pairs = |&position: &usize| {
            let signs = rest.iter().filter_map(|it| coefficient(it, system.reals[position]));
            let (all, upper) =
                signs.fold((0, 0), |(all, upper), it| (all + 1, upper + u64::from(it.is_positive())));
            upper * (all - upper)
        };
        let cheapest = (0..system.reals.len()).min_by_key(pairs).unwrap_or_default();
        let real = system.reals.remove(cheapest);
        rest = eliminate(rest, real, &mut system.supports, effort)?;
    }
    for Inequality { form, mut limit, is_strict } in rest {
        limit.value -= Int::from(i32::from(is_strict));
        system.constraints.push(Constraint { form, limits: [None, Some(limit)] });
    }
    Ok(system)
}

fn coefficient(inequality: &Inequality, unknown: Unknown) -> Option<&Int> {
    let position = inequality.form.binary_search_by_key(&unknown, |(part, _)| *part).ok()?;
    Some(&inequality.form[position].1)
}

fn eliminate(
    all: Vec<Inequality>,
    real: Unknown,
    supports: &mut Supports,
    effort: &mut Effort,
) -> Result<Vec<Inequality>, Halt> {
    let (holding, mut rest): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|it| coefficient(it, real).is_some());
    let (uppers, lowers): (Vec<_>, Vec<_>) =
        holding.iter().partition(|it| coefficient(it, real).is_some_and(Int::is_positive));
    let pairs = || uppers.iter().flat_map(|&upper| lowers.iter().map(move |&lower| (upper, lower)));
    effort.spend((uppers.len() * lowers.len()) as u64)?;
    // With an equation, the pairs that hold one of its halves imply all the others.
    let equation = pairs().find(|(upper, lower)| are_halves(upper, lower));
    let is_needed = |&(upper, lower): &(&Inequality, &Inequality)| {
        equation.is_none_or(|halves| std::ptr::eq(upper, halves.0) || std::ptr::eq(lower, halves.1))
    };
    let mut seen = Set::default();
    for (upper, lower) in pairs().filter(is_needed) {
        let [own, other] = [lower, upper].map(|it| coefficient(it, real).map(Int::abs).unwrap_or_default());
        effort.spend((40 + own.bits() + other.bits()) * (upper.form.len() + lower.form.len()) as u64)?;
        let mut form = add_multiple(add_multiple(Form::new(), &own, &upper.form), &other, &lower.form);
        let value = own * &upper.limit.value + other * &lower.limit.value;
        let common = content(&form).gcd(&value).max(Int::ONE);
        form.iter_mut().for_each(|(_, factor)| *factor = factor.div_exact(&common));
        let (value, is_strict) = (value.div_exact(&common), upper.is_strict || lower.is_strict);
        if seen.insert((form.clone(), value.clone(), is_strict)) {
            let support = supports.union(upper.limit.support, lower.limit.support);
            rest.push(Inequality { form, limit: Limit { value, support }, is_strict });
        }
    }
    Ok(rest)
}

fn are_halves(upper: &Inequality, lower: &Inequality) -> bool {
    !upper.is_strict
        && !lower.is_strict
        && upper.limit.value == -&lower.limit.value
        && upper.form.len() == lower.form.len()
        && std::iter::zip(&upper.form, &lower.form).all(|(own, other)| own.0 == other.0 && own.1 == -&other.1)
}
