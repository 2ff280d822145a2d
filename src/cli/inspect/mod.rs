//! `wayfront inspect`

mod overview;
mod plot;

use std::path::PathBuf;

use super::{Console, front_table::FrontTable};
use crate::{Dataset, Progress, Result, report::FrontStatistics, text::excerpt};
use overview::Overview;

/// Summarise a dataset, or show one pair's front
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  wayfront inspect output
  wayfront inspect output --from depot --to s02")]
pub(super) struct Args {
    /// The dataset's folder
    dir: PathBuf,

    /// The terminal at which the front's arcs start
    #[arg(long, value_name = "ID", allow_hyphen_values = true, requires = "to")]
    from: Option<String>,

    /// The terminal at which they end
    #[arg(long, value_name = "ID", allow_hyphen_values = true, requires = "from")]
    to: Option<String>,

    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn execute(self, console: &Console) -> Result<()> {
        if let Some((from, to)) = self.from.zip(self.to) {
            let dataset = Dataset::open_and_warn(&self.dir, console)?;
            return console.print(front(&dataset, &from, &to, self.json, console)?);
        }
        let dataset = Dataset::open(&self.dir)?;
        let overview = Overview { statistics: FrontStatistics::of(&dataset)?, dataset: &dataset };
        if self.json {
            console.print(overview.to_json())
        } else {
            console.print(overview.to_text())
        }
    }
}

fn front(
    dataset: &Dataset,
    from_id: &str,
    to_id: &str,
    json: bool,
    console: &Console,
) -> Result<String> {
    let (from, to) = (dataset.index_of(from_id)?, dataset.index_of(to_id)?);
    let (arcs, remark) = dataset.front_and_remark(from, to)?;
    if let Some(remark) = remark {
        console.note(&remark);
    }
    let table = FrontTable { criteria: dataset.criteria(), units: dataset.units(), arcs: &arcs };
    let title = format!("From {} to {}", excerpt(from_id), excerpt(to_id));
    Ok(match arcs.len() {
        _ if json => table.to_json(from_id, to_id).to_string(),
        0 => format!("{title}: no arc; {}", dataset.why_no_arc(from, to)),
        1 => table.to_text(&title),
        _ => format!("{}\n\n{}", table.to_text(&title), plot::of(&table)),
    })
}
