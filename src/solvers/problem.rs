//! A dataset as a routing problem in integers. Rounding is conservative: a solution that is
//! feasible in the rounded problem is also feasible on the dataset.

use super::{
    matrix::{Matrix, Pick},
    numbering::Numbering,
};
use crate::{
    Dataset, Error, Result,
    terminals::Terminal,
    text::excerpt,
    units::{DISTANCE, DURATION, Units},
};

/// The vehicles. A value that is not given defaults to one that never limits the solution.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Fleet {
    pub vehicles: Option<usize>,
    pub capacity: Option<f64>,
}

impl Fleet {
    const MAX_VEHICLES: usize = 65_535;
    /// Scaled and summed loads stay far within 64 bits.
    const MAX_LOAD: f64 = 1e12;

    fn check(self, terminals: &[Terminal]) -> Result<()> {
        if self.vehicles.is_some_and(|count| !(1..=Self::MAX_VEHICLES).contains(&count)) {
            return Err(Error::usage(format!("give 1 to {} vehicles", Self::MAX_VEHICLES)));
        }
        if self.capacity.is_some_and(|load| !(load > 0.0 && load <= Self::MAX_LOAD)) {
            let max = Self::MAX_LOAD;
            return Err(Error::usage(format!("give a capacity above 0 and at most {max:e}")));
        }
        if terminals.iter().filter_map(|terminal| terminal.demand).sum::<f64>() > Self::MAX_LOAD {
            let max = Self::MAX_LOAD;
            return Err(Error::input(format!("demands sum to over {max:e}; use a larger unit")));
        }
        Ok(())
    }
}

/// The units of a problem's integers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    /// Ticks per unit of distance, and per unit of duration.
    pub ticks: [i64; 2],
    /// Units of load per unit of demand.
    pub loads: f64,
}

impl Scale {
    /// Metres, seconds and units of demand, or a graph's own integers.
    pub(super) fn user_units(units: Units) -> Self {
        Self { ticks: [DISTANCE, DURATION].map(|k| units.ticks_per_unit(k).into()), loads: 1.0 }
    }

    fn round_time_up(self, ticks: i64) -> i64 {
        -self.round_time_down(-ticks)
    }

    fn round_time_down(self, ticks: i64) -> i64 {
        ticks.div_euclid(self.ticks[DURATION])
    }

    /// Removes floating-point error, which would otherwise round 1.1 * 1000 up to 1101.
    fn load(self, amount: f64) -> f64 {
        let load = amount * self.loads;
        if (load - load.round()).abs() <= load * f64::EPSILON { load.round() } else { load }
    }
}

/// A terminal in the problem's integer units. A depot's service is part of its `earliest`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stop {
    pub earliest: i64,
    pub latest: i64,
    pub service: i64,
    pub demand: i64,
}

impl Stop {
    /// Its `latest` may be unbounded.
    fn new(terminal: &Terminal, scale: Scale) -> Result<Self> {
        let window = terminal.window;
        let opens = window.earliest.unwrap_or(0);
        let latest = window.latest.map_or(i64::MAX, |ticks| scale.round_time_down(ticks));
        if terminal.is_depot {
            let earliest = scale.round_time_up(opens + window.service);
            if earliest > latest {
                let id = excerpt(&terminal.id);
                return Err(Error::input(format!(
                    "the depot \"{id}\" closes before a vehicle can leave; widen its window"
                )));
            }
            return Ok(Self { earliest, latest, service: 0, demand: 0 });
        }
        let stop = Self {
            earliest: scale.round_time_up(opens),
            latest,
            service: scale.round_time_up(window.service),
            demand: scale.load(terminal.demand.unwrap_or(0.0)).ceil() as i64,
        };
        // A narrow window may contain no integer, so that `latest < earliest`.
        Ok(stop.with_deadline(latest))
    }

    /// The same stop, to be reached by `latest`. Solvers need `earliest <= latest`, so any wait
    /// after `latest` becomes part of the service.
    pub fn with_deadline(self, latest: i64) -> Self {
        let wait = (self.earliest - latest).max(0);
        Self { earliest: self.earliest - wait, latest, service: self.service + wait, ..self }
    }
}

/// Everything that a solver needs, by terminal index.
#[derive(Debug)]
pub(crate) struct Problem {
    pub numbering: Numbering,
    pub stops: Vec<Stop>,
    pub vehicles: usize,
    pub capacity: i64,
    /// Whether windows matter: the dataset has some, or they must rule out pairs without an arc.
    pub is_timed: bool,
    /// No window closes later.
    horizon: i64,
    longest_distance: i64,
    matrix: Matrix,
    scale: Scale,
}

