//! Puts all the windows of a list on one axis of seconds.

use jiff::civil::Date;

use crate::{
    Result,
    config::DateOrder,
    table::values::{
        date::{self, DateCell},
        number::ParseError,
        time::Time,
        unit::DAY,
    },
};

/// One end of a window that has a date.
pub(super) struct DatedEnd<'a> {
    pub cell: DateCell<'a>,
    pub closes: bool,
}

/// What the dates of a list have in common.
#[derive(Default)]
pub(super) struct Timeline {
    order: Option<DateOrder>,
    /// The earliest day and its offset, where there are dates.
    origin: Option<(Date, Option<i32>)>,
    has_several_days: bool,
    /// No window gives the time of day at which it closes.
    pub closes_with_day: bool,
}

impl Timeline {
    pub fn new(dated_ends: &[DatedEnd], setting: Option<DateOrder>) -> Result<Self> {
        let remedy = "set terminals.date_order to \"day-first\" or \"month-first\"";
        let order = match setting {
            None => date::infer_order(dated_ends.iter().map(|end| &end.cell), remedy)?,
            order => order,
        };
        let days =
            dated_ends.iter().filter_map(|end| Some((end.cell.dated.date(order)?, end.cell.dated)));
        let first = days.clone().min_by_key(|(day, dated)| {
            (*day, dated.seconds.unwrap_or(DAY) as i32 - dated.offset.unwrap_or(0))
        });
        let any_offset = dated_ends.iter().find_map(|end| end.cell.dated.offset);
        let origin = first.map(|(day, dated)| (day, dated.offset.or(any_offset)));
        let mut closing = dated_ends.iter().filter(|end| end.closes).peekable();
        Ok(Self {
            order,
            origin,
            has_several_days: days.clone().any(|(day, _)| origin.is_some_and(|o| o.0 != day)),
            closes_with_day: closing.peek().is_some()
                && closing.all(|end| end.cell.dated.seconds.is_none()),
        })
    }

    /// Zero in ISO 8601, where the list has dates.
    pub fn origin(&self) -> Option<String> {
        let (day, offset) = self.origin?;
        let offset = offset.map_or(String::new(), |seconds| {
            let (sign, minutes) = (if seconds < 0 { '-' } else { '+' }, seconds.abs() / 60);
            format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
        });
        Some(format!("{day}T00:00:00{offset}"))
    }

    pub fn has_dates(&self) -> bool {
        self.origin.is_some()
    }

    /// The seconds since zero.
    pub fn seconds(&self, time: Time, closes: bool) -> Result<f64, ParseError> {
        let dated = match time {
            Time::Dated(dated) => dated,
            _ if self.has_several_days => {
                return Err("has no date, but the list spans several days");
            }
            Time::Clock(seconds) | Time::Duration(seconds) => return Ok(seconds),
        };
        let (Some(day), Some((first_day, offset))) = (dated.date(self.order), self.origin) else {
            return Err("is not a date in the order that terminals.date_order gives");
        };
        let shift = match (offset, dated.offset) {
            (Some(zero), Some(own)) => zero - own,
            (Some(_), None) if dated.seconds.is_some() => {
                return Err("has no offset from UTC, but other times have one");
            }
            _ => 0,
        };
        let of_day =
            dated.seconds.unwrap_or(if closes && self.closes_with_day { DAY } else { 0.0 });
        Ok(day.duration_since(first_day).as_secs_f64() + of_day + f64::from(shift))
    }
}
