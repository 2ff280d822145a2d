//! The arcs that are Pareto-optimal in distance and duration alone.

use rustc_hash::FxHashMap;

use crate::{
    Dataset, Result,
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

impl Choice {
    const NOT_STORED: u32 = u32::MAX;

    /// Its rank in the dataset, or `None` if it was found on the network.
    pub fn stored_rank(self) -> Option<usize> {
        (self.rank != Self::NOT_STORED).then_some(self.rank as usize)
    }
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
pub(crate) struct Choices(FxHashMap<(usize, usize), PairChoices>);

#[derive(Debug)]
pub(crate) struct PairChoices {
    arcs: Box<[Choice]>,
    is_complete: bool,
}

impl Choices {
    pub fn read(dataset: &Dataset, pairs: impl Iterator<Item = (usize, usize)>) -> Result<Self> {
        let choices = |fronts: &Fronts, to| PairChoices {
            arcs: choices_to(fronts, to).collect(),
            is_complete: fronts.is_complete(to),
        };
        dataset.map_pairs(pairs, choices).map(Self)
    }

    pub fn of(&self, from: usize, to: usize) -> &[Choice] {
        self.0.get(&(from, to)).map_or(&[], |own| &own.arcs)
    }

    /// The pairs whose fronts may lack arcs.
    pub fn incomplete(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().filter(|(_, own)| !own.is_complete).map(|(&pair, _)| pair)
    }

    /// A pair's choices from its complete front, which is the one to `target` in `fronts`. The arcs
    /// that are also stored keep their rank.
    pub fn completed(&self, from: usize, to: usize, fronts: &Fronts, target: usize) -> PairChoices {
        let costs = |arc: &Choice| (arc.distance, arc.duration);
        let stored_or_new = |arc: Choice| {
            let stored = self.of(from, to).iter().find(|stored| costs(stored) == costs(&arc));
            *stored.unwrap_or(&Choice { rank: Choice::NOT_STORED, ..arc })
        };
        PairChoices {
            arcs: choices_to(fronts, target).map(stored_or_new).collect(),
            is_complete: true,
        }
    }

    pub fn replace(&mut self, pairs: impl IntoIterator<Item = ((usize, usize), PairChoices)>) {
        self.0.extend(pairs);
    }
}
