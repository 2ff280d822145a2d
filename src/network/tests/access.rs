use super::{
    ascii_map::{AsciiMap, draw, shortcut},
    conditions::{Use, usage},
};

const OPEN: Option<u32> = Some(400);
const CLOSED: Option<u32> = Some(800);

#[track_caller]
fn assert_ways(profile: &str, cases: &[&str], expected: Option<u32>) {
    for tags in cases {
        let map = shortcut(tags).profile(profile).build();
        assert_eq!([map.metres("ab"), map.metres("ba")], [expected; 2], "{profile}: {tags}");
    }
}

#[track_caller]
fn assert_nodes(profile: &str, cases: &[&str], expected: Option<u32>) {
    for tags in cases {
        let drawing = shortcut("").node('x', tags).profile(profile);
        assert_eq!(drawing.metres("ab"), expected, "{profile}: {tags}");
    }
}

#[test]
fn classes_of_road() {
    let linked = ["motorway", "trunk", "primary", "secondary", "tertiary"];
    let others = ["unclassified", "residential", "living_street", "service", "road"];
    let links = linked.map(|class| format!("{class}_link"));
    for class in linked.into_iter().chain(others).chain(links.iter().map(String::as_str)) {
        assert_eq!(shortcut(&format!("highway={class}")).metres("ab"), OPEN, "{class}");
    }
}

#[test]
fn other_ways_are_no_roads_unless_opened_to_motor_vehicles() {
    let closed = [
        "highway=footway",
        "highway=track, access=agricultural",
        "highway=platform",
        "highway=construction",
        "highway=pedestrian",
        "area=yes",
        "smoothness=impassable",
        "highway=footway, motor_vehicle=yes",
        "highway=pedestrian, area=yes, motor_vehicle=yes",
    ];
    assert_ways("car", &closed, CLOSED);
    assert_ways(
        "car",
        &["highway=track, motor_vehicle=yes", "highway=pedestrian, motorcar=yes"],
        OPEN,
    );
}

#[test]
fn the_most_specific_key_wins() {
    assert_ways("car", &["access=no, motor_vehicle=yes", "vehicle=no, motorcar=yes"], OPEN);
    assert_ways("car", &["hgv=no", "goods=no", "access=permissive", "access=unknown"], OPEN);
    assert_ways("car", &["access=yes, motorcar=no", "vehicle=no", "access=no, hgv=yes"], CLOSED);
    assert_ways("car", &["motor_vehicle=agricultural;forestry", "access=no, vehicle=odd"], CLOSED);
    assert_ways("van", &["goods=no", "motorcar=no"], CLOSED);
    assert_ways("van", &["hgv=no", "motorcar=no, goods=yes"], OPEN);
    assert_ways("truck", &["hgv=no", "motorcar=no"], CLOSED);
    assert_ways("truck", &["hgv=designated, motor_vehicle=no"], OPEN);
}

#[test]
fn one_ways() {
    let cases = [
        ("oneway=yes", [OPEN, CLOSED]),
        ("oneway=true", [OPEN, CLOSED]),
        ("oneway=1", [OPEN, CLOSED]),
        ("oneway=-1", [CLOSED, OPEN]),
        ("junction=roundabout", [OPEN, CLOSED]),
        ("highway=motorway", [OPEN, CLOSED]),
        ("highway=motorway, oneway=no", [OPEN, OPEN]),
        ("junction=roundabout, oneway=no", [OPEN, OPEN]),
        ("oneway=reversible", [CLOSED, CLOSED]),
        ("oneway=yes, oneway:bicycle=no", [OPEN, CLOSED]),
        ("oneway:motor_vehicle=yes", [OPEN, CLOSED]),
        ("motor_vehicle:forward=no", [CLOSED, OPEN]),
        ("maxweight:backward=1", [OPEN, CLOSED]),
    ];
    for (tags, expected) in cases {
        let map = shortcut(tags).build();
        assert_eq!([map.metres("ab"), map.metres("ba")], expected, "{tags}");
    }
}

#[test]
fn barriers_pass_or_block_unless_access_tags_say_otherwise() {
    let passable = "gate lift_gate swing_gate toll_booth cattle_grid entrance border_control \
                    height_restrictor kerb";
    for kind in passable.split(' ') {
        assert_nodes("car", &[&format!("barrier={kind}")], OPEN);
    }
    assert_nodes("car", &["barrier=bollard", "barrier=block", "barrier=chain"], CLOSED);
    assert_nodes("car", &["barrier=bollard, motor_vehicle=yes"], OPEN);
    assert_nodes("car", &["barrier=gate, access=no", "barrier=bollard, bicycle=yes"], CLOSED);
}

#[test]
fn both_sides_of_a_bollard_stay_reachable() {
    let picture = "
        a1x2b
        |   |
        c---d";
    let map = draw(picture).ways("axb acdb").node('x', "barrier=bollard").build();
    assert_eq!([map.metres("a1"), map.metres("2b")], [Some(100); 2]);
    assert_eq!([map.metres("12"), map.metres("21")], [Some(1000); 2]);
    assert_eq!([map.metres("1x"), map.metres("x2"), map.metres("12x")], [100, 100, 1000].map(Some));
}

