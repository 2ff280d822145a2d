//! The classes of road, and the speed on each where no limit is mapped.

#[derive(Debug, Clone, Copy)]
pub struct RoadClass {
    /// The `highway` value, or `ferry`.
    pub name: &'static str,
    pub speed_kmh: f64,
}

pub const FERRY: &str = "ferry";

/// These are roads only where a tag allows motor vehicles.
pub const CLOSED_BY_DEFAULT: [&str; 2] = ["track", "pedestrian"];

pub const CLASSES: [RoadClass; 18] = [
    class("motorway", 110.0),
    class("motorway_link", 60.0),
    class("trunk", 80.0),
    class("trunk_link", 50.0),
    class("primary", 60.0),
    class("primary_link", 45.0),
    class("secondary", 50.0),
    class("secondary_link", 40.0),
    class("tertiary", 40.0),
    class("tertiary_link", 35.0),
    class("unclassified", 35.0),
    class("residential", 30.0),
    class("road", 30.0),
    class("service", 15.0),
    class("track", 15.0),
    class("living_street", 10.0),
    class("pedestrian", 10.0),
    class(FERRY, 20.0),
];

const fn class(name: &'static str, speed_kmh: f64) -> RoadClass {
    RoadClass { name, speed_kmh }
}
