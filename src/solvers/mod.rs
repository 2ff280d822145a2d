//! The interface to vehicle routing solvers that take one arc per pair.
//!
//! [`export()`] writes a problem for them, and [`Plan`] chooses the best arcs for their routes.

mod choices;
mod export;
mod matrix;
mod numbering;
mod plan;
mod problem;
mod routes;
mod schedule;

pub(crate) use export::{Format, export};
pub(crate) use matrix::Pick;
pub(crate) use plan::{Plan, PlannedRoute};
pub(crate) use problem::Fleet;
pub(crate) use routes::read_routes;
#[cfg(feature = "python")]
pub(crate) use {
    choices::Choices,
    export::vrplib::MAX_TIME as PYVRP_LIMIT,
    matrix::Matrix,
    problem::{Problem, Scale},
    routes::{Route, customers_named, parse_routes},
};
