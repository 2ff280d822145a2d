//! Paths as lines on the map.

use std::sync::OnceLock;

use geo::{LineString, Point};

use super::RoutingGraph;

/// The shapes of a graph's edges, each computed when a path first needs it.
pub(crate) struct Shapes<'a> {
    graph: &'a RoutingGraph,
    cache: Vec<OnceLock<Option<LineString>>>,
}

impl<'a> Shapes<'a> {
    pub fn new(graph: &'a RoutingGraph) -> Self {
        Self { graph, cache: vec![OnceLock::new(); graph.edge_count()] }
    }

    /// The line of a path from `start`, or `None` on a graph without coordinates.
    pub fn line(
        &self,
        start: Option<Point>,
        edges: impl IntoIterator<Item = u32>,
    ) -> Option<LineString> {
        let shape = |edge: u32| {
            self.cache[edge as usize].get_or_init(|| self.graph.edge_shape(edge)).as_ref()
        };
        join_shapes(start, edges.into_iter().map(shape))
    }
}

/// Joins consecutive shapes into one line. A path without edges is a line of no length at `start`.
pub(crate) fn join_shapes<'a>(
    start: Option<Point>,
    shapes: impl Iterator<Item = Option<&'a LineString>>,
) -> Option<LineString> {
    let mut points = Vec::new();
    for shape in shapes {
        let shared = usize::from(!points.is_empty());
        points.extend_from_slice(shape?.0.get(shared..)?);
    }
    if points.is_empty() {
        // Readers refuse a line of fewer than two points.
        points = vec![start?.0; 2];
    }
    Some(points.into())
}
