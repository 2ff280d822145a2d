//! The work that all sources share, done once before the first search.

pub(super) mod contraction;
mod crop;
mod successors;

pub(super) use crop::crop;
pub(super) use successors::Successors;
