//! The `atm` program.

mod memory;

fn main() -> std::process::ExitCode {
    atm_cli::run_program(std::env::args_os().collect()).into()
}
