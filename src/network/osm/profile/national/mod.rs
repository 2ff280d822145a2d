//! The legal limits that a code such as `DE:rural` stands for.
//!
//! The facts in `limits.txt` come from the page "Default speed limits" of the OpenStreetMap wiki,
//! revision 2538588 of June 2023: <https://wiki.openstreetmap.org/wiki/Default_speed_limits>.
//! Countries and kinds of road that are not on that page have their commonly used limits.

use std::{collections::HashMap, sync::LazyLock};

use super::quantity::KMH_PER_MPH;

pub const WALKING_KMH: f64 = 6.0;

const TABLE: &str = include_str!("limits.txt");
const COLUMNS: [&str; 5] = ["urban", "rural", "trunk", "motorway", "living_street"];

static REGIONS: LazyLock<HashMap<&str, Region>> =
    LazyLock::new(|| rows().map(|row| Region::parse(row).expect(row)).collect());

/// The limit in km/h for cars. It is infinite where the law sets no limit.
pub fn limit_kmh(code: &str) -> Option<f64> {
    let code = Code::parse(code)?;
    if let Some(limits) = code.limits() {
        return limits.car_kmh;
    }
    match code.kind() {
        "walk" => Some(WALKING_KMH),
        "living_street" => Some(20.0),
        "bicycle_road" => Some(30.0),
        zone => {
            let number = zone.trim_start_matches("zone").trim_start_matches([':', '_']);
            let unit_kmh = code.regions().next().map_or(1.0, |region| region.unit_kmh);
            number.parse::<u8>().ok().map(|limit| f64::from(limit) * unit_kmh)
        }
    }
}

/// The limit in km/h for a rigid goods vehicle without a trailer, by its maximum permitted weight.
/// It is `None` where the limit for cars applies.
pub fn goods_limit_kmh(code: &str, weight_t: f64) -> Option<f64> {
    let goods = &Code::parse(code)?.limits()?.goods;
    goods.iter().rfind(|limit| weight_t > limit.above_t).map(|limit| limit.kmh)
}

/// The two parts of a code, in lower case.
struct Code {
    region: String,
    kind: String,
}

impl Code {
    fn parse(code: &str) -> Option<Self> {
        let (region, kind) = code.split_once(':')?;
        region.trim().split('-').next().filter(|country| country.len() == 2)?;
        let mut region = region.trim().to_ascii_lowercase();
        if region.starts_with("uk") {
            region.replace_range(..2, "gb");
        }
        Some(Self { region, kind: kind.trim().to_ascii_lowercase() })
    }

    /// The kind of road as the table names it.
    fn kind(&self) -> &str {
        match self.kind.as_str() {
            "nsl_restricted" => "urban",
            "national" | "nsl" | "nsl_single" => "rural",
            "express" | "expressway" | "motorroad" | "nsl_dual" => "trunk",
            "motorway_urban" => "urban_motorway",
            "cyclestreet" => "bicycle_road",
            kind => kind,
        }
    }

    /// The table's row for the region, then the row for its country.
    fn regions(&self) -> impl Iterator<Item = &'static Region> {
        [&self.region[..], &self.region[..2]].into_iter().filter_map(|name| REGIONS.get(name))
    }

    fn limits(&self) -> Option<&'static Limits> {
        self.regions().find_map(|region| region.limits.get(self.kind()))
    }
}

fn rows() -> impl Iterator<Item = &'static str> {
    TABLE.lines().filter(|line| !line.starts_with('#'))
}

struct Region {
    unit_kmh: f64,
    /// By kind of road.
    limits: HashMap<&'static str, Limits>,
}

impl Region {
    fn parse(row: &'static str) -> Option<(&'static str, Self)> {
        let mut cells = row.split_whitespace();
        let name = cells.next()?;
        let unit_kmh = match cells.next()? {
            "km/h" => 1.0,
            "mph" => KMH_PER_MPH,
            _ => return None,
        };
        let mut limits = HashMap::new();
        for (index, cell) in cells.enumerate().filter(|&(_, cell)| cell != "-") {
            let (kind, cell) =
                cell.split_once('=').or_else(|| Some((COLUMNS.get(index)?, cell)))?;
            limits.insert(kind, Limits::parse(cell, unit_kmh)?);
        }
        Some((name, Self { unit_kmh, limits }))
    }
}

struct Limits {
    car_kmh: Option<f64>,
    /// In order of increasing weight.
    goods: Vec<GoodsLimit>,
}

struct GoodsLimit {
    kmh: f64,
    above_t: f64,
}

