//! Translates a turn restriction's members into edges.

use super::{
    index::{Edge, JunctionId, SegmentId},
    roads::{RoadWay, Roads},
};
use crate::network::osm::profile::{Restriction, Via};

/// Limits the number of states that one restriction adds. Real restrictions span a few junctions.
const MAX_VIA_EDGES: usize = 200;

/// The sequence of edges from each `from` way to each `to` way. It is `None` if the members do not
/// connect, or if more than one sequence connects them.
pub fn edge_sequences(roads: &Roads, restriction: &Restriction) -> Option<Vec<Vec<Edge>>> {
    let pairs =
        restriction.from.iter().flat_map(|from| restriction.to.iter().map(move |to| (from, to)));
    let sequence = |(&from, &to)| {
        let (from, to) = (roads.way_by_id(from)?, roads.way_by_id(to)?);
        let candidates = match &restriction.via {
            Via::Node(id) => {
                let node = roads.nodes.index_of(*id)?;
                let mut ends = from.edges().map(|edge| roads.head(edge));
                let via = ends.find(|&end| roads.junctions[end] == node)?;
                with_entry_and_exit(roads, from, (via, &[], via), to)
            }
            Via::Ways(ids) => {
                let ways: Vec<_> =
                    ids.iter().map(|&id| roads.way_by_id(id)).collect::<Option<_>>()?;
                let extend = |via: Vec<Edge>| {
                    let (start, end) = (roads.tail(via[0]), roads.head(via[via.len() - 1]));
                    with_entry_and_exit(roads, from, (start, &via, end), to)
                };
                join_ways(roads, &ways)?.into_iter().flat_map(extend).collect()
            }
        };
        single_candidate(roads, candidates)
    };
    pairs.map(sequence).collect()
}

/// Each sequence that enters the junction `start` on `from`, follows `via`, and leaves `end` on `to`.
fn with_entry_and_exit(
    roads: &Roads,
    from: &RoadWay,
    (start, via, end): (JunctionId, &[Edge], JunctionId),
    to: &RoadWay,
) -> Vec<Vec<Edge>> {
    // A way that crosses a junction twice has four edges into it, and is already ambiguous.
    let entries = from.edges().filter(|&edge| roads.head(edge) == start).take(4);
    let exits: Vec<_> = to.edges().filter(|&edge| roads.tail(edge) == end).take(4).collect();
    let sequences = |entry| exits.iter().map(move |&exit| [&[entry], via, &[exit]].concat());
    entries.flat_map(sequences).collect()
}

/// The ways joined end to end, in both directions, whatever their order in the relation.
fn join_ways(roads: &Roads, ways: &[&RoadWay]) -> Option<[Vec<Edge>; 2]> {
    let reversed = |edges: &[Edge]| edges.iter().rev().map(|e| e.reversed()).collect::<Vec<_>>();
    if ways.iter().map(|way| way.segments().len()).sum::<usize>() > MAX_VIA_EDGES {
        return None;
    }
    let forward = |way: &&RoadWay| way.segments().map(SegmentId::forward).collect();
    let mut unused: Vec<Vec<_>> = ways.iter().map(forward).collect();
    let mut chain = unused.remove(0);
    // Extends the chain at one end, and then at the other.
    for _ in 0..2 {
        while let Some((index, edges)) = unused.iter().enumerate().find_map(|(index, edges)| {
            let end = roads.head(*chain.last()?);
            let connects = |edges: &Vec<Edge>| edges.first().is_some_and(|&e| roads.tail(e) == end);
            [edges.clone(), reversed(edges)].into_iter().find(connects).map(|edges| (index, edges))
        }) {
            unused.remove(index);
            chain.extend(edges);
        }
        chain = reversed(&chain);
    }
    let is_connected = chain.windows(2).all(|pair| roads.head(pair[0]) == roads.tail(pair[1]));
    (unused.is_empty() && !chain.is_empty() && is_connected).then(|| [reversed(&chain), chain])
}

/// The only candidate or, of several, the only one whose edges are all open.
fn single_candidate(roads: &Roads, mut candidates: Vec<Vec<Edge>>) -> Option<Vec<Edge>> {
    if candidates.len() > 1 {
        candidates.retain(|edges| edges.iter().all(|&edge| roads.is_open(edge)));
    }
    candidates.pop().filter(|_| candidates.is_empty())
}
