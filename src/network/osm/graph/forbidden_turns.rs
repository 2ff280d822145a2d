//! Turn restrictions and barriers in one form: sequences of edges that a path must not contain.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    index::{Edge, JunctionId},
    junctions::Junctions,
    restrictions,
};
use crate::network::osm::profile::{Access, Restriction, SkippedTags};

#[derive(Default)]
pub struct ForbiddenTurns {
    /// Each has two edges or more.
    pub sequences: BTreeSet<Vec<Edge>>,
    /// Pairs of public edges with a private barrier between them. Only some paths may use these.
    pub private_turns: BTreeSet<Vec<Edge>>,
}

impl ForbiddenTurns {
    /// `barriers` are the junctions that are closed or private.
    pub fn new(
        junctions: &Junctions,
        restrictions: &[Restriction],
        barriers: &BTreeMap<JunctionId, Access>,
        skipped: &mut SkippedTags,
    ) -> Self {
        let mut turns = Self::default();
        turns.add_restrictions(junctions, restrictions, skipped);
        turns.add_u_turns(junctions, barriers);
        for (&junction, &access) in barriers {
            turns.add_barrier(junctions, junction, access);
        }
        turns
    }

    fn add_restrictions(
        &mut self,
        junctions: &Junctions,
        restrictions: &[Restriction],
        skipped: &mut SkippedTags,
    ) {
        let roads = junctions.roads;
        let is_wrong_way = |&edge: &Edge| !roads.is_open(edge) && roads.is_open(edge.reversed());
        // If two `only_*` restrictions start with the same edges, either of their turns is allowed.
        let mut mandatory = BTreeMap::<Vec<Edge>, Vec<Edge>>::new();
        for restriction in restrictions {
            match restrictions::edge_sequences(roads, restriction) {
                Some(found) if !restriction.is_mandatory => self.sequences.extend(found),
                Some(found) if !found[0][1..].iter().any(is_wrong_way) => {
                    for (length, &next) in found[0].iter().enumerate().skip(1) {
                        mandatory.entry(found[0][..length].to_vec()).or_default().push(next);
                    }
                }
                _ => skipped.malformed_restrictions += 1,
            }
        }
        for (prefix, allowed) in mandatory {
            let exits = junctions.exits(roads.head(prefix[prefix.len() - 1]));
            let others = exits.filter(|exit| !allowed.contains(exit));
            self.sequences.extend(others.map(|exit| [&prefix[..], &[exit]].concat()));
        }
        self.sequences.retain(|sequence| sequence.iter().all(|&edge| roads.is_open(edge)));
    }

    /// Forbids U-turns where one way only continues as another, which a driver sees as one road.
    ///
    /// A U-turn can shorten a path only by avoiding a turn restriction. So only the roads that lead
    /// away from a restriction need this.
    fn add_u_turns(&mut self, junctions: &Junctions, barriers: &BTreeMap<JunctionId, Access>) {
        let roads = junctions.roads;
        let continuation = |edge: Edge| {
            let &[one, other] = junctions.arms(roads.head(edge)) else { return None };
            let next = if one == edge.reversed() { other } else { one };
            (roads.travel(edge)?.is_private == roads.travel(next)?.is_private).then_some(next)
        };
        let after_turns = self.sequences.iter().flat_map(|sequence| &sequence[1..]);
        let restricted: BTreeSet<_> = after_turns.map(|&edge| roads.tail(edge)).collect();
        let mut seen = BTreeSet::new();
        for mut edge in restricted.into_iter().flat_map(|junction| junctions.exits(junction)) {
            while roads.is_open(edge.reversed())
                && !barriers.contains_key(&roads.head(edge))
                && let Some(next) = continuation(edge)
                && seen.insert(edge)
            {
                self.sequences.insert(vec![edge, edge.reversed()]);
                edge = next;
            }
        }
    }

    fn add_barrier(&mut self, junctions: &Junctions, junction: JunctionId, access: Access) {
        let roads = junctions.roads;
        for entry in junctions.entries(junction) {
            for exit in junctions.exits(junction).filter(|&exit| exit != entry.reversed()) {
                if access == Access::Closed {
                    self.sequences.insert(vec![entry, exit]);
                } else if !roads.is_private(entry) && !roads.is_private(exit) {
                    self.private_turns.insert(vec![entry, exit]);
                }
            }
        }
    }
}
