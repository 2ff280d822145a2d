use super::{
    ascii_map::{AsciiMap, draw, shortcut},
    assert_refused,
};
use crate::ErrorKind;

fn with(drawing: AsciiMap, criterion: &str) -> AsciiMap {
    drawing.set(&format!(r#"search.criteria=["distance", "duration", "{criterion}"]"#))
}

/// The third cost of the shortest arc.
fn cost(drawing: AsciiMap, criterion: &str, pair: &str) -> u32 {
    with(drawing, criterion).build().front(pair)[0][2]
}

#[test]
fn a_further_criterion_keeps_the_detour_that_spares_it() {
    for (criterion, tags) in [("toll", "toll=yes"), ("unpaved", "surface=dirt")] {
        let map = with(shortcut(tags), criterion).build();
        assert_eq!(map.front("ab"), [[400, 48, 400], [800, 96, 0]]);
        assert_eq!(map.front("ax")[0], [200, 24, 200]);
    }
}

#[test]
fn which_roads_count() {
    let cases = [
        ("toll", "toll=no", 0),
        ("toll", "toll:hgv=yes", 0),
        ("toll", "toll=yes, toll:motorcar=no", 0),
        ("unpaved", "surface=sett", 0),
        ("unpaved", "highway=track, motorcar=yes", 400),
        ("unpaved", "highway=track, motorcar=yes, tracktype=grade1", 0),
        ("residential", "highway=residential", 400),
        ("residential", "highway=living_street", 400),
        ("residential", "highway=tertiary", 0),
    ];
    for (criterion, tags, expected) in cases {
        assert_eq!(cost(shortcut(tags), criterion, "ab"), expected, "{tags}");
    }
    assert_eq!(cost(shortcut("toll:hgv=yes").profile("truck"), "toll", "ab"), 400);
}

#[test]
fn fuel_follows_each_profile_s_curve() {
    let fuel_ml =
        |profile, tags| cost(draw("a---------b").way("ab", tags).profile(profile), "fuel", "ab");
    // At 50 km/h a car takes 90/50 + 3 + 0.0002 × 50² = 5.3 litres for 100 km.
    assert_eq!(
        ["maxspeed=10", "maxspeed=50", "maxspeed=100"].map(|at| fuel_ml("car", at)),
        [120, 53, 59]
    );
    assert_eq!([fuel_ml("van", "maxspeed=50"), fuel_ml("truck", "maxspeed=80")], [78, 270]);
    assert_eq!(cost(shortcut("route=ferry"), "fuel", "ab"), 0);
}

/// A road of 2 km. The square `efgh` is 1 km wide, and `ijkl` within it 400 m.
fn countryside() -> AsciiMap {
    let picture = "
             e---------f
             |  i---j  |
        a--1-------2--------b
             |  l---k  |
             h---------g";
    draw(picture).ways("ab")
}

#[test]
fn unscenic_metres_are_those_over_50_m_from_scenery() {
    assert_eq!(cost(countryside(), "unscenic", "ab"), 2000);
    for tags in ["landuse=forest", "natural=wood", "leisure=park", "natural=water"] {
        assert_eq!(cost(countryside().line("efghe", tags), "unscenic", "ab"), 900, "{tags}");
    }
    assert_eq!(cost(countryside().line("efghe", "landuse=industrial"), "unscenic", "ab"), 2000);
    assert_eq!(cost(countryside().line("eh", "waterway=river"), "unscenic", "ab"), 1900);
    assert_eq!(
        cost(countryside().line("eh", "waterway=river, tunnel=culvert"), "unscenic", "ab"),
        2000
    );
    assert_eq!(cost(countryside().node('a', "tourism=viewpoint"), "unscenic", "ab"), 1950);
}

#[test]
fn a_multipolygon_has_holes_and_no_inside_once_it_is_cut_open() {
    let ways = countryside().line("hef", "").line("hgf", "").line("ijkli", "");
    let forest = |members| ways.clone().relation(members, "type=multipolygon, landuse=forest");
    assert_eq!(cost(forest("outer:hef outer:hgf inner:ijkli"), "unscenic", "ab"), 1200);
    assert_eq!(cost(forest("outer:hef outer:absent"), "unscenic", "ab"), 1900);
}

#[test]
fn unscenic_metres_fall_where_they_are_along_an_edge() {
    let map = with(countryside().line("efghe", "leisure=park"), "unscenic").build();
    let metres = ["a1", "12", "2b", "21"].map(|pair| map.front(pair)[0][2]);
    assert_eq!(metres, [300, 150, 450, 150]);
}

#[test]
fn an_unknown_criterion_is_refused_with_the_nearest() {
    assert_refused(with(shortcut(""), "tolls").read(), ErrorKind::Usage, r#"did you mean "toll"?"#);
}
