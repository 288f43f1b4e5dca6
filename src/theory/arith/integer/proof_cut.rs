//! Cuts from proofs (Dillig, Dillig and Aiken). If the constraints that are tight at the current vertex have
//! no integer solution as equations, the proof names an integer form with a fractional value there.

use super::diophantine::Elimination;
use super::effort::{Effort, Halt};
use super::outcome::Step;
use super::system::System;
use crate::budget::{Budget, Stop};
use crate::sat::Lit;
use crate::theory::arith::simplex::{Form, Simplex, Unknown};
use crate::tuning::{PROOF_CUT_BITS, PROOF_CUT_EFFORT};

pub fn split(simplex: &Simplex<Lit>, fractional: Unknown, budget: &Budget) -> Result<Option<Step>, Stop> {
    let (mut system, originals) = System::around(simplex, &[fractional]);
    if !system.reals.is_empty() {
        return Ok(None);
    }
    let original = |form: &Form| {
        let mut form: Form =
            form.iter().map(|(unknown, factor)| (originals[*unknown], factor.clone())).collect();
        form.sort_unstable();
        form
    };
    system.constraints.retain_mut(|constraint| {
        let value = simplex.value_of_form(&original(&constraint.form));
        let tight =
            constraint.limits.iter().flatten().find(|limit| value.cmp_int(&limit.value).is_eq()).cloned();
        constraint.limits = [tight.clone(), tight];
        constraint.limits[0].is_some()
    });
    let mut elimination = Elimination::default();
    let failed = match elimination.run(&mut system, &mut Effort::new(PROOF_CUT_EFFORT, budget)) {
        Ok(Some(failed)) => failed,
        Ok(None) | Err(Halt::Exhausted) => return Ok(None),
        Err(Halt::Stopped(stop)) => return Err(stop),
    };
    let form = original(&elimination.pull_back(failed.form));
    let value = simplex.value_of_form(&form);
    let usable = !value.is_integer() && form.iter().all(|(_, factor)| factor.bits() <= PROOF_CUT_BITS);
    Ok(usable.then(|| Step::Split { form, limit: value.floor(), first: value.is_positive() }))
}
