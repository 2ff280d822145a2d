//! Builds the graph that an algorithm searches, and hands it each pair.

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

/// From this many pairs on, contracting the graph saves `auto` more than it costs.
pub(super) const PAIRS_TO_CONTRACT: usize = 16;

/// The most that a node's incoming times its outgoing links may be for contraction to remove it.
const MAX_DENSITY: u64 = 1000;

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
        if goal == Goal::Front(PairAlgorithm::Auto) && pairs.len() >= PAIRS_TO_CONTRACT {
            graph = contract_around(graph, &mut pairs);
        }
        let (forward, backward) = if goal == Goal::Front(PairAlgorithm::Hierarchy) {
            hierarchy::build(graph, MAX_DENSITY)
        } else {
            let backward = graph.reversed();
            (graph, backward)
        };
        let costs = || forward.items().iter().map(|link| link.cost);
        let max_link_cost = costs().fold(Cost::ZERO, Cost::worst);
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
                // This is `auto`. The constant keeps the arms below from being compiled in vain.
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

/// A smaller graph that has the pairs' ends and the same fronts. Renumbers the pairs for it.
fn contract_around<const N: usize>(graph: Graph<N>, pairs: &mut [(Node, Node)]) -> Graph<N> {
    let ends: Vec<_> = pairs.iter().flat_map(|&(from, to)| [from, to]).collect();
    let core = contract(graph, &ends, (4 * pairs.len() as u64).min(MAX_DENSITY), None);
    let in_core = |node| core.nodes.partition_point(|&other| other < node) as Node;
    for (from, to) in pairs {
        (*from, *to) = (in_core(*from), in_core(*to));
    }
    core.graph
}
