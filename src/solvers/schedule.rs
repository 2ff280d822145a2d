//! Chooses the arcs that minimise the distance of a fixed order of stops, within its windows.
//!
//! This is a multiple-choice knapsack problem. Dynamic programming goes from stop to stop, and
//! keeps the Pareto-optimal labels (time, distance) at each.

use super::choices::Choice;
use crate::graph::Window;

/// Limits on the labels of one route: those kept bound the memory, and those tried bound the time.
pub(super) const MAX_KEPT: usize = 10_000_000;
pub(super) const MAX_TRIED: usize = 500_000_000;

/// A stop after the first: the arcs that lead to it, and its window.
#[derive(Debug, Clone, Copy)]
pub(super) struct Visit<'a> {
    /// From the shortest to the fastest.
    pub choices: &'a [Choice],
    pub window: Window,
}

/// Why a route has no plan. `visit` is an index into the route's visits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    NoArc { visit: usize },
    Late { visit: usize, arrival: i64 },
    TooLarge,
}

/// When a vehicle that arrives at this time leaves again.
pub(super) fn departure(window: Window, arrival: i64) -> i64 {
    arrival.max(window.earliest.unwrap_or(0)).saturating_add(window.service)
}

/// The arc to take to each visit, for a vehicle that leaves its first stop at `start`.
///
/// Every arrival is at most `max(latest - margin, arrival on the fastest arcs)`.
pub(super) fn best_choices(
    start: i64,
    visits: &[Visit],
    margin: i64,
) -> Result<Vec<Choice>, Failure> {
    let visits = &with_margin(start, visits, margin)?;
    let mut labels = vec![Label { time: start, distance: 0, predecessor: Predecessor::default() }];
    let mut predecessors: Vec<Vec<Predecessor>> = Vec::new();
    let (mut kept, mut tried) = (0, 0);
    for (visit, range) in visits.iter().zip(arrival_ranges(visits)) {
        let (mut next, mut buffer) = (Vec::new(), Vec::new());
        for (choice, &arc) in (0..).zip(visit.choices) {
            tried += labels.len() + next.len();
            merge(&next, extended(&labels, choice, arc, range), &mut buffer);
            (next, buffer) = (buffer, next);
            if tried > MAX_TRIED || kept + next.len() > MAX_KEPT {
                return Err(Failure::TooLarge);
            }
        }
        kept += next.len();
        predecessors.push(next.iter().map(|label| label.predecessor).collect());
        next.iter_mut().for_each(|label| label.time = departure(visit.window, label.time));
        labels = next;
    }
    let mut label = labels.len() - 1;
    let backwards = visits.iter().zip(&predecessors).rev().map(|(visit, predecessors)| {
        let Predecessor { parent, choice } = predecessors[label];
        label = parent as usize;
        visit.choices[choice as usize]
    });
    let mut chosen: Vec<_> = backwards.collect();
    chosen.reverse();
    Ok(chosen)
}

/// The visits with each `latest` moved earlier by the margin, as far as the fastest arcs allow.
/// A window may then end before it starts: the vehicle must arrive by its end, and waits.
///
/// An earlier arrival is never worse, so the fastest arcs give the earliest arrival at every stop.
/// A route is feasible if and only if it is feasible on them.
fn with_margin<'a>(
    start: i64,
    visits: &[Visit<'a>],
    margin: i64,
) -> Result<Vec<Visit<'a>>, Failure> {
    let mut time = start;
    let tighten = |(visit, &Visit { choices, window }): (usize, &Visit<'a>)| {
        let fastest = choices.last().ok_or(Failure::NoArc { visit })?;
        let arrival = time.saturating_add(fastest.duration.into());
        if window.latest.is_some_and(|latest| arrival > latest) {
            return Err(Failure::Late { visit, arrival });
        }
        time = departure(window, arrival);
        let latest = window.latest.map(|latest| arrival.max(latest - margin));
        Ok(Visit { choices, window: Window { latest, ..window } })
    };
    visits.iter().enumerate().map(tighten).collect()
}

/// The arrival times at a stop that can lead to different plans for the rest of the route.
#[derive(Debug, Clone, Copy)]
struct ArrivalRange {
    /// Arriving earlier gains nothing: the vehicle waits, or can take the shortest arc anyway.
    early_enough: i64,
    /// Arriving later misses a window, even on the fastest arcs.
    deadline: i64,
}

