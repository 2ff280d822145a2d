//! Parses the text of a cell: numbers, coordinates, times of day, dates, durations and ranges.

pub(crate) mod clock;
pub(crate) mod coordinate;
pub(crate) mod date;
pub(crate) mod number;
pub(crate) mod range;
pub(crate) mod time;
pub(crate) mod unit;
