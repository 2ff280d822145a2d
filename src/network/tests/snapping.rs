use geo::{Geodesic, Length, Point};

use super::ascii_map::{Map, draw};
use crate::network::{InputLocation, Road, SnapError, SpeedSource};

fn moved_m(map: &Map, mark: char) -> u32 {
    map.snap(mark).unwrap().snap_distance_m().unwrap().round() as u32
}

#[test]
fn a_terminal_goes_to_the_nearest_point_and_leaves_either_way() {
    let picture = "
           1
        a---------b";
    let map = draw(picture).ways("ab").build();
    assert_eq!(moved_m(&map, '1'), 100);
    let metres = ["1a", "a1", "1b", "b1"].map(|pair| map.metres(pair));
    assert_eq!(metres, [300, 300, 700, 700].map(Some));
}

#[test]
fn motorways_tunnels_and_ferries_take_no_terminals() {
    let picture = "
        a---b
        | 1 |
        |   |
        c---d";
    let with = |tags| {
        moved_m(
            &draw(picture).way("ab", tags).way("cd", "").way("ac", tags).way("bd", tags).build(),
            '1',
        )
    };
    for tags in
        ["highway=motorway, oneway=no", "highway=motorway_link", "tunnel=yes", "route=ferry"]
    {
        assert_eq!(with(tags), 200, "{tags}");
    }
    assert_eq!(with("tunnel=building_passage"), 100);
}

#[test]
fn small_components_and_traps_give_way_to_a_road_that_can_be_reached_and_left() {
    let picture = "
          e-f   g  h
           1    2  3
                |  |
        a-------i--j-b";
    let drawing = draw(picture).ways("aijb ef").way("ig", "oneway=yes").way("hj", "oneway=yes");
    let map = drawing.build();
    assert_eq!(['1', '2', '3'].map(|mark| moved_m(&map, mark)), [200; 3]);
}

#[test]
fn a_real_island_keeps_its_terminals() {
    let picture = "
        a-------------------------------------------------b
        1  2

        c----------------------------------------------------------------------d";
    let island = draw(picture).ways("ab cd").build();
    assert_eq!([island.metres("12"), island.metres("1c")], [Some(300), None]);
    let shorter = draw(&picture.replace("-b", "b").replace("a--", "a-")).ways("ab cd").build();
    assert_eq!(shorter.metres("2c"), Some(300));
}

#[test]
fn a_small_component_keeps_its_terminals_if_nothing_larger_is_near() {
    let map = draw("a1b       c---------d").ways("ab cd").build();
    assert_eq!((moved_m(&map, '1'), map.metres("1c")), (0, None));
}

#[test]
fn a_far_terminal_is_refused_with_its_distance() {
    let map = draw("a-b     1").ways("ab").build();
    let message = map.snap('1').unwrap_err().to_string();
    assert_eq!(message, "it is 600 m from the nearest road, beyond snap_radius_m = 500");
    assert!(map.network.snap(InputLocation::Point(map.points[&'1']), 601.0).is_ok());
}

#[test]
fn swapped_coordinates_are_recognised() {
    let map = draw("a-b").ways("ab").build();
    let snap = |lon, lat| map.network.snap(InputLocation::Point(Point::new(lon, lat)), 500.0);
    assert_eq!(snap(0.0, 10.0), Err(SnapError::Swapped));
    assert!(matches!(snap(0.0, 11.0), Err(SnapError::TooFar { .. })));
    assert!(matches!(snap(f64::NAN, 200.0), Err(SnapError::NotOnEarth(_))));
}

#[test]
fn two_terminals_on_one_edge() {
    let picture = "
        a1-2b
        c---d";
    let two_way = draw(picture).ways("ab acdb").build();
    assert_eq!([two_way.metres("12"), two_way.metres("21")], [Some(200); 2]);
    let one_way = draw(picture).way("ab", "oneway=yes").ways("acdb").build();
    assert_eq!([one_way.metres("12"), one_way.metres("21")], [200, 800].map(Some));
}

#[test]
fn two_terminals_at_one_spot_have_one_free_arc() {
    let map = draw("a-1-b-2-c").way("ab", "oneway=yes").way("bc", "access=private").build();
    for pair in ["11", "22", "aa", "bb", "cc"] {
        assert_eq!(map.ticks(pair), [[0, 0]], "{pair}");
    }
}

