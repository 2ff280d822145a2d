//! What a few runs of Dijkstra's algorithm tell MDA* about one source: its key and its caps.

use super::extremes::extremes;
use crate::{
    Result,
    graph::{Cost, Graph, Node, TOO_LARGE, UNREACHED},
    search::{
        instance::{Instance, Query, Target},
        limits::cost_too_large,
        preprocess::Successors,
    },
    units::{DISTANCE, DURATION},
};

/// An allowance that no path uses up.
const UNBOUNDED: i64 = 1 << 62;

/// What is known of each node before the search.
pub(in crate::search) struct Bounds {
    /// A label's key is its distance less its node's potential: the least detour that it makes.
    potentials: Vec<u32>,
    /// Labels with a larger key lead to no arc.
    pub key_caps: Vec<u32>,
    /// Labels that take this long or longer lead to no arc.
    pub duration_limits: Vec<u32>,
}

impl Bounds {
    #[inline]
    pub fn key<const N: usize>(&self, node: Node, cost: Cost<N>) -> u32 {
        cost.distance().saturating_sub(self.potentials[node as usize])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::search) enum Effort {
    /// One run for the key as if every node were a target, and one more if windows close.
    Light,
    /// Five runs: the key and both caps, from the targets that can be reached in time.
    Full,
}

impl Effort {
    /// Where terminals are a good share of the nodes, the caps cost more than they prune.
    pub fn worthwhile<const N: usize>(instance: &Instance<N>) -> Self {
        let terminals = instance.ports.len();
        if instance.graph.node_count() > 6 * terminals { Self::Full } else { Self::Light }
    }
}

pub(in crate::search) struct Bounder<const N: usize> {
    reversed: Graph<N>,
    effort: Effort,
}

impl<const N: usize> Bounder<N> {
    pub fn new(graph: &Graph<N>, effort: Effort) -> Self {
        Self { reversed: graph.reversed(), effort }
    }

    pub fn bounds(&self, query: &Query<N>, successors: &Successors<N>) -> Result<Bounds> {
        let shortest = extremes::<DISTANCE, N>(query, successors);
        let reached = |target: &Target| Some((*target, shortest[target.node as usize]?));
        let targets: Vec<_> = query.targets.iter().filter_map(reached).collect();
        // The search holds no duration this large, so it would lose such an arc without a word.
        if targets
            .iter()
            .any(|(to, path)| path.duration() == TOO_LARGE && to.budget >= path.duration().into())
        {
            return Err(cost_too_large());
        }

        let no_caps = || vec![TOO_LARGE; shortest.len()];
        let closes = |(to, _): &(Target, _)| (0..i64::MAX).contains(&to.budget);
        let duration_limits = if self.effort == Effort::Full || targets.iter().any(closes) {
            self.duration_limits(&targets)
        } else {
            no_caps()
        };
        let (potentials, key_caps) = match self.effort {
            Effort::Full => self.guide(&targets, &extremes::<DURATION, N>(query, successors)),
            Effort::Light => {
                (shortest.iter().map(|path| path.map_or(0, Cost::distance)).collect(), no_caps())
            }
        };
        Ok(Bounds { potentials, key_caps, duration_limits })
    }

    /// No arc is slower than its target's shortest path, or than its window allows.
    fn duration_limits(&self, targets: &[(Target, Cost<N>)]) -> Vec<u32> {
        let allowances = (targets.iter()).map(|(to, shortest)| {
            (to.node, Self::end_of_front(shortest.duration()).min(to.budget))
        });
        self.most_left(DURATION, allowances).map(|cap| narrow(cap + 1)).collect()
    }

    /// The paper's potentials, and caps from no arc being longer than its target's fastest path.
    fn guide(
        &self,
        targets: &[(Target, Cost<N>)],
        fastest: &[Option<Cost<N>>],
    ) -> (Vec<u32>, Vec<u32>) {
        let in_time = targets.iter().filter_map(|(to, shortest)| {
            let fastest =
                fastest[to.node as usize].filter(|path| to.budget >= path.duration().into())?;
            Some((to.node, i64::from(shortest.distance()), Self::end_of_front(fastest.distance())))
        });
        let least = in_time.clone().map(|(node, least, _)| (node, least));
        let potentials: Vec<_> = self.most_left(DISTANCE, least).map(narrow).collect();
        let caps = self.most_left(DISTANCE, in_time.map(|(node, _, most)| (node, most)));
        let key_caps =
            caps.zip(&potentials).map(|(cap, &potential)| narrow(cap - i64::from(potential)));
        let key_caps = key_caps.collect();
        (potentials, key_caps)
    }

    /// For each node, the most over the targets of their allowance less the least cost to them.
    fn most_left(
        &self,
        criterion: usize,
        allowances: impl Iterator<Item = (Node, i64)>,
    ) -> impl Iterator<Item = i64> {
        let seeds =
            allowances.filter(|seed| seed.1 >= 0).map(|(node, allowance)| (node, -allowance));
        let least = self.reversed.least_costs(criterion, seeds).into_iter();
        least.map(|least| if least == UNREACHED { -1 } else { -least })
    }

    /// The ends of a front bound its other arcs only where there are two criteria.
    fn end_of_front(cost: u32) -> i64 {
        if N == 2 && cost != TOO_LARGE { cost.into() } else { UNBOUNDED }
    }
}

fn narrow(value: i64) -> u32 {
    value.clamp(0, TOO_LARGE.into()) as u32
}
