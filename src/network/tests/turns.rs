use super::ascii_map::{AsciiMap, draw};

/// From `s` to `w`, turning left at `x` is 400 m. A U-turn at `e`, the nearest dead end, is
/// 1000 m, and at `n` 1200 m.
fn crossroads() -> AsciiMap {
    let picture = "
          n
          |
          |
          |
        w-x--e
          |
          s";
    draw(picture).ways("sx xw xn xe")
}

fn skipped(drawing: &AsciiMap) -> (usize, usize) {
    let skipped = drawing.build().network.summary().skipped.clone().unwrap();
    (skipped.conditional_restrictions, skipped.malformed_restrictions)
}

#[test]
fn a_forbidden_turn_is_forbidden_only_from_its_own_road() {
    let map = crossroads().turn("no_left_turn", "sx x xw").build();
    assert_eq!([map.metres("sw"), map.metres("ws"), map.metres("ew")], [1000, 400, 500].map(Some));
}

#[test]
fn a_mandatory_turn_forbids_all_others() {
    let map = crossroads().turn("only_straight_on", "sx x xn").build();
    assert_eq!([map.metres("sn"), map.metres("sw"), map.metres("se")], [600, 1200, 1300].map(Some));
}

#[test]
fn a_terminal_at_the_junction_is_reached_and_left_in_every_direction() {
    let map = crossroads().turn("only_straight_on", "sx x xn").build();
    assert_eq!([map.metres("sx"), map.metres("xw"), map.metres("swx")], [200, 200, 1200].map(Some));
}

#[test]
fn a_longer_legal_path_is_not_lost_to_a_shorter_one_that_may_not_turn() {
    let picture = "
        s-x-t
        | |
        a-b";
    let one_way = "oneway=yes";
    let drawing =
        draw(picture).way("sx", one_way).way("sabx", one_way).way("xt", "").way("ts", one_way);
    assert_eq!(drawing.turn("no_straight_on", "sx x xt").metres("st"), Some(800));
}

/// A dual carriageway with a gap at `b` and `e`, and its end at `c` and `f`.
fn carriageways() -> AsciiMap {
    let picture = "
          n
        a-b---c
        | m   |
        d-e---f";
    let one_way = |drawing: AsciiMap, nodes| drawing.way(nodes, "oneway=yes");
    ["ab", "bcfe", "ed", "da", "bm", "me"]
        .into_iter()
        .fold(draw(picture).by_id(), one_way)
        .way("nb", "")
}

#[test]
fn a_restriction_via_ways_affects_only_those_who_drive_all_of_it() {
    for members in ["ab bm me ed", "ab me bm ed"] {
        let drawing = carriageways().turn("no_u_turn", members).turn("no_left_turn", "ab b nb");
        let map = drawing.build();
        assert_eq!(
            [map.metres("ae"), map.metres("nd"), map.metres("md")],
            [400, 500, 300].map(Some)
        );
        assert_eq!([map.metres("ad"), map.metres("adm")], [Some(1400); 2]);
    }
}

#[test]
fn a_mandatory_turn_via_ways_allows_no_turning_off() {
    let map = carriageways().turn("only_straight_on", "ab bcfe ed").build();
    assert_eq!([map.metres("ad"), map.metres("nm")], [1400, 200].map(Some));
    assert_eq!(map.metres("an"), None);
}

#[test]
fn restrictions_affect_only_the_vehicles_named() {
    let cases = [
        ("type=restriction, restriction=no_left_turn, except=psv;motorcar", [400, 400, 1000]),
        ("type=restriction, restriction=no_left_turn, except=hgv", [1000, 1000, 400]),
        ("type=restriction, restriction=no_left_turn, except=bicycle", [1000, 1000, 1000]),
        ("type=restriction, restriction:hgv=no_left_turn", [400, 400, 1000]),
        ("type=restriction:hgv, restriction=no_left_turn", [400, 400, 1000]),
        ("type=restriction, restriction:bicycle=no_left_turn", [400, 400, 400]),
    ];
    for (tags, expected) in cases {
        let drawing = crossroads().relation("from:sx via:x to:xw", tags);
        let metres =
            ["car", "van", "truck"].map(|profile| drawing.clone().profile(profile).metres("sw"));
        assert_eq!(metres, expected.map(Some), "{tags}");
        assert_eq!(skipped(&drawing), (0, 0), "{tags}");
    }
}

#[test]
fn a_mandatory_turn_into_a_closed_road_opens_no_other() {
    let picture = "
        w-x-e
          s";
    for closed in ["hgv=no", "hgv:forward=no", "maxweight:forward=7.5"] {
        let map = draw(picture).ways("sx xw").way("xe", closed).turn("only_right_turn", "sx x xe");
        assert_eq!(map.profile("truck").by_id().metres("sw"), None, "{closed}");
    }
}

#[test]
fn no_entry_may_have_several_origins() {
    let tags = "type=restriction, restriction=no_entry";
    let map = crossroads().relation("from:sx from:xe via:x to:xw", tags).build();
    assert_eq!([map.metres("sw"), map.metres("ew")], [1200, 1300].map(Some));
}

