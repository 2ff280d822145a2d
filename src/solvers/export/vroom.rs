//! A problem for VROOM. A terminal's index is its job's id and its row in the matrices.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Fleet, Problem, write_joined, write_json_matrix};
use crate::{Dataset, Error, Progress, Result, text::counted};

/// VROOM's times and costs have 32 bits.
pub(super) const MAX_NUMBER: i64 = u32::MAX as i64;

/// Reduces the default fleet to the size that VROOM accepts. Refuses a given fleet that is larger.
pub(super) fn fit_fleet(
    problem: &mut Problem,
    fleet: Fleet,
    progress: &dyn Progress,
) -> Result<()> {
    let max = max_vehicles(problem);
    let vehicles = counted(max, "vehicle");
    let limit = format!("with these distances, VROOM's 32-bit costs allow only {vehicles}");
    if max == 0 {
        return Err(Error::input(
            "the sum of the distances exceeds VROOM's 32-bit limit; use vrplib",
        ));
    } else if max < problem.vehicles && fleet.vehicles.is_some() {
        return Err(Error::input(format!("{limit}; give fewer --vehicles, or use vrplib")));
    } else if max < problem.vehicles {
        progress.warn(&format!("{limit}, so the fleet has that many"));
        problem.vehicles = max;
    }
    Ok(())
}

/// VROOM refuses a problem unless this bound on its cost fits in 32 bits:
/// `max(Σ max_out(customer), Σ max_in(customer)) + Σ over vehicles (max_out + max_in)(depot)`.
fn max_vehicles(problem: &Problem) -> usize {
    let all = || 0..problem.stops.len();
    let max_out = |from| all().map(|to| problem.distance(from, to)).max().unwrap_or(0);
    let max_in = |to| all().map(|from| problem.distance(from, to)).max().unwrap_or(0);
    let customers = || problem.numbering.customers.iter().copied();
    let mut bound = customers().map(max_out).sum::<i64>().max(customers().map(max_in).sum());
    let depots = (1..=problem.vehicles).map(|vehicle| problem.numbering.depot_of(vehicle));
    let fitting = depots.take_while(|&depot| {
        bound += max_out(depot) + max_in(depot);
        bound <= MAX_NUMBER
    });
    fitting.count()
}

pub(super) fn write(
    problem: &Problem,
    dataset: &Dataset,
    output: &mut dyn Write,
) -> io::Result<()> {
    let size = problem.stops.len();
    writeln!(output, "{{\"vehicles\":[")?;
    write_joined(output, ",\n", (1..=problem.vehicles).map(|id| vehicle(problem, dataset, id)))?;
    writeln!(output, "\n],\"jobs\":[")?;
    let jobs = problem.numbering.customers.iter().map(|&index| job(problem, dataset, index));
    write_joined(output, ",\n", jobs)?;
    write!(output, "\n],\"matrices\":{{\"car\":{{\"durations\":")?;
    write_json_matrix(output, size, |from, to| problem.duration(from, to))?;
    // Without costs VROOM would minimise time.
    for key in ["distances", "costs"] {
        write!(output, ",\"{key}\":")?;
        write_json_matrix(output, size, |from, to| problem.distance(from, to))?;
    }
    writeln!(output, "}}}}}}")
}

fn vehicle(problem: &Problem, dataset: &Dataset, id: usize) -> Value {
    let depot = problem.numbering.depot_of(id);
    let mut vehicle = json!({
        "id": id,
        "profile": "car",
        "start_index": depot,
        "end_index": depot,
        "capacity": [problem.capacity],
    });
    if let Some(point) = dataset.terminals()[depot].point {
        vehicle["start"] = json!(point.x_y());
        vehicle["end"] = json!(point.x_y());
    }
    if problem.is_timed {
        vehicle["time_window"] =
            json!([problem.stops[depot].earliest, problem.stops[depot].latest]);
    }
    vehicle
}

fn job(problem: &Problem, dataset: &Dataset, index: usize) -> Value {
    let (terminal, stop) = (&dataset.terminals()[index], problem.stops[index]);
    let mut job = json!({
        "id": index,
        "description": terminal.id,
        "location_index": index,
        "service": stop.service,
        "delivery": [stop.demand],
    });
    if let Some(point) = terminal.point {
        job["location"] = json!(point.x_y());
    }
    if problem.is_timed {
        job["time_windows"] = json!([[stop.earliest, stop.latest]]);
    }
    job
}
