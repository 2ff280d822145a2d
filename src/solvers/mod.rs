//! The interface to vehicle routing solvers that take one arc per pair.
//!
//! [`export()`] writes a problem for them, and [`Plan`] chooses the best arcs for their routes.

mod choices;
#[cfg(feature = "python")]
mod deadlines;
mod export;
mod margin;
mod matrix;
mod numbering;
mod plan;
mod problem;
mod routes;
mod schedule;

pub(crate) use export::{Format, export};
pub(crate) use margin::parse_margin;
pub(crate) use matrix::Pick;
pub(crate) use plan::{Plan, PlannedRoute};
pub(crate) use problem::Fleet;
pub(crate) use routes::read_routes;
#[cfg(feature = "python")]
pub(crate) use {
    choices::Choices,
    deadlines::Deadlines,
    export::vrplib::MAX_TIME as PYVRP_LIMIT,
    matrix::Matrix,
    problem::{Problem, Scale},
    routes::{Route, customers_named, parse_routes},
};
