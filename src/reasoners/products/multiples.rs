//! Products of the comparisons that hold with a term or with one another, where the result speaks of monomials
//! that the search already has.

use std::collections::BTreeMap;

use super::point::{Fact, Point};
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::lemma::products::{Monomial, Polynomial, ProductRule, divided};
use crate::number::Rational;
use crate::term::TermId;
use crate::tuning::{FACT_PARTNERS, MULTIPLES_AT_ONCE, MULTIPLES_TRIED};

/// Each lemma brings at most `new` monomials, and none of a degree above `degree`.
pub fn multiples(
    point: &mut Point,
    facts: &[Fact],
    wrong: &[&Monomial],
    (new, degree): (usize, usize),
    budget: &Budget,
) -> Result<Vec<ProductRule>, Stop> {
    let mut holders: Map<TermId, Vec<&Monomial>> = Map::default();
    for &monomial in wrong {
        monomial.chunk_by(|a, b| a == b).for_each(|run| holders.entry(run[0]).or_default().push(monomial));
    }
    let mut short: Map<&Monomial, Vec<&Fact>> = Map::default();
    for fact in facts.iter().filter(|fact| fact.0.size() <= 3) {
        fact.0.iter().for_each(|(monomial, _)| short.entry(monomial).or_default().push(fact));
    }
    let (mut rules, mut tried) = (Vec::new(), 0);
    for fact in facts {
        let own_degree = fact.0.iter().map(|(monomial, _)| monomial.len()).max().unwrap_or(0);
        let mut seen = Set::default();
        for (part, _) in fact.0.iter() {
            let holders = part.first().and_then(|factor| holders.get(factor)).into_iter().flatten();
            for cofactor in holders.filter_map(|monomial| divided(monomial, part)) {
                if cofactor.is_empty()
                    || own_degree + cofactor.len() > degree
                    || !seen.insert(cofactor.clone())
                {
                    continue;
                }
                budget.tick()?;
                let plain = point.fact(Polynomial::monomial(&cofactor));
                let partners =
                    short.get(&cofactor).filter(|_| new == 0).into_iter().flatten().take(FACT_PARTNERS);
                let mut partners = partners.copied().chain([&plain]).inspect(|_| tried += fact.0.size());
                rules.extend(partners.find_map(|partner| point.broken(fact, partner, new)));
            }
        }
        if tried > MULTIPLES_TRIED || rules.len() >= MULTIPLES_AT_ONCE {
            break;
        }
    }
    budget.spend(50 * tried as u64);
    Ok(rules)
}

/// Takes a common factor out of a fact, or out of the sum or difference of two: `x·z - y·z + z` has the sign that
/// `x - y + 1` and `z` give it.
pub fn factorings(
    point: &mut Point,
    facts: &[Fact],
    wrong: &[&Monomial],
    budget: &Budget,
) -> Result<Vec<ProductRule>, Stop> {
    let mut cofactors: BTreeMap<TermId, Vec<Polynomial>> =
        wrong.iter().copied().flatten().map(|&it| (it, Vec::new())).collect();
    for (polynomial, _) in facts {
        let mut factors: Vec<TermId> =
            polynomial.iter().filter(|it| it.0.len() > 1).flat_map(|it| it.0.clone()).collect();
        factors.sort_unstable();
        factors.dedup();
        for factor in factors {
            let Some(known) = cofactors.get_mut(&factor).filter(|known| known.len() < FACT_PARTNERS) else {
                continue;
            };
            let cofactor = polynomial.cofactor(factor);
            known.extend((!known.contains(&cofactor)).then_some(cofactor));
        }
    }
    let mut rules = Vec::new();
    for (&factor, own) in &cofactors {
        budget.tick()?;
        let pairs =
            own.iter().enumerate().flat_map(|(position, a)| own[..position].iter().map(move |b| (a, b)));
        let joined = pairs.flat_map(|(a, b)| [a.clone().minus(b), a.clone().plus(&Rational::ONE, b)]);
        let mut sums = own.iter().cloned().chain(joined).filter(|sum| sum.size() > 1);
        rules.extend(sums.find_map(|sum| point.broken_signs(sum, Polynomial::monomial(&[factor]), 0)));
        if rules.len() >= MULTIPLES_AT_ONCE {
            break;
        }
    }
    Ok(rules)
}
