//! One distance and one duration for each pair.

use rayon::prelude::*;

use super::choices::{Choice, choices_to};
use crate::{Dataset, Result, graph::Fronts};

/// Which of a pair's arcs represents it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Pick {
    #[default]
    Fastest,
    Shortest,
    /// The distance of the shortest arc with the duration of the fastest arc.
    Ideal,
}

impl Pick {
    pub const ALL: [Self; 3] = [Self::Fastest, Self::Shortest, Self::Ideal];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fastest => "fastest",
            Self::Shortest => "shortest",
            Self::Ideal => "ideal",
        }
    }

    fn of(self, mut choices: impl Iterator<Item = Choice>) -> Option<[u32; 2]> {
        let shortest = choices.next()?;
        let fastest = choices.last().unwrap_or(shortest);
        Some(match self {
            Self::Fastest => [fastest.distance, fastest.duration],
            Self::Shortest => [shortest.distance, shortest.duration],
            Self::Ideal => [shortest.distance, fastest.duration],
        })
    }
}

/// Costs in ticks, by index. They are zero from a terminal to itself.
#[derive(Debug)]
pub(crate) struct Matrix(Vec<Vec<Option<[u32; 2]>>>);

impl Matrix {
    pub fn read(dataset: &Dataset, pick: Pick) -> Result<Self> {
        let row = |(from, fronts): (usize, Fronts)| {
            let cell =
                |to| if to == from { Some([0; 2]) } else { pick.of(choices_to(&fronts, to)) };
            (0..fronts.target_count()).map(cell).collect()
        };
        let parts = (0..dataset.manifest().part_count()).into_par_iter();
        let parts =
            parts.map(|part| Ok(dataset.fronts_of_part(part)?.into_iter().map(row).collect()));
        Ok(Self(parts.collect::<Result<Vec<Vec<_>>>>()?.into_iter().flatten().collect()))
    }

    /// A pair's distance or duration, if it has an arc.
    pub fn cost(&self, criterion: usize, from: usize, to: usize) -> Option<i64> {
        self.0[from][to].map(|costs| costs[criterion].into())
    }

    pub fn row(&self, criterion: usize, from: usize) -> impl Iterator<Item = Option<i64>> {
        (0..self.0.len()).map(move |to| self.cost(criterion, from, to))
    }

    pub(super) fn is_complete(&self) -> bool {
        self.0.iter().flatten().all(Option::is_some)
    }
}