#[test]
fn legs_add_up_exactly() {
    let picture = "
        a1
            2  b
                  3 c";
    let map = draw(picture).way("ab", "maxspeed=37").way("bc", "maxspeed=23 mph").build();
    for [whole, first, second] in [["13", "12", "23"], ["ca", "c2", "2a"], ["13", "1b", "b3"]] {
        let [whole, first, second] = [whole, first, second].map(|pair| map.ticks(pair).remove(0));
        assert_eq!(whole, [first[0] + second[0], first[1] + second[1]]);
    }
}

#[test]
fn a_terminal_may_name_any_node_of_a_road() {
    let map = draw("a-x--b z").ways("axb").build();
    let snap = |node: char| map.network.snap(InputLocation::Node(node as i64), 500.0);
    let (by_id, by_point) = (snap('x').unwrap(), map.snap('x').unwrap());
    assert_eq!(
        (by_id.position, by_id.point(), by_id.node()),
        (by_point.position, by_point.point(), Some(120))
    );
    assert_eq!(snap('z'), Err(SnapError::NotOnRoad(122)));
}

#[test]
fn edges_are_cut_at_terminals_and_know_their_way_and_shape() {
    let picture = "
        a-1-x
            b";
    let map = draw(picture).way("axb", "name=Rue & Co, maxspeed:forward=36").build();
    let routing = map.network.attach(&map.snapped("1"));
    let edges = 0..routing.edge_count() as u32;
    let mark = |point: Point| {
        let is_here = |at: &Point| (*at - point).x().hypot((*at - point).y()) < 1e-6;
        map.points.iter().find(|(_, at)| is_here(at)).map(|(&mark, _)| mark)
    };
    let shape = |edge| routing.edge_shape(edge).unwrap();
    let shapes =
        edges.clone().map(|edge| shape(edge).points().filter_map(mark).collect::<String>());
    assert_eq!(shapes.collect::<Vec<_>>(), ["a1", "1xb", "bx1", "1a"]);
    for edge in edges {
        let length_cm = 100.0 * Geodesic.length(&shape(edge));
        assert!((length_cm - f64::from(routing.edge_costs(edge)[0])).abs() <= 1.0);
    }
    let (speed_source, name) = (SpeedSource::Mapped, Some("Rue & Co"));
    let road = Road {
        way_id: 0,
        highway: "residential",
        name,
        speed_kmh: 36.0,
        speed_source,
        delay_s: 0.0,
    };
    assert_eq!(routing.edge_road(0), Some(road));
    assert_eq!(routing.edge_road(3).unwrap().speed_source, SpeedSource::Default);
}

#[test]
fn a_street_nearby_is_preferred_to_a_bridge_or_a_slip_road() {
    let picture = "
        a-----b
        |  1  |
        |     |
        |     |
        c-----d";
    for tags in ["highway=primary, bridge=viaduct", "highway=trunk_link"] {
        let map = draw(picture).way("ab", tags).way("ac", tags).way("bd", tags).ways("cd");
        assert_eq!(moved_m(&map.clone().scale(0.1).build(), '1'), 30, "{tags}");
        assert_eq!(moved_m(&map.build(), '1'), 100, "{tags}");
    }
}

#[test]
fn a_track_serves_only_terminals_that_have_no_street_nearby() {
    let picture = "
        a---x---b
            1
            |
            2
            y";
    for tags in
        ["highway=track", "highway=track, access=destination", "highway=track, motorcar=yes"]
    {
        let map = draw(picture).ways("axb").way("xy", tags).build();
        assert_eq!([moved_m(&map, '1'), moved_m(&map, '2')], [100, 0], "{tags}");
        assert_eq!(map.metres("a2"), Some(700));
    }
    assert_eq!(super::ascii_map::shortcut("highway=track, access=yes").metres("ab"), Some(800));
}

#[test]
fn isolated_tracks_draw_no_terminal_away_from_the_connected_roads() {
    let picture = "
        a------------------------------------------------------------b
        1


        c----------------------------------------------------------------------d";
    let map = draw(picture).way("ab", "highway=track").ways("cd").build();
    assert_eq!(moved_m(&map, '1'), 300);
}
