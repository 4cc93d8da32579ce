//! The `chipload` command.

fn main() -> std::process::ExitCode {
    chipload::run_command_line()
}
