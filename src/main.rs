//! The `wayfront` command.

// With this feature the library has the allocator, and a program can have only one.
#[cfg(not(feature = "python"))]
#[path = "cli/out_of_memory.rs"]
mod out_of_memory;

use std::{env, process::ExitCode};

fn main() -> ExitCode {
    #[cfg(not(feature = "python"))]
    out_of_memory::exit_on_failure();
    wayfront::command_line(env::args_os()).into()
}
