//! When a vehicle arrives and leaves, given its windows and breaks. All times are ticks.

use std::borrow::Cow;

use super::choices::Choice;
use crate::graph::Window;

/// The end of a window that has none. Sums with it do not overflow.
pub(crate) const NEVER: i64 = i64::MAX / 4;

/// A period of time, including both ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub earliest: i64,
    pub latest: i64,
}

impl Span {
    pub const ALWAYS: Self = Self { earliest: 0, latest: NEVER };

    pub fn of(window: Window) -> Self {
        Self { earliest: window.earliest.unwrap_or(0), latest: window.latest.unwrap_or(NEVER) }
    }

    /// The ends that limit anything.
    pub fn bounds(self) -> [Option<i64>; 2] {
        [Some(self.earliest).filter(|&t| t > 0), Some(self.latest).filter(|&t| t < NEVER)]
    }
}

/// A service or a break, which must start in one of its windows.
#[derive(Debug, Clone)]
pub(super) struct Activity {
    /// At least one, in ascending order.
    pub windows: Vec<Span>,
    pub duration: i64,
}

impl Activity {
    /// The index of the first window that has not closed.
    pub fn window_at(&self, arrival: i64) -> Option<usize> {
        self.windows.iter().position(|window| arrival <= window.latest)
    }

    /// When it ends after this arrival, unless that is too late.
    pub fn end(&self, arrival: i64) -> Option<i64> {
        Some(arrival.max(self.windows[self.window_at(arrival)?].earliest) + self.duration)
    }

    /// The latest arrival after which it ends by `end`.
    pub fn latest_arrival(&self, end: i64) -> Option<i64> {
        let start = end - self.duration;
        let open = self.windows.iter().filter(|window| window.earliest <= start);
        open.map(|window| window.latest.min(start)).max()
    }
}

/// A stop, with the arcs that lead to it and the breaks on the way.
#[derive(Debug, Clone)]
pub(super) struct Visit<'a> {
    /// From the shortest to the fastest.
    pub choices: Cow<'a, [Choice]>,
    pub breaks: Vec<Activity>,
    pub stop: Activity,
}

impl Visit<'_> {
    /// `None` if a break is missed. As in VROOM, a break starts as early as it can, and may
    /// interrupt the drive.
    pub fn arrival(&self, departure: i64, arc: Choice) -> Option<i64> {
        let rested = self.breaks.iter().try_fold(departure, |time, pause| pause.end(time))?;
        Some(rested.max(departure + self.time_on(arc)))
    }

    /// The latest departure that arrives by `arrival`.
    pub fn latest_departure(&self, arrival: i64, arc: Choice) -> Option<i64> {
        let mut breaks = self.breaks.iter().rev();
        let for_breaks = breaks.try_fold(arrival, |time, pause| pause.latest_arrival(time))?;
        Some(for_breaks.min(arrival - self.time_on(arc)))
    }

    fn time_on(&self, arc: Choice) -> i64 {
        i64::from(arc.duration) + self.breaks.iter().map(|pause| pause.duration).sum::<i64>()
    }
}

/// The latest start on these arcs that ends as early as one at `start` does.
pub(super) fn latest_start(start: i64, visits: &[Visit], arcs: &[Choice]) -> Option<i64> {
    let legs = || visits.iter().zip(arcs);
    let end = legs().try_fold(start, |time, (to, &arc)| to.stop.end(to.arrival(time, arc)?))?;
    legs()
        .try_rfold(end, |time, (to, &arc)| to.latest_departure(to.stop.latest_arrival(time)?, arc))
}
