//! Reads what a vehicle needs from the files: roads, barriers and turn restrictions.

use std::collections::BTreeMap;

use super::{
    decode::{Element, Files, Kind, Tags, WaySetBuilder},
    graph::{JunctionId, Roads},
    profile::{Access, Restriction, SkippedTags, Vehicle, WayAttributes},
};
use crate::Result;

pub struct Extract {
    pub roads: Roads,
    /// The junctions that are closed or private.
    pub barriers: BTreeMap<JunctionId, Access>,
    pub restrictions: Vec<Restriction>,
    pub skipped: SkippedTags,
}

#[derive(Default)]
struct Batch {
    ways: WaySetBuilder<WayAttributes>,
    restrictions: Vec<Restriction>,
    skipped: SkippedTags,
}

impl Extract {
    pub fn read(files: &mut Files, vehicle: &Vehicle) -> Result<Self> {
        let Batch { ways, mut restrictions, mut skipped } = ways_and_relations(files, vehicle)?;
        restrictions.sort_by_key(|restriction| restriction.id);
        restrictions.dedup_by_key(|restriction| restriction.id);
        let read_tags = |tags: Tags| {
            let mut skipped = SkippedTags::default();
            let access = vehicle.node_access(tags, &mut skipped);
            let matters = access != Access::Public || skipped != SkippedTags::default();
            matters.then_some((access, skipped))
        };
        let (ways, node_data) = ways.read_nodes(files, read_tags)?;
        let mut by_node = BTreeMap::new();
        for (node, (access, skipped_at_node)) in node_data {
            by_node.extend((access != Access::Public).then_some((node, access)));
            skipped.append(skipped_at_node);
        }
        let roads = Roads::new(ways, by_node.keys().copied());
        let barrier = |(junction, node)| Some((junction, *by_node.get(node)?));
        let barriers = roads.junctions.iter_enumerated().filter_map(barrier).collect();
        Ok(Self { roads, barriers, restrictions, skipped })
    }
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
