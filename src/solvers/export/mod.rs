//! Writes a dataset in other programs' formats. Each format has its own module.

mod csv;
mod osrm;
mod vroom;
pub(super) mod vrplib;

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use super::{
    matrix::{Matrix, Pick},
    problem::{Fleet, Problem, Scale},
    routes::customers_named,
};
use crate::{Dataset, Progress, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Vroom,
    Vrplib,
    Matrix,
    Csv,
}

pub(crate) fn export(
    dataset: &Dataset,
    format: Format,
    pick: Pick,
    fleet: Fleet,
    path: &Path,
    progress: &dyn Progress,
) -> Result<()> {
    let problem = |max_time| {
        Problem::new(dataset, pick, fleet, Scale::user_units(dataset.units()), max_time)
            .inspect(|problem| warn_about_problem(problem, dataset, fleet, progress))
    };
    match format {
        Format::Vroom => {
            let mut problem = problem(vroom::MAX_NUMBER)?;
            vroom::fit_fleet(&mut problem, fleet, progress)?;
            dataset.write_derived(path, |output| vroom::write(&problem, dataset, output))
        }
        Format::Vrplib => {
            let problem = problem(vrplib::MAX_TIME)?;
            dataset.write_derived(path, |output| vrplib::write(&problem, dataset, output))
        }
        Format::Matrix => {
            let matrix = Matrix::read(dataset, pick)?;
            dataset.write_derived(path, |output| osrm::write(&matrix, dataset, output))
        }
        Format::Csv => dataset.write_derived(path, |output| csv::write(dataset, output, progress)),
    }
}

fn warn_about_problem(problem: &Problem, dataset: &Dataset, fleet: Fleet, progress: &dyn Progress) {
    let ids: Vec<_> = problem.unservable().map(|t| dataset.terminals()[t].id.as_str()).collect();
    if !ids.is_empty() {
        progress.warn(&format!("no round trip on these arcs serves {}", customers_named(&ids)));
    }
    let demand: i64 = problem.stops.iter().map(|stop| stop.demand).sum();
    if fleet.capacity.is_some() && demand == 0 {
        progress.warn("no customer has a demand, so the capacity has no effect");
    }
    let total_capacity = problem.capacity.saturating_mul(problem.vehicles as i64);
    if demand > total_capacity {
        progress.warn(&format!(
            "the demands sum to {demand}, and the fleet carries only {total_capacity}"
        ));
    }
}

fn write_joined(
    output: &mut dyn Write,
    separator: &str,
    items: impl Iterator<Item = impl Display>,
) -> io::Result<()> {
    let mut items = items.enumerate();
    items.try_for_each(|(i, item)| write!(output, "{}{item}", if i == 0 { "" } else { separator }))
}

/// A square matrix in JSON, a row on each line.
fn write_json_matrix<T: Display>(
    output: &mut dyn Write,
    size: usize,
    cell: impl Fn(usize, usize) -> T,
) -> io::Result<()> {
    for from in 0..size {
        write!(output, "{}\n[", if from == 0 { "[" } else { "]," })?;
        write_joined(output, ",", (0..size).map(|to| cell(from, to)))?;
    }
    write!(output, "]\n]")
}
