//! Collects the labels that reach terminals, and turns them into a source's fronts.

use std::cell::LazyCell;

use super::{
    instance::{Instance, Query},
    limits::cost_too_large,
    options::Options,
    preprocess::contraction::Shortcuts,
};
use crate::{
    Result,
    graph::{Cost, Fronts, LinkId, Node, TOO_LARGE},
};

/// A label's number, by which its extensions point back to it.
pub(super) type LabelId = u32;

/// The last step of a label's path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step {
    pub parent: LabelId,
    pub link: LinkId,
}

impl Step {
    /// Stands for the step of the empty path.
    pub const NONE: Self = Self { parent: LabelId::MAX, link: 0 };
}

const NO_TERMINAL: u32 = u32::MAX;

pub(super) struct Arrivals<const N: usize> {
    /// For each node its place in `fronts`. Terminals that share a node share a place.
    places: Vec<u32>,
    fronts: Vec<Vec<(Cost<N>, LabelId)>>,
    arc_count: usize,
    /// Each label's step, where paths are asked for.
    steps: Option<Vec<Step>>,
}

impl<const N: usize> Arrivals<N> {
    pub fn new(instance: &Instance<N>, options: &Options) -> Self {
        let mut places = vec![NO_TERMINAL; instance.graph.node_count()];
        for (place, ports) in instance.ports.iter().enumerate() {
            places[ports.arrival as usize] = place as u32;
        }
        let fronts = vec![Vec::new(); instance.ports.len()];
        Self { places, fronts, arc_count: 0, steps: options.paths.then(Vec::new) }
    }

    pub fn clear(&mut self) {
        self.fronts.iter_mut().for_each(Vec::clear);
        self.steps.iter_mut().for_each(Vec::clear);
        self.arc_count = 0;
    }

    /// How many labels this holds in memory.
    pub fn len(&self) -> usize {
        self.steps.as_ref().map_or(self.arc_count, Vec::len)
    }

    pub fn wants_paths(&self) -> bool {
        self.steps.is_some()
    }

    #[inline]
    pub fn is_terminal(&self, node: Node) -> bool {
        self.places[node as usize] != NO_TERMINAL
    }

    /// Numbers a new label, counting from zero. Without paths, nothing is stored.
    #[inline]
    pub fn add_label(&mut self, step: Step) -> LabelId {
        self.steps.as_mut().map_or(0, |steps| {
            steps.push(step);
            (steps.len() - 1) as LabelId
        })
    }

    /// Keeps labels if their node is a terminal's. They must be efficient and come in rank order.
    #[inline]
    pub fn arrive(&mut self, node: Node, labels: impl IntoIterator<Item = (Cost<N>, LabelId)>) {
        if let Some(front) = self.fronts.get_mut(self.places[node as usize] as usize) {
            self.arc_count -= front.len();
            front.extend(labels);
            self.arc_count += front.len();
        }
    }

    /// Applies the windows and the thinning, and unpacks the paths.
    pub fn to_fronts(&self, query: &Query<N>, shortcuts: &Shortcuts) -> Result<Fronts> {
        let reachable = LazyCell::new(|| query.graph.reachable_from([query.start]));
        let mut fronts = Fronts::new(N);
        let mut arcs = Vec::new();
        for (index, target) in query.targets.iter().enumerate() {
            let found = &self.fronts[self.places[target.node as usize] as usize];
            arcs.clear();
            arcs.extend(found.iter().filter(|arc| i64::from(arc.0.duration()) <= target.budget));
            if arcs
                .iter()
                .fold(Cost::ZERO, |worst, arc: &(Cost<N>, _)| arc.0.worst(worst))
                .0
                .contains(&TOO_LARGE)
            {
                return Err(cost_too_large());
            }
            if let Some(thinning) = query.options.thinning {
                thinning.apply(&mut arcs);
            }
            fronts.push_arcs(arcs.iter().map(|arc| arc.0));
            if let Some(steps) = &self.steps {
                for &(_, label) in &arcs {
                    fronts.push_path(shortcuts.unpack(links_back(steps, label).collect()));
                }
            }
            let may_be_late = target.budget != i64::MAX;
            let lost_to_windows = || may_be_late && reachable[target.node as usize];
            fronts.end_front(index == query.source || !found.is_empty() || lost_to_windows());
        }
        Ok(fronts)
    }
}

/// A label's links, from the last to the first.
fn links_back(steps: &[Step], label: LabelId) -> impl Iterator<Item = LinkId> {
    std::iter::successors(Some(steps[label as usize]), |step| {
        steps.get(step.parent as usize).copied()
    })
    .take_while(|step| step.parent != Step::NONE.parent)
    .map(|step| step.link)
}
