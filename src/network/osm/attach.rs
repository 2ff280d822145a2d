//! Joins terminals to the roads, so that none of them changes what is allowed for another.
//!
//! A terminal has a node that paths only leave and a node that they only enter. Each step along
//! its road is cut on its own, so passing the terminal offers no U-turn and no new way out.

use std::sync::Arc;

use geo::LineString;

use super::{RoadMap, streets::Edge};
use crate::{
    graph::{Adjacency, LinkId, Links, MAX_CRITERIA, Node, Ports, reachable},
    network::{Road, snapping::RoadPosition},
};

/// Stands in for the piece of a link that drives none.
const FREE: u32 = u32::MAX;

/// The edges of a routing graph: the map's, cut at the terminals.
pub(in crate::network) struct Pieces {
    map: Arc<RoadMap>,
    /// Each piece's edge, and its offsets from the first junction of that edge's segment.
    spans: Vec<(Edge, [u32; 2])>,
    costs: Vec<u32>,
    of_link: Vec<u32>,
}

/// The links between these spots, each spot's ports, and the pieces of road that links drive.
pub(in crate::network) fn attach(
    map: &Arc<RoadMap>,
    spots: &[RoadPosition],
) -> (Links, Vec<Ports>, Pieces) {
    let mut draft = Draft::new(map, spots);
    let (mut pieces, first_piece) = Pieces::cut(map, &draft);
    for (node, state) in (0..).zip(&map.moves.states) {
        draft.join(
            RoadPosition::Junction(state.junction),
            node,
            state.may_depart,
            state.may_arrive,
        );
    }
    for step in &map.moves.steps {
        let Some(edge) = step.edge else {
            draft.links.push((step.tail, step.head, FREE));
            continue;
        };
        let last = first_piece[edge.0 as usize + 1] - 1;
        let mut tail = step.tail;
        for piece in first_piece[edge.0 as usize]..last {
            let offset_cm = pieces.spans[piece as usize].1[1 - edge.direction()];
            let cut = draft.add_node();
            draft.links.push((tail, cut, piece));
            draft.join(RoadPosition::Along { segment: edge.segment(), offset_cm }, cut, true, true);
            tail = cut;
        }
        draft.links.push((tail, step.head, last));
    }
    let (links, ports) = draft.finish(&mut pieces);
    (links, ports, pieces)
}

/// The graph before the nodes that lie on no path between terminals are dropped.
struct Draft {
    node_count: usize,
    /// Tail, head and piece.
    links: Vec<(Node, Node, u32)>,
    ports: Vec<Ports>,
    /// The terminals' spots in order, with their indexes.
    by_spot: Vec<(RoadPosition, usize)>,
}

impl Draft {
    fn new(map: &RoadMap, spots: &[RoadPosition]) -> Self {
        let mut by_spot: Vec<_> = spots.iter().copied().zip(0..).collect();
        by_spot.sort_unstable();
        let node_count = map.moves.states.len();
        let mut draft = Self { node_count, links: Vec::new(), ports: Vec::new(), by_spot };
        for _ in spots {
            let ports = Ports { departure: draft.add_node(), arrival: draft.add_node() };
            draft.ports.push(ports);
        }
        draft
    }

    fn add_node(&mut self) -> Node {
        self.node_count += 1;
        self.node_count as Node - 1
    }

    /// Links a node with the ports of every terminal at its spot.
    fn join(&mut self, spot: RoadPosition, node: Node, may_depart: bool, may_arrive: bool) {
        let from_here = &self.by_spot[self.by_spot.partition_point(|&(other, _)| other < spot)..];
        for &(_, terminal) in from_here.iter().take_while(|&&(other, _)| other == spot) {
            let Ports { departure, arrival } = self.ports[terminal];
            self.links.extend(may_depart.then_some((departure, node, FREE)));
            self.links.extend(may_arrive.then_some((node, arrival, FREE)));
        }
    }