impl Problem {
    /// `max_time` is the largest time that the solver can hold.
    pub fn new(
        dataset: &Dataset,
        pick: Pick,
        fleet: Fleet,
        scale: Scale,
        max_time: i64,
    ) -> Result<Self> {
        let terminals = dataset.terminals();
        let numbering = Numbering::new(terminals);
        if numbering.customers.is_empty() || numbering.depots.is_empty() {
            let remedy = "mark the depots, and only those, in is_depot or terminals.depots";
            return Err(Error::input(format!("routes need a depot and a customer; {remedy}")));
        }
        fleet.check(terminals)?;
        let stops = terminals.iter().map(|t| Stop::new(t, scale)).collect::<Result<Vec<_>>>()?;
        let capacity = capacity(terminals, &stops, fleet.capacity.map(|load| scale.load(load)))?;
        let matrix = Matrix::read(dataset, pick)?;
        let has_window = |t: &Terminal| t.window.earliest.or(t.window.latest).is_some();
        let distances = (0..stops.len()).flat_map(|from| matrix.row(DISTANCE, from).flatten());
        let mut problem = Self {
            is_timed: terminals.iter().any(has_window) || !matrix.is_complete(),
            longest_distance: distances.max().unwrap_or(0),
            vehicles: 0,
            horizon: 0,
            numbering,
            stops,
            capacity,
            matrix,
            scale,
        };
        problem.bound_open_windows(max_time)?;
        problem.vehicles = fleet.vehicles.unwrap_or_else(|| problem.default_fleet_size());
        Ok(problem)
    }

    /// A pair without an arc gets the largest distance in the matrix, which keeps sums small.
    pub fn distance(&self, from: usize, to: usize) -> i64 {
        let ticks = self.matrix.cost(DISTANCE, from, to).unwrap_or(self.longest_distance);
        (ticks + self.scale.ticks[DISTANCE] / 2) / self.scale.ticks[DISTANCE]
    }

    /// A pair without an arc gets `horizon + 1`, so a route that uses it misses its window.
    pub fn duration(&self, from: usize, to: usize) -> i64 {
        self.arc_duration(from, to).unwrap_or(self.horizon + 1)
    }

    fn arc_duration(&self, from: usize, to: usize) -> Option<i64> {
        self.matrix.cost(DURATION, from, to).map(|ticks| self.scale.round_time_up(ticks))
    }

    /// Solvers need an end for every window. An open window gets one that no route can exceed.
    fn bound_open_windows(&mut self, max_time: i64) -> Result<()> {
        let bounds = self.stops.iter().flat_map(|stop| [stop.earliest, stop.latest]);
        let last_bound = bounds.filter(|&time| time != i64::MAX).max().unwrap_or(0);
        let mut numbers = self.stops.iter().map(|stop| stop.service).chain([last_bound]);
        if let Some(time) = numbers.find(|&time| time >= max_time) {
            return Err(Error::input(format!(
                "the time {time} exceeds this solver's limit of {max_time}; count the times \
                 from a later origin"
            )));
        }
        let max_time_to_next = |(from, stop): (usize, &Stop)| {
            let durations = (0..self.stops.len()).filter_map(|to| self.arc_duration(from, to));
            stop.service + durations.max().unwrap_or(0)
        };
        let legs = self.stops.iter().enumerate().map(max_time_to_next);
        self.horizon = match self.stops.iter().any(|stop| stop.latest == i64::MAX) {
            true => legs.fold(last_bound, i64::saturating_add).min(max_time - 1),
            false => last_bound,
        };
        self.stops.iter_mut().for_each(|stop| stop.latest = stop.latest.min(self.horizon));
        Ok(())
    }

    /// Enough vehicles for each customer to get its own, from the nearest depot that can serve it.
    fn default_fleet_size(&self) -> usize {
        let Numbering { depots, customers } = &self.numbering;
        let mut served = vec![0; self.stops.len()];
        for &customer in customers {
            let trips = depots.iter().map(|&depot| (self.round_trip(depot, customer), depot));
            served[trips.min().map_or(0, |(_, depot)| depot)] += 1;
        }
        served.into_iter().max().unwrap_or(1) * depots.len()
    }

    /// Whether the trip depot → customer → depot is late, and its driving time.
    fn round_trip(&self, depot: usize, customer: usize) -> (bool, i64) {
        let (out, back) = (self.duration(depot, customer), self.duration(customer, depot));
        let (home, stop) = (self.stops[depot], self.stops[customer]);
        let starts = stop.earliest.max(home.earliest + out);
        (starts > stop.latest || starts + stop.service + back > home.latest, out + back)
    }

    /// The customers that no vehicle can serve, even alone.
    pub fn unservable(&self) -> impl Iterator<Item = usize> {
        let Numbering { depots, customers } = &self.numbering;
        let in_use = &depots[..depots.len().min(self.vehicles)];
        let is_late = |&customer: &usize| in_use.iter().all(|&d| self.round_trip(d, customer).0);
        customers.iter().copied().filter(is_late)
    }
}

fn capacity(terminals: &[Terminal], stops: &[Stop], given: Option<f64>) -> Result<i64> {
    let Some(capacity) = given.map(|load| load.floor() as i64) else {
        return Ok(stops.iter().map(|stop| stop.demand).sum::<i64>().max(1));
    };
    match terminals.iter().zip(stops).find(|(_, stop)| stop.demand > capacity) {
        Some((Terminal { id, demand, .. }, _)) => Err(Error::usage(format!(
            "the demand of \"{}\" is {}, which rounded up exceeds the capacity; raise the capacity",
            excerpt(id),
            demand.unwrap_or(0.0)
        ))),
        None => Ok(capacity),
    }
}
