//! The interface to vehicle routing solvers that take one arc per pair.
//!
//! An [`Instance`] holds the vehicles and their tasks. [`export()`] writes it as a solver's problem,
//! and [`Plan`] chooses the best arcs for the solver's routes.

mod choices;
pub(crate) mod clock;
mod export;
mod instance;
mod itinerary;
mod margin;
mod matrix;
// Only the Python package has a solver.
#[cfg_attr(not(feature = "python"), allow(dead_code))]
mod multigraph;
mod numbering;
mod plan;
mod problem;
mod routes;
mod schedule;
mod timing;

#[cfg(feature = "python")]
pub(crate) use {matrix::Matrix, routes::parse_routes};

pub(crate) use choices::Choices;
pub(crate) use export::{Format, export};
pub(crate) use instance::Instance;
pub(crate) use margin::parse_margin;
pub(crate) use matrix::Pick;
pub(crate) use multigraph::{Multigraph, Tour};
pub(crate) use plan::{Leg, Plan, PlannedRoute, Step, write_gpx, write_table};
pub(crate) use problem::UniformFleet;
pub(crate) use routes::{Solution, read_routes};
