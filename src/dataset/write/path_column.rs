//! The arcs' `edges` or `geometry` column.
//!
//! Paths need hundreds of times as much memory as costs. So the paths of a source are compressed in
//! small batches as soon as its search ends, and form their own row group.

use std::{ops::Range, sync::Arc};

use arrow_array::{
    ArrayRef, BinaryArray,
    builder::{Int32Builder, ListBuilder},
};
use arrow_schema::{DataType, Field, Schema};
use geo::Point;
use parquet::{
    arrow::arrow_writer::{ArrowColumnChunk, compute_leaves},
    errors::ParquetError,
    file::properties::EnabledStatistics,
};

use crate::{
    Result,
    config::Paths,
    dataset::{
        columns::{self, EDGE_LIST},
        geoparquet::{self, GEOMETRY},
    },
    graph::Fronts,
    network::{RoutingGraph, Shapes},
};

const ARCS_PER_BATCH: usize = 64;

/// Encodes paths, on any number of threads at once.
pub(crate) struct PathColumn<'a> {
    graph: &'a RoutingGraph,
    /// Only for `geometry`.
    shapes: Option<Shapes<'a>>,
}

/// The column for the arcs of one source.
pub(crate) struct EncodedPaths(pub(super) ArrowColumnChunk);

impl<'a> PathColumn<'a> {
    pub fn new(paths: Paths, graph: &'a RoutingGraph) -> Option<Self> {
        let shapes = (paths == Paths::Geometry).then(|| Shapes::new(graph));
        (paths != Paths::None).then_some(Self { graph, shapes })
    }

    pub(super) fn field(&self) -> Field {
        match self.shapes {
            Some(_) => Field::new(GEOMETRY, DataType::Binary, false),
            None => Field::new_list(EDGE_LIST, element(), false),
        }
    }

    /// Encodes one source's paths and removes them from its fronts. `start` is the source's road
    /// position. Returns `None` if the source has no arcs.
    pub fn take(&self, fronts: &mut Fronts, start: Option<Point>) -> Result<Option<EncodedPaths>> {
        let encoded = (fronts.arc_count() > 0).then(|| self.encode(fronts, start));
        fronts.drop_paths();
        encoded.transpose().map_err(columns::cannot_encode)
    }

    fn encode(&self, fronts: &Fronts, start: Option<Point>) -> Result<EncodedPaths, ParquetError> {
        let field = self.field();
        let properties = columns::properties()
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true);
        let schema = Arc::new(Schema::new(vec![field.clone()]));
        let (_, factory) = columns::writer(schema, properties)?.into_serialized_writer()?;
        let mut writer = factory.create_column_writers(0)?.remove(0);
        for first in (0..fronts.arc_count()).step_by(ARCS_PER_BATCH) {
            let arcs = first..fronts.arc_count().min(first + ARCS_PER_BATCH);
            let leaves = compute_leaves(&field, &self.array(fronts, arcs, start))?;
            leaves.iter().try_for_each(|leaf| writer.write(leaf))?;
        }
        writer.close().map(EncodedPaths)
    }

    fn array(&self, fronts: &Fronts, arcs: Range<usize>, start: Option<Point>) -> ArrayRef {
        let paths = arcs.map(|arc| self.graph.edges_along(fronts.path(arc)));
        if let Some(shapes) = &self.shapes {
            let lines = paths.map(|edges| shapes.line(start, edges));
            return Arc::new(BinaryArray::from_iter(
                lines.map(|line| line.as_ref().map(geoparquet::line)),
            ));
        }
        let mut lists = ListBuilder::new(Int32Builder::new()).with_field(element());
        paths.for_each(|edges| lists.append_value(edges.map(|edge| Some(edge as i32))));
        Arc::new(lists.finish())
    }
}

/// Parquet's specification requires this name for a list's items.
fn element() -> Field {
    Field::new("element", DataType::Int32, false)
}
