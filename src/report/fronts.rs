//! Selects and encodes the fronts that the page includes.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{FrontStatistics, polyline::EncodedNumbers, road_layer::RoadLayer};
use crate::{Dataset, Result, graph::Fronts};

/// The page includes all arcs of a dataset up to this size, and `MAX_ARCS / 2` of a larger one.
const MAX_ARCS: usize = 40_000;
/// The maximum size of the encoded fronts and their paths.
const MAX_BYTES: usize = 5_000_000;
/// For a large dataset, the page includes the pairs from at most this many depots.
const MAX_DEPOTS: usize = 8;

/// For each pair, the edges of its arcs.
pub(super) type PathsByPair = BTreeMap<(usize, usize), Vec<Option<Vec<u32>>>>;

/// The pairs for the page, in order of priority: the widest trade-offs, the pairs from the depots
/// and, on a small dataset, all others. Pairs without arcs are left out.
pub(crate) fn choose_pairs(
    dataset: &Dataset,
    statistics: &FrontStatistics,
) -> Result<Vec<(usize, usize)>> {
    let is_small = dataset.manifest().counts.arcs <= MAX_ARCS as u64;
    let terminals = dataset.terminals();
    let (mut sources, customers): (Vec<_>, Vec<_>) =
        (0..terminals.len()).partition(|&index| terminals[index].is_depot);
    if is_small {
        sources.extend(customers);
    } else {
        sources.truncate(MAX_DEPOTS);
    }
    let sizes = by_source(dataset, sources, |from, fronts| {
        let sizes = (0..fronts.target_count()).map(|to| ((from, to), fronts.arcs_to(to).len()));
        sizes.filter(|&(_, arcs)| arcs > 0).collect()
    })?;
    let widest = statistics.widest.iter().map(|pair| ((pair.from, pair.to), pair.arcs));
    let (mut budget, mut seen) = (if is_small { MAX_ARCS } else { MAX_ARCS / 2 }, BTreeSet::new());
    let chosen = widest
        .chain(sizes)
        .filter(|&(pair, arcs)| seen.insert(pair) && try_spend(&mut budget, arcs));
    Ok(chosen.map(|(pair, _)| pair).collect())
}

/// Encodes as many pairs as fit in `MAX_BYTES`, each as `[from, to, number of arcs, text]`. The
/// text holds the arcs' costs and then their roads.
pub(super) fn encode(
    dataset: &Dataset,
    pairs: &[(usize, usize)],
    mut roads: Option<(&mut RoadLayer, &PathsByPair)>,
) -> Result<Vec<Value>> {
    let wanted: BTreeSet<_> = pairs.iter().copied().collect();
    let sources = BTreeSet::from_iter(pairs.iter().map(|pair| pair.0));
    let costs = by_source(dataset, Vec::from_iter(sources), |from, fronts| {
        let pairs = wanted.range((from, 0)..(from + 1, 0));
        pairs.map(|&pair| (pair, encode_costs(dataset, fronts, pair.1))).collect()
    })?;
    let mut costs = BTreeMap::from_iter(costs);
    let mut budget = MAX_BYTES;
    let fronts = pairs.iter().filter_map(|pair| {
        let (arcs, mut encoded) = costs.remove(pair)?;
        if let Some((layer, paths)) = &mut roads {
            let path = |edges: &Option<Vec<u32>>| {
                edges.iter().flatten().map(|&edge| layer.road(edge)).collect()
            };
            encoded.push_paths(&Vec::from_iter(paths[pair].iter().map(path)));
        }
        try_spend(&mut budget, encoded.len()).then(|| json!([pair.0, pair.1, arcs, encoded]))
    });
    Ok(fronts.collect())
}

fn encode_costs(dataset: &Dataset, fronts: &Fronts, to: usize) -> (usize, EncodedNumbers) {
    let (arcs, mut encoded) = (fronts.arcs_to(to), EncodedNumbers::default());
    let mut last = vec![0; dataset.criteria().len()];
    for arc in arcs.clone() {
        last.iter_mut()
            .enumerate()
            .for_each(|(k, last)| encoded.push_delta(last, fronts.costs(k)[arc]));
    }
    (arcs.len(), encoded)
}

fn by_source<T: Send>(
    dataset: &Dataset,
    sources: Vec<usize>,
    items: impl Fn(usize, &Fronts) -> Vec<T> + Sync,
) -> Result<Vec<T>> {
    let lists = sources.into_par_iter().map(|from| Ok(items(from, &dataset.fronts_from(from)?)));
    Ok(lists.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Subtracts `amount` from the budget if it fits, and returns whether it did.
fn try_spend(budget: &mut usize, amount: usize) -> bool {
    budget.checked_sub(amount).inspect(|&left| *budget = left).is_some()
}
