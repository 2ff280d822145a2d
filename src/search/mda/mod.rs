//! Multi-destination A* (MDA*) of Ben Ticha et al., section 4.

mod bounds;
mod extremes;
pub(super) mod many_criteria;
mod queue;
mod two_criteria;

pub(super) use bounds::{BoundsBuilder, BoundsMode};
pub(super) use two_criteria::Mda;
