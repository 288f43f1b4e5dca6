//! The solvers to measure.

use std::env;
use std::process::Command;
use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use clap::Args;

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Solver {
    pub name: String,
    /// Split into words as a shell would, but run without one.
    pub command: String,
}

impl Solver {
    pub fn to_command(&self) -> Result<Command> {
        let words = shlex::split(&self.command).context("a quote is not closed")?;
        let (program, arguments) = words.split_first().context("the command is empty")?;
        let mut command = Command::new(program);
        command.args(arguments);
        Ok(command)
    }
}

impl FromStr for Solver {
    type Err = Error;

    /// `NAME=COMMAND`, or a command, which is named after its program.
    fn from_str(text: &str) -> Result<Solver> {
        let named = text.split_once('=').filter(|(name, _)| !name.is_empty() && !name.contains([' ', '/']));
        let (name, command) = named.unwrap_or(("", text));
        let mut solver = Solver { name: name.to_owned(), command: command.to_owned() };
        let program = solver.to_command()?.get_program().to_string_lossy().into_owned();
        if name.is_empty() {
            solver.name = program.rsplit('/').next().unwrap_or_default().replace([' ', '='], "-");
        }
        Ok(solver)
    }
}

#[derive(Args)]
pub struct Solvers {
    /// A solver to run; repeat it for more [default: this checkout's release build of Summit]
    #[arg(short, long = "solver", value_name = "[NAME=]COMMAND")]
    solvers: Vec<Solver>,
}

impl Solvers {
    pub fn or_summit(&self) -> Result<Vec<Solver>> {
        for (at, solver) in self.solvers.iter().enumerate() {
            let unique = self.solvers[..at].iter().all(|earlier| earlier.name != solver.name);
            ensure!(unique, "two solvers are named {}; tell them apart with NAME=COMMAND", solver.name);
        }
        if self.solvers.is_empty() { Ok(vec![build_summit()?]) } else { Ok(self.solvers.clone()) }
    }
}

/// Under `cargo run` the binary is brought up to date first, so that no stale build is measured.
fn build_summit() -> Result<Solver> {
    let mut path = env::current_exe()?.with_file_name("summit");
    if let Some(cargo) = env::var_os("CARGO") {
        let mut build = Command::new(cargo);
        build.args(["build", "--release", "--bin", "summit", "--manifest-path"]);
        build.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../Cargo.toml"));
        ensure!(build.status()?.success(), "Summit does not build");
        path = path.ancestors().nth(2).context("no target folder")?.join("release/summit");
    }
    ensure!(path.is_file(), "there is no {}; name a solver with --solver", path.display());
    Ok(Solver { name: "summit".to_owned(), command: shlex::try_quote(&path.to_string_lossy())?.into_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solver_is_named_by_the_user_or_by_its_program() {
        for (text, name, command) in [
            ("/usr/bin/z3 smt.random_seed=1", "z3", "/usr/bin/z3 smt.random_seed=1"),
            ("two=summit --jobs=2", "two", "summit --jobs=2"),
            ("'my tools/the solver' -q", "the-solver", "'my tools/the solver' -q"),
        ] {
            assert_eq!(
                text.parse::<Solver>().unwrap(),
                Solver { name: name.into(), command: command.into() }
            );
        }
        assert!("z3 'open".parse::<Solver>().is_err());
        assert!("name=".parse::<Solver>().is_err());
    }
}
