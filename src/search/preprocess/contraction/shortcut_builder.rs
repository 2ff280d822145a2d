//! Gives a node its links for the next round: the old ones that stay, and shortcuts.
//!
//! A link is dropped when a parallel link covers it, or when a *witness*, any other path,
//! dominates it. A witness that only ties does not count. It may therefore run over nodes that go
//! in the same round, and two equal paths can never remove each other.

use std::ops::Range;

use super::shortcuts::Shortcuts;
use crate::graph::{Cost, Graph, Link, LinkId, Node};

/// The most links that one node's search for witnesses looks at.
const WITNESS_BUDGET: usize = 1 << 18;

const NO_LINK: LinkId = LinkId::MAX;

/// An old link, or a shortcut that has no id yet.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bridge<const N: usize> {
    /// For a shortcut the id is that of its first half.
    pub link: Link<N>,
    second_half: LinkId,
}

impl<const N: usize> Bridge<N> {
    pub fn id_among(&self, shortcuts: &mut Shortcuts) -> LinkId {
        match self.second_half {
            NO_LINK => self.link.id,
            second => shortcuts.add(self.link.id, second),
        }
    }
}

/// The links of the remaining nodes in a range, node after node.
pub(super) struct Chunk<const N: usize> {
    pub links: Vec<Bridge<N>>,
    pub degrees: Vec<usize>,
}

pub(super) struct Bridger<'a, const N: usize> {
    graph: &'a Graph<N>,
    goes: &'a [bool],
    /// The current tail's links, by head and cost.
    bridges: Vec<Bridge<N>>,
    dominated: Vec<bool>,
    /// For each node, one more than its place in `heads`, or zero.
    slots: Vec<u32>,
    heads: Vec<Head<N>>,
}

/// The current tail's parallel links to one head.
#[derive(Clone)]
struct Head<const N: usize> {
    /// A witness must be below this in every criterion.
    limit: Cost<N>,
    bridges: Range<u32>,
}

impl<'a, const N: usize> Bridger<'a, N> {
    pub fn new(graph: &'a Graph<N>, goes: &'a [bool]) -> Self {
        let slots = vec![0; graph.node_count()];
        Self { graph, goes, bridges: Vec::new(), dominated: Vec::new(), slots, heads: Vec::new() }
    }

    pub fn bridge_all(&mut self, tails: Range<Node>) -> Chunk<N> {
        let mut chunk = Chunk { links: Vec::new(), degrees: Vec::new() };
        for tail in tails.filter(|&tail| !self.goes[tail as usize]) {
            let (start, links) = (chunk.links.len(), self.graph.of(tail));
            if links.iter().any(|link| self.goes[link.head as usize]) {
                self.list_bridges(tail);
                self.drop_covered();
                self.find_witnesses();
                let marked = self.bridges.iter().zip(&self.dominated);
                chunk
                    .links
                    .extend(marked.filter(|(_, dominated)| !**dominated).map(|(bridge, _)| bridge));
            } else {
                chunk.links.extend(links.iter().map(|&link| Bridge { link, second_half: NO_LINK }));
            }
            chunk.degrees.push(chunk.links.len() - start);
        }
        chunk
    }

    fn list_bridges(&mut self, tail: Node) {
        self.bridges.clear();
        for &first in self.graph.of(tail) {
            if !self.goes[first.head as usize] {
                self.bridges.push(Bridge { link: first, second_half: NO_LINK });
                continue;
            }
            for second in self.graph.of(first.head).iter().filter(|second| second.head != tail) {
                let link = Link { head: second.head, cost: first.cost + second.cost, id: first.id };
                self.bridges.push(Bridge { link, second_half: second.id });
            }
        }
    }

    /// Leaves a front to each head, and notes in `heads` where it is.
    fn drop_covered(&mut self) {
        self.bridges.sort_by_key(|bridge| {
            (u64::from(bridge.link.head) << 32 | u64::from(bridge.link.cost[0]), bridge.link.cost)
        });
        self.heads.clear();
        self.heads.push(Head { limit: Cost::ZERO, bridges: 0..0 });
        let mut kept = 0;
        for index in 0..self.bridges.len() {
            let bridge = self.bridges[index];
            let slot = &mut self.slots[bridge.link.head as usize];
            if *slot == 0 {
                *slot = self.heads.len() as u32;
                self.heads.push(Head { limit: Cost::ZERO, bridges: kept..kept });
            }
            let head = &mut self.heads[*slot as usize];
            let rivals = &self.bridges[head.bridges.start as usize..kept as usize];
            if !rivals.iter().rev().any(|rival| rival.link.cost.covers(bridge.link.cost)) {
                self.bridges[kept as usize] = bridge;
                kept += 1;
                head.bridges.end = kept;
                head.limit = head.limit.worst(bridge.link.cost);
            }
        }
        self.bridges.truncate(kept as usize);
    }

    /// Marks the bridges that another bridge and one more link dominate.
    fn find_witnesses(&mut self) {
        self.dominated.clear();
        self.dominated.resize(self.bridges.len(), false);
        let mut budget = WITNESS_BUDGET;
        for (index, first) in self.bridges.iter().enumerate() {
            let seconds = self.graph.of(first.link.head);
            if self.dominated[index] || seconds.len() > budget {
                continue;
            }
            budget -= seconds.len();
            for second in seconds {
                let witness = first.link.cost + second.cost;
                let head = &self.heads[self.slots[second.head as usize] as usize];
                if witness.covers(head.limit) {
                    for rival in head.bridges.start as usize..head.bridges.end as usize {
                        self.dominated[rival] |= witness.dominates(self.bridges[rival].link.cost);
                    }
                }
            }
        }
        self.bridges.iter().for_each(|bridge| self.slots[bridge.link.head as usize] = 0);
    }
}
