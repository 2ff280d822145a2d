//! `wayfront finish`

use std::path::PathBuf;

use super::{Console, summary};
use crate::Result;

/// After shards: check that all parts exist and belong to one job, and publish them
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  wayfront run --shard 0/2
  wayfront run --shard 1/2
  wayfront finish output")]
pub(super) struct Args {
    /// The folder in which the shards worked, or into which their folders were copied
    dir: PathBuf,
}

impl Args {
    pub fn execute(self, console: &Console) -> Result<()> {
        console.print(summary::of_outcome(&crate::finish(&self.dir, console)?))
    }
}
