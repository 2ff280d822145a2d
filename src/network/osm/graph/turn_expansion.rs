//! Builds forbidden turns into the expanded graph.
//!
//! The graph is an Aho-Corasick automaton whose letters are edges and whose patterns are the
//! forbidden sequences. Each proper prefix of a forbidden sequence has a state. A path is in the
//! state of its longest suffix that is such a prefix, or else in the default state of its last
//! junction. Most junctions have only their default state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    expanded::{ExpandedGraph, State},
    forbidden_turns::ForbiddenTurns,
    index::{Edge, JunctionId, StateId},
    junctions::Junctions,
};

/// The graph whose paths are exactly the walks that contain no forbidden sequence.
pub fn expand(junctions: &Junctions, forbidden: &ForbiddenTurns) -> ExpandedGraph {
    let roads = junctions.roads;
    let mut graph = ExpandedGraph::default();
    graph.states.extend(roads.junctions.keys().map(State::public));
    let [sequences, private_turns] = [&forbidden.sequences, &forbidden.private_turns]
        .map(|set| set.iter().map(Vec::as_slice).collect());
    let mut automaton =
        Automaton { junctions, sequences, private_turns, prefix_states: FxHashMap::default() };
    let mut prefixes = Vec::new();
    for sequence in forbidden.sequences.iter().chain(&forbidden.private_turns) {
        for prefix in (1..sequence.len()).map(|length| &sequence[..length]) {
            automaton.prefix_states.entry(prefix).or_insert_with(|| {
                prefixes.push(prefix);
                graph.states.push_and_get_key(State::public(roads.head(prefix[prefix.len() - 1])))
            });
        }
    }
    for edge in roads.open_edges() {
        graph.connect(default_state(roads.tail(edge)), automaton.state_after(&[edge]), Some(edge));
    }
    for prefix in prefixes {
        automaton.add_exits(&mut graph, prefix);
    }
    graph
}

/// The state in which every exit is allowed. Default states come first, in the junctions' order.
fn default_state(junction: JunctionId) -> StateId {
    StateId(junction.0)
}

struct Automaton<'a> {
    junctions: &'a Junctions<'a>,
    sequences: FxHashSet<&'a [Edge]>,
    private_turns: FxHashSet<&'a [Edge]>,
    prefix_states: FxHashMap<&'a [Edge], StateId>,
}

impl Automaton<'_> {
    fn state_after(&self, path: &[Edge]) -> StateId {
        let longest = suffixes(path).find_map(|suffix| self.prefix_states.get(suffix).copied());
        longest.unwrap_or_else(|| default_state(self.junctions.roads.head(path[path.len() - 1])))
    }

    fn add_exits(&self, graph: &mut ExpandedGraph, prefix: &[Edge]) {
        let state = self.prefix_states[prefix];
        let mut behind_barrier = None;
        for exit in self.junctions.exits(graph.states[state].junction) {
            let path = [prefix, &[exit]].concat();
            if suffixes(&path).any(|suffix| self.sequences.contains(suffix)) {
                continue;
            }
            let tail = match self.private_turns.contains(&path[path.len() - 2..]) {
                true => *behind_barrier.get_or_insert_with(|| add_private_barrier(graph, state)),
                false => state,
            };
            graph.connect(tail, self.state_after(&path), Some(exit));
        }
    }
}

/// The longest first.
fn suffixes(path: &[Edge]) -> impl Iterator<Item = &[Edge]> {
    (0..path.len()).map(|start| &path[start..])
}

/// Models a private barrier as a private road of zero length, and returns the state behind it.
fn add_private_barrier(graph: &mut ExpandedGraph, before: StateId) -> StateId {
    let junction = graph.states[before].junction;
    let barrier = graph.states.push_and_get_key(State::private_side(junction));
    let behind = graph.states.push_and_get_key(State::public(junction));
    graph.connect(before, barrier, None);
    graph.connect(barrier, behind, None);
    behind
}
