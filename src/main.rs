//! The `stepscope` command.

fn main() -> std::process::ExitCode {
    stepscope::main()
}
