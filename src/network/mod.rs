//! From map files to the graph that the search runs on.
//!
//! A [`Network`] is built without knowing any terminal. Terminals are then placed on it one by
//! one, and attached together to make a [`RoutingGraph`].

mod dimacs;
mod earth;
mod file;
mod nearby;
mod osm;
mod routing_graph;
mod shapes;
mod snapping;
mod summary;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use geo::Point;
use sha2::{Digest, Sha256};

pub(crate) use routing_graph::{Road, RoutingGraph, SpeedSource};
pub(crate) use shapes::{Shapes, join_shapes};
pub(crate) use snapping::{InputLocation, SnapError, SnappedTerminal};
pub(crate) use summary::NetworkSummary;

use self::{dimacs::Dimacs, file::Format, osm::RoadMap};
use crate::{Config, Progress, Result, graph::Links, text::hex, units::Units};

/// The roads that one vehicle may drive, with their costs.
pub(crate) struct Network {
    source: Source,
    criteria: Vec<String>,
    summary: NetworkSummary,
}

enum Source {
    Dimacs(Arc<Dimacs>),
    Osm(Arc<RoadMap>),
}

impl Network {
    /// Reads the files of `[network]`, whose content says what they are.
    pub fn read(config: &Config, progress: &dyn Progress) -> Result<Self> {
        match Format::of_all(&config.network.path)? {
            Format::Dimacs => {
                config.check_for(Units::Native)?;
                let criteria = dimacs::criteria(config)?;
                let graph = Dimacs::read(&config.network)?;
                Ok(Self {
                    summary: graph.summary(),
                    source: Source::Dimacs(graph.into()),
                    criteria,
                })
            }
            Format::Pbf | Format::Xml => {
                config.check_for(Units::Metric)?;
                let (map, summary) = RoadMap::read(config, progress)?;
                let criteria = config.search.criteria.clone();
                Ok(Self { source: Source::Osm(map.into()), criteria, summary })
            }
        }
    }

    pub fn units(&self) -> Units {
        match self.source {
            Source::Dimacs(_) => Units::Native,
            Source::Osm(_) => Units::Metric,
        }
    }

    /// The criteria's names, distance and duration first.
    pub fn criteria(&self) -> &[String] {
        &self.criteria
    }

    pub fn summary(&self) -> &NetworkSummary {
        &self.summary
    }

    /// The SHA-256 of the built graph, which does not depend on how its files were encoded.
    pub fn hash(&self) -> String {
        let mut hash = GraphHash::default();
        match &self.source {
            Source::Dimacs(graph) => hash.links(&graph.links),
            Source::Osm(map) => map.hash(&mut hash),
        }
        hash.finish()
    }

    /// Puts a terminal on the network. No other terminal has a say in where.
    pub fn snap(
        &self,
        location: InputLocation,
        radius_m: f64,
    ) -> Result<SnappedTerminal, SnapError> {
        let snap = |point| match &self.source {
            Source::Dimacs(graph) => graph.snap(point, radius_m),
            Source::Osm(map) => map.snap(point, radius_m),
        };
        match (location, &self.source) {
            (InputLocation::Point(point), _) => snapping::snap_or_explain(point, snap),
            (InputLocation::Node(id), Source::Dimacs(graph)) => graph.snap_to_node(id),
            (InputLocation::Node(id), Source::Osm(map)) => map.snap_to_node(id),
        }
    }

    /// The sites among which terminals are drawn: the largest strongly connected part's nodes.
    pub fn sampling_candidates(&self) -> Vec<(InputLocation, Option<Point>)> {
        match &self.source {
            Source::Dimacs(graph) => graph.sampling_candidates(),
            Source::Osm(map) => map.sampling_candidates(),
        }
    }

    /// The graph to search, with ports for each placement in the order given.
    pub fn attach(&self, snapped: &[SnappedTerminal]) -> RoutingGraph {
        match &self.source {
            Source::Dimacs(graph) => RoutingGraph::on_dimacs(graph, snapped),
            Source::Osm(map) => RoutingGraph::on_roads(map, snapped),
        }
    }
}

/// Hashes integers in batches, as the hasher is slow on a few bytes at a time.
#[derive(Default)]
struct GraphHash {
    hasher: Sha256,
    pending: Vec<u8>,
}

impl GraphHash {
    fn words(&mut self, words: &[u32]) {
        for word in words {
            self.pending.extend_from_slice(&word.to_le_bytes());
        }
        if self.pending.len() >= 1 << 14 {
            self.hasher.update(&self.pending);
            self.pending.clear();
        }
    }

    fn links(&mut self, links: &Links) {
        self.words(&[links.node_count() as u32, links.criteria() as u32, links.ids().end]);
        for link in links.ids() {
            let (tail, head) = links.ends(link);
            self.words(&[tail, head]);
            self.words(links.costs(link));
        }
    }

    fn finish(self) -> String {
        hex(&self.hasher.chain_update(&self.pending).finalize())
    }
}
