//! Limits on a vehicle's height, width, length and weight, and slopes that are too steep for it.

use std::ops::Range;

use super::{SkippedTags, Vehicle, quantity};
use crate::network::osm::decode::Tags;

/// The height assumed for `maxheight=below_default`: too low for a truck, high enough for a van.
const BELOW_DEFAULT_M: f64 = 3.5;
/// Lets a vehicle of exactly the limit pass when the limit was converted from another unit.
const ROUNDING: f64 = 1e-9;

type Parser = fn(&str) -> Option<f64>;

struct Limit<'a> {
    /// Of the limits of one kind, the one with the lowest rank applies.
    kind: &'a str,
    /// How general its vehicle type is, and then how many directions it has.
    rank: (usize, usize),
    directions: Range<usize>,
    is_met: bool,
}

impl Vehicle {
    /// Whether the vehicle is within the limits, forward and backward.
    pub(super) fn fits(&self, tags: Tags, skipped: &mut SkippedTags) -> [bool; 2] {
        let limits = tags.0.iter().filter(|(key, _)| key.starts_with("max"));
        let limits: Vec<_> =
            limits.filter_map(|&(key, value)| self.limit(key, value, skipped)).collect();
        [0, 1].map(|direction| {
            let limits = || limits.iter().filter(|limit| limit.directions.contains(&direction));
            let is_overridden = |limit: &Limit| {
                limits().any(|other| other.kind == limit.kind && other.rank < limit.rank)
            };
            limits().all(|limit| limit.is_met || is_overridden(limit))
        })
    }

    fn limit<'a>(&self, key: &'a str, value: &str, skipped: &mut SkippedTags) -> Option<Limit<'a>> {
        let (general, directions) = match key.rsplit_once(':') {
            Some((general, "forward")) => (general, 0..1),
            Some((general, "backward")) => (general, 1..2),
            _ => (key, 0..2),
        };
        let (name, scope) = general.split_once(':').unwrap_or((general, "legal"));
        let (own, parse) = self.dimension(name)?;
        let (kind, mode) = match scope {
            "legal" => (name, self.modes.len()),
            // A physical limit is its own kind, so no legal limit overrides it.
            "physical" => (general, 0),
            _ => (name, self.modes.iter().position(|&mode| mode == scope)?),
        };
        let limit = |value: &str| match value {
            "default" | "none" | "no" | "unsigned" | "no_sign" | "no_indications" => {
                Some(f64::INFINITY)
            }
            "below_default" => Some(BELOW_DEFAULT_M),
            _ => parse(value).filter(|&limit| limit > 0.0),
        };
        let limit = skipped.read(key, value, |value| quantity::lowest(value, limit))?;
        let rank = (mode, directions.len());
        Some(Limit { kind, rank, directions, is_met: own <= limit + ROUNDING })
    }

    /// The vehicle's dimension that a key limits, and the parser for the key's values.
    fn dimension(&self, name: &str) -> Option<(f64, Parser)> {
        match name {
            "maxheight" => Some((self.height_m, quantity::length_m)),
            "maxwidth" => Some((self.width_m, quantity::length_m)),
            "maxlength" => Some((self.length_m, quantity::length_m)),
            "maxweight" | "maxweightrating" => Some((self.weight_t, quantity::weight_t)),
            _ => None,
        }
    }

    /// `up`, `down` and the like give no figure, and so close no road.
    pub(super) fn allows_incline(&self, tags: Tags) -> bool {
        let incline = tags.get("incline").and_then(quantity::incline_percent);
        incline.is_none_or(|percent| percent <= self.max_incline_percent + ROUNDING)
    }
}
