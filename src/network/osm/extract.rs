//! Reads what a vehicle needs from the files: roads, barriers, signals and turn restrictions.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{
    decode::{Element, Files, Kind, NodeIndex, Tags, WaySetBuilder},
    graph::{JunctionId, Roads},
    profile::{Access, Restriction, SkippedTags, TrafficControl, Vehicle, WayAttributes},
    travel_time,
};
use crate::{Config, Progress, Result, network::summary::SpeedFile};

pub struct Extract {
    pub roads: Roads,
    /// The junctions that are closed or private.
    pub barriers: BTreeMap<JunctionId, Access>,
    pub controls: FxHashMap<NodeIndex, TrafficControl>,
    pub restrictions: Vec<Restriction>,
    pub skipped: SkippedTags,
    pub speed_files: Vec<SpeedFile>,
}

/// What a node's tags mean.
struct NodeAttributes {
    access: Access,
    control: Option<TrafficControl>,
    skipped: SkippedTags,
}

#[derive(Default)]
struct Batch {
    ways: WaySetBuilder<WayAttributes>,
    restrictions: Vec<Restriction>,
    skipped: SkippedTags,
}

impl Extract {
    pub fn read(
        files: &mut Files,
        vehicle: &Vehicle,
        config: &Config,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let Batch { ways, mut restrictions, mut skipped } = ways_and_relations(files, vehicle)?;
        restrictions.sort_by_key(|restriction| restriction.id);
        restrictions.dedup_by_key(|restriction| restriction.id);
        let (ways, nodes) = ways.read_nodes(files, |tags| node_attributes(tags, vehicle))?;
        let (mut closed, mut controls) = (BTreeMap::new(), FxHashMap::default());
        for (node, attributes) in nodes {
            closed
                .extend((attributes.access != Access::Public).then_some((node, attributes.access)));
            controls.extend(attributes.control.map(|control| (node, control)));
            skipped.append(attributes.skipped);
        }
        let (speeds, speed_files) = travel_time::read_speeds(config, &ways, progress)?;
        let cuts = speeds.changes(&ways).into_iter().chain(closed.keys().copied());
        let mut roads = Roads::new(ways, cuts);
        speeds.apply(&mut roads, vehicle.top_speed_kmh);
        let barrier = |(junction, node)| Some((junction, *closed.get(node)?));
        let barriers = roads.junctions.iter_enumerated().filter_map(barrier).collect();
        Ok(Self { roads, barriers, controls, restrictions, skipped, speed_files })
    }
}

/// It is `None` for most nodes, whose tags do not matter.
fn node_attributes(tags: Tags, vehicle: &Vehicle) -> Option<NodeAttributes> {
    let mut skipped = SkippedTags::default();
    let (access, control) = (vehicle.node_access(tags, &mut skipped), TrafficControl::of(tags));
    let matters =
        access != Access::Public || control.is_some() || skipped != SkippedTags::default();
    matters.then_some(NodeAttributes { access, control, skipped })
}

fn ways_and_relations(files: &mut Files, vehicle: &Vehicle) -> Result<Batch> {
    let visit = |batch: &mut Batch, element: Element| match element {
        Element::Way(way) => {
            if let Some(attributes) = vehicle.way_attributes(way.tags, &mut batch.skipped) {
                batch.ways.add(way, attributes);
            }
        }
        Element::Relation(relation) => {
            batch.restrictions.extend(vehicle.restriction(relation, &mut batch.skipped));
        }
        Element::Node(_) => {}
    };
    let mut all = Batch::default();
    files.scan(&[Kind::Way, Kind::Relation], visit, |batch| {
        all.ways.append(batch.ways);
        all.restrictions.extend(batch.restrictions);
        all.skipped.append(batch.skipped);
    })?;
    Ok(all)
}
