//! Strongly connected components and reachability.

use super::{Adjacency, Node};

const UNVISITED: u32 = u32::MAX;

/// Each node's strongly connected component, numbered from zero, given each node's successors.
///
/// This is Tarjan's algorithm with an explicit stack, because recursion would overflow the call
/// stack on a road network.
pub(crate) fn strong_components(successors: &Adjacency<Node>) -> Vec<u32> {
    let mut component = vec![UNVISITED; successors.node_count()];
    let mut low_link = vec![UNVISITED; successors.node_count()];
    let (mut component_stack, mut dfs_stack) = (Vec::new(), Vec::new());
    let mut count = 0;
    for root in successors.nodes() {
        let mut entering = (low_link[root as usize] == UNVISITED).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low_link[node as usize] = component_stack.len() as u32;
                dfs_stack.push((node as usize, component_stack.len(), successors.of(node)));
                component_stack.push(node);
            }
            let Some((node, stack_index, remaining)) = dfs_stack.last_mut() else { break };
            match remaining.first().map(|&next| next as usize) {
                Some(next) if low_link[next] == UNVISITED => entering = Some(next as Node),
                Some(next) => {
                    if component[next] == UNVISITED {
                        low_link[*node] = low_link[*node].min(low_link[next]);
                    }
                    *remaining = &remaining[1..];
                }
                None => {
                    if low_link[*node] as usize == *stack_index {
                        component_stack
                            .drain(*stack_index..)
                            .for_each(|member| component[member as usize] = count);
                        count += 1;
                    }
                    dfs_stack.pop();
                }
            }
        }
    }
    component
}

/// For each node, whether it is reachable from any of the seeds. `head` gives an item's head.
pub(crate) fn reachable<T: Copy>(
    graph: &Adjacency<T>,
    seeds: impl IntoIterator<Item = Node>,
    head: impl Fn(&T) -> Node,
) -> Vec<bool> {
    let mut reached = vec![false; graph.node_count()];
    let mut is_new = |node: &Node| !std::mem::replace(&mut reached[*node as usize], true);
    let mut stack: Vec<_> = seeds.into_iter().filter(&mut is_new).collect();
    while let Some(node) = stack.pop() {
        stack.extend(graph.of(node).iter().map(&head).filter(&mut is_new));
    }
    reached
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::testing::{any_links, seeded};

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn nodes_share_a_component_when_they_reach_each_other(links in any_links(14, 1)) {
            let graph = Adjacency::group(links.node_count(), links.ids().map(|id| links.ends(id)));
            let component = strong_components(&graph);
            let reached_from = |node| reachable(&graph, [node], |&head| head);
            let reached: Vec<_> = graph.nodes().map(reached_from).collect();
            for a in 0..graph.node_count() {
                for b in 0..graph.node_count() {
                    prop_assert_eq!(component[a] == component[b], reached[a][b] && reached[b][a]);
                }
            }
        }
    }
}
