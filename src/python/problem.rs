//! What `Dataset.solve` gives PyVRP, and the true cost of the routes that PyVRP tries.

use pyo3::prelude::*;

use super::dataset::{Dataset, parse_pick};
use crate::solvers::{
    self, Choices, Deadlines, Fleet, PlannedRoute, Route, Scale, customers_named,
};

/// Costs are in ticks, so that no time is rounded. Loads are in thousandths of a unit of demand.
const SCALE: Scale = Scale { ticks: [1, 1], loads: 1000.0 };

#[pyclass(frozen, module = "wayfront._native")]
pub(super) struct Problem {
    dataset: Py<Dataset>,
    problem: solvers::Problem,
    choices: Choices,
    margin: i64,
    deadlines: Deadlines,
}

#[pymethods]
impl Problem {
    #[new]
    #[pyo3(signature = (dataset, pick, vehicles, capacity, margin=None))]
    fn new(
        py: Python,
        dataset: Py<Dataset>,
        pick: &str,
        vehicles: Option<usize>,
        capacity: Option<f64>,
        margin: Option<&str>,
    ) -> PyResult<Self> {
        let (pick, fleet) = (parse_pick(pick)?, Fleet { vehicles, capacity });
        let margin = dataset.get().parse_margin(margin)?.unwrap_or(0);
        let opened = &dataset.get().0;
        let (problem, choices) = dataset.get().run_interruptible(py, |_| {
            let problem = solvers::Problem::new(opened, pick, fleet, SCALE, solvers::PYVRP_LIMIT)?;
            Ok((problem, Choices::read(opened, all_pairs(opened.ids().len()))?))
        })?;
        let deadlines = Deadlines::new(&problem, opened.terminals(), margin);
        Ok(Self { dataset, problem, choices, margin, deadlines })
    }

    fn has_margin(&self) -> bool {
        self.margin > 0
    }

    /// Each terminal's earliest, latest, service and demand. With `tightened`, the windows end
    /// earlier by the margin.
    fn stops(&self, tightened: bool) -> Vec<(i64, i64, i64, i64)> {
        let stops =
            if tightened { &self.deadlines.tighten(&self.problem) } else { &self.problem.stops };
        stops.iter().map(|s| (s.earliest, s.latest, s.service, s.demand)).collect()
    }

    fn customers(&self) -> &[usize] {
        &self.problem.numbering.customers
    }

    /// Each vehicle's depot.
    fn vehicle_depots(&self) -> Vec<usize> {
        (1..=self.problem.vehicles).map(|v| self.problem.numbering.depot_of(v)).collect()
    }

    fn capacity(&self) -> i64 {
        self.problem.capacity
    }

    /// Distances and then durations, row by row.
    fn matrices(&self) -> Vec<u8> {
        let pairs = || all_pairs(self.problem.stops.len());
        let distances = pairs().map(|(from, to)| self.problem.distance(from, to));
        let durations = pairs().map(|(from, to)| self.problem.duration(from, to));
        distances.chain(durations).flat_map(i64::to_ne_bytes).collect()
    }

    /// The customers that no round trip serves, if there are any.
    fn unservable(&self) -> Option<String> {
        let terminals = self.dataset.get().0.terminals();
        let ids: Vec<_> = self.problem.unservable().map(|t| terminals[t].id.as_str()).collect();
        (!ids.is_empty()).then(|| customers_named(&ids))
    }

    /// The distance of the best plan for these stops. An infeasible route uses the fastest arcs.
    fn distance(&self, stops: Vec<usize>) -> i64 {
        let route = Route { number: 1, stops };
        let on_fastest = |(from, to)| match self.choices.of(from, to).last() {
            Some(arc) => arc.distance.into(),
            None => self.problem.distance(from, to),
        };
        PlannedRoute::new(&self.dataset.get().0, &self.choices, &route, self.margin)
            .map_or_else(|_| route.pairs().map(on_fastest).sum(), |planned| planned.distance())
    }

    /// Whether a route misses a window, and by how much time it avoidably misses the margin.
    fn shortfall(&self, stops: Vec<usize>) -> (bool, i64) {
        self.deadlines.shortfall(&self.problem, &stops)
    }
}

fn all_pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |from| (0..count).map(move |to| (from, to)))
}
