//! The road paths of arcs: read from the dataset, or recomputed on its network.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

use geo::LineString;
use rayon::prelude::*;

use super::rebuild::{prepare_dataset_search, rebuild_graph};
use crate::{
    Dataset, Error, Progress, Result,
    config::{Algorithm, Paths},
    dataset::ArcKey,
    network::{RoutingGraph, Shapes, join_shapes},
    progress::stop_if_asked,
};

/// A value for each pair of terminal indexes.
type ByPair<T> = BTreeMap<(usize, usize), T>;

/// One arc's path.
pub(crate) struct ArcPath {
    /// `None` on a DIMACS graph without coordinates.
    pub line: Option<LineString>,
    /// The edge numbers, if the dataset has `edges.parquet` or there is no line.
    pub edges: Option<Vec<u32>>,
}

/// The paths of some of the dataset's arcs. `network` is read only if the dataset stores no paths.
pub(crate) fn arc_paths(
    dataset: &Dataset,
    network: &[PathBuf],
    arcs: &[ArcKey],
    progress: &dyn Progress,
) -> Result<Vec<ArcPath>> {
    let pairs: BTreeSet<_> = arcs.iter().map(|arc| (arc.from, arc.to)).collect();
    let arc_paths = match dataset.manifest().config.output.paths {
        _ if arcs.is_empty() => Vec::new(),
        Paths::Geometry => {
            let lines =
                select_arcs(arcs, read_pairs(&pairs, |from, to| dataset.stored_lines(from, to))?)?;
            lines.into_iter().map(|line| ArcPath { line: Some(line), edges: None }).collect()
        }
        Paths::Edges => {
            let paths =
                select_arcs(arcs, read_pairs(&pairs, |from, to| dataset.stored_edges(from, to))?)?;
            join_stored_edges(dataset, arcs, paths)?
        }
        Paths::None => {
            let task = "the dataset stores no paths, so they must be recomputed on its network";
            let graph = rebuild_graph(dataset, network).map_err(|error| error.context(task))?;
            let paths = select_arcs(arcs, recompute_paths(dataset, &graph, pairs, progress)?)?;
            let shapes = Shapes::new(&graph);
            let joined = arcs.iter().zip(paths).map(|(arc, edges)| {
                let line = shapes.line(dataset.snaps()[arc.from].point, edges.iter().copied());
                ArcPath { edges: line.is_none().then_some(edges), line }
            });
            joined.collect()
        }
    };
    if arc_paths.iter().any(|path| path.line.is_none()) {
        progress.warn(
            "the graph has no coordinates, so the paths list their edges and have no geometry; \
             build the dataset with network.coordinates to get the geometry",
        );
    }
    Ok(arc_paths)
}

fn join_stored_edges(
    dataset: &Dataset,
    arcs: &[ArcKey],
    paths: Vec<Vec<u32>>,
) -> Result<Vec<ArcPath>> {
    let shapes = dataset.stored_shapes(paths.iter().flatten().copied())?;
    let joined = arcs.iter().zip(paths).map(|(arc, edges)| {
        let pieces = edges.iter().map(|edge| shapes[edge].as_ref());
        ArcPath { line: join_shapes(dataset.snaps()[arc.from].point, pieces), edges: Some(edges) }
    });
    Ok(joined.collect())
}

fn read_pairs<T: Send>(
    pairs: &BTreeSet<(usize, usize)>,
    front: impl Fn(usize, usize) -> Result<T> + Sync,
) -> Result<ByPair<T>> {
    pairs.par_iter().map(|&(from, to)| Ok(((from, to), front(from, to)?))).collect()
}

fn select_arcs<T: Clone>(arcs: &[ArcKey], fronts: ByPair<Vec<T>>) -> Result<Vec<T>> {
    let path = |arc: &ArcKey| fronts[&(arc.from, arc.to)].get(arc.rank).cloned();
    let paths: Option<_> = arcs.iter().map(path).collect();
    paths
        .ok_or_else(|| Error::input("an arc has no path; check the dataset with `wayfront verify`"))
}

/// Searches some pairs again, and returns the edges of each of their arcs in order of rank.
///
/// A pair's costs do not depend on the other terminals, so the search leaves those out.
pub(super) fn recompute_paths(
    dataset: &Dataset,
    graph: &RoutingGraph,
    pairs: BTreeSet<(usize, usize)>,
    progress: &dyn Progress,
) -> Result<ByPair<Vec<Vec<u32>>>> {
    let ends: BTreeSet<_> = pairs.iter().flat_map(|&(from, to)| [from, to]).collect();
    let ends = Vec::from_iter(ends);
    let search_index = |terminal| ends.partition_point(|&other| other < terminal);
    let search =
        prepare_dataset_search(dataset, graph, ends.iter().copied(), Algorithm::Auto, true);
    let pairs = Vec::from_iter(pairs);
    let by_source = pairs.par_chunk_by(|a, b| a.0 == b.0).map(|pairs| {
        stop_if_asked(progress)?;
        let source = pairs[0].0;
        let targets: Vec<_> = pairs.iter().map(|&(_, to)| search_index(to)).collect();
        let (found, stored) =
            (search.fronts_to(search_index(source), &targets)?, dataset.fronts_from(source)?);
        let paths = pairs.iter().map(|&(from, to)| {
            let arcs = found.arcs_to(search_index(to));
            if !found.has_same_front(search_index(to), &stored, to) {
                return Err(Error::input(format!(
                    "the arcs {} do not match the network; build the dataset again with \
                     `wayfront run --force`",
                    dataset.pair_name(from, to)
                )));
            }
            Ok(((from, to), arcs.map(|arc| graph.edges_along(found.path(arc)).collect()).collect()))
        });
        paths.collect::<Result<Vec<_>>>()
    });
    Ok(by_source.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
