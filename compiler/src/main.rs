//! The `demolog` command.

fn main() -> std::process::ExitCode {
    demolog_compiler::cli::main()
}
