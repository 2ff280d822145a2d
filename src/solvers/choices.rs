//! The arcs that are Pareto-optimal in distance and duration alone.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    Dataset, Result,
    dataset::layout,
    graph::Fronts,
    units::{DISTANCE, DURATION},
};

/// An arc, with its costs in ticks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Choice {
    pub rank: u32,
    pub distance: u32,
    pub duration: u32,
}

/// One pair's choices, from the shortest to the fastest.
///
/// An arc that is Pareto-optimal only because of a further criterion is left out.
pub(super) fn choices_to(fronts: &Fronts, target: usize) -> impl Iterator<Item = Choice> {
    let (distances, durations) = (fronts.costs(DISTANCE), fronts.costs(DURATION));
    let arcs = fronts.arcs_to(target).zip(0..);
    let mut fastest = u32::MAX;
    arcs.map(|(arc, rank)| Choice { rank, distance: distances[arc], duration: durations[arc] })
        .filter(move |choice| {
            let is_faster = choice.duration < fastest;
            fastest = fastest.min(choice.duration);
            is_faster
        })
}

/// The choices of some pairs, held in memory.
#[derive(Debug, Default)]
pub(crate) struct Choices(FxHashMap<(usize, usize), Vec<Choice>>);

impl Choices {
    /// Reads only the parts that hold these pairs, each once.
    pub fn read(dataset: &Dataset, pairs: impl Iterator<Item = (usize, usize)>) -> Result<Self> {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
        pairs.dedup();
        let by_part = pairs.par_chunk_by(|a, b| layout::part_of(a.0) == layout::part_of(b.0));
        let parts = by_part.map(|pairs| {
            let sources = dataset.fronts_of_part(layout::part_of(pairs[0].0))?;
            let choices = |&(from, to): &(usize, usize)| {
                ((from, to), choices_to(&sources[from - sources[0].0].1, to).collect())
            };
            Ok(pairs.iter().map(choices).collect::<Vec<_>>())
        });
        Ok(Self(parts.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect()))
    }

    pub fn of(&self, from: usize, to: usize) -> &[Choice] {
        self.0.get(&(from, to)).map_or(&[], Vec::as_slice)
    }
}
