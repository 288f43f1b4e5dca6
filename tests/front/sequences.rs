//! Fires random commands at one solver, and holds each answer and core to a fresh solver's.
//! `SUMMIT_SEQUENCES` says how many sequences to try.

use fastrand::Rng;

use crate::read_back::items;
use crate::support::{Pipe, setting, size};

const OPTIONS: &str = "(set-option :produce-unsat-cores true)(set-option :produce-unsat-assumptions true)";
const SIGNATURE: &str = "(declare-const x Int)(declare-const y Int)(declare-const p Bool)(declare-fun f (Int) Int)\
                         (declare-const a (Array Int Int))(declare-const s (Set Int))(declare-const t (Set Int))";

/// What the solver under test should hold in one scope.
#[derive(Default)]
struct Scope {
    declarations: Vec<String>,
    integers: Vec<String>,
    /// With its label, if it has one.
    assertions: Vec<(Option<String>, String)>,
    has_rejection: bool,
}

struct Tester {
    rng: Rng,
    pipe: Pipe,
    scopes: Vec<Scope>,
    global: bool,
    with_sums: bool,
    log: String,
    /// How many answers were `sat`, and how many `unsat`.
    tally: [u32; 2],
}

impl Tester {
    fn integer(&mut self, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let declared = self.scopes.iter().flat_map(|scope| &scope.integers).map(String::as_str);
            let leaves: Vec<&str> = declared.chain(["x", "y", "0", "1", "3"]).collect();
            return leaves[self.rng.usize(..leaves.len())].into();
        };
        let (a, b) = (self.integer(depth), self.integer(0));
        match self.rng.u8(..if self.with_sums { 10 } else { 7 }) {
            0 => format!("(+ {a} {b})"),
            1 => format!("(- {a} (* 2 {b}))"),
            2 => format!("(f {a})"),
            3 => format!("(select (store a {b} 1) {a})"),
            4 => format!("(ite p {a} {b})"),
            5 => format!("(mod {a} 3)"),
            6 => a,
            7 => format!("(array.sum a 0 {b})"),
            8 => format!("(set.card (set.insert {b} s))"),
            _ => "(set.card (set.inter s t))".into(),
        }
    }

    fn formula(&mut self) -> String {
        let depth = self.rng.u8(..3);
        let atom = format!(
            "({} {} {})",
            ["<", "<=", "=", "distinct"][self.rng.usize(..4)],
            self.integer(depth),
            self.integer(1)
        );
        if self.rng.u8(..4) == 0 { format!("(or {atom} (not {}))", self.formula()) } else { atom }
    }

    fn ask(&mut self, command: &str) -> String {
        self.log += &format!("{command}\n");
        self.pipe.ask(command)
    }

    fn order(&mut self, command: &str) {
        assert_eq!(self.ask(command), "success", "{}", self.log);
    }

    fn order_all(&mut self, commands: &str) {
        commands.replace(")(", ")\n(").lines().for_each(|command| self.order(command));
    }

    fn step(&mut self, serial: usize) {
        let last = self.scopes.len() - 1;
        match self.rng.u8(..40) {
            0..12 => {
                let (formula, label) = (self.formula(), self.rng.bool().then(|| format!("n{serial}")));
                let named =
                    label.as_ref().map_or(formula.clone(), |label| format!("(! {formula} :named {label})"));
                self.order(&format!("(assert {named})"));
                self.scopes[last].assertions.push((label, formula));
            }
            12..16 => {
                let declaration = match self.rng.bool() {
                    true => format!("(declare-const v{serial} Int)"),
                    false => format!("(define-const v{serial} Int {})", self.integer(1)),
                };
                self.order(&declaration);
                let scope = &mut self.scopes[if self.global { 0 } else { last }];
                scope.declarations.push(declaration);
                scope.integers.push(format!("v{serial}"));
            }
            16..22 => {
                let count = self.rng.usize(..3);
                self.order(&format!("(push {count})"));
                self.scopes.resize_with(last + 1 + count, Scope::default);
            }
            22..28 => {
                let count = self.rng.usize(..=last);
                self.order(&format!("(pop {count})"));
                self.scopes.truncate(last + 1 - count);
            }
            28 => {
                assert!(
                    self.ask("(assert (and (! p :named lost) (+ x 77)))").starts_with("(error"),
                    "{}",
                    self.log
                );
                self.scopes[last].has_rejection = true;
            }
            29 => self.reset_assertions(),
            _ => self.check(),
        }
    }

    fn reset_assertions(&mut self) {
        self.order("(reset-assertions)");
        let Scope { declarations, integers, .. } = self.scopes.swap_remove(0);
        self.scopes = vec![if self.global {
            Scope { declarations, integers, ..Scope::default() }
        } else {
            Scope::default()
        }];
        if !self.global {
            self.order_all(SIGNATURE);
        }
    }

    /// A fresh solver's answer for the assumptions, the unlabelled assertions, and the labelled ones kept.
    fn fresh_answer(&self, assumptions: &[String], keep: impl Fn(&str) -> bool) -> String {
        let mut script = String::from(SIGNATURE);
        script.extend(self.scopes.iter().flat_map(|scope| scope.declarations.clone()));
        let assertions = self.scopes.iter().flat_map(|scope| &scope.assertions);
        let kept =
            assertions.filter(|(label, _)| label.as_deref().is_none_or(&keep)).map(|(_, formula)| formula);
        script.extend(kept.chain(assumptions).map(|formula| format!("(assert {formula})")));
        summit::Solver::new().run(script + "(check-sat)").unwrap().trim().into()
    }

    fn check(&mut self) {
        let assumptions: Vec<String> = (0..self.rng.u8(..4)).map(|_| self.formula()).collect();
        let answer = self.ask(&format!("(check-sat-assuming ({}))", assumptions.join(" ")));
        let fresh = self.fresh_answer(&assumptions, |_| true);
        let is_withheld = fresh == "sat" && self.scopes.iter().any(|scope| scope.has_rejection);
        assert_ne!(fresh, "unknown", "{}", self.log);
        assert_eq!(answer, if is_withheld { "unknown" } else { &fresh }, "{}", self.log);
        self.tally[usize::from(fresh == "unsat")] += 1;
        if answer == "unsat" {
            let (core, needed) = (self.ask("(get-unsat-core)"), self.ask("(get-unsat-assumptions)"));
            let needed: Vec<String> = items(&needed).into_iter().map(String::from).collect();
            assert!(needed.iter().all(|formula| assumptions.contains(formula)), "{}", self.log);
            assert_eq!(
                self.fresh_answer(&needed, |label| items(&core).contains(&label)),
                "unsat",
                "{}",
                self.log
            );
        } else if answer == "sat" {
            let asserted =
                self.scopes.iter().flat_map(|scope| &scope.assertions).map(|(_, formula)| formula.clone());
            let all = asserted.chain(assumptions).collect::<Vec<_>>().join(" ");
            assert!(
                self.ask(&format!("(get-value ((and true {all})))")).ends_with(" true))"),
                "{}",
                self.log
            );
        }
    }
}

