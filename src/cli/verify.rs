//! `wayfront verify`

use std::path::PathBuf;

use indicatif::HumanCount;

use super::Console;
use crate::{
    Result,
    pipeline::{self, Verified},
};

/// Check a dataset's hashes and invariants, and recompute some sources with label-setting
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wayfront verify output --sources 10")]
pub(super) struct Args {
    /// The dataset's folder
    dir: PathBuf,

    /// How many source terminals to recompute
    #[arg(long, value_name = "N", default_value_t = 4)]
    sources: usize,

    /// The dataset's network, if it has moved since the run
    #[arg(long, value_name = "PATH", num_args = 1..)]
    network: Vec<PathBuf>,
}

impl Args {
    pub fn execute(self, console: &Console) -> Result<()> {
        let Verified { dataset, recomputed } =
            pipeline::verify(&self.dir, &self.network, self.sources, console)?;
        let manifest = dataset.manifest();
        console.print(format_args!(
            "The dataset in {} is valid\n  \
             files      {} with matching hashes and row counts\n  \
             arcs       {} sorted, non-dominated{}\n  \
             sources    {recomputed} of {} recomputed with label-setting",
            self.dir.display(),
            manifest.files.len(),
            HumanCount(manifest.counts.arcs),
            if manifest.config.time_windows.prune { " and within their windows" } else { "" },
            manifest.counts.terminals,
        ))
    }
}
