//! Snaps terminals to roads, and attaches them to the expanded graph.

mod attach;
mod nearest;
mod pieces;
mod position;

pub use self::{
    attach::{Attached, attach},
    pieces::{PieceId, Pieces},
    position::RoadPosition,
};
