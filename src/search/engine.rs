//! Runs the preprocessing and the search of the chosen algorithm, and reuses buffers between
//! sources.

use std::sync::{Mutex, PoisonError};

use super::{
    arrivals::Arrivals,
    baselines::{AStar, label_correcting, label_setting},
    instance::{Instance, Query},
    mda::{BoundsBuilder, BoundsMode, Mda, many_criteria},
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
    buffer_pool: Mutex<Vec<(Arrivals<N>, Mda<N>)>>,
}

enum Method<const N: usize> {
    Mda(BoundsBuilder<N>, Successors<N>),
    LabelSetting,
    LabelCorrecting,
    AStar(AStar<N>),
}

impl<const N: usize> Engine<N> {
    pub fn new(links: &Links, ports: &[Ports], windows: &[Window], options: Options) -> Self {
        let original = Instance { graph: Graph::new(links), ports: ports.to_vec() };
        let (instance, shortcuts) = match options.algorithm {
            Algorithm::Auto => contract_to_core(crop(original)),
            _ => (original, Shortcuts::none()),
        };
        let mda = |mode| {
            Method::Mda(BoundsBuilder::new(&instance.graph, mode), Successors::new(&instance.graph))
        };
        let method = match options.algorithm {
            Algorithm::Auto => mda(BoundsMode::for_instance(&instance)),
            Algorithm::Mda => mda(BoundsMode::Full),
            Algorithm::LabelSetting => Method::LabelSetting,
            Algorithm::LabelCorrecting => Method::LabelCorrecting,
            Algorithm::AStar => Method::AStar(AStar::new(&instance, &options)),
        };
        let windows = windows.to_vec();
        Self { instance, shortcuts, method, windows, options, buffer_pool: Mutex::default() }
    }

    pub fn fronts_from(&self, source: usize, targets: Option<&[usize]>) -> Result<Fronts> {
        let mut query = Query::new(&self.instance, source, &self.windows, &self.options);
        targets.inspect(|targets| query.restrict_to(targets));
        let pool = || self.buffer_pool.lock().unwrap_or_else(PoisonError::into_inner);
        let reused = pool().pop();
        let (mut arrivals, mut mda) = reused
            .unwrap_or_else(|| (Arrivals::new(&self.instance, &self.options), Mda::default()));
        arrivals.clear();
        self.search(&query, &mut arrivals, &mut mda)?;
        let fronts = arrivals.to_fronts(&query, &self.shortcuts);
        pool().push((arrivals, mda));
        fronts
    }

    fn search(&self, query: &Query<N>, arrivals: &mut Arrivals<N>, mda: &mut Mda<N>) -> Result<()> {
        match &self.method {
            Method::Mda(bounds_builder, successors) if const { N == 2 } => {
                mda.search(query, successors, &bounds_builder.build(query, successors)?, arrivals)
            }
            Method::Mda(bounds_builder, successors) => many_criteria::search(
                query,
                successors,
                &bounds_builder.build(query, successors)?,
                arrivals,
            ),
            Method::LabelSetting => label_setting(query, arrivals),
            Method::LabelCorrecting => label_correcting(query, arrivals),
            Method::AStar(a_star) => a_star.search(query, arrivals),
        }
    }
}

/// Contracts nodes other than the terminals. The more sources there are, the more nodes are worth
/// contracting.
fn contract_to_core<const N: usize>(instance: Instance<N>) -> (Instance<N>, Shortcuts) {
    let kept: Vec<_> = instance.port_nodes().collect();
    let limit = contraction::priority_limit::<N>(instance.graph.node_count(), instance.ports.len());
    let core = contraction::contract(instance.graph, &kept, limit, None);
    (Instance::renumbered(core.graph, &core.nodes, &instance.ports), core.shortcuts)
}
