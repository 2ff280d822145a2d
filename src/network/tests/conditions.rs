//! Conditional tags, with and without `vehicle.hours`.

use super::ascii_map::{AsciiMap, draw, shortcut};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Use {
    Through,
    TerminalsOnly,
    Closed,
}
use Use::*;

/// How a way with these tags may be used. A terminal on it is at `x`.
pub fn usage(map: AsciiMap) -> Use {
    let map = map.by_id().build();
    match (map.metres("ab"), map.snap('x').ok().and_then(|_| map.metres("ax"))) {
        (Some(400), _) => Through,
        (_, Some(200)) => TerminalsOnly,
        _ => Closed,
    }
}

#[track_caller]
fn assert_truck(hours: &str, cases: &[(&str, Use)]) {
    for &(tags, expected) in cases {
        let map = shortcut(tags).profile("truck");
        let map = if hours.is_empty() { map } else { map.set(&format!("vehicle.hours={hours}")) };
        assert_eq!(usage(map), expected, "{tags}");
    }
}

#[test]
fn a_road_that_opens_for_deliveries_serves_its_own_terminals() {
    assert_truck(
        "",
        &[
            (
                "highway=pedestrian, motor_vehicle:conditional=delivery @ (Mo-Sa 05:30-10:30)",
                TerminalsOnly,
            ),
            ("highway=pedestrian, access:conditional=destination @ 06:00-11:00", TerminalsOnly),
            ("highway=pedestrian, access:conditional=yes @ (06:00-22:00)", Closed),
            ("highway=pedestrian, bicycle:conditional=yes @ (06:00-22:00)", Closed),
            (
                "vehicle=no, vehicle:conditional=yes @ (Mo-Fr 06:00-11:00; Sa 06:00-09:00)",
                TerminalsOnly,
            ),
            ("hgv=no, hgv:conditional=yes @ delivery", TerminalsOnly),
            ("hgv=no, vehicle:conditional=delivery @ (06:00-11:00)", Closed),
            ("vehicle:conditional=delivery @ 6:00-9:00, hgv:conditional=no @ weight>7.5", Closed),
            (
                "access=no, access:conditional=taxi;delivery @ (06:00-11:00); psv @ (Su)",
                TerminalsOnly,
            ),
            ("access=no, access:conditional=yes @ disabled", Closed),
            ("maxweight=7.5, maxweight:conditional=none @ destination", TerminalsOnly),
            ("maxweight=7.5, maxweight:conditional=18 @ delivery", Closed),
            ("maxlength=10, maxlength:conditional=none @ (delivery)", TerminalsOnly),
            ("maxweight=3.5, maxweight:destination=none", TerminalsOnly),
            ("maxweight=3.5, maxweight:conditional=none @ destination, maxheight=3", Closed),
        ],
    );
}

#[test]
fn conditions_on_the_vehicle_need_no_clock() {
    assert_truck(
        "",
        &[
            ("access:conditional=no @ (weight>12)", Closed),
            ("access:conditional=no @ (weight > 26)", Through),
            ("hgv:conditional=no @ (weightrating>=26 t)", Closed),
            ("motor_vehicle:conditional=destination @ (length>10)", TerminalsOnly),
            ("hgv=no, hgv:conditional=yes @ (weight<30)", Through),
            ("access:conditional=no @ (weight>7.5 AND height>4.5)", Through),
            ("access:conditional=no @ (weight>7.5 AND 22:00-06:00)", Through),
            ("access:conditional=no @ (axles>2); no @ wet", Through),
        ],
    );
    let road = draw("a---------b").way("ab", "maxspeed=90, maxspeed:conditional=60 @ (weight>7.5)");
    let seconds = |profile| road.clone().profile(profile).build().front("ab")[0][1];
    assert_eq!([seconds("van"), seconds("truck")], [40, 60]);
}

#[test]
fn a_timed_rule_applies_if_it_holds_at_any_moment_of_the_hours() {
    assert_truck(
        "Mo-Fr 07:00-15:00",
        &[
            ("access:conditional=no @ (Mo-Fr 14:59-18:00)", Closed),
            ("access:conditional=no @ (Mo-Fr 15:00-18:00; Sa,Su 00:00-24:00)", Through),
            ("access:conditional=no @ (Su 22:00-07:30)", Closed),
            ("hgv:conditional=no @ (22:00-06:00)", Through),
            ("access:conditional=no @ Dec-Mar", Closed),
            ("access:conditional=no @ (2019 Mar 01-2019 Jun 30)", Through),
            ("access:conditional=no @ (weight>7.5 AND 7:30-9:00)", Closed),
            ("motor_vehicle:conditional=destination @ (Fr 08:00-09:00)", TerminalsOnly),
            ("maxweight:conditional=7.5 @ (06:00-08:00)", Closed),
            ("oneway:conditional=-1 @ (06:00-08:00)", Closed),
            ("access=no, access:conditional=yes @ (06:00-16:00)", Through),
            ("access=no, access:conditional=yes @ (06:00-14:00)", TerminalsOnly),
            ("access=no, access:conditional=delivery @ (20:00-06:00)", Closed),
        ],
    );
    assert_truck(
        "2019 Apr 02 07:00-15:00",
        &[("access:conditional=no @ (2019 Mar 01-2019 Jun 30)", Closed)],
    );
    let gate = shortcut("").node('x', "barrier=gate, access:conditional=no @ (14:00-16:00)");
    assert_eq!(gate.metres("ab"), Some(400));
    assert_eq!(gate.set("vehicle.hours=07:00-15:00").metres("ab"), Some(800));
}

#[test]
fn a_timed_speed_limit_lowers_at_any_moment_and_raises_only_throughout() {
    let road = draw("a---------b")
        .way("ab", "maxspeed=60, maxspeed:conditional=30 @ (07:30-08:30); 90 @ (19:00-06:00)");
    for (hours, seconds) in
        [("08:00-12:00", 120), ("09:00-12:00", 60), ("17:00-21:00", 60), ("20:00-04:00", 40)]
    {
        let map = road.clone().set(&format!("vehicle.hours={hours}")).build();
        assert_eq!(map.front("ab")[0][1], seconds, "{hours}");
    }
}

#[test]
fn a_timed_turn_restriction_applies_during_the_hours() {
    let picture = "
        w-x--e
          s";
    let all_tags = [
        "restriction:conditional=no_left_turn @ (Mo-Fr 07:00-09:00)",
        "restriction:motorcar:conditional=only_right_turn @ (07:00-09:00)",
        "restriction=no_left_turn, day_on=Monday, day_off=Friday, hour_on=7, hour_off=09:00",
        "restriction=no_left_turn, restriction:conditional=none @ (09:00-07:00)",
    ];
    for tags in all_tags {
        let to = if tags.contains("only") { "xe" } else { "xw" };
        let map = draw(picture).ways("sx xw xe");
        let map =
            map.relation(&format!("from:sx via:x to:{to}"), &format!("type=restriction, {tags}"));
        let metres = |hours| map.clone().set(&format!("vehicle.hours={hours}")).metres("sw");
        assert_eq!([metres("08:00-12:00"), metres("10:00-12:00")], [900, 300].map(Some), "{tags}");
    }
}
