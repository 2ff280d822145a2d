//! A margin as deadlines for a solver that also chooses the routes.
//!
//! A stop's target is `latest - margin`. Some customers miss a target even on a direct trip
//! depot → customer → depot. No route avoids that, so the trip's arrival is the deadline instead.

use super::problem::{Problem, Stop};
use crate::terminals::Terminal;

/// For a problem whose times are ticks.
pub(crate) struct Deadlines {
    /// Each terminal's target.
    targets: Vec<i64>,
    /// Each customer's best direct trip.
    trips: Vec<Option<DirectTrip>>,
}

#[derive(Clone, Copy)]
struct DirectTrip {
    depot: usize,
    arrival: i64,
    return_time: i64,
}

impl Deadlines {
    pub fn new(problem: &Problem, terminals: &[Terminal], margin: i64) -> Self {
        let target = |(terminal, stop): (&Terminal, &Stop)| {
            terminal.window.latest.map_or(stop.latest, |latest| latest - margin)
        };
        let targets = terminals.iter().zip(&problem.stops).map(target).collect();
        let mut deadlines = Self { targets, trips: vec![None; terminals.len()] };
        for &customer in &problem.numbering.customers {
            let depots = problem.numbering.depots.iter().take(problem.vehicles);
            let routes = depots.map(|&depot| [depot, customer, depot]);
            let best = routes.min_by_key(|route| deadlines.shortfall(problem, route));
            deadlines.trips[customer] = best.map(|route| {
                let times = Vec::from_iter(fastest_arrivals(problem, &route).map(|(_, time)| time));
                DirectTrip { depot: route[0], arrival: times[0], return_time: times[1] }
            });
        }
        deadlines
    }

    /// The problem's stops, with windows that end at the deadlines. Direct trips stay feasible.
    pub fn tighten(&self, problem: &Problem) -> Vec<Stop> {
        let tighten = |(index, stop): (usize, &Stop)| {
            let mut deadline = self.deadline(index, &problem.numbering.customers);
            if problem.numbering.depots.contains(&index) {
                deadline = deadline.max(stop.earliest);
            }
            stop.with_deadline(deadline.min(stop.latest))
        };
        problem.stops.iter().enumerate().map(tighten).collect()
    }

    /// Whether a route misses a window, and `Σ max(0, arrival - deadline)` on the fastest arcs.
    pub fn shortfall(&self, problem: &Problem, route: &[usize]) -> (bool, i64) {
        let (mut is_late, mut shortfall) = (false, 0i64);
        for (stop, arrival) in fastest_arrivals(problem, route) {
            is_late |= arrival > problem.stops[stop].latest;
            shortfall = shortfall.saturating_add((arrival - self.deadline(stop, route)).max(0));
        }
        (is_late, shortfall)
    }

    /// A depot's deadline depends on the terminals that the vehicle has `visited`.
    fn deadline(&self, stop: usize, visited: &[usize]) -> i64 {
        if let Some(trip) = self.trips[stop] {
            return trip.arrival.max(self.targets[stop]);
        }
        let trips = visited.iter().filter_map(|&customer| self.trips[customer]);
        let return_times = trips.filter(|trip| trip.depot == stop).map(|trip| trip.return_time);
        return_times.fold(self.targets[stop], i64::max)
    }
}

/// Each stop after the first, with its arrival time on the fastest arcs.
fn fastest_arrivals(problem: &Problem, route: &[usize]) -> impl Iterator<Item = (usize, i64)> {
    let start = route.first().map_or(0, |&depot| problem.stops[depot].earliest);
    route.array_windows().scan(start, |time, &[from, to]| {
        let (stop, arrival) = (problem.stops[to], *time + problem.duration(from, to));
        *time = arrival.max(stop.earliest) + stop.service;
        Some((to, arrival))
    })
}
