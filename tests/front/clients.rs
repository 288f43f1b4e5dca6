//! The Rust clients, with the flags that they pass to Z3 and cvc5. `tests/clients/run` has the others.

use easy_smt::{ContextBuilder, Response};
use rsmt2::parse::{IdentParser, ModelParser};
use rsmt2::{SmtConf, SmtRes};

use crate::support::SUMMIT;

#[test]
fn easy_smt() -> std::io::Result<()> {
    for defaults in [ContextBuilder::with_z3_defaults, ContextBuilder::with_cvc5_defaults] {
        let mut smt = defaults(&mut ContextBuilder::new()).solver(SUMMIT).build()?;
        smt.set_option(":produce-unsat-cores", smt.true_())?;
        smt.set_logic("ALL")?;
        let ledger = smt.declare_const("ledger", smt.array_sort(smt.int_sort(), smt.int_sort()))?;
        let [first, second] = [0, 1].map(|account| smt.select(ledger, smt.numeral(account)));
        let total = smt.list(vec![smt.atom("array.sum"), ledger, smt.numeral(0), smt.numeral(2)]);
        smt.assert(smt.named("total", smt.eq(total, smt.numeral(10))))?;
        smt.assert(smt.named("first", smt.eq(first, smt.numeral(3))))?;
        assert_eq!(smt.check()?, Response::Sat);
        let values = smt.get_value(vec![second])?;
        assert_eq!(smt.get_u8(values[0].1), Some(7));
        let model = smt.get_model()?;
        assert!(smt.display(model).to_string().contains("define-fun ledger"));

        smt.push()?;
        smt.assert(smt.named("poorer", smt.lt(second, first)))?;
        assert_eq!(smt.check()?, Response::Unsat);
        let core = smt.get_unsat_core()?;
        assert_eq!(smt.display(core).to_string(), "(total first poorer)");
        smt.pop()?;
        assert_eq!(smt.check_assuming([smt.lt(first, second)])?, Response::Sat);
    }
    Ok(())
}

/// Reads every part of a model as its text.
#[derive(Clone, Copy)]
struct Texts;

impl IdentParser<String, String, &str> for Texts {
    fn parse_ident(self, input: &str) -> SmtRes<String> {
        Ok(input.into())
    }

    fn parse_type(self, input: &str) -> SmtRes<String> {
        Ok(input.into())
    }
}

impl ModelParser<String, String, String, &str> for Texts {
    fn parse_value(self, input: &str, _: &String, _: &[(String, String)], _: &String) -> SmtRes<String> {
        Ok(input.into())
    }
}

#[test]
fn rsmt2() -> SmtRes<()> {
    for mut configuration in [SmtConf::z3(SUMMIT), SmtConf::cvc4(SUMMIT), SmtConf::yices_2(SUMMIT)] {
        configuration.models();
        configuration.incremental();
        configuration.check_success();
        let mut solver = configuration.spawn(Texts)?;
        solver.declare_const("n", "Int")?;
        solver.assert("(= (* 3 n) (- 12))")?;
        assert!(solver.check_sat()?);
        assert_eq!(solver.get_model()?, [("n".into(), Vec::new(), "Int".into(), "(- 4)".into())]);
        solver.push(1)?;
        solver.declare_const("s", "(Set Int)")?;
        solver.assert("(= (set.card s) n)")?;
        assert!(!solver.check_sat()?);
        solver.pop(1)?;
        assert!(solver.check_sat()?);
        solver.kill()?;
    }
    Ok(())
}
