//! Changes the expanded graph so that private roads carry no through traffic.
//!
//! "Private" here covers every road or barrier that is open only to destination traffic. But some
//! public roads can be reached only over a private road, and more private roads may lie behind
//! those.
//!
//! The *main network* of a component is its largest strongly connected set of public roads. A path
//! *crosses the border* when it goes from public to private or back. The *depth* of a state is the
//! fewest crossings between it and the main network. A legal path has three phases, any of which
//! may be empty:
//!
//! 1. *leaving*, in which the depth never increases;
//! 2. *driving*, which has no crossing;
//! 3. *arriving*, in which the depth never decreases.
//!
//! So a path that enters a private road from the main network must end on that road or behind it.
//! The driving phase uses the original states. The other two each have a copy of the states whose
//! depth is above zero. Attaching the terminals removes the copies that none of them needs.

mod border;
mod depths;

use typed_index_collections::{TiVec, ti_vec};

pub use self::border::split_at_border;
use self::depths::{Depths, Direction};
use super::{
    components::{Component, Components},
    expanded::{ExpandedGraph, State, Transition},
    index::{Grouped, JunctionId, StateId},
    roads::Roads,
};

/// A state in which a terminal's paths may start or end, with its component.
type TerminalState = (StateId, Option<Component>);

/// The graph whose paths are the paths of `graph` that follow the three phases.
pub fn add_phases(roads: &Roads, graph: &ExpandedGraph, components: &Components) -> ExpandedGraph {
    let [to_main, from_main] = depths::compute(roads, graph, components);
    let mut phased = ExpandedGraph { states: graph.states.clone(), transitions: Vec::new() };
    let terminal_states = (graph.states.iter_enumerated())
        .filter(|(_, state)| state.may_depart)
        .map(|(id, state)| (state.junction, (id, components.of(id))));
    let terminal_states = Grouped::new(roads.junctions.len(), terminal_states);
    let leaving = Phase::new(&mut phased, &terminal_states, to_main, Direction::ToMain);
    let arriving = Phase::new(&mut phased, &terminal_states, from_main, Direction::FromMain);
    for transition @ &Transition { tail, head, edge } in &graph.transitions {
        let crosses = graph.crosses_border(transition);
        if !crosses {
            phased.connect(tail, head, edge);
        }
        for (tail, head) in leaving.transitions(tail, head, crosses) {
            phased.connect(tail, head, edge);
        }
        for (head, tail) in arriving.transitions(head, tail, crosses) {
            phased.connect(tail, head, edge);
        }
    }
    phased
}

/// The leaving phase. The arriving phase is the leaving phase of the reversed graph.
struct Phase {
    depths: Depths,
    /// Each state's copy in this phase, unless its depth is zero.
    copies: TiVec<StateId, Option<StateId>>,
    /// A state that no path reaches.
    unreachable: StateId,
}

impl Phase {
    fn new(
        phased: &mut ExpandedGraph,
        terminal_states: &Grouped<JunctionId, TerminalState>,
        depths: Depths,
        direction: Direction,
    ) -> Self {
        let mut copies = ti_vec![None; depths.len()];
        for id in depths.keys().filter(|&id| depths[id] > 0) {
            let state = phased.states[id];
            let is_end = has_least_depth(id, terminal_states.of(state.junction), &depths);
            let may_depart = is_end && direction == Direction::ToMain;
            let may_arrive = is_end && direction == Direction::FromMain;
            copies[id] =
                Some(phased.states.push_and_get_key(State { may_depart, may_arrive, ..state }));
        }
        let unreachable = phased.states.push_and_get_key(State::private_side(JunctionId(0)));
        Self { depths, copies, unreachable }
    }

    /// The transitions in this phase for one from `from` to `to`: one that stays in the phase and,
    /// at a crossing, one that goes on to the driving phase.
    fn transitions(
        &self,
        from: StateId,
        to: StateId,
        crosses: bool,
    ) -> impl Iterator<Item = (StateId, StateId)> {
        let (from_copy, to_copy) = (self.copies[from], self.copies[to]);
        let transitions = if self.depths[to] <= self.depths[from] {
            [from_copy.zip(to_copy), from_copy.zip(crosses.then_some(to))]
        } else {
            // No path may enter a one-way road that increases the depth. But a terminal may be on
            // that road, and its paths start in the middle of this transition.
            [to_copy.filter(|_| !crosses).map(|to| (self.unreachable, to)), None]
        };
        transitions.into_iter().flatten()
    }
}

/// Whether `state` is one of a junction's terminal states, and has the least depth among them.
///
/// A junction may also have a deeper state, for vehicles that come out of a private road. Paths
/// from a terminal at the junction must not start there, or they could use that road. A state in
/// the junction's largest component is compared only with other states in that component, so that
/// a terminal at a barrier stays connected.
fn has_least_depth(state: StateId, states: &[TerminalState], depths: &Depths) -> bool {
    let largest = states.iter().map(|&(_, component)| component).max();
    states.iter().find(|&&(other, _)| other == state).is_some_and(|&(_, component)| {
        let is_compared = |other| Some(component) != largest || other == component;
        let mut others = states.iter().filter(|&&(_, other)| is_compared(other));
        others.all(|&(other, _)| depths[state] <= depths[other])
    })
}
