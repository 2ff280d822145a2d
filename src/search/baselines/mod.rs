//! The baseline algorithms that Ben Ticha et al. compare MDA* with (section 6.2).

mod a_star;
mod label_correcting;
mod label_setting;

pub(super) use a_star::AStar;
pub(super) use label_correcting::label_correcting;
pub(super) use label_setting::label_setting;