impl Limits {
    fn parse(cell: &str, unit_kmh: f64) -> Option<Self> {
        let kmh = |number: &str| number.parse().ok().map(|limit: f64| limit * unit_kmh);
        let mut parts = cell.split(',');
        let car_kmh = match parts.next()? {
            "-" => None,
            "none" => Some(f64::INFINITY),
            "walk" => Some(WALKING_KMH),
            number => Some(kmh(number)?),
        };
        let goods = parts.map(|part| {
            let (limit, weight) = part.split_once('>')?;
            Some(GoodsLimit { kmh: kmh(limit)?, above_t: weight.parse().ok()? })
        });
        Some(Self { car_kmh, goods: goods.collect::<Option<_>>()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_cars(expected: &[(&str, f64)]) {
        for &(code, kmh) in expected {
            assert_eq!(limit_kmh(code), Some(kmh), "{code}");
        }
    }

    #[test]
    fn rows_are_complete_and_heavier_vehicles_are_slower() {
        assert_eq!(REGIONS.len(), rows().count(), "a region has two rows");
        for row in rows() {
            let cells = row.split_whitespace().take_while(|cell| !cell.contains('='));
            assert_eq!(cells.count(), 2 + COLUMNS.len(), "{row}");
        }
        for (name, region) in REGIONS.iter() {
            assert_eq!(region.unit_kmh, REGIONS[&name[..2]].unit_kmh, "{name}");
            for (kind, limits) in &region.limits {
                let (mut kmh, mut above_t) = (limits.car_kmh.unwrap_or(f64::INFINITY), -1.0);
                for limit in &limits.goods {
                    assert!(limit.kmh < kmh && limit.above_t > above_t, "{name}:{kind}");
                    (kmh, above_t) = (limit.kmh, limit.above_t);
                }
            }
        }
    }

    #[test]
    fn limits_for_cars() {
        assert_cars(&[("CN:rural", 70.0), ("CN:motorway", 120.0), ("IN:urban", 70.0)]);
        assert_cars(&[("ID:rural", 80.0), ("NG:motorway", 100.0), ("ES:urban", 30.0)]);
        assert_cars(&[("DE:motorway", f64::INFINITY), ("HU:pedestrian_zone", 10.0)]);
    }

    #[test]
    fn living_streets_differ_by_country() {
        for (country, kmh) in [("SE", WALKING_KMH), ("SI", 10.0), ("DK", 15.0), ("IL", 30.0)] {
            assert_cars(&[(&format!("{country}:living_street"), kmh)]);
        }
        assert_cars(&[("IT:living_street", 20.0)]);
    }

    #[test]
    fn a_region_has_the_limits_of_its_country_unless_it_sets_its_own() {
        assert_cars(&[("AU-WA:rural", 110.0), ("AU-WA:urban", 50.0), ("AU-VIC:rural", 100.0)]);
        assert_eq!(goods_limit_kmh("BE-WAL:motorway", 26.0), Some(90.0));
    }

    #[test]
    fn limits_in_miles_per_hour() {
        for (code, mph) in [("LR:rural", 45.0), ("US-TX:urban", 30.0), ("BS:zone15", 15.0)] {
            assert_cars(&[(code, mph * KMH_PER_MPH)]);
        }
        assert_eq!(goods_limit_kmh("UK:nsl_single", 3.5), Some(50.0 * KMH_PER_MPH));
        assert_eq!(goods_limit_kmh("GB-SCT:nsl_single", 26.0), Some(40.0 * KMH_PER_MPH));
    }

    #[test]
    fn goods_limits_start_above_their_weight() {
        for (code, expected) in [
            ("DE:rural", [None, Some(80.0), Some(60.0), Some(60.0)]),
            ("DE:motorway", [None, Some(80.0), Some(80.0), Some(80.0)]),
            ("IT:rural", [None, Some(80.0), Some(80.0), Some(70.0)]),
            ("PL:rural", [None, Some(70.0), Some(70.0), Some(70.0)]),
            ("AT:rural", [None, Some(70.0), Some(70.0), Some(70.0)]),
            ("PT:motorway", [Some(110.0), Some(90.0), Some(90.0), Some(90.0)]),
            ("DE:urban", [None; 4]),
            ("DE:zone30", [None; 4]),
        ] {
            let limits = [3.5, 7.5, 12.0, 26.0].map(|weight_t| goods_limit_kmh(code, weight_t));
            assert_eq!(limits, expected, "{code}");
        }
    }

    #[test]
    fn other_text_has_no_limit() {
        for text in ["", ":", "sign", "survey:2020", "XX:urban", "DE:", "é:rural", "€:rural"] {
            assert_eq!((limit_kmh(text), goods_limit_kmh(text, 26.0)), (None, None), "{text}");
        }
    }
}
