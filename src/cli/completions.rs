//! `wayfront completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Console};
use crate::Result;

/// Print the script that completes wayfront's commands in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  wayfront completions bash > ~/.local/share/bash-completion/completions/wayfront")]
pub(super) struct Args {
    /// The shell that will run the script
    shell: Shell,
}

impl Args {
    pub fn execute(self, console: &Console) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "wayfront", &mut script);
        console.print(String::from_utf8_lossy(&script).trim_end())
    }
}
