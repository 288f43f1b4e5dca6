//! Running one process under limits, and measuring it.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, mpsc};
use std::time::{Duration, Instant};
use std::{fmt, mem, thread};

use anyhow::{Context, Result, ensure};
use clap::Args;

const POLL: Duration = Duration::from_millis(20);
const MAXRSS_PER_MB: f64 = if cfg!(target_os = "macos") { 1024.0 * 1024.0 } else { 1024.0 };

#[derive(Args, Clone, Copy, PartialEq, Debug)]
pub struct Limits {
    /// Wall-clock limit for each run
    #[arg(short = 't', long = "timeout", value_name = "SECONDS", default_value = "10", value_parser = positive)]
    pub seconds: f64,
    /// Limit on the resident memory of each run
    #[arg(short = 'm', long = "memory", value_name = "MB", default_value = "4096", value_parser = positive)]
    pub megabytes: f64,
}

pub fn positive(text: &str) -> Result<f64> {
    let number: f64 = text.parse()?;
    ensure!(number > 0.0 && number <= 1e9, "expected a number above 0 and at most 10^9");
    Ok(number)
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Ending {
    Exited,
    Crashed,
    Timeout,
    Memout,
}

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Usage {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

pub struct Finished {
    pub ending: Ending,
    pub usage: Usage,
    pub output: File,
}

#[derive(Debug)]
pub struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// Solvers have process groups of their own, which a terminal's Ctrl-C does not reach.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [libc::SIGINT, libc::SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&flag)).expect("these signals can be caught");
    }
    flag
});

/// Runs `command` to its end or to a limit. Whatever it started ends with it.
pub fn run(mut command: Command, limits: Limits) -> Result<Finished> {
    ensure!(!INTERRUPTED.load(Ordering::Relaxed), Interrupted);
    let mut output = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(Stdio::null()).process_group(0);
    // The hook also makes the library fork: after a `vfork`, the child's peak memory would start at ours.
    // SAFETY: the hook makes one system call, and touches no memory.
    unsafe { command.pre_exec(die_with_parent) };
    let start = Instant::now();
    let pid = command.spawn().with_context(|| format!("cannot run {:?}", command.get_program()))?.id();

    let (ended, waiting) = mpsc::channel();
    let (seconds, sampled_peak) = thread::scope(|scope| {
        let watcher = scope.spawn(move || watch(pid, start, limits, &waiting));
        await_exit(pid);
        let seconds = start.elapsed().as_secs_f64();
        drop(ended);
        (seconds, watcher.join().expect("the watcher does not panic"))
    });
    let (status, resources) = reap(pid)?;
    ensure!(!INTERRUPTED.load(Ordering::Relaxed), Interrupted);

    let in_seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let cpu_seconds = in_seconds(resources.ru_utime) + in_seconds(resources.ru_stime);
    let peak_megabytes = sampled_peak.max(resources.ru_maxrss as f64 / MAXRSS_PER_MB);
    let ending = if peak_megabytes > limits.megabytes {
        Ending::Memout
    } else if seconds >= limits.seconds {
        Ending::Timeout
    } else if libc::WIFSIGNALED(status) {
        Ending::Crashed
    } else {
        Ending::Exited
    };
    output.rewind()?;
    Ok(Finished { ending, usage: Usage { seconds, cpu_seconds, peak_megabytes }, output })
}

/// Kills the group at a limit, or once its leader has ended. Returns the most memory that it saw.
fn watch(pid: u32, start: Instant, limits: Limits, ended: &mpsc::Receiver<()>) -> f64 {
    let deadline = Duration::from_secs_f64(limits.seconds) + Duration::from_micros(1);
    let mut peak = 0.0_f64;
    while let Some(left) = deadline.checked_sub(start.elapsed())
        && peak <= limits.megabytes
        && !INTERRUPTED.load(Ordering::Relaxed)
        && ended.recv_timeout(left.min(POLL)) == Err(mpsc::RecvTimeoutError::Timeout)
    {
        peak = peak.max(resident_megabytes(pid));
    }
    // SAFETY: no memory is passed. The leader is not reaped yet, so the group's id is still ours.
    unsafe { libc::killpg(pid as libc::pid_t, libc::SIGKILL) };
    peak
}

/// The resident memory of a process and its descendants; 0 where there is no `/proc`.
pub fn resident_megabytes(pid: u32) -> f64 {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let field = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next());
    let mut total = field.and_then(|kilobytes| kilobytes.parse().ok()).unwrap_or(0.0) / 1024.0;
    for task in fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten() {
        let children = fs::read_to_string(task.path().join("children")).unwrap_or_default();
        total += children.split_whitespace().flat_map(str::parse).map(resident_megabytes).sum::<f64>();
    }
    total
}

fn die_with_parent() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    // SAFETY: this request takes a number, and no memory.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
    }
    Ok(())
}

/// Blocks until the process has ended, and leaves it to be reaped.
fn await_exit(pid: u32) {
    // SAFETY: all zeros is a valid `siginfo_t`, and it outlives the call.
    while unsafe { libc::waitid(libc::P_PID, pid, &mut mem::zeroed(), libc::WEXITED | libc::WNOWAIT) } != 0
        && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
    {}
}

/// The standard library's `wait` does not give a child's use of resources.
fn reap(pid: u32) -> io::Result<(libc::c_int, libc::rusage)> {
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and both pointers outlive the call.
    unsafe {
        let mut resources = mem::zeroed();
        if libc::wait4(pid as libc::pid_t, &mut status, 0, &mut resources) < 0 {
            return Err(io::Error::last_os_error());
        }
        Ok((status, resources))
    }
}
