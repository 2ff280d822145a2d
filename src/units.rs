//! The units of the integer costs and times.

use serde::{Deserialize, Serialize};

/// Index of distance among the criteria.
pub(crate) const DISTANCE: usize = 0;
/// Index of duration among the criteria.
pub(crate) const DURATION: usize = 1;

/// The units of a network. Costs and times are integer *ticks* inside the program, which keeps
/// every sum exact, and are converted only where users read or write them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Units {
    /// OpenStreetMap: ticks are centimetres and milliseconds, users see metres and seconds.
    Metric,
    /// DIMACS: users see the graph's own integers.
    Native,
}

impl Units {
    /// How many ticks of a criterion make one unit that users see.
    pub(crate) fn ticks_per_unit(self, criterion: usize) -> u32 {
        match (self, criterion) {
            (Self::Native, _) => 1,
            (Self::Metric, DURATION) => 1000,
            (Self::Metric, _) => 100,
        }
    }

    /// A cost or a time as users see it.
    pub(crate) fn value(self, criterion: usize, ticks: i64) -> f64 {
        ticks as f64 / f64::from(self.ticks_per_unit(criterion))
    }

    /// The same in JSON, where a graph's own integers stay integers.
    pub(crate) fn json(self, criterion: usize, ticks: i64) -> serde_json::Value {
        match self {
            Self::Native => ticks.into(),
            Self::Metric => self.value(criterion, ticks).into(),
        }
    }

    /// The same as text, with enough decimals to show one tick.
    pub(crate) fn text(self, criterion: usize, ticks: i64) -> String {
        let decimals = self.ticks_per_unit(criterion).ilog10() as usize;
        format!("{:.decimals$}", self.value(criterion, ticks))
    }

    /// A duration with its unit, for a message.
    pub(crate) fn time_text(self, ticks: i64) -> String {
        match self {
            Self::Native => ticks.to_string(),
            Self::Metric => format!("{} s", self.value(DURATION, ticks)),
        }
    }

    /// A time as `08:05:30`. The hours may exceed 24.
    pub(crate) fn clock(self, ticks: i64) -> String {
        let seconds = ticks / i64::from(self.ticks_per_unit(DURATION));
        match self {
            Self::Native => ticks.to_string(),
            Self::Metric => {
                format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
            }
        }
    }

    /// Converts a value in the users' units to the nearest number of ticks.
    pub(crate) fn ticks(self, criterion: usize, value: f64) -> i64 {
        (value * f64::from(self.ticks_per_unit(criterion))).round() as i64
    }

    /// The column that holds a criterion, such as `distance_m`.
    pub(crate) fn cost_column(self, criterion: &str) -> String {
        match (self, criterion) {
            (Self::Native, _) => criterion.to_owned(),
            (Self::Metric, "duration") => self.time_column(criterion),
            (Self::Metric, "fuel") => format!("{criterion}_ml"),
            (Self::Metric, _) => format!("{criterion}_m"),
        }
    }

    /// The column that holds a time, such as `earliest_s`.
    pub(crate) fn time_column(self, name: &str) -> String {
        match self {
            Self::Native => name.to_owned(),
            Self::Metric => format!("{name}_s"),
        }
    }
}
