//! One front as `front` and `inspect` print it.

use std::iter::once;

use serde_json::{Value, json};

use super::text_table::aligned;
use crate::{text::counted, units::Units};

pub(super) struct FrontTable<'a> {
    pub criteria: &'a [String],
    pub units: Units,
    /// Each arc's ticks, in order of rank.
    pub arcs: &'a [Vec<u32>],
}

impl FrontTable<'_> {
    pub fn to_json(&self, from: &str, to: &str) -> Value {
        let value = |(criterion, &ticks): (usize, &u32)| self.units.json(criterion, ticks.into());
        let costs = self.arcs.iter().map(|arc| Value::from_iter(arc.iter().enumerate().map(value)));
        let arcs: Value = costs.map(|costs| json!({ "costs": costs })).collect();
        json!({ "from": from, "to": to, "criteria": self.criteria, "arcs": arcs })
    }

    pub fn to_text(&self, title: &str) -> String {
        let cell = |(criterion, &ticks): (usize, &u32)| self.units.text(criterion, ticks.into());
        let names = self.criteria.iter().map(|name| self.units.cost_column(name));
        let rows = self.arcs.iter().enumerate().map(|(rank, costs)| {
            once(rank.to_string()).chain(costs.iter().enumerate().map(cell)).collect()
        });
        let rows: Vec<_> =
            once(once("rank".to_owned()).chain(names).collect()).chain(rows).collect();
        format!("{title}: {}\n{}", counted(self.arcs.len(), "arc"), aligned(&rows, 0))
    }
}
