use geo::{Distance, Geodesic, Point};

use super::{
    ascii_map::{AsciiMap, draw},
    assert_refused,
};
use crate::{ErrorKind, network::earth};

fn kilometre(tags: &str) -> AsciiMap {
    draw("a---------b").way("ab", tags)
}

/// The speed from `a` to `b` and back, from the arcs' costs, to a hundredth of a km/h.
fn speeds_kmh(drawing: AsciiMap) -> [f64; 2] {
    let map = drawing.build();
    ["ab", "ba"].map(|pair| {
        let arc = &map.ticks(pair)[0];
        (3600.0 * f64::from(arc[0]) / f64::from(arc[1])).round() / 100.0
    })
}

#[track_caller]
fn assert_limits(values: &[&str], expected_kmh: f64) {
    for value in values {
        assert_eq!(
            speeds_kmh(kilometre(&format!("maxspeed={value}"))),
            [expected_kmh; 2],
            "{value}"
        );
    }
}

#[test]
fn limits_in_every_spelling() {
    assert_limits(&["50", "50 km/h", "50kph", "50.0", " 50 "], 50.0);
    assert_limits(&["30 mph", "30mph"], 48.28);
    assert_limits(&["10 knots"], 18.52);
}

#[test]
fn national_limits() {
    assert_limits(&["RO:urban", "de:urban", "BE-VLG:urban"], 50.0);
    assert_limits(&["DE:rural"], 100.0);
    assert_limits(&["BE-WAL:rural"], 90.0);
    assert_limits(&["GB:nsl_single"], 96.56);
    assert_limits(&["GB:zone20"], 32.19);
    assert_limits(&["AR:urban"], 40.0);
    assert_limits(&["CZ:urban_motorway", "CZ:urban_trunk", "CA-SK:nsl", "PH:rural"], 80.0);
    assert_limits(&["CZ:pedestrian_zone", "RU:living_street"], 20.0);
    assert_limits(&["NL:living_street"], 15.0);
    assert_limits(&["RS:living_street"], 10.0);
    assert_limits(&["JP:nsl"], 60.0);
    assert_limits(&["JP:express"], 100.0);
    assert_limits(&["CA-MB:rural"], 90.0);
    for zone in ["FR:zone30", "DE:zone:30"] {
        assert_eq!(speeds_kmh(kilometre(&format!("highway=primary, maxspeed={zone}"))), [30.0; 2]);
    }
}

#[test]
fn no_limit_walking_pace_and_lists() {
    assert_limits(&["none", "DE:motorway", "200"], 130.0);
    assert_limits(&["walk", "DE:living_street"], 6.0);
    assert_limits(&["50;20", "20; 70"], 20.0);
}

#[test]
fn unusable_limits_give_the_class_default() {
    assert_limits(&["signals", "variable", "0", "fast", "-5", "1e2", "NaN", "XX:urban", ""], 30.0);
}

#[test]
fn the_summary_counts_unreadable_values_and_mapped_length() {
    let drawing = draw("a-b-c-d-e-----------f")
        .way("ab", "maxspeed=fast")
        .way("bc", "maxspeed=brisk")
        .way("cd", "maxspeed=fast")
        .way("de", "maxspeed=signals")
        .way("ef", "maxspeed=50");
    let summary = drawing.build().network.summary().clone();
    assert_eq!(summary.mapped_speed_share, Some(0.6));
    let skipped = summary.skipped.unwrap();
    let named: Vec<_> =
        skipped.commonest_unreadable.iter().map(|of| (&*of.tag, of.count)).collect();
    assert_eq!(named, [("maxspeed=fast", 2), ("maxspeed=brisk", 1)]);
    assert_eq!(skipped.unreadable_values, 3);
}

