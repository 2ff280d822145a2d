//! The network with its terminals attached, and the way back from links to roads.

use std::sync::Arc;

use geo::LineString;

use super::{
    SnappedTerminal,
    dimacs::Dimacs,
    osm::{self, Pieces, RoadMap},
    snapping::RoadPosition,
};
use crate::graph::{LinkId, Links, Ports};

/// What the search runs on. Its edges are numbered from zero: one for each direction driven, and
/// for each piece cut at a terminal.
pub(crate) struct RoutingGraph {
    pub links: Links,
    /// One for each placement.
    pub ports: Vec<Ports>,
    edges: Edges,
}

enum Edges {
    /// Each link is the edge of the same number.
    Dimacs(Arc<Dimacs>),
    Osm(Pieces),
}

/// What OpenStreetMap says of an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Road<'a> {
    pub way_id: i64,
    /// The `highway` tag, or `ferry`.
    pub highway: &'a str,
    pub name: Option<&'a str>,
    /// The speed driven.
    pub speed_kmh: f64,
    pub speed_source: SpeedSource,
}

/// Whether a speed comes from the way's own tags or from its class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpeedSource {
    Mapped,
    Default,
}

impl SpeedSource {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Mapped => "mapped",
            Self::Default => "default",
        }
    }
}

impl RoutingGraph {
    pub(super) fn on_dimacs(graph: &Arc<Dimacs>, snapped: &[SnappedTerminal]) -> Self {
        let ports = snapped.iter().map(|terminal| match terminal.spot {
            RoadPosition::Junction(node) => Ports::at(node),
            RoadPosition::Along { .. } => {
                unreachable!("a DIMACS graph places terminals at its nodes")
            }
        });
        Self {
            links: graph.links.clone(),
            ports: ports.collect(),
            edges: Edges::Dimacs(graph.clone()),
        }
    }

    pub(super) fn on_roads(map: &Arc<RoadMap>, snapped: &[SnappedTerminal]) -> Self {
        let spots: Vec<_> = snapped.iter().map(|terminal| terminal.spot).collect();
        let (links, ports, pieces) = osm::attach(map, &spots);
        Self { links, ports, edges: Edges::Osm(pieces) }
    }

    /// The edge that a link drives, or `None` for a free step such as that onto a terminal.
    pub fn edge_of(&self, link: LinkId) -> Option<u32> {
        match &self.edges {
            Edges::Dimacs(_) => Some(link),
            Edges::Osm(pieces) => pieces.of_link(link),
        }
    }

    /// The edges that a path of links drives.
    pub fn edges_along(&self, links: &[LinkId]) -> impl Iterator<Item = u32> {
        links.iter().filter_map(|&link| self.edge_of(link))
    }

    pub fn edge_count(&self) -> usize {
        match &self.edges {
            Edges::Dimacs(graph) => graph.links.ids().len(),
            Edges::Osm(pieces) => pieces.count(),
        }
    }

    /// An edge's ticks in each criterion.
    pub fn edge_costs(&self, edge: u32) -> &[u32] {
        match &self.edges {
            Edges::Dimacs(graph) => graph.links.costs(edge),
            Edges::Osm(pieces) => pieces.costs(edge),
        }
    }

    /// An edge's way, or `None` on a DIMACS graph.
    pub fn edge_road(&self, edge: u32) -> Option<Road<'_>> {
        match &self.edges {
            Edges::Dimacs(_) => None,
            Edges::Osm(pieces) => pieces.road(edge),
        }
    }

    /// An edge's shape in the direction driven, or `None` on a DIMACS graph without coordinates.
    pub fn edge_shape(&self, edge: u32) -> Option<LineString> {
        match &self.edges {
            Edges::Dimacs(graph) => graph.shape(edge),
            Edges::Osm(pieces) => Some(pieces.shape(edge)),
        }
    }
}
