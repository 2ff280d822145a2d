//! Puts the chosen algorithm together, and lends each thread its buffers.

use std::sync::{Mutex, PoisonError};

use super::{
    arrivals::Arrivals,
    baselines::{AStar, label_correcting, label_setting},
    instance::{Instance, Query},
    mda::{Bounder, Effort, Mda, many_criteria},
    options::Options,
    preprocess::{
        Successors,
        contraction::{self, Shortcuts},
        crop,
    },
};
use crate::{
    Result,
    config::Algorithm,
    graph::{Fronts, Graph, Links, Ports, Window},
};

pub(super) struct Engine<const N: usize> {
    instance: Instance<N>,
    shortcuts: Shortcuts,
    method: Method<N>,
    windows: Vec<Window>,
    options: Options,
    idle_buffers: Mutex<Vec<(Arrivals<N>, Mda<N>)>>,
}

enum Method<const N: usize> {
    Mda(Bounder<N>, Successors<N>),
    LabelSetting,
    LabelCorrecting,
    AStar(AStar<N>),
}

impl<const N: usize> Engine<N> {
    pub fn new(links: &Links, ports: &[Ports], windows: &[Window], options: Options) -> Self {
        let whole = Instance { graph: Graph::new(links), ports: ports.to_vec() };
        let (instance, shortcuts) = match options.algorithm {
            Algorithm::Auto => core_of(crop(whole)),
            _ => (whole, Shortcuts::none()),
        };
        let mda = |effort| {
            Method::Mda(Bounder::new(&instance.graph, effort), Successors::new(&instance.graph))
        };
        let method = match options.algorithm {
            Algorithm::Auto => mda(Effort::worthwhile(&instance)),
            Algorithm::Mda => mda(Effort::Full),
            Algorithm::LabelSetting => Method::LabelSetting,
            Algorithm::LabelCorrecting => Method::LabelCorrecting,
            Algorithm::AStar => Method::AStar(AStar::new(&instance, &options)),
        };
        let windows = windows.to_vec();
        Self { instance, shortcuts, method, windows, options, idle_buffers: Mutex::default() }
    }

    pub fn fronts_from(&self, source: usize, targets: Option<&[usize]>) -> Result<Fronts> {
        let mut query = Query::new(&self.instance, source, &self.windows, &self.options);
        targets.inspect(|targets| query.narrow_to(targets));
        let idle = || self.idle_buffers.lock().unwrap_or_else(PoisonError::into_inner);
        let lent = idle().pop();
        let (mut arrivals, mut mda) =
            lent.unwrap_or_else(|| (Arrivals::new(&self.instance, &self.options), Mda::default()));
        arrivals.clear();
        self.search(&query, &mut arrivals, &mut mda)?;
        let fronts = arrivals.to_fronts(&query, &self.shortcuts);
        idle().push((arrivals, mda));
        fronts
    }

    fn search(&self, query: &Query<N>, arrivals: &mut Arrivals<N>, mda: &mut Mda<N>) -> Result<()> {
        match &self.method {
            Method::Mda(bounder, successors) if const { N == 2 } => {
                mda.search(query, successors, &bounder.bounds(query, successors)?, arrivals)
            }
            Method::Mda(bounder, successors) => many_criteria::search(
                query,
                successors,
                &bounder.bounds(query, successors)?,
                arrivals,
            ),
            Method::LabelSetting => label_setting(query, arrivals),
            Method::LabelCorrecting => label_correcting(query, arrivals),
            Method::AStar(a_star) => a_star.search(query, arrivals),
        }
    }
}

/// Contracts all but the terminals, as far as pays for this many sources.
fn core_of<const N: usize>(instance: Instance<N>) -> (Instance<N>, Shortcuts) {
    let kept: Vec<_> = instance.port_nodes().collect();
    let limit = contraction::limit_for::<N>(instance.graph.node_count(), instance.ports.len());
    let core = contraction::contract(instance.graph, &kept, limit, None);
    (Instance::renumbered(core.graph, &core.nodes, &instance.ports), core.shortcuts)
}
