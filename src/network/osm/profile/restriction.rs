//! Turn restrictions, as their relations state them.

use super::{SkippedTags, Vehicle};
use crate::{
    config::Profile,
    network::osm::decode::{Kind, Relation, Tags},
};

/// Real restrictions have only a few members.
const MAX_MEMBERS: usize = 32;
/// The old way to say that a restriction applies only at some times.
const TIME_KEYS: [&str; 4] = ["day_on", "hour_on", "date_on", "time"];

#[derive(Debug, Clone)]
pub struct Restriction {
    pub id: i64,
    /// True for `only_*`, false for `no_*`.
    pub is_mandatory: bool,
    pub from: Vec<i64>,
    pub via: Via,
    pub to: Vec<i64>,
}

#[derive(Debug, Clone)]
pub enum Via {
    Node(i64),
    Ways(Vec<i64>),
}

impl Vehicle {
    /// The restriction that a relation puts on this vehicle at all times, if any.
    pub fn restriction(
        &self,
        relation: Relation,
        skipped: &mut SkippedTags,
    ) -> Option<Restriction> {
        let tags = relation.tags;
        let scope = tags.get("type")?.strip_prefix("restriction")?;
        let applies =
            scope.strip_prefix(':').map_or(scope.is_empty(), |mode| self.modes.contains(&mode));
        if !applies || self.is_excepted(tags) {
            return None;
        }
        let value = |ending: &str| {
            let own = |mode| tags.get_joined(&format!("restriction:{mode}"), ending);
            self.modes.iter().find_map(own).or(tags.get_joined("restriction", ending))
        };
        let (kind, at_times) = (value(""), value(":conditional"));
        let is_timed = kind.is_some_and(|kind| kind.ends_with("_on_red"))
            || TIME_KEYS.iter().any(|key| tags.get(key).is_some());
        skipped.conditional_restrictions += usize::from(is_timed || at_times.is_some());
        let is_for_others = || tags.0.iter().any(|(key, _)| key.starts_with("restriction:"));
        if is_timed || kind == Some("none") || (kind.is_none() && is_for_others()) {
            return None;
        }
        let restriction = kind.and_then(|kind| parse(kind, relation));
        skipped.malformed_restrictions += usize::from(restriction.is_none());
        restriction
    }

    fn is_excepted(&self, tags: Tags) -> bool {
        // A restriction for `motorcar` applies to trucks too, but `except=motorcar` does not.
        let exempts = |mode: &str| {
            self.modes.contains(&mode) && (self.profile, mode) != (Profile::Truck, "motorcar")
        };
        tags.get("except").is_some_and(|modes| modes.split([';', ',']).map(str::trim).any(exempts))
    }
}

fn parse(kind: &str, Relation { id, members, .. }: Relation) -> Option<Restriction> {
    let ids = |role, kind| -> Vec<_> {
        let matching = members.iter().filter(|member| member.role == role && member.kind == kind);
        matching.map(|member| member.id).collect()
    };
    let via = match (ids("via", Kind::Node).as_slice(), ids("via", Kind::Way)) {
        (&[node], ways) if ways.is_empty() => Via::Node(node),
        ([], ways) if !ways.is_empty() => Via::Ways(ways),
        _ => return None,
    };
    let is_mandatory = match kind.split_once('_')? {
        (sign @ ("no" | "only"), "left_turn" | "right_turn" | "straight_on" | "u_turn") => {
            sign == "only"
        }
        ("no", "entry" | "exit") => false,
        _ => return None,
    };
    let (from, to) = (ids("from", Kind::Way), ids("to", Kind::Way));
    let is_complete = |ways: &[i64], many| ways.len() == 1 || (kind == many && !ways.is_empty());
    let is_valid = is_complete(&from, "no_entry")
        && is_complete(&to, "no_exit")
        && members.len() <= MAX_MEMBERS;
    is_valid.then_some(Restriction { id, is_mandatory, from, via, to })
}
