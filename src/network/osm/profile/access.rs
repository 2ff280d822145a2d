//! Who may drive on a way or through a barrier.

use super::{SkippedTags, Vehicle};
use crate::network::osm::decode::Tags;

const PASSABLE_BARRIERS: [&str; 10] = [
    "gate",
    "lift_gate",
    "swing_gate",
    "toll_booth",
    "cattle_grid",
    "entrance",
    "border_control",
    "height_restrictor",
    "kerb",
    "no",
];

/// Ordered from the most restrictive to the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Closed,
    /// Open only to paths that start or end there.
    Private,
    Public,
}

/// What the most specific key says.
#[derive(Debug, Clone, Copy)]
pub(super) struct Permission {
    pub access: Access,
    /// Whether that key is about vehicles, and not plain `access`, which may be meant for pedestrians.
    pub names_vehicles: bool,
}

impl Vehicle {
    /// The permission forward and backward, where any key gives one.
    pub(super) fn permissions(
        &self,
        tags: Tags,
        skipped: &mut SkippedTags,
    ) -> [Option<Permission>; 2] {
        // The lower a key's rank, the more specific it is.
        let mut best: [Option<(usize, Access)>; 2] = [None; 2];
        for &(key, value) in tags.0 {
            let (mode, suffix) = key.split_once(':').unwrap_or((key, ""));
            let Some(rank) = self.rank(mode) else {
                let is_rule = mode == "oneway" || mode.starts_with("max");
                skipped.conditional_tags += usize::from(is_rule && self.is_conditional(suffix));
                continue;
            };
            let (rank, directions) = match suffix {
                "forward" => (2 * rank, 0..1),
                "backward" => (2 * rank, 1..2),
                "" => (2 * rank + 1, 0..2),
                _ => {
                    skipped.conditional_tags += usize::from(self.is_conditional(suffix));
                    continue;
                }
            };
            let Some(access) = skipped.read(key, value, most_permissive) else { continue };
            for best in &mut best[directions] {
                *best = best.filter(|&(other, _)| other < rank).or(Some((rank, access)));
            }
        }
        let permission =
            |(rank, access)| Permission { access, names_vehicles: rank < 2 * self.modes.len() };
        best.map(|best| best.map(permission))
    }

    fn rank(&self, mode: &str) -> Option<usize> {
        self.modes.iter().chain(&["access"]).position(|&other| other == mode)
    }

    /// Whether a key with this suffix is a conditional rule for this vehicle.
    fn is_conditional(&self, suffix: &str) -> bool {
        let applies = |part| {
            matches!(part, "conditional" | "forward" | "backward") || self.modes.contains(&part)
        };
        suffix.ends_with("conditional") && suffix.split(':').all(applies)
    }

    /// Whether the vehicle may drive through a node.
    pub fn node_access(&self, tags: Tags, skipped: &mut SkippedTags) -> Access {
        if self.fits(tags, skipped) != [true; 2] {
            return Access::Closed;
        }
        let Some(barrier) = tags.get("barrier") else { return Access::Public };
        match self.permissions(tags, skipped) {
            [Some(permission), _] => permission.access,
            _ if !barrier.split(';').all(|kind| PASSABLE_BARRIERS.contains(&kind.trim())) => {
                Access::Closed
            }
            _ if tags.is("locked", &["yes"]) => Access::Private,
            _ => Access::Public,
        }
    }
}

/// A list such as `agricultural;delivery` names everyone who may pass.
fn most_permissive(value: &str) -> Option<Access> {
    let access = |word: &str| match word.trim() {
        "yes" | "permissive" | "designated" | "official" | "public" | "discouraged" => {
            Some(Access::Public)
        }
        "destination" | "delivery" | "customers" | "customer" | "private" | "permit"
        | "license" | "residents" | "residential" | "restricted" | "local" => Some(Access::Private),
        "no" | "closed" | "agricultural" | "forestry" | "military" | "emergency"
        | "emergency_access" | "psv" | "bus" | "taxi" | "tram" => Some(Access::Closed),
        _ => None,
    };
    value.split(';').filter_map(access).max()
}
