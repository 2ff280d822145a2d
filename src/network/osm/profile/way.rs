//! Whether and how a way may be driven.

use super::{
    Access, SkippedTags, Vehicle,
    access::Permission,
    class::{CLOSED_BY_DEFAULT, Category, FERRY, RoadClass},
    quantity,
};
use crate::{
    config::{Avoid, Profile},
    network::{SpeedSource, osm::decode::Tags},
};

const UNPAVED_SURFACES: [&str; 16] = [
    "unpaved",
    "compacted",
    "fine_gravel",
    "gravel",
    "pebblestone",
    "rock",
    "shells",
    "ground",
    "dirt",
    "earth",
    "grass",
    "mud",
    "sand",
    "woodchips",
    "snow",
    "ice",
];

/// A road. One that is closed both ways is kept, because a turn restriction may lead into it.
#[derive(Debug, Clone)]
pub struct WayAttributes {
    pub highway: &'static str,
    pub category: Category,
    pub name: Option<Box<str>>,
    /// Forward (in the order of its nodes) and backward. `None` means closed.
    pub travel: [Option<Travel>; 2],
    /// For the complete way.
    pub ferry_duration_s: Option<f32>,
    /// Whether a terminal may be snapped to it.
    pub allows_stops: bool,
    pub is_toll: bool,
    pub is_unpaved: bool,
    pub is_roundabout: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Travel {
    /// Before the travel time model is applied.
    pub speed_kmh: f64,
    /// The mapped limit or the class's default, before the vehicle's settings are applied.
    pub limit_kmh: f32,
    pub speed_source: SpeedSource,
    pub is_private: bool,
}

impl WayAttributes {
    pub fn is_open(&self) -> bool {
        self.travel.iter().any(Option::is_some)
    }

    pub fn is_ferry(&self) -> bool {
        self.category == Category::Ferry
    }

    pub fn is_residential(&self) -> bool {
        matches!(self.highway, "residential" | "living_street")
    }

    fn is_motorway(&self) -> bool {
        self.category == Category::Motorway
    }
}

impl Vehicle {
    /// How a way may be driven, or `None` if it is no road at all.
    pub fn way_attributes(&self, tags: Tags, skipped: &mut SkippedTags) -> Option<WayAttributes> {
        let class = self.class(tags)?;
        let permissions = self.permissions(tags, skipped);
        let access = permissions.map(|permission| access(class, tags, permission));
        if CLOSED_BY_DEFAULT.contains(&class.name) && access == [Access::Closed; 2] {
            return None;
        }
        let mut way = WayAttributes {
            highway: class.name,
            category: class.category,
            name: tags.get("name").map(Into::into),
            travel: self.travel(class, tags, access, skipped),
            ferry_duration_s: None,
            allows_stops: false,
            is_toll: self.pays_toll(tags),
            is_unpaved: is_unpaved(class, tags),
            is_roundabout: is_roundabout(tags),
        };
        if self.avoids(&way) || !self.allows_incline(tags) || tags.is("smoothness", &["impassable"])
        {
            way.travel = [None; 2];
        }
        if let Some(duration) = tags.get("duration").filter(|_| way.is_ferry()) {
            let seconds = skipped.read("duration", duration, quantity::duration_s);
            way.ferry_duration_s = seconds.map(|seconds| seconds as f32);
        }
        let is_tunnel =
            tags.get("tunnel").is_some_and(|kind| !matches!(kind, "no" | "building_passage"));
        let is_fast = way.is_motorway() || tags.is("motorroad", &["yes"]);
        way.allows_stops = way.is_open() && !(is_tunnel || is_fast || way.is_ferry());
        Some(way)
    }

    fn class(&self, tags: Tags) -> Option<RoadClass> {
        let name = if tags.is("route", &[FERRY]) { FERRY } else { tags.get("highway")? };
        let class = self.classes.iter().find(|class| class.name == name)?;
        (!tags.is("area", &["yes"])).then_some(*class)
    }

