//! A terminal's time window.

/// When service may start at a terminal, and how long it takes. The unit is the tick of duration.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Window {
    /// `None` means zero.
    pub earliest: Option<i64>,
    /// `None` means that there is no deadline.
    pub latest: Option<i64>,
    pub service: i64,
}

impl Window {
    /// The maximum travel time that arrives in time, which may be negative:
    /// `target.latest - (self.earliest + self.service)`.
    pub fn budget_to(&self, target: &Self) -> i64 {
        let departure = self.earliest.unwrap_or(0).saturating_add(self.service);
        target.latest.map_or(i64::MAX, |latest| latest.saturating_sub(departure))
    }
}