/// The route must be feasible. Where no window binds, a range is one time and keeps one label.
fn arrival_ranges(visits: &[Visit]) -> Vec<ArrivalRange> {
    let mut leaving = ArrivalRange { early_enough: i64::MAX, deadline: i64::MAX };
    let backwards = visits.iter().rev().map(|&Visit { choices, window }| {
        let arriving =
            |leaves: i64| (leaves - window.service).min(window.latest.unwrap_or(i64::MAX));
        let early_enough = arriving(leaving.early_enough).max(window.earliest.unwrap_or(0));
        let deadline = arriving(leaving.deadline);
        let range = ArrivalRange { early_enough: early_enough.min(deadline), deadline };
        leaving = ArrivalRange {
            early_enough: range.early_enough - i64::from(choices[0].duration),
            deadline: range.deadline - i64::from(choices[choices.len() - 1].duration),
        };
        range
    });
    let mut arrival_ranges: Vec<_> = backwards.collect();
    arrival_ranges.reverse();
    arrival_ranges
}

/// A partial plan. A list of labels has ascending times and descending distances.
#[derive(Debug, Clone, Copy)]
struct Label {
    time: i64,
    distance: u64,
    predecessor: Predecessor,
}

/// The index of a label at the previous stop, and the arc taken from there.
#[derive(Debug, Clone, Copy, Default)]
struct Predecessor {
    parent: u32,
    choice: u32,
}

fn extended(
    labels: &[Label],
    choice: u32,
    arc: Choice,
    range: ArrivalRange,
) -> impl Iterator<Item = Label> {
    let arrival = move |label: &Label| label.time.saturating_add(arc.duration.into());
    let first =
        labels.partition_point(|label| arrival(label) <= range.early_enough).saturating_sub(1);
    let end = labels.partition_point(|label| arrival(label) <= range.deadline);
    (first..end).map(move |parent| Label {
        time: arrival(&labels[parent]).max(range.early_enough),
        distance: labels[parent].distance + u64::from(arc.distance),
        predecessor: Predecessor { parent: parent as u32, choice },
    })
}