    fn travel(
        &self,
        class: RoadClass,
        tags: Tags,
        access: [Access; 2],
        skipped: &mut SkippedTags,
    ) -> [Option<Travel>; 2] {
        let (directions, fits) = (self.directions(class, tags, skipped), self.fits(tags, skipped));
        let is_ferry = class.name == FERRY;
        let limits = if is_ferry { [None; 2] } else { self.limits_kmh(tags, skipped) };
        [0, 1].map(|direction| {
            let (speed_kmh, speed_source) = match limits[direction] {
                _ if is_ferry => (class.speed_kmh, SpeedSource::Default),
                Some(limit_kmh) => (self.speed_kmh(limit_kmh), SpeedSource::Mapped),
                None => (self.speed_kmh(class.speed_kmh), SpeedSource::Default),
            };
            let is_open =
                directions[direction] && fits[direction] && access[direction] > Access::Closed;
            let limit_kmh = limits[direction].unwrap_or(class.speed_kmh) as f32;
            let is_private = access[direction] == Access::Private;
            is_open.then_some(Travel { speed_kmh, limit_kmh, speed_source, is_private })
        })
    }

    /// Whether traffic may go forward, and whether backward.
    fn directions(&self, class: RoadClass, tags: Tags, skipped: &mut SkippedTags) -> [bool; 2] {
        let parse = |value: &str| match value {
            "yes" | "true" | "1" => Some([true, false]),
            "-1" | "reverse" => Some([false, true]),
            "no" | "false" | "0" | "alternating" => Some([true, true]),
            "reversible" => Some([false, false]),
            _ => None,
        };
        let own = self.modes.iter().find_map(|mode| tags.get_joined("oneway:", mode));
        let tagged =
            own.or(tags.get("oneway")).and_then(|value| skipped.read("oneway", value, parse));
        let is_implied = class.name == "motorway" || is_roundabout(tags);
        tagged.unwrap_or([true, !is_implied])
    }

    fn pays_toll(&self, tags: Tags) -> bool {
        // `toll:motorcar` does not apply to trucks, which have their own tariffs.
        let applies = |mode: &&&str| self.profile != Profile::Truck || **mode != "motorcar";
        let own = self.modes.iter().filter(applies).find_map(|mode| tags.get_joined("toll:", mode));
        own.or(tags.get("toll")).is_some_and(|value| value != "no")
    }

    fn avoids(&self, way: &WayAttributes) -> bool {
        self.avoid.iter().any(|avoid| match avoid {
            Avoid::Toll => way.is_toll,
            Avoid::Ferry => way.is_ferry(),
            Avoid::Motorway => way.is_motorway(),
            Avoid::Unpaved => way.is_unpaved,
        })
    }
}

/// Combines the access tags with the default for this kind of way.
fn access(class: RoadClass, tags: Tags, permission: Option<Permission>) -> Access {
    let service = tags.get("service").filter(|_| class.name == "service");
    let is_closed_by_default =
        CLOSED_BY_DEFAULT.contains(&class.name) || service == Some("emergency_access");
    // A ferry whose tags name only pedestrians or cyclists carries no vehicles.
    let is_for_pedestrians = || {
        tags.is("ferry", &["footway", "path", "cycleway"])
            || ["foot", "bicycle"].iter().any(|key| tags.is(key, &["yes", "designated"]))
    };
    let access = match permission {
        Some(Permission { access, names_vehicles: true }) => access,
        _ if is_closed_by_default || (class.name == FERRY && is_for_pedestrians()) => {
            Access::Closed
        }
        Some(Permission { access, .. }) => access,
        None => Access::Public,
    };
    match service {
        Some("driveway" | "parking_aisle" | "drive-through") => access.min(Access::Private),
        _ => access,
    }
}

fn is_roundabout(tags: Tags) -> bool {
    tags.is("junction", &["roundabout", "circular"])
}

fn is_unpaved(class: RoadClass, tags: Tags) -> bool {
    match (tags.get("surface"), tags.get("tracktype")) {
        (Some(surface), _) => {
            surface.split([';', '/']).any(|surface| UNPAVED_SURFACES.contains(&surface.trim()))
        }
        (None, Some(grade)) => grade != "grade1",
        (None, None) => class.name == "track",
    }
}