#[test]
fn conditional_access_is_skipped_and_counted() {
    let tags = "motor_vehicle:conditional=no @ (07:00-09:00), bicycle:conditional=no @ wet";
    let map = shortcut(tags).build();
    assert_eq!(map.metres("ab"), OPEN);
    assert_eq!(map.network.summary().skipped.as_ref().unwrap().conditional_tags, 1);
}

#[test]
fn sizes_on_ways_and_nodes() {
    let limits = [("3.5", 3.5), ("3,5", 3.5), ("3.5 m", 3.5), ("12'6\"", 3.81), ("10 ft", 3.048)];
    for measure in ["height", "width", "length"] {
        for (value, metres) in limits {
            let tag = format!("max{measure}={value}");
            for drawing in [shortcut(&tag), shortcut("").node('x', &tag)] {
                let sized = |own| drawing.clone().set(&format!("vehicle.{measure}_m={own}"));
                assert_eq!(sized(metres).metres("ab"), OPEN, "{tag}");
                assert_eq!(sized(metres + 0.01).metres("ab"), CLOSED, "{tag}");
            }
        }
    }
    assert_ways("truck", &["maxheight=default", "maxheight=none", "maxheight=low"], OPEN);
    assert_ways("truck", &["maxheight=below_default", "maxheight:physical=3.9"], CLOSED);
    assert_nodes("van", &["barrier=height_restrictor, maxheight=2.1, access=yes"], CLOSED);
}

#[test]
fn the_most_specific_size_limit_counts() {
    let lifted = ["maxweight=7.5, maxweight:hgv=none", "maxlength:hgv=15, maxlength=10"];
    assert_ways("truck", &lifted, OPEN);
    let binding = [
        "maxweight=40, maxweight:hgv=7.5",
        "maxweight=7.5, maxweight:bus=none",
        "maxweight=7.5, maxweight:hgv=heavy",
        "maxweight=7.5, maxlength:hgv=15",
        "maxheight:physical=3.9, maxheight:hgv=none",
        "maxheight=3.9, maxheight:physical=4.2",
    ];
    assert_ways("truck", &binding, CLOSED);
    let map = shortcut("maxheight=3.5, maxheight:forward=4.2").profile("truck").build();
    assert_eq!([map.metres("ab"), map.metres("ba")], [OPEN, CLOSED]);
}

#[test]
fn weights_and_inclines() {
    let weights = [("7.5", 7.5), ("7500 kg", 7.5), ("10 st", 9.07), ("8,000 lbs", 3.62)];
    for (value, tonnes) in weights {
        let loaded =
            |own| shortcut(&format!("maxweight={value}")).set(&format!("vehicle.weight_t={own}"));
        assert_eq!(loaded(tonnes).metres("ab"), OPEN, "{value}");
        assert_eq!(loaded(tonnes + 0.01).metres("ab"), CLOSED, "{value}");
    }
    let inclines =
        [("18%", CLOSED), ("-18%", CLOSED), ("15%", OPEN), ("10°", CLOSED), ("up", OPEN)];
    for (value, expected) in inclines {
        let steep = shortcut(&format!("incline={value}"));
        assert_eq!(steep.metres("ab"), OPEN);
        assert_eq!(steep.set("vehicle.max_incline_percent=15").metres("ab"), expected, "{value}");
    }
}

#[test]
fn avoided_roads_are_never_used() {
    let cases = [
        ("toll", "toll=yes"),
        ("ferry", "route=ferry, motorcar=yes"),
        ("motorway", "highway=motorway_link"),
        ("unpaved", "surface=gravel"),
    ];
    for (avoided, _) in cases {
        for (kind, tags) in cases {
            let drawing = shortcut(tags).set(&format!("vehicle.avoid=[\"{avoided}\"]"));
            assert_eq!(drawing.metres("ab"), if kind == avoided { CLOSED } else { OPEN }, "{tags}");
        }
    }
}

/// A crossing of 3 km that calls at `c` after the first.
fn crossing(tags: &str) -> AsciiMap {
    let picture = "
        b~~~~~~~~~c~~~~~~~~~~~~~~~~~~~d
        a         e                   f";
    draw(picture).ways("ab ce df").way("bcd", &format!("route=ferry, {tags}"))
}

#[test]
fn a_ferry_takes_its_duration_split_by_length() {
    for duration in ["00:45", "45", "0:45:00", "PT45M"] {
        let tags = format!("motor_vehicle=yes, duration={duration}");
        let map = crossing(&tags).set("vehicle.speed_factor=0.5").build();
        assert_eq!(map.ticks("bd")[0][1], 45 * 60 * 1000);
        assert_eq!([map.front("bc"), map.front("dc")], [[[1000, 15 * 60]], [[2000, 30 * 60]]]);
    }
    assert_eq!(crossing("").build().front("bd"), [[3000, 540]]);
}

