use proptest::prelude::*;

use super::*;
use crate::{
    graph::testing::seeded,
    solvers::timing::{Activity, Span, latest_start},
};

fn any_choices() -> impl Strategy<Value = Vec<Choice>> {
    let trades = prop::collection::vec((1..9u32, 1..9u32), 1..5);
    (0..20u32, 0..10u32, trades).prop_map(|(mut distance, fastest, trades)| {
        let mut duration = fastest + trades[1..].iter().map(|trade| trade.1).sum::<u32>();
        let mut choices = vec![Choice { rank: 0, distance, duration }];
        for (&(longer, faster), rank) in trades[1..].iter().zip(1..) {
            (distance, duration) = (distance + longer, duration - faster);
            choices.push(Choice { rank, distance, duration });
        }
        choices
    })
}

/// Up to three windows, of which the last may have no end.
fn any_activity() -> impl Strategy<Value = Activity> {
    let windows = prop::collection::vec((1..15i64, 0..20i64), 1..4);
    (windows, prop::bool::weighted(0.3), 0..4i64).prop_map(|(sizes, is_open, duration)| {
        let mut windows = Vec::from_iter(sizes.into_iter().scan(0, |time, (gap, width)| {
            *time += gap + width;
            Some(Span { earliest: *time - width, latest: *time })
        }));
        windows.last_mut().into_iter().filter(|_| is_open).for_each(|last| last.latest = NEVER);
        Activity { windows, duration }
    })
}

/// Windows lie near the times at which a vehicle arrives, so that most bind.
fn any_route() -> impl Strategy<Value = Vec<Visit<'static>>> {
    let breaks =
        prop_oneof![3 => Just(Vec::new()), 1 => prop::collection::vec(any_activity(), 1..3)];
    prop::collection::vec((any_choices(), breaks, any_activity()), 0..6).prop_map(|stops| {
        let visit =
            |((choices, mut breaks, mut stop), index): ((Vec<_>, Vec<Activity>, _), i64)| {
                for window in breaks.iter_mut().chain([&mut stop]).flat_map(|a| &mut a.windows) {
                    window.earliest += 11 * index;
                    window.latest = NEVER.min(window.latest + 11 * index);
                }
                Visit { choices: choices.into(), breaks, stop }
            };
        stops.into_iter().zip(0..).map(visit).collect()
    })
}

/// Drives one unit of time after another, and returns the arrivals. A stop is served in the first
/// window for which `is_allowed(visit, window, arrival)` holds.
fn drive(
    mut time: i64,
    visits: &[Visit],
    arcs: &[Choice],
    is_allowed: impl Fn(usize, Span, i64) -> bool,
) -> Option<Vec<i64>> {
    let mut arrivals = Vec::new();
    for (index, (visit, arc)) in visits.iter().zip(arcs).enumerate() {
        let mut left = arc.duration;
        for pause in &visit.breaks {
            let window = pause.windows.iter().find(|window| time <= window.latest)?;
            while time < window.earliest {
                (time, left) = (time + 1, left.saturating_sub(1));
            }
            time += pause.duration;
        }
        time += i64::from(left);
        arrivals.push(time);
        let window = visit.stop.windows.iter().find(|&&window| is_allowed(index, window, time))?;
        time = time.max(window.earliest) + visit.stop.duration;
    }
    Some(arrivals)
}

fn in_time(_: usize, window: Span, arrival: i64) -> bool {
    arrival <= window.latest
}

fn all_combinations(visits: &[Visit]) -> Vec<Vec<Choice>> {
    visits.iter().fold(vec![Vec::new()], |prefixes, visit| {
        let extend = |prefix: Vec<Choice>| {
            visit.choices.iter().map(move |&arc| [&prefix[..], &[arc]].concat())
        };
        prefixes.into_iter().flat_map(extend).collect()
    })
}

fn distance(arcs: &[Choice]) -> u32 {
    arcs.iter().map(|arc| arc.distance).sum()
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn the_plan_equals_enumeration(
        visits in any_route(),
        start in 0..5i64,
        margin in prop_oneof![Just(0), 0..30i64],
        limit in prop_oneof![Just(NEVER), 10..50i64],
    ) {
        let mut plans = all_combinations(&visits);
        plans.retain(|arcs| arcs.iter().map(|arc| i64::from(arc.duration)).sum::<i64>() <= limit);
        let on_time = Vec::from_iter(plans.iter().filter_map(|a| drive(start, &visits, a, in_time)));
        let earliest = |stop| on_time.iter().map(|arrivals| arrivals[stop]).min();
        let earliest = Vec::from_iter((0..visits.len()).map(earliest));
        let keeps_margin = |stop: usize, window: Span, arrival| {
            arrival <= window.latest - margin
                || (arrival <= window.latest && Some(arrival) == earliest[stop])
        };
        plans.retain(|arcs| drive(start, &visits, arcs, keeps_margin).is_some());

        let mut tight = visits.clone();
        let chosen = tighten(start, &mut tight, limit, margin)
            .and_then(|()| best_choices(start, &tight, limit));
        prop_assert!(chosen.iter().all(|arcs| plans.contains(arcs)));
        prop_assert_eq!(chosen.ok().map(|a| distance(&a)), plans.iter().map(|a| distance(a)).min());
    }

    #[test]
    fn a_failure_names_the_first_visit_that_is_late(mut visits in any_route(), start in 0..9i64) {
        let original = visits.clone();
        let is_feasible = |count: usize| {
            let visits = &original[..count];
            all_combinations(visits).iter().any(|a| drive(start, visits, a, in_time).is_some())
        };
        match tighten(start, &mut visits, NEVER, 0) {
            Ok(()) => prop_assert!(is_feasible(visits.len())),
            Err(Failure::Late { visit, .. } | Failure::LateBreak { visit }) => {
                prop_assert!(is_feasible(visit) && !is_feasible(visit + 1));
            }
            Err(other) => prop_assert!(false, "{other:?}"),
        }
    }

    #[test]
    fn the_latest_start_is_the_last_one_with_the_same_end(visits in any_route()) {
        let arcs = Vec::from_iter(visits.iter().map(|visit| visit.choices[0]));
        let end = |start| {
            visits.last()?.stop.end(*drive(start, &visits, &arcs, in_time)?.last()?)
        };
        if let Some(earliest_end) = end(0) {
            let last = (0..).take_while(|&start| end(start) == Some(earliest_end)).last();
            prop_assert_eq!(latest_start(0, &visits, &arcs), last);
        }
    }
}

/// Every subset of these legs has a different time and distance.
fn powers_of_two(latest: i64) -> Result<Vec<Choice>, Failure> {
    let visit = |power: u32| {
        let arcs = [(0, 0, 1 << power), (1, 1 << power, 0)];
        let choices = arcs.map(|(rank, distance, duration)| Choice { rank, distance, duration });
        let stop = Activity { windows: vec![Span { earliest: 0, latest }], duration: 0 };
        Visit { choices: choices.to_vec().into(), breaks: Vec::new(), stop }
    };
    best_choices(0, &Vec::from_iter((0..31).map(visit)), NEVER)
}

#[test]
fn a_knapsack_that_exceeds_the_limits_is_refused() {
    assert_eq!(powers_of_two(1 << 30), Err(Failure::TooLarge));
}

#[test]
fn windows_that_do_not_bind_cost_no_work() {
    for latest in [NEVER, 1 << 31] {
        assert!(powers_of_two(latest).unwrap().iter().all(|choice| choice.rank == 0));
    }
}
