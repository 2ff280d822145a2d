//! The description of an edge that users see.

/// What OpenStreetMap says of an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Road<'a> {
    pub way_id: i64,
    /// The `highway` tag, or `ferry`.
    pub highway: &'a str,
    pub name: Option<&'a str>,
    /// The speed driven.
    pub speed_kmh: f64,
    pub speed_source: SpeedSource,
}

/// Whether a speed comes from the way's own tags or from its class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpeedSource {
    Mapped,
    Default,
}

impl SpeedSource {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Mapped => "mapped",
            Self::Default => "default",
        }
    }
}
