//! How fast a way is driven.

use super::{
    SkippedTags, Vehicle,
    national::{self, WALKING_KMH},
    quantity,
};
use crate::{config::Profile, network::osm::decode::Tags};

/// These say where a limit comes from, often in free text, so other values are not errors.
const IMPLICIT_KEYS: [&str; 3] = ["maxspeed:type", "source:maxspeed", "zone:maxspeed"];

impl Vehicle {
    /// The mapped limit forward and backward. It is infinite for `maxspeed=none`.
    pub(super) fn limits_kmh(&self, tags: Tags, skipped: &mut SkippedTags) -> [Option<f64>; 2] {
        let mut read = |key| match tags.get(key)? {
            "signals" | "variable" | "0" => None,
            value => skipped.read(key, value, |value| quantity::lowest(value, limit_kmh)),
        };
        let mut directed = |[forward, backward, both]: [&'static str; 3]| {
            let (limits, both) = ([read(forward), read(backward)], read(both));
            limits.map(|limit| limit.or(both))
        };
        let own = match self.profile {
            Profile::Truck => {
                directed(["maxspeed:hgv:forward", "maxspeed:hgv:backward", "maxspeed:hgv"])
            }
            Profile::Car | Profile::Van => [None; 2],
        };
        let general = directed(["maxspeed:forward", "maxspeed:backward", "maxspeed"]);
        let implicit = || IMPLICIT_KEYS.iter().find_map(|&key| implicit_kmh(key, tags.get(key)?));
        [0, 1].map(|direction| own[direction].or(general[direction]).or_else(implicit))
    }

    pub(super) fn speed_kmh(&self, limit_kmh: f64) -> f64 {
        (limit_kmh * self.speed_factor).min(self.top_speed_kmh)
    }
}

fn limit_kmh(value: &str) -> Option<f64> {
    let limit = match value {
        "none" => Some(f64::INFINITY),
        "walk" => Some(WALKING_KMH),
        _ => quantity::speed_kmh(value).or_else(|| national::limit_kmh(value)),
    };
    limit.filter(|&limit| limit >= 1.0)
}

fn implicit_kmh(key: &str, value: &str) -> Option<f64> {
    // A bare number is a limit in a zone, but as a source it may be a year.
    (key == "zone:maxspeed" || value.contains(':')).then(|| quantity::lowest(value, limit_kmh))?
}
