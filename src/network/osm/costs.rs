//! Each edge's cost in each criterion, in ticks.

use super::{
    graph::{Edge, RoadWay, Roads},
    profile::Vehicle,
    scenery::UnscenicLengths,
};
use crate::{config::Criterion, units::DISTANCE};

/// The milliseconds that one centimetre takes at 1 km/h.
const MS_PER_CM: f64 = 36.0;

pub struct Costs {
    pub criteria: Vec<Criterion>,
    /// One row for each edge, open or not, with one value for each criterion.
    ticks: Vec<u32>,
    /// Present if `unscenic` is among the criteria.
    unscenic: Option<UnscenicLengths>,
}

impl Costs {
    pub fn new(
        roads: &Roads,
        vehicle: &Vehicle,
        criteria: Vec<Criterion>,
        unscenic: Option<UnscenicLengths>,
    ) -> Self {
        let ticks = Vec::with_capacity(2 * roads.segments.len() * criteria.len());
        let mut costs = Self { criteria, ticks, unscenic };
        for way in &roads.ways {
            let mut start_cm = 0.0;
            for segment in way.segments() {
                for edge in segment.edges() {
                    costs.add_row(roads, vehicle, way, edge, start_cm);
                }
                start_cm += f64::from(roads.segments[segment].length_cm);
            }
        }
        costs
    }

    /// `start_cm` is the distance from the start of the way to the edge's segment.
    fn add_row(
        &mut self,
        roads: &Roads,
        vehicle: &Vehicle,
        way: &RoadWay,
        edge: Edge,
        start_cm: f64,
    ) {
        let length_cm = roads.segments[edge.segment()].length_cm;
        let speed_kmh = roads.travel(edge).map_or(f64::INFINITY, |travel| travel.speed_kmh);
        // The time since the start of the way is rounded, so rounding errors do not add up.
        let elapsed_ms = |along_cm: f64| (along_cm * MS_PER_CM / speed_kmh).round();
        let length_if = |counts: bool| if counts { length_cm } else { 0 };
        self.ticks.extend(self.criteria.iter().map(|criterion| match criterion {
            Criterion::Distance => length_cm,
            Criterion::Duration => {
                (elapsed_ms(start_cm + f64::from(length_cm)) - elapsed_ms(start_cm)) as u32
            }
            Criterion::Fuel => {
                let driven_m = f64::from(length_if(!way.attributes.is_ferry())) / 100.0;
                // 1 l per 100 km = 0.01 ml per metre = 1 tick per metre.
                (driven_m * vehicle.fuel_l_per_100_km(speed_kmh)).round() as u32
            }
            Criterion::Toll => length_if(way.attributes.is_toll),
            Criterion::Unpaved => length_if(way.attributes.is_unpaved),
            Criterion::Residential => length_if(way.attributes.is_residential()),
            Criterion::Unscenic => {
                self.unscenic.as_ref().map_or(0, |lengths| lengths.up_to(edge.segment(), length_cm))
            }
        }));
    }

    pub fn of(&self, edge: Edge) -> &[u32] {
        &self.ticks[usize::from(edge) * self.criteria.len()..][..self.criteria.len()]
    }

    /// The costs between two offsets from the first junction of an edge's segment.
    ///
    /// Each is `up_to(to) - up_to(from)`, where `up_to` gives an integer. So the pieces of an edge
    /// have the same sum wherever the edge is cut.
    pub fn between(&self, edge: Edge, [from_cm, to_cm]: [u32; 2]) -> impl Iterator<Item = u32> {
        let length_cm = u64::from(self.of(edge)[DISTANCE]);
        self.of(edge).iter().zip(&self.criteria).map(move |(&total, criterion)| {
            let up_to = |offset_cm: u32| match (criterion, &self.unscenic) {
                (Criterion::Unscenic, Some(lengths)) => lengths.up_to(edge.segment(), offset_cm),
                _ => ((u64::from(total) * u64::from(offset_cm) + length_cm / 2) / length_cm) as u32,
            };
            match u64::from(to_cm - from_cm) == length_cm {
                true => total,
                false => up_to(to_cm) - up_to(from_cm),
            }
        })
    }
}