#[test]
fn a_ferry_for_walkers_carries_no_cars() {
    assert_eq!(crossing("motor_vehicle=no").metres("bd"), None);
    assert_eq!(crossing("foot=yes").metres("bd"), None);
    assert_eq!(crossing("foot=yes, motorcar=yes").metres("bd"), Some(3000));
}

#[test]
fn a_way_with_missing_nodes_keeps_its_pieces_and_its_gap() {
    let picture = "
        a-e f-b
        |     |
        c-----d";
    let map = draw(picture).ways("YaeZfbZ acdb").build();
    assert_eq!([map.metres("ae"), map.metres("fb"), map.metres("ef")], [200, 200, 1400].map(Some));
}

#[test]
fn reserved_narrow_and_seasonal_roads_are_closed() {
    let reserved = [
        "access=hov",
        "access=foot",
        "motor_vehicle=school_bus",
        "access=hgv",
        "hov=designated",
        "hov:lanes=designated|designated",
        "lanes=2, lanes:psv=2",
        "vehicle:lanes=no|no",
        "highway=service, service=busway",
        "highway=service, bus=designated",
    ];
    assert_ways("van", &reserved, CLOSED);
    let shared = [
        "access=goods",
        "hov=designated, hov:lanes=designated|yes",
        "lanes=2, bus:lanes=designated",
        "lanes=3, lanes:psv=1",
        "bus=designated",
        "hov=designated, motorcar=yes",
    ];
    assert_ways("van", &shared, OPEN);
    let contraflow = shortcut("lanes=2, bus:lanes:backward=designated").build();
    assert_eq!([contraflow.metres("ab"), contraflow.metres("ba")], [OPEN, CLOSED]);
    assert_eq!(usage(shortcut("access=pilgrims")), Use::TerminalsOnly);

    assert_ways("truck", &["width=2", "width=2.5 m", "width=8'"], CLOSED);
    assert_ways("truck", &["width=2.55", "width=narrow", "width=0"], OPEN);
    assert_ways("car", &["width=2", "ice_road=no"], OPEN);
    assert_nodes("truck", &["barrier=gate, width=2.4"], CLOSED);
    assert_ways("car", &["ice_road=yes", "winter_road=yes", "seasonal=winter"], CLOSED);
}

#[test]
fn access_tags_on_a_node_need_no_barrier() {
    assert_nodes("car", &["access=no", "motor_vehicle=private", "motorcar=no, foot=yes"], CLOSED);
    assert_nodes(
        "car",
        &["highway=crossing, access=no", "amenity=bench, access=private", "foot=no"],
        OPEN,
    );
}

#[test]
fn a_rising_bollard_admits_destination_traffic() {
    let street = draw("a---x-1-b").ways("axb");
    for tags in ["barrier=bollard, bollard=rising", "barrier=sally_port"] {
        assert_eq!(street.clone().node('x', tags).by_id().metres("ab"), Some(800), "{tags}");
    }
    assert_nodes("car", &["barrier=bollard, bollard=rising"], CLOSED);
}

#[test]
fn a_shuttle_train_is_a_ferry() {
    let train = shortcut("route=shuttle_train, railway=rail, motorcar=yes, duration=00:01");
    assert_eq!(train.build().front("ab"), [[400, 60]]);
    assert_eq!(train.set("vehicle.avoid=ferry").metres("ab"), CLOSED);
}

#[test]
fn passengers_may_use_the_gates_and_lanes_of_a_ferry_port() {
    let picture = "
        a-g-p~~~q-h-b
        |           |
        |           |
        |           |
        |           |
        c-----------d";
    let ports = [
        ("", "barrier=lift_gate, access=permit"),
        ("highway=service, access=customers", ""),
        ("highway=service", ""),
    ];
    for (lane, gate) in ports {
        let roads = draw(picture).ways("acdb").way("agp", lane).way("qhb", lane);
        let roads = roads.node('g', gate).node('h', gate).set("vehicle.avoid=service");
        let with = |ferry| roads.clone().way("pq", ferry).build();
        let public = with("route=ferry");
        assert_eq!([public.metres("ab"), public.metres("ba")], [Some(1200); 2], "{lane}{gate}");
        assert_eq!(with("route=ferry, access=private").metres("ab"), Some(2200));
        assert_eq!(with("").metres("ab"), Some(2200));
    }
}

#[test]
fn a_port_is_no_shortcut_without_its_ferry() {
    let picture = "
            r
            q
        a---p---b
        |       |
        |       |
        |       |
        |       |
        |       |
        |       |
        c-------d";
    let lane = "access=private, oneway=yes";
    let roads = draw(picture).ways("acdb qr").way("ap", lane).way("pb", lane);
    let map = roads.way("pq", "route=ferry").by_id().build();
    assert_eq!([map.metres("ar"), map.metres("rb")], [Some(600); 2]);
    assert!(map.metres("ab") > Some(800));
}
