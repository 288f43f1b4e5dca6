//! The `summit` command.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// mimalloc keeps freed pages for a while, and they would count against `--memory` in the next check.
fn release_freed_memory() {
    // SAFETY: `mi_collect` has no preconditions, and touches only blocks that are already free.
    unsafe { libmimalloc_sys::mi_collect(true) }
}

fn main() -> std::process::ExitCode {
    summit::cli::main(release_freed_memory)
}
