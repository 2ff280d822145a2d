//! A VRPLIB instance. Nodes are numbered from 1, depots first. Its only matrix holds durations.

use std::io::{self, Write};

use super::{Problem, write_joined};
use crate::Dataset;

/// PyVRP warns of overflow for larger values.
pub(crate) const MAX_TIME: i64 = 1 << 44;

pub(super) fn write(
    problem: &Problem,
    dataset: &Dataset,
    output: &mut dyn Write,
) -> io::Result<()> {
    let (nodes, depots) = (problem.numbering.depots_first(), problem.numbering.depots.len());
    let points: Option<Vec<_>> = nodes.iter().map(|&t| dataset.terminals()[t].point).collect();
    let stops = || nodes.iter().map(|&terminal| problem.stops[terminal]);
    write_specification(problem, points.is_some(), output)?;
    if let Some(points) = points {
        section(output, "NODE_COORD", points.iter().map(|p| format!("{} {}", p.x(), p.y())))?;
    }
    writeln!(output, "EDGE_WEIGHT_SECTION")?;
    for &from in &nodes {
        write_joined(output, " ", nodes.iter().map(|&to| problem.duration(from, to)))?;
        writeln!(output)?;
    }
    section(output, "DEMAND", stops().map(|stop| stop.demand))?;
    section(output, "SERVICE_TIME", stops().map(|stop| stop.service))?;
    if problem.is_timed {
        section(output, "TIME_WINDOW", stops().map(|s| format!("{} {}", s.earliest, s.latest)))?;
    }
    if depots > 1 {
        section(output, "VEHICLES_DEPOT", (1..=depots).cycle().take(problem.vehicles))?;
    }
    writeln!(output, "DEPOT_SECTION")?;
    write_joined(output, "\n", 1..=depots)?;
    writeln!(output, "\n-1\nEOF")
}

/// Contains no user text, because readers look for keywords such as `EOF` anywhere in a line.
fn write_specification(
    problem: &Problem,
    has_coordinates: bool,
    output: &mut dyn Write,
) -> io::Result<()> {
    let kind = match (problem.numbering.depots.len(), problem.is_timed) {
        (1, false) => "CVRP",
        (1, true) => "VRPTW",
        (_, false) => "MDVRP",
        (_, true) => "MDVRPTW",
    };
    writeln!(output, "NAME: wayfront\nCOMMENT: The edge weights are durations\nTYPE: {kind}")?;
    writeln!(output, "DIMENSION: {}", problem.stops.len())?;
    writeln!(output, "VEHICLES: {}\nCAPACITY: {}", problem.vehicles, problem.capacity)?;
    writeln!(output, "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX")?;
    if has_coordinates { writeln!(output, "NODE_COORD_TYPE: TWOD_COORDS") } else { Ok(()) }
}

fn section(
    output: &mut dyn Write,
    name: &str,
    rows: impl Iterator<Item = impl std::fmt::Display>,
) -> io::Result<()> {
    writeln!(output, "{name}_SECTION")?;
    rows.zip(1..).try_for_each(|(row, number)| writeln!(output, "{number} {row}"))
}
