use super::ascii_map::{AsciiMap, draw, shortcut};

const PRIVATE: &str = "access=private";

/// A private road from `a` to `b`, and a public one of 1000 m round it.
fn estate(tags: &str) -> AsciiMap {
    let picture = "
        e-a-1-2-b-f
          3     |
          c-----d";
    draw(picture).ways("ea bf acdb").way("ab", tags)
}

#[test]
fn private_roads_serve_their_own_terminals_and_nobody_else() {
    let by_access =
        ["destination", "delivery", "customers", "private"].map(|of| format!("access={of}"));
    let by_service = ["driveway", "parking_aisle", "drive-through"]
        .map(|kind| format!("highway=service, service={kind}"));
    for tags in by_access.iter().chain(&by_service) {
        let map = estate(tags).build();
        assert_eq!([map.metres("ef"), map.metres("ef12")], [Some(1400); 2], "{tags}");
        assert_eq!(
            [map.metres("e2"), map.metres("1f"), map.metres("12")],
            [600, 600, 200].map(Some)
        );
    }
}

#[test]
fn an_emergency_access_is_closed() {
    let map = estate("highway=service, service=emergency_access").build();
    assert_eq!(map.metres("ef"), Some(1400));
    assert!(map.snap('1').unwrap().snap_distance_m().unwrap() > 199.0);
}

#[test]
fn a_terminal_at_or_near_the_entrance_gets_no_shortcut() {
    let map = estate(PRIVATE).build();
    assert_eq!(
        [map.metres("ab"), map.metres("ba12"), map.metres("3b")],
        [1000, 1000, 900].map(Some)
    );
    assert_eq!([map.metres("a1"), map.metres("2a")], [200, 400].map(Some));
}

#[test]
fn a_driveway_gives_no_right_to_the_private_road_across_the_street() {
    let picture = "
        e1a---b
          |   |
          c---d";
    let map = draw(picture).way("ea", PRIVATE).way("ab", PRIVATE).ways("acdb").build();
    assert_eq!([map.metres("1b"), map.metres("b1")], [Some(900); 2]);
}

#[test]
fn a_public_spur_does_not_divide_a_private_road() {
    let picture = "
          s
        a1x-b
        |   |
        c---d";
    let map = draw(picture).way("axb", PRIVATE).ways("acdb xs").build();
    assert_eq!([map.metres("1b"), map.metres("sb"), map.metres("ab")], [300, 300, 800].map(Some));
}

#[test]
fn a_private_barrier_is_passed_only_for_a_terminal_behind_it() {
    let picture = "
        a-x1y-b
        |     |
        c-----d";
    for access in ["private", "destination"] {
        let gate = format!("barrier=gate, access={access}");
        let map = draw(picture).ways("axyb acdb").node('x', &gate).node('y', &gate).build();
        assert_eq!([map.metres("ab"), map.metres("ab1")], [Some(1000); 2]);
        assert_eq!([map.metres("a1"), map.metres("1a"), map.metres("1b")], [Some(300); 3]);
        assert_eq!([map.metres("1x"), map.metres("x1")], [Some(100); 2]);
        assert_eq!(shortcut("").node('x', &gate).metres("ab"), Some(800));
    }
}

#[test]
fn a_gate_on_a_private_road_does_not_make_it_a_worse_entrance() {
    let picture = "
        a-x1--b
        |     |
        c-----d";
    let drawing = draw(picture).ways("ax acdb").way("xb", PRIVATE);
    let map = drawing.node('x', "barrier=gate, access=private").build();
    assert_eq!([map.metres("a1"), map.metres("1a"), map.metres("b1")], [Some(300); 3]);
}

#[test]
fn a_village_behind_a_private_road_has_its_own_private_roads() {
    let picture = "
        m-------------n--a-1-b
                         2   3
                         c---d";
    let map = draw(picture).ways("mn acdb").way("na", PRIVATE).way("ab", PRIVATE).build();
    assert_eq!([map.metres("n2"), map.metres("2n")], [Some(400); 2]);
    assert_eq!([map.metres("n1"), map.metres("1n")], [Some(500); 2]);
    assert_eq!(
        [map.metres("ab1"), map.metres("nb"), map.metres("bn")],
        [800, 1100, 1100].map(Some)
    );
    assert_eq!(map.metres("31"), Some(300));
}

#[test]
fn public_ramps_do_not_make_a_car_park_a_shortcut() {
    let picture = "
        a1x2y3b
        |     |
        c-----d";
    let aisle = "highway=service, service=parking_aisle";
    let drawing = draw(picture).ways("acdb").way("ax", "oneway=yes").way("yb", "oneway=yes");
    let map = drawing.way("xy", aisle).build();
    assert_eq!(map.metres("ab123"), Some(1000));
    let through = ["a1", "1b", "a2", "2b", "a3", "3b", "31"].map(|pair| map.metres(pair));
    assert_eq!(through, [100, 500, 300, 300, 500, 100, 1200].map(Some));
}

#[test]
fn a_wholly_private_map_is_driven_freely() {
    assert_eq!(draw("a-b-c").way("ab", PRIVATE).way("bc", PRIVATE).metres("ac"), Some(400));
}

#[test]
fn private_roads_without_terminals_are_not_searched() {
    let map = estate(PRIVATE).build();
    let routing = map.network.attach(&map.snapped("ef"));
    let edges = routing.links.ids().filter_map(|link| routing.edge_of(link));
    let ways: Vec<_> = edges.map(|edge| routing.edge_road(edge).unwrap().way_id).collect();
    assert_eq!(ways, [0, 0, 1, 1, 2, 2]);
}

#[test]
fn avoided_service_roads_serve_only_their_own_terminals() {
    assert_eq!(estate("highway=service").metres("ef"), Some(1000));
    let map = estate("highway=service").set("vehicle.avoid=service").build();
    assert_eq!([map.metres("ef"), map.metres("e2"), map.metres("1f")], [1400, 600, 600].map(Some));
}

#[test]
fn a_terminal_on_one_kind_of_private_road_gets_no_shortcut_over_another() {
    let picture = "
        a1x---b
        |     |
        c-----d";
    for (own, other) in [(PRIVATE, "highway=track"), ("highway=service", PRIVATE)] {
        let map = draw(picture).ways("acdb").way("ax", own).way("xb", other);
        let map = map.set("vehicle.avoid=service").build();
        assert_eq!([map.metres("1b"), map.metres("b1")], [Some(1100); 2], "{own}");
    }
}
