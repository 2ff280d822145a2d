//! The potentials and pruning bounds of MDA* for one source, computed with Dijkstra's algorithm.
//!
//! In the formulas, `s` is the source, `t` a target and `v` any node. `dist` is the minimum
//! distance between two nodes, and `time` the minimum duration.

use super::extremes::extreme_costs;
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

/// A bound that no path exceeds.
const UNBOUNDED: i64 = 1 << 62;

/// Values per node, computed before the search.
pub(in crate::search) struct Bounds {
    /// `potential(v) = max over t of (dist(s, t) - dist(v, t))`. The key of a label at `v` is
    /// `distance - potential(v)`: its minimum detour to any target.
    potentials: Vec<u32>,
    /// A label with a larger key cannot be extended to an arc (a Pareto-optimal path to a target).
    pub max_keys: Vec<u32>,
    /// A label with this duration or more cannot be extended to an arc.
    pub duration_limits: Vec<u32>,
}

impl Bounds {
    #[inline]
    pub fn key<const N: usize>(&self, node: Node, cost: Cost<N>) -> u32 {
        cost.distance().saturating_sub(self.potentials[node as usize])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::search) enum BoundsMode {
    /// One Dijkstra run for the potentials, which treats every node as a target. A second run
    /// computes the duration limits if any time window has a deadline.
    Basic,
    /// Five Dijkstra runs, for the potentials, the maximum keys and the duration limits. They use
    /// only the targets that can be reached in time.
    Full,
}

impl BoundsMode {
    /// If many of the nodes are terminals, the full bounds take more time than they save.
    pub fn for_instance<const N: usize>(instance: &Instance<N>) -> Self {
        let terminals = instance.ports.len();
        if instance.graph.node_count() > 6 * terminals { Self::Full } else { Self::Basic }
    }
}

pub(in crate::search) struct BoundsBuilder<const N: usize> {
    reversed: Graph<N>,
    mode: BoundsMode,
}

impl<const N: usize> BoundsBuilder<N> {
    pub fn new(graph: &Graph<N>, mode: BoundsMode) -> Self {
        Self { reversed: graph.reversed(), mode }
    }

    pub fn build(&self, query: &Query<N>, successors: &Successors<N>) -> Result<Bounds> {
        let shortest = extreme_costs::<DISTANCE, N>(query, successors);
        let reached = |target: &Target| Some((*target, shortest[target.node as usize]?));
        let targets: Vec<_> = query.targets.iter().filter_map(reached).collect();
        // The search prunes labels with a saturated duration, so it would silently lose this arc.
        if targets
            .iter()
            .any(|(to, path)| path.duration() == TOO_LARGE && to.budget >= path.duration().into())
        {
            return Err(cost_too_large());
        }

        let unbounded = || vec![TOO_LARGE; shortest.len()];
        let has_deadline = |(to, _): &(Target, _)| (0..i64::MAX).contains(&to.budget);
        let duration_limits = if self.mode == BoundsMode::Full || targets.iter().any(has_deadline) {
            self.duration_limits(&targets)
        } else {
            unbounded()
        };
        let (potentials, max_keys) = match self.mode {
            BoundsMode::Full => self.potentials_and_max_keys(
                &targets,
                &extreme_costs::<DURATION, N>(query, successors),
            ),
            BoundsMode::Basic => {
                (shortest.iter().map(|path| path.map_or(0, Cost::distance)).collect(), unbounded())
            }
        };
        Ok(Bounds { potentials, max_keys, duration_limits })
    }

    /// `limit(v) = 1 + max over t of (bound(t) - time(v, t))`, where
    /// `bound(t) = min(duration of the shortest path to t, budget(t))`.
    ///
    /// A slower path to `t` is dominated by the shortest path, or arrives late.
    fn duration_limits(&self, targets: &[(Target, Cost<N>)]) -> Vec<u32> {
        let bounds = (targets.iter())
            .map(|(to, shortest)| (to.node, Self::upper_bound(shortest.duration()).min(to.budget)));
        self.max_slack(DURATION, bounds).map(|slack| clamp_to_u32(slack + 1)).collect()
    }

    /// The potentials (see [`Bounds`]), and
    /// `max_key(v) = max over t of (bound(t) - dist(v, t)) - potential(v)`.
    ///
    /// Here `bound(t)` is the distance of the fastest path to `t`, which dominates all longer
    /// paths.
    fn potentials_and_max_keys(
        &self,
        targets: &[(Target, Cost<N>)],
        fastest: &[Option<Cost<N>>],
    ) -> (Vec<u32>, Vec<u32>) {
        let in_time = targets.iter().filter_map(|(to, shortest)| {
            let fastest =
                fastest[to.node as usize].filter(|path| to.budget >= path.duration().into())?;
            Some((to.node, i64::from(shortest.distance()), Self::upper_bound(fastest.distance())))
        });
        let least = in_time.clone().map(|(node, least, _)| (node, least));
        let potentials: Vec<_> = self.max_slack(DISTANCE, least).map(clamp_to_u32).collect();
        let slacks = self.max_slack(DISTANCE, in_time.map(|(node, _, bound)| (node, bound)));
        let max_keys = slacks
            .zip(&potentials)
            .map(|(slack, &potential)| clamp_to_u32(slack - i64::from(potential)));
        let max_keys = max_keys.collect();
        (potentials, max_keys)
    }

    /// For each node `v`, `max over t of (bound(t) - cost(v, t))`, where `cost` is the minimum cost
    /// in `criterion`. Negative if `v` reaches no target within its bound.
    fn max_slack(
        &self,
        criterion: usize,
        bounds: impl Iterator<Item = (Node, i64)>,
    ) -> impl Iterator<Item = i64> {
        let seeds = bounds.filter(|seed| seed.1 >= 0).map(|(node, bound)| (node, -bound));
        let least = self.reversed.least_costs(criterion, seeds).into_iter();
        least.map(|least| if least == UNREACHED { -1 } else { -least })
    }

    /// With two criteria, no Pareto-optimal path is slower than the shortest path, or longer than
    /// the fastest path. So `cost` is an upper bound. With more criteria there is no such bound.
    fn upper_bound(cost: u32) -> i64 {
        if N == 2 && cost != TOO_LARGE { cost.into() } else { UNBOUNDED }
    }
}

fn clamp_to_u32(value: i64) -> u32 {
    value.clamp(0, TOO_LARGE.into()) as u32
}
