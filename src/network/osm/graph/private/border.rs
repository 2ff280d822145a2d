//! Makes every state public or private, so that a path changes between the two only on a transition
//! without an edge.

use typed_index_collections::{TiVec, ti_vec};

use crate::{
    graph::{Adjacency, strong_components},
    network::osm::graph::{
        expanded::{ExpandedGraph, State},
        index::{JunctionId, StateId},
        roads::Roads,
    },
};

type JunctionFlags = TiVec<JunctionId, bool>;

/// At each junction of public and private roads, gives the private roads states of their own.
pub fn split_at_border(roads: &Roads, graph: &mut ExpandedGraph) {
    let [has_public, has_private] = [false, true].map(|private| has_edge(roads, private));
    let separates = separates_private_roads(roads, &has_public, &has_private);
    for state in &mut graph.states {
        state.is_private |= !has_public[state.junction];
    }
    let mut sides: TiVec<StateId, Option<PrivateSide>> = ti_vec![None; graph.states.len()];
    for index in 0..graph.transitions.len() {
        let transition = graph.transitions[index];
        if !transition.edge.is_some_and(|edge| roads.is_private(edge)) {
            continue;
        }
        let [tail, head] = [transition.tail, transition.head].map(|id| match graph.states[id] {
            State { is_private: true, .. } => PrivateSide { outgoing: id, incoming: id },
            State { junction, .. } => {
                *sides[id].get_or_insert_with(|| PrivateSide::add(graph, id, separates[junction]))
            }
        });
        graph.transitions[index].tail = tail.outgoing;
        graph.transitions[index].head = head.incoming;
    }
}

/// The private states beside one public state.
#[derive(Clone, Copy)]
struct PrivateSide {
    /// Where the private edges start.
    outgoing: StateId,
    /// Where the private edges end.
    incoming: StateId,
}

impl PrivateSide {
    fn add(graph: &mut ExpandedGraph, public: StateId, are_separate: bool) -> Self {
        let side = State::private_side(graph.states[public].junction);
        let outgoing = graph.states.push_and_get_key(side);
        let incoming = if are_separate { graph.states.push_and_get_key(side) } else { outgoing };
        graph.connect(public, outgoing, None);
        graph.connect(incoming, public, None);
        Self { outgoing, incoming }
    }
}

/// Whether each junction has an open edge that is private (or, with `false`, one that is public).
fn has_edge(roads: &Roads, is_private: bool) -> JunctionFlags {
    let mut has_edge = ti_vec![false; roads.junctions.len()];
    for edge in roads.open_edges().filter(|&edge| roads.is_private(edge) == is_private) {
        has_edge[roads.tail(edge)] = true;
        has_edge[roads.head(edge)] = true;
    }
    has_edge
}

/// Whether going from one private road to another at each junction counts as using a public road.
///
/// It usually does, so that a terminal on a driveway may not use the private road across the street
/// as a shortcut. The exception is a public dead end whose only contact with private roads is this
/// junction: it does not split the private road in two.
fn separates_private_roads(
    roads: &Roads,
    has_public: &JunctionFlags,
    has_private: &JunctionFlags,
) -> JunctionFlags {
    let public = roads.open_edges().filter(|&edge| !roads.is_private(edge));
    let ends = public.map(|edge| (roads.tail(edge).0, roads.head(edge).0));
    let components = strong_components(&Adjacency::group(roads.junctions.len(), ends));
    let mut contacts = vec![0u32; components.len()];
    for (junction, &component) in roads.junctions.keys().zip(&components) {
        contacts[component as usize] += u32::from(has_public[junction] && has_private[junction]);
    }
    components.into_iter().map(|component| contacts[component as usize] > 1).collect()
}
