//! The legal limits that a code such as `DE:rural` stands for.

use super::quantity::KMH_PER_MPH;

pub const WALKING_KMH: f64 = 6.0;

/// No general limit, so the vehicle's top speed applies.
const NONE: u8 = u8::MAX;
/// The law has no such class of road, or sets no general limit for it.
const NA: u8 = 0;

/// The countries whose limits, also in the table below, are in miles per hour.
const IN_MPH: [&str; 7] = ["bz", "gb", "gg", "im", "je", "uk", "us"];

/// For cars: urban, rural, expressway, motorway. A region without a row has its country's.
#[rustfmt::skip]
const LIMITS: [(&str, [u8; 4]); 84] = [
    // Europe
    ("ad", [50, 90, NA, NA]),     ("al", [40, 80, 90, 110]),    ("am", [60, 90, NA, 110]),
    ("at", [50, 100, 100, 130]),  ("az", [60, 90, NA, 110]),    ("ba", [50, 80, 100, 130]),
    ("be", [50, 70, 120, 120]),   ("be-bru", [30, 70, 120, 120]), ("be-wal", [50, 90, 120, 120]),
    ("bg", [50, 90, 120, 140]),   ("by", [60, 90, NA, 110]),    ("ch", [50, 80, 100, 120]),
    ("cy", [50, 80, NA, 100]),    ("cz", [50, 90, 110, 130]),   ("de", [50, 100, NONE, NONE]),
    ("dk", [50, 80, 80, 130]),    ("ee", [50, 90, NA, NA]),     ("es", [50, 90, 90, 120]),
    ("fi", [50, 80, 100, 120]),   ("fo", [50, 80, NA, NA]),     ("fr", [50, 80, 110, 130]),
    ("gb", [30, 60, 70, 70]),     ("gb-wls", [20, 60, 70, 70]), ("ge", [60, 90, NA, 110]),
    ("gg", [25, 35, NA, NA]),     ("gr", [50, 90, 110, 130]),   ("hr", [50, 90, 110, 130]),
    ("hu", [50, 90, 110, 130]),   ("ie", [50, 80, 100, 120]),   ("im", [30, NONE, NA, NA]),
    ("is", [50, 90, NA, NA]),     ("it", [50, 90, 110, 130]),   ("je", [30, 40, NA, NA]),
    ("li", [50, 80, NA, NA]),     ("lt", [50, 90, 120, 130]),   ("lu", [50, 90, 90, 130]),
    ("lv", [50, 90, 110, NA]),    ("mc", [50, NA, NA, NA]),     ("md", [50, 90, 110, NA]),
    ("me", [50, 80, 100, 130]),   ("mk", [50, 80, 110, 130]),   ("mt", [50, 80, NA, NA]),
    ("nl", [50, 80, 100, 130]),   ("no", [50, 80, 90, 110]),    ("pl", [50, 90, 120, 140]),
    ("pt", [50, 90, 100, 120]),   ("ro", [50, 90, 100, 130]),   ("rs", [50, 80, 100, 130]),
    ("ru", [60, 90, NA, 110]),    ("se", [50, 70, 90, 110]),    ("si", [50, 90, 110, 130]),
    ("sk", [50, 90, 90, 130]),    ("sm", [50, 70, NA, NA]),     ("tr", [50, 90, 110, 120]),
    ("ua", [50, 90, 110, 130]),   ("uk", [30, 60, 70, 70]),     ("xk", [50, 80, 110, 130]),
    // The Americas
    ("ar", [40, 110, 120, 130]),  ("bo", [40, 80, NA, NA]),     ("br", [40, 100, 110, 110]),
    ("bz", [25, 55, NA, NA]),     ("ca", [50, 80, NA, 100]),    ("cl", [50, 100, 120, 120]),
    ("co", [50, 90, 120, 120]),   ("cr", [50, 60, NA, 100]),    ("cu", [50, 90, NA, 100]),
    ("do", [35, 60, NA, 100]),    ("ec", [50, 100, NA, 100]),   ("gt", [40, 80, 90, 100]),
    ("mx", [50, 80, NA, 110]),    ("ni", [45, 100, NA, NA]),    ("pa", [40, 80, NA, 100]),
    ("pe", [30, 100, NA, 100]),   ("py", [50, 110, NA, NA]),    ("sv", [50, 90, NA, NA]),
    ("us", [25, 55, 65, 65]),     ("uy", [45, 90, NA, NA]),     ("ve", [40, 70, NA, 90]),
    ("ca-mb", [50, 90, NA, 100]),
    // Elsewhere
    ("au", [50, 100, NA, 110]),   ("jp", [NA, 60, 100, 100]),   ("nz", [50, 100, NA, 100]),
    ("ph", [30, 80, NA, NA]),     ("za", [60, 100, NA, 120]),
];

/// The limit in km/h for a code of a country and a kind of road.
pub fn limit_kmh(code: &str) -> Option<f64> {
    let (region, kind) = code.split_once(':')?;
    let (region, kind) = (region.trim().to_ascii_lowercase(), kind.trim().to_ascii_lowercase());
    let country = region.split('-').next().filter(|country| country.len() == 2)?;
    let unit = if IN_MPH.contains(&country) { KMH_PER_MPH } else { 1.0 };
    let column = match kind.as_str() {
        "urban" | "nsl_restricted" => 0,
        "rural" | "nsl" | "nsl_single" => 1,
        "trunk" | "express" | "expressway" | "motorroad" | "nsl_dual" => 2,
        "motorway" => 3,
        "walk" => return Some(WALKING_KMH),
        "living_street" => return Some(living_street_kmh(country)),
        "pedestrian_zone" if country == "cz" => return Some(20.0),
        "urban_motorway" | "urban_trunk" if country == "cz" => return Some(80.0),
        "bicycle_road" | "cyclestreet" => return Some(30.0),
        zone => {
            let number = zone.trim_start_matches("zone").trim_start_matches([':', '_']);
            return number.parse::<u8>().ok().map(|limit| f64::from(limit) * unit);
        }
    };
    let row = |wanted: &str| LIMITS.iter().find(|(name, _)| *name == wanted);
    match row(&region).or_else(|| row(country))?.1[column] {
        NA => None,
        NONE => Some(f64::INFINITY),
        limit => Some(f64::from(limit) * unit),
    }
}

fn living_street_kmh(country: &str) -> f64 {
    match country {
        "at" | "de" => WALKING_KMH,
        "rs" => 10.0,
        "nl" => 15.0,
        _ => 20.0,
    }
}
