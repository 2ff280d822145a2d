//! A route's stops, and the visits that they make for [`schedule`].

use std::borrow::Cow;

use super::{
    choices::{Choice, Choices},
    instance::{Instance, Vehicle},
    schedule::{self, Failure},
    timing::{Activity, NEVER, Span, Visit},
};

/// The leg between two tasks at one terminal, or at the open end of a route.
const STAY: &[Choice] = &[Choice { rank: 0, distance: 0, duration: 0 }];

/// One vehicle's stops. Unless the route is open or empty, a depot is at each end.
#[derive(Debug, Clone, Default)]
pub(crate) struct Route {
    /// The route's number in the input.
    pub number: usize,
    pub vehicle: Option<usize>,
    /// Indexes of the instance's tasks.
    pub stops: Vec<usize>,
    /// In order, each break's number of stops before it, and its index among the vehicle's.
    pub breaks: Vec<(usize, usize)>,
}

impl Route {
    /// The pairs of terminals between which it drives.
    pub(super) fn pairs(&self, instance: &Instance) -> impl Iterator<Item = (usize, usize)> {
        let terminal = |task: usize| instance.tasks[task].terminal;
        self.stops.array_windows().map(move |&[from, to]| (terminal(from), terminal(to)))
    }

    pub(super) fn vehicle<'a>(&self, instance: &'a Instance) -> Option<&'a Vehicle> {
        self.vehicle.map(|vehicle| &instance.vehicles[vehicle])
    }

    /// The indexes of the breaks on the way to the stop at a position.
    pub(super) fn breaks_before(&self, position: usize) -> impl Iterator<Item = usize> {
        self.breaks.iter().filter(move |pause| pause.0 == position).map(|pause| pause.1)
    }
}

pub(super) struct Itinerary<'a> {
    /// The earliest departure.
    pub start: i64,
    /// The position of the first visit among the stops: 1, or 0 if the route has an open start.
    pub first: usize,
    /// An open end is a further visit, which stays at the last stop.
    pub visits: Vec<Visit<'a>>,
    max_travel_time: i64,
}

impl<'a> Itinerary<'a> {
    /// `choices` must hold the route's pairs.
    pub fn new(instance: &Instance, choices: &'a Choices, route: &Route) -> Self {
        let vehicle = route.vehicle(instance);
        let task = |position: usize| route.stops.get(position).map(|&task| &instance.tasks[task]);
        let first = usize::from(vehicle.is_none_or(|vehicle| vehicle.start.is_some()));
        let end = route.stops.len() + usize::from(vehicle.is_some_and(|v| v.end.is_none()));
        let visit = |position: usize| {
            let (from, to) = (position.checked_sub(1).and_then(task), task(position));
            let arcs = match from.zip(to).filter(|(from, to)| from.terminal != to.terminal) {
                Some((from, to)) => choices.of(from.terminal, to.terminal),
                None => STAY,
            };
            let stop = match to.filter(|_| vehicle.is_none() || position + 1 < end) {
                Some(to) => {
                    let has_moved = from.is_none_or(|from| from.location != to.location);
                    let setup = if has_moved { to.setup.of(vehicle) } else { 0 };
                    Activity {
                        windows: to.windows.clone(),
                        duration: setup + to.service.of(vehicle),
                    }
                }
                None => {
                    let latest = vehicle.map_or(NEVER, |vehicle| vehicle.shift.latest);
                    Activity { windows: vec![Span { earliest: 0, latest }], duration: 0 }
                }
            };
            let breaks =
                route.breaks_before(position).filter_map(|pause| vehicle?.breaks.get(pause));
            let breaks = breaks.map(|pause| pause.activity.clone()).collect();
            Visit { choices: at_speed_of(vehicle, arcs), breaks, stop }
        };
        let opens = task(0).map_or(0, |depot| depot.windows[0].earliest + depot.service.default);
        Self {
            start: vehicle.map_or(opens, |vehicle| vehicle.shift.earliest),
            first,
            visits: (first..end).map(visit).collect(),
            max_travel_time: vehicle.map_or(NEVER, |vehicle| vehicle.max_travel_time),
        }
    }

    /// Checks the times on the fastest arcs, and ends the windows earlier by the margin.
    pub fn tighten(&mut self, margin: i64) -> Result<(), Failure> {
        schedule::tighten(self.start, &mut self.visits, self.max_travel_time, margin)
    }

    /// The arc to take to each visit.
    pub fn best_choices(&mut self, margin: i64) -> Result<Vec<Choice>, Failure> {
        self.tighten(margin)?;
        schedule::best_choices(self.start, &self.visits, self.max_travel_time)
    }

    pub fn fastest_distance(&self) -> i64 {
        total_distance(self.visits.iter().filter_map(|visit| visit.choices.last()))
    }
}

pub(super) fn total_distance<'a>(arcs: impl IntoIterator<Item = &'a Choice>) -> i64 {
    arcs.into_iter().map(|arc| i64::from(arc.distance)).sum()
}

fn at_speed_of<'a>(vehicle: Option<&Vehicle>, arcs: &'a [Choice]) -> Cow<'a, [Choice]> {
    let Some(percent) = vehicle.map(|v| v.duration_percent).filter(|&percent| percent != 100)
    else {
        return arcs.into();
    };
    let scaled = |ticks: u32| (u64::from(ticks) * percent).div_ceil(100).try_into();
    let arc = |&arc: &Choice| Choice { duration: scaled(arc.duration).unwrap_or(u32::MAX), ..arc };
    arcs.iter().map(arc).collect()
}