    /// Whether each node is a port or lies on a path from one to another.
    fn useful(&self) -> Vec<bool> {
        let ends = self.links.iter().map(|&(tail, head, _)| (tail, head));
        let departures = self.ports.iter().map(|ports| ports.departure);
        let arrivals = self.ports.iter().map(|ports| ports.arrival);
        let (mut useful, leads_on) = rayon::join(
            || {
                reachable(
                    &Adjacency::group(self.node_count, ends.clone()),
                    departures.clone(),
                    Node::clone,
                )
            },
            || {
                let turned = ends.clone().map(|(tail, head)| (head, tail));
                reachable(&Adjacency::group(self.node_count, turned), arrivals.clone(), Node::clone)
            },
        );
        useful.iter_mut().zip(leads_on).for_each(|(useful, leads_on)| *useful &= leads_on);
        departures.chain(arrivals).for_each(|port| useful[port as usize] = true);
        useful
    }

    fn finish(self, pieces: &mut Pieces) -> (Links, Vec<Ports>) {
        let mut links = Links::new(0, pieces.map.costs.criteria.len());
        let useful = self.useful().into_iter();
        let kept: Vec<_> = useful.map(|useful| useful.then(|| links.add_node())).collect();
        let free = &[0; MAX_CRITERIA][..links.criteria()];
        for (tail, head, piece) in self.links {
            if let (Some(tail), Some(head)) = (kept[tail as usize], kept[head as usize]) {
                links.add(tail, head, if piece == FREE { free } else { pieces.costs(piece) });
                pieces.of_link.push(piece);
            }
        }
        let renumbered = |ports: Ports| {
            let (departure, arrival) = (ports.departure as usize, ports.arrival as usize);
            Some(Ports { departure: kept[departure]?, arrival: kept[arrival]? })
        };
        (links, self.ports.into_iter().filter_map(renumbered).collect())
    }
}

impl Pieces {
    /// Each edge's pieces in the order driven, and where those of each edge begin.
    fn cut(map: &Arc<RoadMap>, draft: &Draft) -> (Self, Vec<u32>) {
        let along = draft.by_spot.iter().filter_map(|&(spot, _)| match spot {
            RoadPosition::Along { segment, offset_cm } => Some((segment, offset_cm)),
            RoadPosition::Junction(_) => None,
        });
        let cuts = Adjacency::group(map.streets.segments.len(), along);
        let (mut spans, mut first_piece, mut offsets) = (Vec::new(), vec![0], Vec::new());
        for segment in map.streets.segment_ids() {
            offsets.clear();
            offsets.push(0);
            offsets.extend(cuts.of(segment));
            offsets.dedup();
            offsets.push(map.streets.segment(segment).length_cm);
            for edge in Edge::both(segment) {
                let first = spans.len();
                if map.streets.travel(edge).is_some() {
                    spans.extend(offsets.windows(2).map(|ends| (edge, [ends[0], ends[1]])));
                }
                if edge.direction() == 1 {
                    spans[first..].reverse();
                }
                first_piece.push(spans.len() as u32);
            }
        }
        let ticks = |&(edge, span): &(Edge, _)| map.costs.between(edge, span);
        let costs = spans.iter().flat_map(ticks).collect();
        (Self { map: map.clone(), spans, costs, of_link: Vec::new() }, first_piece)
    }

    pub fn of_link(&self, link: LinkId) -> Option<u32> {
        Some(self.of_link[link as usize]).filter(|&piece| piece != FREE)
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    pub fn costs(&self, piece: u32) -> &[u32] {
        let criteria = self.map.costs.criteria.len();
        &self.costs[piece as usize * criteria..][..criteria]
    }

    pub fn road(&self, piece: u32) -> Option<Road<'_>> {
        self.map.streets.road(self.spans[piece as usize].0)
    }

    pub fn shape(&self, piece: u32) -> LineString {
        let (edge, span) = self.spans[piece as usize];
        self.map.streets.shape(edge, span)
    }
}
