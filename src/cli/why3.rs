//! `--register-why3`: makes this binary known to Why3.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{env, fs};

const DRIVER: &str = include_str!("../../why3/summit.drv");
const NAME: &str = "name = \"Summit\"";

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn about<T>(path: &Path, result: io::Result<T>) -> io::Result<T> {
    result.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
}

/// Why3's strings and commands both escape with a backslash.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The configuration with one section for Summit, and its other sections as they were.
fn with_summit(configuration: &str, binary: &Path, driver: &Path) -> String {
    let mut sections = vec![String::new()];
    for line in configuration.split_inclusive('\n') {
        sections.extend(line.starts_with('[').then(String::new));
        sections.last_mut().into_iter().for_each(|section| section.push_str(line));
    }
    sections.retain(|it| !(it.starts_with("[prover]") && it.lines().any(|line| line.trim() == NAME)));
    let program = quoted(&binary.to_string_lossy().replace('%', "%%"));
    format!(
        "{}\n\n[prover]\n{NAME}\nversion = {}\nshortcut = \"summit\"\ncommand = {}\ndriver = {}\n",
        sections.concat().trim_end(),
        quoted(env!("CARGO_PKG_VERSION")),
        quoted(&format!("{program} --timeout %t --memory %m %f")),
        quoted(&driver.to_string_lossy()),
    )
}

/// Writes the driver and Why3's configuration, and says where.
pub fn register() -> io::Result<String> {
    let home = || variable("HOME").ok_or_else(|| io::Error::other("HOME is not set"));
    let data = variable("XDG_DATA_HOME").map_or_else(|| home().map(|home| home.join(".local/share")), Ok)?;
    let path = variable("WHY3CONFIG").map_or_else(|| home().map(|home| home.join(".why3.conf")), Ok)?;
    let configuration = match fs::read_to_string(&path) {
        // Why3 ignores a configuration without this number.
        Err(error) if error.kind() == ErrorKind::NotFound => "[main]\nmagic = 14\n".into(),
        read => about(&path, read)?,
    };
    let folder = std::path::absolute(data.join("summit"))?;
    let driver = folder.join("summit.drv");
    about(&driver, fs::create_dir_all(&folder).and_then(|()| fs::write(&driver, DRIVER)))?;
    about(&path, fs::write(&path, with_summit(&configuration, &env::current_exe()?, &driver)))?;
    Ok(format!("Added the prover summit to {}, with the driver {}", path.display(), driver.display()))
}
