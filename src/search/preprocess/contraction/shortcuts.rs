//! The two links that each shortcut replaces, which are needed to unpack paths.

use crate::graph::{Graph, LinkId};

pub(in crate::search) struct Shortcuts {
    /// The id of the first shortcut. Lower ids are links of the original graph.
    first_id: LinkId,
    halves: Vec<(LinkId, LinkId)>,
}

impl Shortcuts {
    /// For a graph that is not contracted.
    pub fn none() -> Self {
        Self { first_id: LinkId::MAX, halves: Vec::new() }
    }

    pub(super) fn for_graph<const N: usize>(graph: &Graph<N>) -> Self {
        let first_id = graph.items().iter().map(|link| link.id + 1).max().unwrap_or(0);
        Self { first_id, halves: Vec::new() }
    }

    pub(super) fn add(&mut self, first: LinkId, second: LinkId) -> LinkId {
        self.halves.push((first, second));
        self.first_id + (self.halves.len() - 1) as LinkId
    }

    /// Unpacks a path, given from its last link to its first. Returns the original links from first
    /// to last.
    pub fn unpack(&self, mut last_to_first: Vec<LinkId>) -> impl Iterator<Item = LinkId> {
        std::iter::from_fn(move || {
            let mut link = last_to_first.pop()?;
            while let Some(shortcut) = link.checked_sub(self.first_id) {
                let (first, second) = self.halves[shortcut as usize];
                last_to_first.push(second);
                link = first;
            }
            Some(link)
        })
    }
}
