//! Finds the paths of a dataset's arcs by searching again.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::rebuild::prepare_dataset_search;
use crate::{
    Dataset, Error, Progress, Result,
    config::Algorithm,
    dataset::ArcKey,
    graph::Fronts,
    network::RoutingGraph,
    progress::stop_if_asked,
    search::Options,
    text::{counted, listing},
};

/// Other road rules may cut a road at other nodes, and each piece's cost is rounded. So a path may
/// differ from its stored arc by this many ticks: half a metre, or 50 ms.
const ROUNDING_TICKS: u32 = 50;

/// For each pair of terminal indexes, the edges of each arc by rank. An arc has none if the graph
/// has other road rules than the dataset, and they give no Pareto-optimal path of its cost.
pub(super) type PathsByPair = BTreeMap<(usize, usize), Vec<Option<Vec<u32>>>>;

/// A pair's costs do not depend on the other terminals, so the search leaves those out.
pub(super) fn recompute_paths(
    dataset: &Dataset,
    graph: &RoutingGraph,
    has_other_rules: bool,
    pairs: BTreeSet<(usize, usize)>,
    progress: &dyn Progress,
) -> Result<PathsByPair> {
    let ends: BTreeSet<_> = pairs.iter().flat_map(|&(from, to)| [from, to]).collect();
    let ends = Vec::from_iter(ends);
    let search_index = |terminal| ends.partition_point(|&other| other < terminal);
    let options = Options::new(&dataset.manifest().config.search, true);
    // A changed front would be thinned to other arcs than the stored ones.
    let thinning = options.thinning.filter(|_| !has_other_rules);
    let options = Options { algorithm: Algorithm::Auto, thinning, ..options };
    let search = prepare_dataset_search(dataset, graph, ends.iter().copied(), options);
    let pairs = Vec::from_iter(pairs);
    let by_source = pairs.par_chunk_by(|a, b| a.0 == b.0).map(|pairs| {
        stop_if_asked(progress)?;
        let source = pairs[0].0;
        let targets: Vec<_> = pairs.iter().map(|&(_, to)| search_index(to)).collect();
        let (found, stored) =
            (search.fronts_to(search_index(source), &targets)?, dataset.fronts_from(source)?);
        let paths = pairs.iter().zip(targets).map(|(&(from, to), target)| {
            let arcs: Vec<_> = if has_other_rules {
                stored.arcs_to(to).map(|arc| closest_arc(&found, target, &stored, arc)).collect()
            } else if found.has_same_front(target, &stored, to) {
                found.arcs_to(target).map(Some).collect()
            } else {
                return Err(Error::input(format!(
                    "the arcs {} do not match the network; build the dataset again with \
                     `wayfront run --force`",
                    dataset.pair_name(from, to)
                )));
            };
            let edges = |arc: Option<usize>| Some(graph.edges_along(found.path(arc?)).collect());
            Ok(((from, to), arcs.into_iter().map(edges).collect()))
        });
        paths.collect::<Result<Vec<_>>>()
    });
    Ok(by_source.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// The arc found to `target` whose cost is that of a stored arc, apart from rounding.
fn closest_arc(found: &Fronts, target: usize, stored: &Fronts, stored_arc: usize) -> Option<usize> {
    let difference = |arc| {
        let costs = found.costs_of(arc).zip(stored.costs_of(stored_arc));
        costs.map(|(new, old)| new.abs_diff(old)).max().unwrap_or(0)
    };
    let arcs = found.arcs_to(target).map(|arc| (difference(arc), arc));
    arcs.min().filter(|&(ticks, _)| ticks <= ROUNDING_TICKS).map(|(_, arc)| arc)
}

pub(super) fn lost_arcs(paths: &PathsByPair) -> impl Iterator<Item = ArcKey> {
    paths.iter().flat_map(|(&(from, to), paths)| {
        let lost = paths.iter().enumerate().filter(|(_, path)| path.is_none());
        lost.map(move |(rank, _)| ArcKey { from, to, rank })
    })
}

pub(super) fn warn_of_lost_arcs(
    dataset: &Dataset,
    arcs: impl Iterator<Item = ArcKey>,
    progress: &dyn Progress,
) {
    let name = |arc: ArcKey| format!("rank {} {}", arc.rank, dataset.pair_name(arc.from, arc.to));
    let names: Vec<_> = arcs.map(name).collect();
    if !names.is_empty() {
        progress.warn(&format!(
            "the road rules have been corrected since this dataset was built, and they give no \
             path for {}; build the dataset again with `wayfront run`:{}",
            counted(names.len(), "arc"),
            listing(names)
        ));
    }
}
