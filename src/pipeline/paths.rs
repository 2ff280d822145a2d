//! The road paths of arcs: read from the dataset, or recomputed on its network.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

use geo::LineString;
use rayon::prelude::*;

use super::{
    rebuild::{RebuiltGraph, rebuild_graph},
    recompute::{recompute_paths, warn_of_lost_arcs},
};
use crate::{
    Dataset, Error, Progress, Result,
    config::Paths,
    dataset::ArcKey,
    network::{Shapes, join_shapes},
};

/// A value for each pair of terminal indexes.
type ByPair<T> = BTreeMap<(usize, usize), T>;

/// One arc's path.
pub(crate) struct ArcPath {
    /// `None` on a DIMACS graph without coordinates, and for an arc that today's road rules forbid.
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
            let RebuiltGraph { graph, has_other_rules } =
                rebuild_graph(dataset, network).map_err(|error| error.context(task))?;
            let paths = recompute_paths(dataset, &graph, has_other_rules, pairs, progress)?;
            let paths = select_arcs(arcs, paths)?;
            let lost = arcs.iter().zip(&paths).filter(|(_, path)| path.is_none());
            warn_of_lost_arcs(dataset, lost.map(|(&arc, _)| arc), progress);
            let shapes = Shapes::new(&graph);
            let joined = arcs.iter().zip(paths).map(|(arc, edges)| {
                let start = dataset.snaps()[arc.from].point;
                let line =
                    edges.as_ref().and_then(|edges| shapes.line(start, edges.iter().copied()));
                ArcPath { edges: edges.filter(|_| line.is_none()), line }
            });
            joined.collect()
        }
    };
    if arc_paths.iter().any(|path| path.line.is_none() && path.edges.is_some()) {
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
