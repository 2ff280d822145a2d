//! Makes every state public or private, so that a path changes between the two only on a transition
//! without an edge.

use rustc_hash::FxHashMap;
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

/// At each public junction, adds separate states for each kind of private road.
pub fn split_at_border(roads: &Roads, graph: &mut ExpandedGraph) {
    let (is_public, has_private) = classify_junctions(roads, graph);
    let separates = separates_private_roads(roads, &is_public, &has_private);
    for state in &mut graph.states {
        state.is_private |= !is_public[state.junction];
    }
    let mut sides = FxHashMap::default();
    for index in 0..graph.transitions.len() {
        let transition = graph.transitions[index];
        let privacy = transition.edge.and_then(|edge| roads.travel(edge)).map(|on| on.privacy);
        let Some(privacy) = privacy.filter(|privacy| privacy.is_private()) else { continue };
        let [tail, head] = [transition.tail, transition.head].map(|id| match graph.states[id] {
            State { is_private: true, .. } => PrivateSide { outgoing: id, incoming: id },
            State { junction, .. } => *(sides.entry((id, privacy)))
                .or_insert_with(|| PrivateSide::add(graph, id, separates[junction])),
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

/// Whether each junction is public, and whether it has a private edge.
///
/// A junction with a public edge is public. So is one where two kinds of private road meet, or that
/// has a private barrier: passing it then counts as crossing the border, so it carries no through
/// traffic.
fn classify_junctions(roads: &Roads, graph: &ExpandedGraph) -> (JunctionFlags, JunctionFlags) {
    let mut is_public = ti_vec![false; roads.junctions.len()];
    let mut kinds: TiVec<JunctionId, _> = ti_vec![None; roads.junctions.len()];
    for (edge, travel) in roads.travel.iter_enumerated() {
        let Some(privacy) = travel.map(|travel| travel.privacy) else { continue };
        for junction in [roads.tail(edge), roads.head(edge)] {
            is_public[junction] |=
                !privacy.is_private() || *kinds[junction].get_or_insert(privacy) != privacy;
        }
    }
    for barrier in graph.states.iter().filter(|state| state.is_private) {
        is_public[barrier.junction] = true;
    }
    (is_public, kinds.iter().map(Option::is_some).collect())
}

/// Whether going from one private road to another at each junction counts as using a public road.
///
/// It usually does, so that a path from a driveway may not drive through the private road across
/// the street. The exception is a public dead end whose only contact with private roads is this
/// junction: it does not split the private road in two.
fn separates_private_roads(
    roads: &Roads,
    is_public: &JunctionFlags,
    has_private: &JunctionFlags,
) -> JunctionFlags {
    let public = roads.open_edges().filter(|&edge| !roads.is_private(edge));
    let ends = public.map(|edge| (roads.tail(edge).0, roads.head(edge).0));
    let components = strong_components(&Adjacency::group(roads.junctions.len(), ends));
    let mut contacts = vec![0u32; components.len()];
    for (junction, &component) in roads.junctions.keys().zip(&components) {
        contacts[component as usize] += u32::from(is_public[junction] && has_private[junction]);
    }
    components.into_iter().map(|component| contacts[component as usize] > 1).collect()
}
