//! Routes with the best arc for each leg.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{
    choices::{Choice, Choices},
    routes::Route,
    schedule::{self, Failure, MAX_KEPT, MAX_TRIED, Visit},
};
use crate::{
    Dataset, Error, Result,
    terminals::Terminal,
    text::excerpt,
    units::{DISTANCE, DURATION},
};

/// Routes of least distance for given orders of stops. All costs and times are ticks.
#[derive(Debug)]
pub(crate) struct Plan {
    pub routes: Vec<PlannedRoute>,
    /// How long before the end of its window each stop should be reached.
    pub margin: Option<i64>,
}

#[derive(Debug)]
pub(crate) struct PlannedRoute {
    /// The route's number in the input.
    pub number: usize,
    /// When the vehicle leaves its depot.
    pub departure: i64,
    pub legs: Vec<Leg>,
    /// The distance of the same stops on the fastest arcs.
    pub fastest_distance: i64,
}

/// The drive from one stop to the next.
#[derive(Debug)]
pub(crate) struct Leg {
    pub from: usize,
    pub to: usize,
    pub arc: Choice,
    pub arrival: i64,
    /// From the arrival until the window opens.
    pub wait: i64,
}

/// A stop that misses the margin even on the fastest arcs. It is reached as early as possible.
pub(crate) struct TightStop {
    /// The route's number, and the number of the leg that ends at the stop, from 1.
    pub route: usize,
    pub leg: usize,
    pub terminal: usize,
    /// `latest - arrival`
    pub slack: i64,
}

impl Plan {
    /// Fails with the error of the first route that has no plan.
    pub fn new(dataset: &Dataset, routes: &[Route], margin: Option<i64>) -> Result<Self> {
        let choices = Choices::read(dataset, routes.iter().flat_map(Route::pairs))?;
        let plan = |route| PlannedRoute::new(dataset, &choices, route, margin.unwrap_or(0));
        let planned: Vec<_> = routes.par_iter().map(plan).collect();
        Ok(Self { routes: planned.into_iter().collect::<Result<_>>()?, margin })
    }

    pub fn tight_stops(&self, dataset: &Dataset) -> Vec<TightStop> {
        let legs = self
            .routes
            .iter()
            .flat_map(|route| (1..).zip(&route.legs).map(|leg| (route.number, leg)));
        let tight = legs.filter_map(|(route, (number, leg))| {
            let slack = dataset.terminals()[leg.to].window.latest? - leg.arrival;
            (slack < self.margin?).then_some(TightStop {
                route,
                leg: number,
                terminal: leg.to,
                slack,
            })
        });
        tight.collect()
    }

    pub fn distance(&self) -> i64 {
        self.routes.iter().map(PlannedRoute::distance).sum()
    }

    pub fn fastest_distance(&self) -> i64 {
        self.routes.iter().map(|route| route.fastest_distance).sum()
    }

    pub fn to_json(&self, dataset: &Dataset) -> Value {
        let distance = |ticks| dataset.units().json(DISTANCE, ticks);
        let time = |ticks| dataset.units().json(DURATION, ticks);
        let leg = |leg: &Leg| {
            json!({
                "from_id": dataset.terminals()[leg.from].id,
                "to_id": dataset.terminals()[leg.to].id,
                "rank": leg.arc.rank,
                "distance": distance(leg.arc.distance.into()),
                "duration": time(leg.arc.duration.into()),
                "arrival": time(leg.arrival),
                "wait": time(leg.wait),
            })
        };
        let route = |route: &PlannedRoute| {
            let legs = Value::from_iter(route.legs.iter().map(leg));
            json!({ "distance": distance(route.distance()), "legs": legs })
        };
        let tight_stop = |TightStop { route, leg, terminal, slack }| {
            let id = &dataset.terminals()[terminal].id;
            json!({ "route": route, "leg": leg, "id": id, "slack": time(slack) })
        };
        let mut plan = json!({
            "distance": distance(self.distance()),
            "fastest_distance": distance(self.fastest_distance()),
            "routes": Value::from_iter(self.routes.iter().map(route)),
        });
        if let Some(margin) = self.margin {
            plan["margin"] = time(margin);
            plan["tight_stops"] = self.tight_stops(dataset).into_iter().map(tight_stop).collect();
        }
        plan
    }
}

impl PlannedRoute {
    /// `choices` must hold the route's pairs.
    pub fn new(dataset: &Dataset, choices: &Choices, route: &Route, margin: i64) -> Result<Self> {
        let window = |stop: usize| dataset.terminals()[stop].window;
        let visit = |(from, to)| Visit { choices: choices.of(from, to), window: window(to) };
        let visits: Vec<_> = route.pairs().map(visit).collect();
        let departure =
            route.stops.first().map_or(0, |&depot| schedule::departure(window(depot), 0));
        let chosen = schedule::best_choices(departure, &visits, margin)
            .map_err(|failure| explain(failure, dataset, route))?;
        let mut time = departure;
        let legs = route.pairs().zip(chosen).map(|((from, to), arc)| {
            let arrival = time + i64::from(arc.duration);
            time = schedule::departure(window(to), arrival);
            Leg { from, to, arc, arrival, wait: time - window(to).service - arrival }
        });
        let fastest = visits.iter().filter_map(|visit| visit.choices.last());
        let fastest_distance = fastest.map(|arc| i64::from(arc.distance)).sum();
        Ok(Self { number: route.number, departure, legs: legs.collect(), fastest_distance })
    }

    pub fn distance(&self) -> i64 {
        self.legs.iter().map(|leg| i64::from(leg.arc.distance)).sum()
    }
}

fn explain(failure: Failure, dataset: &Dataset, route: &Route) -> Error {
    let number = route.number;
    let stop = |position: usize| -> &Terminal { &dataset.terminals()[route.stops[position]] };
    let infeasible = |visit: usize, cause: String| {
        let (id, position) = (excerpt(&stop(visit + 1).id), visit + 2);
        Error::check(format!(
            "route {number} is infeasible at \"{id}\" (stop {position}): {cause}; change the order \
             of stops or split the route"
        ))
    };
    match failure {
        Failure::NoArc { visit } => {
            let from = excerpt(&stop(visit).id);
            infeasible(visit, format!("no path from \"{from}\" exists, or none arrives in time"))
        }
        Failure::Late { visit, arrival } => {
            let latest = stop(visit + 1).window.latest.unwrap_or(arrival);
            let units = dataset.units();
            let (closes, late) = (units.clock(latest), units.time_text(arrival - latest));
            infeasible(
                visit,
                format!("it closes at {closes}, and the fastest arcs are {late} late"),
            )
        }
        Failure::TooLarge => Error::input(format!(
            "route {number} of {} stops exceeds the limit of {} million labels kept or {} \
             million tried; split the route, or build the dataset with search.max_arcs = 5",
            route.stops.len(),
            MAX_KEPT / 1_000_000,
            MAX_TRIED / 1_000_000,
        )),
    }
}