#[test]
fn the_first_usable_key_gives_the_limit() {
    let all = "maxspeed:hgv=40, maxspeed:forward=70, maxspeed=60, maxspeed:type=DE:urban";
    assert_eq!(speeds_kmh(kilometre(all)), [70.0, 60.0]);
    assert_eq!(speeds_kmh(kilometre(all).profile("truck")), [40.0; 2]);
    assert_eq!(speeds_kmh(kilometre("maxspeed:backward=20, maxspeed=60")), [60.0, 20.0]);
    for key in ["maxspeed:type", "source:maxspeed", "zone:maxspeed"] {
        assert_eq!(speeds_kmh(kilometre(&format!("maxspeed=fast, {key}=IT:rural"))), [90.0; 2]);
    }
    assert_eq!(speeds_kmh(kilometre("zone:maxspeed=DE:20")), [20.0; 2]);
    assert_eq!(speeds_kmh(kilometre("source:maxspeed=2012")), [30.0; 2]);
}

#[test]
fn the_factor_applies_before_the_top_speed() {
    let slowed = |tags| kilometre(tags).set("vehicle.speed_factor=0.5");
    assert_eq!(speeds_kmh(slowed("maxspeed=100")), [50.0; 2]);
    assert_eq!(speeds_kmh(slowed("")), [15.0; 2]);
    assert_eq!(speeds_kmh(slowed("maxspeed=100").set("vehicle.max_speed_kmh=40")), [40.0; 2]);
    assert_eq!(speeds_kmh(kilometre("maxspeed=120").profile("truck")), [90.0; 2]);
}

#[test]
fn settings_replace_a_class_default_but_no_mapped_limit() {
    let set = |tags| kilometre(tags).set("vehicle.speeds_kmh.residential=25");
    assert_eq!(speeds_kmh(set("")), [25.0; 2]);
    assert_eq!(speeds_kmh(set("maxspeed=50")), [50.0; 2]);
    let misspelt = kilometre("").set("vehicle.speeds_kmh.residental=25");
    assert_refused(misspelt.read(), ErrorKind::Usage, r#"did you mean "residential"?"#);
}

#[test]
fn a_short_slow_road_and_a_long_fast_one_are_both_arcs() {
    let picture = "
        a---b
        |   |
        c---d";
    let map = draw(picture).way("ab", "maxspeed=18").way("acdb", "maxspeed=72").build();
    assert_eq!(map.front("ab"), [[400, 80], [800, 40]]);
}

#[test]
fn lengths_are_geodesic_everywhere() {
    for (lon, lat) in [(0.0, 0.0), (24.9, 60.2), (-51.2, -30.0), (179.99, 65.0), (15.6, 78.2)] {
        for (east, north) in [(0.001, 0.0), (0.0, 0.001), (0.03, 0.02), (0.2, -0.2)] {
            let (a, b) = (Point::new(lon, lat), Point::new(lon + east, lat + north));
            let error_m = earth::distance_m(earth::xyz(a), earth::xyz(b)) - Geodesic.distance(a, b);
            assert!(error_m.abs() < 0.01, "{error_m} m from {a:?} to {b:?}");
        }
    }
}

#[test]
fn goods_vehicles_get_their_own_lower_limit() {
    let cases = [
        ("maxspeed=DE:rural", [100.0, 100.0, 60.0]),
        ("maxspeed=100, source:maxspeed=AT:rural", [100.0, 100.0, 70.0]),
        ("zone:traffic=PL:rural", [90.0, 90.0, 70.0]),
        ("maxspeed=none, maxspeed:type=DE:motorway", [130.0, 120.0, 80.0]),
        ("maxspeed=50, zone:traffic=IT:rural", [50.0; 3]),
        ("maxspeed=50, maxspeed:hgv=80", [50.0; 3]),
        ("maxspeed=70, maxspeed:goods=50", [70.0, 50.0, 70.0]),
        ("maxspeed=60, maxspeed:motorcar=80", [80.0, 80.0, 60.0]),
    ];
    for (tags, expected) in cases {
        let speeds = ["car", "van", "truck"].map(|of| speeds_kmh(kilometre(tags).profile(of))[0]);
        assert_eq!(speeds, expected, "{tags}");
    }
}
