//! The `stepscope` command.

/// A run makes and frees a binding every few steps, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    stepscope::main()
}
