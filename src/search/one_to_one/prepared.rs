//! Preprocesses the graph for the chosen algorithm, and runs that algorithm for each pair.

use super::{
    bidirectional, boa, bounded,
    goal::{Goal, PairAlgorithm, PairCosts},
    hierarchy, martins, moa,
    query::Query,
    ranking, weighted,
};
use crate::{
    Result,
    graph::{Cost, Graph, Links, Node, TOO_LARGE},
    search::{
        limits::{LabelLimit, cost_too_large},
        options::Options,
        preprocess::contraction::contract,
    },
};

/// With at least this many pairs, contraction saves `auto` more time than it takes.
pub(super) const MIN_PAIRS_TO_CONTRACT: usize = 16;

/// A node is contracted only if its priority, about `in-degree * out-degree`, is at most this.
const MAX_PRIORITY: u64 = 1000;

pub(super) struct Prepared<const N: usize> {
    forward: Graph<N>,
    backward: Graph<N>,
    max_link_cost: Cost<N>,
    mean_link_cost: Cost<N>,
    pairs: Vec<(Node, Node)>,
    goal: Goal,
    options: Options,
}

impl<const N: usize> Prepared<N> {
    pub fn new(links: &Links, pairs: &[(Node, Node)], goal: Goal, options: Options) -> Self {
        let mut graph = Graph::new(links);
        let mut pairs = pairs.to_vec();
        if goal == Goal::Front(PairAlgorithm::Auto) && pairs.len() >= MIN_PAIRS_TO_CONTRACT {
            graph = contract_for_pairs(graph, &mut pairs);
        }
        let (forward, backward) = if goal == Goal::Front(PairAlgorithm::Hierarchy) {
            hierarchy::build(graph, MAX_PRIORITY)
        } else {
            let backward = graph.reversed();
            (graph, backward)
        };
        let costs = || forward.items().iter().map(|link| link.cost);
        let max_link_cost = costs().fold(Cost::ZERO, Cost::componentwise_max);
        let mean =
            |k| costs().map(|cost| u64::from(cost[k])).sum::<u64>() / costs().len().max(1) as u64;
        let mean_link_cost = Cost(std::array::from_fn(|k| mean(k) as u32));
        Self { forward, backward, max_link_cost, mean_link_cost, pairs, goal, options }
    }

    pub fn costs(&self, pair: usize) -> Result<PairCosts> {
        let query = self.query(pair);
        let front = match &self.goal {
            Goal::LeastWeighted(weights) => weighted::best(&query, weights),
            Goal::Front(algorithm) => match algorithm {
                PairAlgorithm::Martins => martins::front(&query)?,
                PairAlgorithm::Bidirectional => bidirectional::front(&query)?,
                PairAlgorithm::Ranking => ranking::front(&query)?,
                PairAlgorithm::Hierarchy => hierarchy::front(&query)?,
                // This is `auto`. The constant condition avoids compiling the two-criteria
                // algorithms below for `N > 2`.
                _ if const { N > 2 } => moa::front(&query)?,
                PairAlgorithm::Auto => boa::front(&query)?,
                PairAlgorithm::BoundedSetting => bounded::setting(&query)?,
                PairAlgorithm::BoundedCorrecting => bounded::correcting(&query)?,
            },
        };
        let mut arcs = front.entries().to_vec();
        if arcs.iter().any(|(cost, ())| cost.0.contains(&TOO_LARGE)) {
            return Err(cost_too_large());
        }
        if let Some(thinning) = self.options.thinning {
            thinning.apply(&mut arcs);
        }
        Ok(arcs.iter().map(|(cost, ())| cost.0.to_vec()).collect())
    }

    fn query(&self, pair: usize) -> Query<'_, N> {
        let Self { ref forward, ref backward, max_link_cost, mean_link_cost, .. } = *self;
        let (from, to) = self.pairs[pair];
        let label_limit = LabelLimit::per_pair(self.options.max_labels);
        Query { forward, backward, max_link_cost, mean_link_cost, from, to, label_limit }
    }
}

/// Contracts nodes other than the pairs' ends, and renumbers the pairs for the smaller graph.
fn contract_for_pairs<const N: usize>(graph: Graph<N>, pairs: &mut [(Node, Node)]) -> Graph<N> {
    let ends: Vec<_> = pairs.iter().flat_map(|&(from, to)| [from, to]).collect();
    let core = contract(graph, &ends, (4 * pairs.len() as u64).min(MAX_PRIORITY), None);
    let in_core = |node| core.nodes.partition_point(|&other| other < node) as Node;
    for (from, to) in pairs {
        (*from, *to) = (in_core(*from), in_core(*to));
    }
    core.graph
}