#[test]
fn conditional_and_malformed_restrictions_are_skipped_and_counted() {
    let (members, plain) = ("from:sx via:x to:xw", "type=restriction, restriction=no_left_turn");
    let cases = [
        (members, "type=restriction, restriction:conditional=no_left_turn @ (Mo-Fr)", (1, 0)),
        (members, "type=restriction, restriction=no_left_turn, hour_on=07:00", (1, 0)),
        (members, "type=restriction, restriction=no_dancing", (0, 1)),
        (members, "type=restriction", (0, 1)),
        ("from:sx to:xw", plain, (0, 1)),
        ("from:sx via:n to:xw", plain, (0, 1)),
        ("from:sx via:x to:absent", plain, (0, 1)),
        ("from:sx from:xe via:x to:xw", plain, (0, 1)),
    ];
    for (members, tags, expected) in cases {
        let drawing = crossroads().relation(members, tags);
        assert_eq!(
            (drawing.metres("sw"), skipped(&drawing)),
            (Some(400), expected),
            "{members} {tags}"
        );
    }
}

#[test]
fn u_turns_are_made_at_junctions_and_dead_ends_only() {
    let picture = "
            t
        w-x1m-j-e
          s";
    let drawing = draw(picture).ways("sx xw xm mj je").turn("no_left_turn", "sx x xw");
    assert_eq!([drawing.metres("sw"), drawing.metres("sw1m")], [Some(1500); 2]);
    let with_junction = drawing.clone().way("mt", "");
    assert_eq!(with_junction.metres("sw"), Some(700));
    assert_eq!(with_junction.turn("no_u_turn", "xm m xm").metres("sw"), Some(900));
}

#[test]
fn a_restriction_is_not_evaded_by_driving_its_via_way_three_times() {
    let picture = "
        a-b---c
          |   |
        d-e---f";
    let roads = draw(picture).by_id().way("ab", "oneway=yes").way("bcfe", "oneway=yes");
    let roads = roads.way("ed", "oneway=yes").ways("be");
    assert_eq!(roads.clone().turn("no_u_turn", "ab be ed").metres("ad"), Some(1400));
}

/// The left turn from `s` to `w` is forbidden, and a side road joins at `j`. The path is 700 m with
/// a U-turn at `j`, and 1900 m with one at the dead end `e`.
fn detour(main: &str, side: &str) -> AsciiMap {
    let picture = "
            n
            |
            |
            |
            |
            |
            |
            |
        w-x-j-----e
          s |
            |
            |
            |
            |
            |
            t";
    let roads = draw(picture).by_id().ways("sx").way("xw", main).way("xje", main).way("jn", side);
    roads.turn("no_left_turn", "sx x xw")
}

#[test]
fn a_u_turn_needs_a_junction_with_room_for_the_vehicle() {
    let (primary, turns, continues) = ("highway=primary", Some(700), Some(1900));
    assert_eq!(detour(primary, "").metres("sw"), turns);
    for side in
        ["highway=service", "highway=service, service=driveway", "access=private", "highway=track"]
    {
        assert_eq!(detour(primary, side).metres("sw"), continues, "{side}");
    }
    for fast in [
        "highway=motorway, oneway=no",
        "highway=trunk, maxspeed=100",
        "highway=primary, motorroad=yes",
    ] {
        assert_eq!(detour(fast, "").metres("sw"), continues, "{fast}");
    }
    assert_eq!(detour("highway=trunk, maxspeed=50", "").metres("sw"), turns);

    let truck = |side| detour(primary, side).profile("truck");
    assert_eq!(truck("").way("jt", "").metres("sw"), continues);
    assert_eq!(truck(primary).way("jt", primary).metres("sw"), turns);
    assert_eq!(truck("highway=service").node('j', "highway=turning_circle").metres("sw"), turns);
}

#[test]
fn the_hairpin_where_carriageways_merge_is_a_u_turn() {
    let picture = "
        a
             m----e
        b";
    let metres = |tags: &str, profile| {
        let one_way = format!("{tags}, oneway=yes");
        let roads = draw(picture).by_id().way("am", &one_way).way("mb", &one_way);
        roads.way("me", &format!("{tags}, oneway=no")).profile(profile).metres("ab")
    };
    let (turns, continues) = (Some(1020), Some(2020));
    assert_eq!([metres("highway=motorway", "car"), metres("highway=trunk", "car")], [continues; 2]);
    assert_eq!(
        [metres("highway=primary", "car"), metres("highway=primary", "truck")],
        [turns, continues]
    );
}

#[test]
fn a_carriageway_that_passes_a_side_road_is_no_hairpin() {
    let trunk = "highway=trunk, oneway=yes";
    for (side, profile) in [("", "car"), ("highway=trunk", "car"), ("", "truck")] {
        let map = draw("a--x--b\n   c").by_id().way("ax", trunk).way("xb", trunk).way("xc", side);
        assert_eq!(map.profile(profile).metres("ab"), Some(600), "{side} {profile}");
    }
}

#[test]
fn a_restricted_junction_of_too_many_roads_is_refused() {
    let star = (0..101).fold(draw("a-x-b"), |map, _| map.way("ax", "")).ways("xb");
    assert!(star.read().is_ok());
    for map in [star.clone().node('x', "barrier=bollard"), star.turn("only_straight_on", "ax x xb")]
    {
        super::assert_refused(
            map.read(),
            crate::ErrorKind::Input,
            "node 120 has a barrier or a turn",
        );
    }
}
