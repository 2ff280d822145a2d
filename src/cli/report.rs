//! `wayfront report`

use std::path::PathBuf;

use super::Console;
use crate::{Result, pipeline};

/// Write report.html: a map, the fronts and charts, in one file that works offline
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wayfront report output")]
pub(super) struct Args {
    /// The dataset's folder
    dir: PathBuf,

    /// The dataset's network, if it has moved since the run
    #[arg(long, value_name = "PATH", num_args = 1..)]
    network: Vec<PathBuf>,
}

impl Args {
    pub fn execute(self, console: &Console) -> Result<()> {
        let path = pipeline::report(&self.dir, &self.network, console)?;
        console.print(format_args!("Wrote {}", path.display()))
    }
}
