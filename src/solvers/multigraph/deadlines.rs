//! A margin as deadlines for a solver that also chooses the routes.
//!
//! A stop's target is `latest - margin`. Some customers miss a target even on a direct trip
//! depot → customer → depot. No route avoids that, so the trip's arrival is the deadline instead.

use crate::solvers::{
    instance::Instance,
    problem::{Problem, Stop},
    timing::NEVER,
};

/// For a problem whose times are ticks. Of equal vehicles, only the first is used as an index.
pub(super) struct Deadlines {
    /// Each terminal's target, and each vehicle's target for its end.
    targets: Vec<i64>,
    end_targets: Vec<i64>,
    /// Each customer's best direct trip.
    trips: Vec<Option<DirectTrip>>,
}

#[derive(Clone, Copy)]
struct DirectTrip {
    vehicle: usize,
    arrival: i64,
    return_time: i64,
}

impl Deadlines {
    pub fn new(problem: &Problem, instance: &Instance, margin: i64) -> Self {
        // The problem gives an open window an end, which needs no margin.
        let target = |latest, bound| if latest == NEVER { bound } else { latest - margin };
        let latest = |terminal: usize| instance.tasks[terminal].windows[0].latest;
        let targets = problem.stops.iter().zip(0..).map(|(stop, t)| target(latest(t), stop.latest));
        let end_targets = problem.vehicles.iter().enumerate().map(|(index, vehicle)| {
            let shift = instance.vehicles.get(index).map(|own| own.shift.latest);
            target(shift.unwrap_or(latest(vehicle.end)), vehicle.latest)
        });
        let (targets, end_targets) = (targets.collect(), end_targets.collect());
        let mut deadlines = Self { targets, end_targets, trips: vec![None; problem.stops.len()] };
        let types = problem.vehicle_types();
        for &customer in &problem.numbering.customers {
            let trip = |v: usize| [problem.vehicles[v].start, customer, problem.vehicles[v].end];
            let vehicles = types.iter().map(|equal| equal[0]);
            let able = vehicles.filter(|&v| problem.can_carry(&problem.vehicles[v], &[customer]));
            let best = able.min_by_key(|&v| deadlines.shortfall(problem, v, &trip(v)));
            deadlines.trips[customer] = best.map(|vehicle| {
                let times = Vec::from_iter(fastest_arrivals(problem, vehicle, &trip(vehicle)));
                DirectTrip { vehicle, arrival: times[0], return_time: times[1] }
            });
        }
        deadlines
    }

    /// A customer with a window that ends at its deadline. Direct trips stay feasible.
    pub fn tightened_stop(&self, problem: &Problem, customer: usize) -> Stop {
        let stop = problem.stops[customer];
        stop.with_deadline(self.deadline(customer).min(stop.latest))
    }

    pub fn tightened_end(&self, problem: &Problem, vehicle: usize) -> i64 {
        let own = &problem.vehicles[vehicle];
        self.end_deadline(vehicle, &problem.numbering.customers).max(own.earliest).min(own.latest)
    }

    /// Whether a route misses a window, and `Σ max(0, arrival - deadline)` on the fastest arcs.
    pub fn shortfall(&self, problem: &Problem, vehicle: usize, route: &[usize]) -> (bool, i64) {
        let (mut is_late, mut shortfall) = (false, 0i64);
        for (arrival, position) in fastest_arrivals(problem, vehicle, route).zip(1..) {
            let (latest, deadline) = match position + 1 == route.len() {
                true => (problem.vehicles[vehicle].latest, self.end_deadline(vehicle, route)),
                false => (problem.stops[route[position]].latest, self.deadline(route[position])),
            };
            is_late |= arrival > latest;
            shortfall = shortfall.saturating_add((arrival - deadline).max(0));
        }
        (is_late, shortfall)
    }

    fn deadline(&self, customer: usize) -> i64 {
        let target = self.targets[customer];
        self.trips[customer].map_or(target, |trip| trip.arrival.max(target))
    }

    /// The deadline at a route's end depends on the terminals that the vehicle has `visited`.
    fn end_deadline(&self, vehicle: usize, visited: &[usize]) -> i64 {
        let trips = visited.iter().filter_map(|&customer| self.trips[customer]);
        let return_times = trips.filter(|trip| trip.vehicle == vehicle).map(|t| t.return_time);
        return_times.fold(self.end_targets[vehicle], i64::max)
    }
}

/// The arrival at each stop after the first, on the fastest arcs.
fn fastest_arrivals(
    problem: &Problem,
    vehicle: usize,
    route: &[usize],
) -> impl Iterator<Item = i64> {
    route.array_windows().scan(problem.vehicles[vehicle].earliest, |time, &[from, to]| {
        let (stop, arrival) = (problem.stops[to], *time + problem.duration(from, to));
        *time = arrival.max(stop.earliest) + stop.service;
        Some(arrival)
    })
}
