//! Makes public the private gates and roads that lead to a public ferry, for its passengers.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, BinaryHeap},
};

use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use super::{
    index::{Edge, JunctionId},
    junctions::Junctions,
    roads::Roads,
};
use crate::{
    graph::{Adjacency, strong_components},
    network::osm::profile::Access,
};

/// A connected set of public roads counts as outside the port if its total length is at least this.
/// The search from a ferry landing also stops at this distance.
const PORT_SIZE_CM: u64 = 200_000;

/// For each ferry landing, makes two paths public: one to the public network and one from it. Each
/// has the fewest private roads and gates, so nothing changes if there is already a public path.
///
/// Returns the turns from a path toward a ferry into a path away from one. They must be private, or
/// the port would be a shortcut for those who take no ferry.
pub fn open_ferry_access(
    roads: &mut Roads,
    barriers: &mut BTreeMap<JunctionId, Access>,
) -> Vec<[Edge; 2]> {
    let is_public_ferry = |&edge: &Edge| is_ferry(roads, edge) && !roads.is_private(edge);
    let ferries = roads.open_edges().filter(is_public_ferry);
    let landings: BTreeSet<_> = ferries.flat_map(|e| [roads.tail(e), roads.head(e)]).collect();
    if landings.is_empty() {
        return Vec::new();
    }
    let junctions = Junctions::new(roads);
    let port = Port { junctions: &junctions, barriers, is_outside: outside_ports(roads, barriers) };
    let [inbound, outbound] = [true, false].map(|is_inbound| -> BTreeSet<Edge> {
        landings.iter().flat_map(|&landing| port.access_path(landing, is_inbound)).collect()
    });
    let turns = inbound.iter().flat_map(|&entry| {
        let exits = junctions.exits(roads.head(entry)).filter(|exit| outbound.contains(exit));
        exits.map(move |exit| [entry, exit])
    });
    let turns = turns.collect();
    for edge in inbound.into_iter().chain(outbound) {
        roads.travel[edge].iter_mut().for_each(|travel| travel.privacy.cause = None);
        for end in [roads.tail(edge), roads.head(edge)] {
            if barriers.get(&end) == Some(&Access::Private) {
                barriers.remove(&end);
            }
        }
    }
    turns
}

fn is_ferry(roads: &Roads, edge: Edge) -> bool {
    roads.attributes(edge.segment()).is_ferry()
}

fn is_private(roads: &Roads, edge: Edge) -> bool {
    roads.travel(edge).is_some_and(|travel| travel.privacy.cause.is_some())
}

/// Whether each junction is in a connected set of public roads of at least [`PORT_SIZE_CM`].
fn outside_ports(
    roads: &Roads,
    barriers: &BTreeMap<JunctionId, Access>,
) -> TiVec<JunctionId, bool> {
    // The nodes are the junctions and then the segments, so that a barrier can separate two segments.
    let count = roads.junctions.len();
    let public = roads.open_edges().filter(|&e| !is_private(roads, e) && !is_ferry(roads, e));
    let ends = public.flat_map(|edge| [roads.tail(edge), roads.head(edge)].map(|end| (end, edge)));
    let ends = ends.filter(|(end, _)| !barriers.contains_key(end));
    let links = ends.map(|(end, edge)| (end.0, count as u32 + edge.segment().0));
    let links = links.flat_map(|(junction, segment)| [(junction, segment), (segment, junction)]);
    let components = strong_components(&Adjacency::group(count + roads.segments.len(), links));
    let mut lengths_cm = vec![0; components.len()];
    for (segment, &component) in roads.segments.iter().zip(&components[count..]) {
        lengths_cm[component as usize] += u64::from(segment.length_cm);
    }
    components[..count].iter().map(|&of| lengths_cm[of as usize] >= PORT_SIZE_CM).collect()
}

struct Port<'a> {
    junctions: &'a Junctions<'a>,
    barriers: &'a BTreeMap<JunctionId, Access>,
    is_outside: TiVec<JunctionId, bool>,
}

impl Port<'_> {
    /// The edges of the path with the fewest private roads and gates, and of those the shortest.
    /// It is empty if that path is already public.
    fn access_path(&self, landing: JunctionId, is_inbound: bool) -> Vec<Edge> {
        let roads = self.junctions.roads;
        let driven = |arm: Edge| if is_inbound { arm.reversed() } else { arm };
        let mut parents: FxHashMap<JunctionId, Option<Edge>> = FxHashMap::default();
        let mut queue = BinaryHeap::from([Reverse((0, 0, landing, None))]);
        while let Some(Reverse((private_count, length_cm, junction, parent))) = queue.pop() {
            let barrier = self.barriers.get(&junction);
            if parents.contains_key(&junction) || barrier == Some(&Access::Closed) {
                continue;
            }
            parents.insert(junction, parent);
            if self.is_outside[junction] {
                let arms = std::iter::successors(parent, |&arm| parents[&roads.tail(arm)]);
                return arms.filter(|_| private_count > 0).map(driven).collect();
            }
            let arms = self.junctions.arms(junction).iter().filter(|_| length_cm < PORT_SIZE_CM);
            for &arm in arms.filter(|&&arm| roads.is_open(driven(arm)) && !is_ferry(roads, arm)) {
                let count =
                    u32::from(barrier.is_some()) + u32::from(is_private(roads, driven(arm)));
                let length_cm = length_cm + u64::from(roads.segments[arm.segment()].length_cm);
                queue.push(Reverse((private_count + count, length_cm, roads.head(arm), Some(arm))));
            }
        }
        Vec::new()
    }
}
