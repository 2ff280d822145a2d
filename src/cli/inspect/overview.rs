//! The summary of a dataset that `inspect` prints.

use std::iter::once;

use indicatif::HumanCount;
use serde_json::{Value, json};

use crate::{
    Dataset,
    cli::{summary, text_table::aligned},
    report::{DOUBTFUL_SNAP_M, FrontStatistics, TradeOff},
    text::excerpt,
    units::{DISTANCE, DURATION},
};

/// How many snaps and trade-offs are listed.
const SHOWN: usize = 5;

pub(super) struct Overview<'a> {
    pub dataset: &'a Dataset,
    pub statistics: FrontStatistics,
}

impl Overview<'_> {
    pub fn to_text(&self) -> String {
        let manifest = self.dataset.manifest();
        let (dir, criteria) = (self.dataset.dir().display(), manifest.criteria.join(", "));
        let mut head = format!("The dataset in {dir}\n{}", summary::counts(manifest));
        if let Some([_, median, max]) = self.statistics.size_range() {
            let pairs = self.statistics.pairs_with_choice();
            let share = 100.0 * pairs as f64 / manifest.counts.pairs.with_arcs as f64;
            head += &format!(
                "\n  choice     {} of the pairs with arcs ({share:.0}%) have more than one; \
                 the median is {median}, the maximum {max}",
                HumanCount(pairs)
            );
        }
        head += &format!("\n  criteria   {criteria}");
        let warnings = manifest.warnings.join("\n");
        let sections = [
            ("Farthest snaps", self.snap_table()),
            ("Widest trade-offs: the fastest arc against the shortest", self.trade_off_table()),
            ("Warnings", warnings),
        ];
        let sections = sections.into_iter().filter(|(_, body)| !body.is_empty());
        let sections =
            sections.map(|(title, body)| format!("{title}\n  {}", body.replace('\n', "\n  ")));
        Vec::from_iter(once(head).chain(sections)).join("\n\n")
    }

    pub fn to_json(&self) -> Value {
        let (manifest, units) = (self.dataset.manifest(), self.dataset.units());
        let mean = manifest.counts.arcs as f64 / manifest.counts.pairs.with_arcs as f64;
        let sizes = self.statistics.size_range().map(
            |[min, median, max]| json!({ "min": min, "median": median, "mean": mean, "max": max }),
        );
        let snaps = self.farthest_snaps().map(|(id, metres)| {
            json!({ "id": id, "snap_distance_m": metres, "doubtful": metres > DOUBTFUL_SNAP_M })
        });
        let widest = self.statistics.widest.iter().take(SHOWN).map(|pair| {
            json!({
                "from_id": self.id(pair.from),
                "to_id": self.id(pair.to),
                "arcs": pair.arcs,
                "time_saved": units.json(DURATION, pair.time_saved().into()),
                "distance_added": units.json(DISTANCE, pair.distance_added().into()),
            })
        });
        let mut summary = json!(manifest.counts);
        summary["pairs"] = manifest.counts.pairs.total().into();
        summary["pairs_with_choice"] = self.statistics.pairs_with_choice().into();
        summary["arcs_per_pair"] = sizes.into();
        summary["criteria"] = json!(manifest.criteria);
        summary["exact"] = manifest.exact.into();
        summary["farthest_snaps"] = snaps.collect();
        summary["widest_trade_offs"] = widest.collect();
        summary["dropped"] = json!(manifest.dropped);
        summary["warnings"] = json!(manifest.warnings);
        summary
    }

    fn id(&self, terminal: usize) -> &str {
        &self.dataset.terminals()[terminal].id
    }

    fn farthest_snaps(&self) -> impl Iterator<Item = (&str, f64)> {
        let snaps = self.dataset.ids().zip(self.dataset.snaps());
        let moved =
            snaps.filter_map(|(id, snap)| Some((id, snap.distance_m.filter(|&m| m > 0.0)?)));
        let mut moved: Vec<_> = moved.collect();
        moved.sort_by(|a, b| b.1.total_cmp(&a.1));
        moved.into_iter().take(SHOWN)
    }

    fn snap_table(&self) -> String {
        let rows = self.farthest_snaps().map(|(id, metres)| {
            let flag = if metres > DOUBTFUL_SNAP_M { "doubtful" } else { "" };
            vec![excerpt(id), format!("{metres:.1}"), flag.to_owned()]
        });
        table(["id", "snap_distance_m", ""].map(String::from), 1, rows)
    }

    fn trade_off_table(&self) -> String {
        let units = self.dataset.units();
        let change = |pair: &TradeOff, criterion: usize, sign: char, ticks: u32| {
            let share = match pair.shortest[criterion] {
                0 => String::new(),
                total => format!("{sign}{:.0}%", 100.0 * f64::from(ticks) / f64::from(total)),
            };
            [format!("{sign}{}", units.text(criterion, ticks.into())), share]
        };
        let rows = self.statistics.widest.iter().take(SHOWN).map(|pair| {
            let mut row = vec![excerpt(self.id(pair.from)), excerpt(self.id(pair.to))];
            row.push(pair.arcs.to_string());
            row.extend(change(pair, DURATION, '-', pair.time_saved()));
            row.extend(change(pair, DISTANCE, '+', pair.distance_added()));
            row
        });
        let [distance, duration] =
            [DISTANCE, DURATION].map(|k| units.cost_column(&self.dataset.criteria()[k]));
        table(["from", "to", "arcs", &duration, "", &distance, ""].map(String::from), 2, rows)
    }
}

/// Returns an empty string if there are no rows.
fn table(
    header: impl Into<Vec<String>>,
    ids: usize,
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let rows: Vec<_> = once(header.into()).chain(rows).collect();
    if rows.len() > 1 { aligned(&rows, ids) } else { String::new() }
}
