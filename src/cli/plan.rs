//! `wayfront plan`

use std::path::PathBuf;

use serde_json::Value;

use super::{Console, geojson, text_table};
use crate::{
    Dataset, Result,
    dataset::ArcKey,
    solvers::{Plan, PlannedRoute, parse_margin, read_routes},
    text::{counted, excerpt},
    units::{DISTANCE, DURATION, Units},
};

/// Choose the arcs that make a solver's routes shortest within their windows
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  wayfront plan output solution.json --margin 10min --geojson plan.geojson
  echo '[[\"depot\",\"s02\",\"s01\",\"depot\"]]' > routes.json && wayfront plan output routes.json

An infeasible route exits with 4.")]
pub(super) struct Args {
    /// The dataset's folder
    dir: PathBuf,

    /// JSON lists of ids, or a solution of the vroom or vrplib export
    routes: PathBuf,

    /// Reach each stop this long before its window ends, as in 10min, or else as early as possible
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    margin: Option<String>,

    /// Print the plan as JSON
    #[arg(long)]
    json: bool,

    /// Also write each leg's path to this file; the saving requires driving these paths
    #[arg(long, value_name = "PATH")]
    geojson: Option<PathBuf>,

    /// For --geojson: the dataset's network, if it has moved since the run
    #[arg(long, value_name = "PATH", num_args = 1.., requires = "geojson")]
    network: Vec<PathBuf>,
}

impl Args {
    pub fn execute(self, console: &Console) -> Result<()> {
        let dataset = Dataset::open_and_warn(&self.dir, console)?;
        let margin = self.margin.map(|text| parse_margin(&text, dataset.units())).transpose()?;
        let routes = read_routes(&self.routes, &dataset, console)?;
        let plan =
            Plan::new(&dataset, &routes, margin).map_err(|e| e.context(self.routes.display()))?;
        if let Some(path) = &self.geojson {
            let features =
                geojson::of_arcs(&dataset, &self.network, legs(&plan, &dataset)?, console)?;
            dataset.write_derived(path, |output| writeln!(output, "{features}"))?;
        }
        if self.json {
            return console.print(plan.to_json(&dataset));
        }
        let driven = plan.routes.iter().filter(|route| !route.legs.is_empty());
        let tables: Vec<_> = driven.map(|route| timetable(route, &dataset) + "\n\n").collect();
        let total = saving(plan.distance(), plan.fastest_distance(), dataset.units());
        let margin = margin.map_or(String::new(), |margin| margin_summary(&plan, margin, &dataset));
        console.print(format_args!(
            "{}{}: {total}{margin}",
            tables.concat(),
            counted(tables.len(), "route")
        ))
    }
}

/// Each leg's arc, with its route and leg numbers, its costs and its times.
fn legs(plan: &Plan, dataset: &Dataset) -> Result<Vec<(ArcKey, Value)>> {
    let (units, mut legs) = (dataset.units(), Vec::new());
    for route in &plan.routes {
        for (number, leg) in (1..).zip(&route.legs) {
            let arc = ArcKey { from: leg.from, to: leg.to, rank: leg.arc.rank as usize };
            let ticks = &dataset.front_ticks(arc.from, arc.to)?[arc.rank];
            let mut properties = geojson::costs(dataset, ticks);
            properties["route"] = route.number.into();
            properties["leg"] = number.into();
            properties[units.time_column("arrival")] = units.json(DURATION, leg.arrival);
            properties[units.time_column("wait")] = units.json(DURATION, leg.wait);
            legs.push((arc, properties));
        }
    }
    Ok(legs)
}

fn timetable(route: &PlannedRoute, dataset: &Dataset) -> String {
    let units = dataset.units();
    let id = |terminal: usize| excerpt(&dataset.terminals()[terminal].id);
    let [distance, duration] = ["distance", "duration"].map(|name| units.cost_column(name));
    let header = ["stop", "arrival", &units.time_column("wait"), "rank", &distance, &duration];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    rows.extend(route.legs.iter().map(|leg| {
        vec![
            id(leg.to),
            units.clock(leg.arrival),
            units.text(DURATION, leg.wait),
            leg.arc.rank.to_string(),
            units.text(DISTANCE, leg.arc.distance.into()),
            units.text(DURATION, leg.arc.duration.into()),
        ]
    }));
    format!(
        "Route {} leaves {} at {}: {}\n{}",
        route.number,
        id(route.legs[0].from),
        units.clock(route.departure),
        saving(route.distance(), route.fastest_distance, units),
        text_table::aligned(&rows, 1)
    )
}

/// The lines after the total, which name the stops that miss the margin.
fn margin_summary(plan: &Plan, margin: i64, dataset: &Dataset) -> String {
    let units = dataset.units();
    let (margin, tight) = (units.time_text(margin), plan.tight_stops(dataset));
    if tight.is_empty() {
        return format!("\nEvery stop keeps the margin of {margin}");
    }
    let mut rows = vec![vec!["stop".to_owned(), "route".to_owned(), units.time_column("slack")]];
    rows.extend(tight.iter().map(|stop| {
        let id = excerpt(&dataset.terminals()[stop.terminal].id);
        vec![id, stop.route.to_string(), units.text(DURATION, stop.slack)]
    }));
    format!(
        "\n\n{} cannot keep the margin of {margin}, and will be reached as early as possible:\n{}",
        counted(tight.len(), "stop"),
        text_table::aligned(&rows, 1)
    )
}

fn saving(distance: i64, on_fastest: i64, units: Units) -> String {
    let unit = if units == Units::Metric { " m" } else { "" };
    let shown = |ticks| format!("{}{unit}", units.text(DISTANCE, ticks));
    let saved = on_fastest - distance;
    let percent = 100.0 * saved as f64 / on_fastest.max(1) as f64;
    format!("{}, saving {} ({percent:.1}%) against the fastest arcs", shown(distance), shown(saved))
}