/// Merges two lists, and keeps the Pareto-optimal labels.
fn merge(old: &[Label], new: impl Iterator<Item = Label>, merged: &mut Vec<Label>) {
    merged.clear();
    let mut keep = |label: Label| {
        if merged.last().is_none_or(|last| label.distance < last.distance) {
            merged.push(label);
        }
    };
    let key = |label: &Label| (label.time, label.distance);
    let mut old = old.iter().copied().peekable();
    for label in new {
        while let Some(earlier) = old.next_if(|old| key(old) <= key(&label)) {
            keep(earlier);
        }
        keep(label);
    }
    old.for_each(keep);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::testing::seeded;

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

    /// Windows lie near the times at which a vehicle arrives, so that most bind.
    fn any_route() -> impl Strategy<Value = Vec<(Vec<Choice>, Window)>> {
        let bound = || prop::option::weighted(0.6, 0..25i64);
        let stop = (any_choices(), bound(), bound(), 0..4i64);
        prop::collection::vec(stop, 0..7).prop_map(|stops| {
            let stops =
                stops.into_iter().zip(0..).map(|((choices, opens, width, service), index)| {
                    let from = 9 * index + opens.unwrap_or(8);
                    let (earliest, latest) = (opens.map(|_| from), width.map(|width| from + width));
                    (choices, Window { earliest, latest, service })
                });
            stops.collect()
        })
    }

    /// The least distance over all combinations of arcs.
    fn brute_force(time: i64, visits: &[Visit]) -> Option<u32> {
        let Some((Visit { choices, window }, rest)) = visits.split_first() else { return Some(0) };
        let totals = choices.iter().filter_map(|choice| {
            let arrival = time + i64::from(choice.duration);
            let leaves = arrival.max(window.earliest.unwrap_or(0)) + window.service;
            let in_time = window.latest.is_none_or(|latest| arrival <= latest);
            in_time.then(|| Some(choice.distance + brute_force(leaves, rest)?))?
        });
        totals.min()
    }

    /// The arrival times and the distance on these arcs.
    fn drive(start: i64, visits: &[Visit], arcs: &[Choice]) -> (Vec<i64>, u32) {
        let mut time = start;
        let arrivals = visits.iter().zip(arcs).map(|(Visit { window, .. }, arc)| {
            let arrival = time + i64::from(arc.duration);
            time = arrival.max(window.earliest.unwrap_or(0)) + window.service;
            arrival
        });
        (arrivals.collect(), arcs.iter().map(|arc| arc.distance).sum())
    }

    fn all_combinations(visits: &[Visit]) -> Vec<Vec<Choice>> {
        visits.iter().fold(vec![Vec::new()], |prefixes, visit| {
            let extend = |prefix: Vec<Choice>| {
                visit.choices.iter().map(move |&arc| [&prefix[..], &[arc]].concat())
            };
            prefixes.into_iter().flat_map(extend).collect()
        })
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn a_plan_with_a_margin_equals_enumeration(
            route in any_route(),
            start in 0..5i64,
            margin in 0..30i64,
        ) {
            let visits: Vec<_> =
                route.iter().map(|(choices, window)| Visit { choices, window: *window }).collect();
            let plans = all_combinations(&visits);
            let plans: Vec<_> = plans.iter().map(|arcs| drive(start, &visits, arcs)).collect();
            let earliest: Vec<_> = (0..visits.len())
                .map(|stop| plans.iter().map(|plan| plan.0[stop]).min().unwrap())
                .collect();
            let is_allowed = |arrivals: &[i64]| {
                (0..visits.len()).all(|stop| {
                    let slack = visits[stop].window.latest.map_or(i64::MAX, |t| t - arrivals[stop]);
                    slack >= margin || (slack >= 0 && arrivals[stop] == earliest[stop])
                })
            };
            let least = plans.iter().filter(|plan| is_allowed(&plan.0)).map(|plan| plan.1).min();
            let chosen = best_choices(start, &visits, margin).ok();
            let planned = chosen.map(|arcs| drive(start, &visits, &arcs));
            prop_assert!(planned.iter().all(|plan| is_allowed(&plan.0)));
            prop_assert_eq!(planned.map(|plan| plan.1), least);
        }

        #[test]
        fn the_plan_equals_brute_force(route in any_route(), start in 0..5i64) {
            let visits: Vec<_> =
                route.iter().map(|(choices, window)| Visit { choices, window: *window }).collect();
            match best_choices(start, &visits, 0) {
                Ok(chosen) => {
                    let taken = visits.iter().zip(chosen.chunks(1));
                    let taken: Vec<_> = taken.map(|(visit, choices)| Visit { choices, ..*visit }).collect();
                    prop_assert!(brute_force(start, &taken).is_some());
                    prop_assert_eq!(brute_force(start, &taken), brute_force(start, &visits));
                }
                Err(Failure::Late { visit, .. }) => {
                    prop_assert!(brute_force(start, &visits[..visit]).is_some());
                    prop_assert_eq!(brute_force(start, &visits[..=visit]), None);
                }
                Err(other) => prop_assert!(false, "{other:?}"),
            }
        }
    }

    /// Every subset of these legs has a different time and distance.
    fn powers_of_two(latest: Option<i64>) -> Result<Vec<Choice>, Failure> {
        let pair = |cost| {
            [(0, 0, cost), (1, cost, 0)].map(|(rank, distance, duration)| Choice {
                rank,
                distance,
                duration,
            })
        };
        let pairs: Vec<_> = (0..31).map(|power| pair(1 << power)).collect();
        let window = Window { latest, ..Window::default() };
        let visits: Vec<_> = pairs.iter().map(|choices| Visit { choices, window }).collect();
        best_choices(0, &visits, 0)
    }

    #[test]
    fn a_knapsack_that_exceeds_the_limits_is_refused() {
        assert_eq!(powers_of_two(Some(1 << 30)), Err(Failure::TooLarge));
    }

    #[test]
    fn windows_that_do_not_bind_cost_no_work() {
        for latest in [None, Some(1 << 31)] {
            assert!(powers_of_two(latest).unwrap().iter().all(|choice| choice.rank == 0));
        }
    }
}
