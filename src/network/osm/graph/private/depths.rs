//! Each state's depth: the fewest border crossings between it and the main network.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use typed_index_collections::{TiVec, ti_vec};

use crate::network::osm::graph::{
    components::Components,
    expanded::{ExpandedGraph, Transition},
    index::{Grouped, StateId},
    roads::Roads,
};

pub type Depths = TiVec<StateId, u32>;

/// Because of one-way roads, a state's depth may differ between the two directions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    ToMain,
    FromMain,
}

/// The depths to the main network, and those from it.
pub fn compute(roads: &Roads, graph: &ExpandedGraph, components: &Components) -> [Depths; 2] {
    let is_main = main_networks(roads, graph, components);
    [Direction::ToMain, Direction::FromMain]
        .map(|direction| count_crossings(graph, components, &is_main, direction))
}

/// Whether each state is in the main network of its component: the largest strongly connected set
/// of public roads or, if the component has none, of private roads.
fn main_networks(
    roads: &Roads,
    graph: &ExpandedGraph,
    components: &Components,
) -> TiVec<StateId, bool> {
    let networks = Components::new(roads, graph, |transition| !graph.crosses_border(transition));
    let rank = |state: StateId| {
        let (network, is_public) = (networks.of(state), !graph.states[state].is_private);
        (network.is_some(), is_public, network, networks.numbers[state])
    };
    let mut best = FxHashMap::default();
    for state in graph.states.keys().filter(|&state| components.of(state).is_some()) {
        let best = best.entry(components.of(state)).or_insert_with(|| rank(state));
        *best = rank(state).max(*best);
    }
    let is_main = |state| best.get(&components.of(state)) == Some(&rank(state));
    graph.states.keys().map(is_main).collect()
}

/// A 0-1 breadth-first search from the main networks, in which a border crossing costs 1.
fn count_crossings(
    graph: &ExpandedGraph,
    components: &Components,
    is_main: &TiVec<StateId, bool>,
    direction: Direction,
) -> Depths {
    let away_from_main = |transition: &Transition| {
        let (near, far) = match direction {
            Direction::FromMain => (transition.tail, transition.head),
            Direction::ToMain => (transition.head, transition.tail),
        };
        // A state in a component takes its depth from the main network of that component only.
        let is_followed =
            !is_main[far] && [components.of(near), None].contains(&components.of(far));
        is_followed.then(|| (near, (far, graph.crosses_border(transition))))
    };
    let next = Grouped::new(is_main.len(), graph.transitions.iter().filter_map(away_from_main));
    let mut depths: TiVec<StateId, Option<u32>> = ti_vec![None; is_main.len()];
    let main = is_main.keys().filter(|&state| is_main[state]);
    let mut queue: VecDeque<_> = main.map(|state| (state, 0)).collect();
    while let Some((state, depth)) = queue.pop_front() {
        if depths[state].is_some() {
            continue;
        }
        depths[state] = Some(depth);
        for &(far, crosses) in next.of(state) {
            if crosses { queue.push_back((far, depth + 1)) } else { queue.push_front((far, depth)) }
        }
    }
    let states = depths.into_iter().zip(&graph.states);
    states.map(|(depth, state)| depth.unwrap_or(state.is_private.into())).collect()
}
