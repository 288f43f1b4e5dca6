//! `--register-why3`: makes this binary known to Why3.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Each prover's shortcut, which also names its driver; the rest of its identity; and the driver.
const PROVERS: [(&str, &str, &str); 2] = [
    ("summit", "", include_str!("../../why3/summit.drv")),
    ("summit-bags", "bags", include_str!("../../why3/summit-bags.drv")),
];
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

/// The configuration with new sections for Summit, and its other sections as they were.
fn with_summit(configuration: &str, binary: &Path, folder: &Path) -> String {
    let mut sections = vec![String::new()];
    for line in configuration.split_inclusive('\n') {
        sections.extend(line.starts_with('[').then(String::new));
        sections.last_mut().into_iter().for_each(|section| section.push_str(line));
    }
    sections.retain(|it| !(it.starts_with("[prover]") && it.lines().any(|line| line.trim() == NAME)));
    let program = quoted(&binary.to_string_lossy().replace('%', "%%"));
    let command = quoted(&format!("{program} --timeout %t --memory %m %f"));
    let version = quoted(env!("CARGO_PKG_VERSION"));
    let mut text = format!("{}\n", sections.concat().trim_end());
    for (shortcut, alternative, _) in PROVERS {
        let driver = quoted(&folder.join(shortcut).with_extension("drv").to_string_lossy());
        text += &format!(
            "\n[prover]\n{NAME}\nversion = {version}\nalternative = \"{alternative}\"\n\
             shortcut = \"{shortcut}\"\ncommand = {command}\ndriver = {driver}\n"
        );
    }
    text
}

/// Writes the drivers and Why3's configuration, and says where.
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
    about(&folder, fs::create_dir_all(&folder))?;
    for (shortcut, _, text) in PROVERS {
        let driver = folder.join(shortcut).with_extension("drv");
        about(&driver, fs::write(&driver, text))?;
    }
    about(&path, fs::write(&path, with_summit(&configuration, &env::current_exe()?, &folder)))?;
    Ok(format!("Added summit and summit-bags to {}, with drivers in {}", path.display(), folder.display()))
}