/// Assertions that bear on no others, and are so many that a check tries the others alone first.
fn ballast() -> String {
    let bounds: String =
        (0..300).map(|at| format!("(declare-const b{at} Int)(assert (> b{at} {at}))")).collect();
    format!("(declare-const ballast (Array Int Int))(assert (= (array.sum ballast) 7)){bounds}")
}

#[test]
fn one_solver_agrees_with_fresh_ones() {
    let mut tally = [0; 2];
    for seed in 0..setting("SUMMIT_SEQUENCES").unwrap_or(size(12, 40)) {
        let (rng, pipe, scopes) = (Rng::with_seed(seed), Pipe::open(&[]), vec![Scope::default()]);
        let (global, with_sums) = (seed % 4 == 3, seed % 3 == 2);
        let mut tester = Tester { rng, pipe, scopes, global, with_sums, log: String::new(), tally };
        tester.order_all(&format!(
            "(set-option :print-success true)(set-option :global-declarations {global}){OPTIONS}{SIGNATURE}"
        ));
        if seed % 5 < 2 {
            tester.order_all(&ballast());
        }
        (0..80).for_each(|serial| tester.step(serial));
        tally = tester.tally;
    }
    assert!(tally.iter().all(|&count| count > 0), "{tally:?}");
}

/// A part of a base keeps an engine, which must not outlive the assertions that it holds.
#[test]
fn the_parts_of_a_base_follow_its_scopes() {
    const PARTS: usize = 30;
    let (mut rng, mut pipe) = (Rng::with_seed(0), Pipe::open(&[]));
    pipe.send(OPTIONS);
    (0..PARTS).for_each(|part| pipe.send(&format!("(declare-const a{part} (Array Int Int))")));
    for _ in 0..4 {
        let totals: Vec<u8> = (0..PARTS).map(|_| rng.u8(5..10)).collect();
        pipe.send("(push)");
        for (part, total) in totals.iter().enumerate() {
            pipe.send(&format!("(assert (! (= (array.sum a{part}) {total}) :named total{part}))"));
        }
        for _ in 0..30 {
            let (part, added) = (rng.usize(..3), rng.u8(..3));
            let claimed = totals[part] + added + u8::from(rng.u8(..5) > 0) * rng.u8(1..4);
            let after = format!("(store a{part} 0 (+ (select a{part} 0) {added}))");
            let answer = pipe.ask(&format!("(push)(assert (= (array.sum {after}) {claimed}))(check-sat)"));
            if claimed == totals[part] + added {
                assert_eq!(answer, "sat");
            } else {
                assert_eq!(answer, "unsat");
                assert!(items(&pipe.ask("(get-unsat-core)")).contains(&&*format!("total{part}")));
            }
            pipe.send("(pop)");
        }
        pipe.send("(pop)");
    }
}
