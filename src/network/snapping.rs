//! Where a terminal is asked to be, where it ends up, and why it may not.

use geo::Point;

/// Where a terminal is, as its list gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum InputLocation {
    /// `x` is the longitude.
    Point(Point),
    /// A DIMACS node, counted from one, or an OpenStreetMap node's id.
    Node(i64),
}

/// A terminal's place on the network.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SnappedTerminal {
    pub(super) spot: RoadPosition,
    pub(super) point: Option<Point>,
    pub(super) snap_distance_m: Option<f64>,
    pub(super) node: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RoadPosition {
    /// A junction, or a DIMACS node counted from zero.
    Junction(u32),
    /// Strictly between a segment's junctions, so far from the first.
    Along { segment: u32, offset_cm: u32 },
}

impl SnappedTerminal {
    /// The point on the network, unless it is a DIMACS graph without coordinates.
    pub fn point(&self) -> Option<Point> {
        self.point
    }

    /// How far the terminal was moved, if it was given as a point.
    pub fn snap_distance_m(&self) -> Option<f64> {
        self.snap_distance_m
    }

    /// The DIMACS node, or the OpenStreetMap node that the terminal was given as.
    pub fn node(&self) -> Option<i64> {
        self.node
    }
}

/// Why a terminal has no place. Each message reads on from the terminal's name and a colon.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum SnapError {
    #[error("it is {distance_m:.0} m from the nearest road, beyond snap_radius_m = {radius_m}")]
    TooFar { distance_m: f64, radius_m: f64 },
    #[error("its latitude and longitude look swapped: the other way round it is on the map")]
    Swapped,
    #[error("latitude {} and longitude {} are not a place on Earth", .0.y(), .0.x())]
    NotOnEarth(Point),
    #[error("the graph has no node {node}; its nodes are 1 to {count}")]
    NoSuchNode { node: i64, count: usize },
    #[error("it has lat and lon, but the graph has no coordinates; set network.coordinates")]
    NoCoordinates,
    #[error("node {0} is not on a road that the vehicle may use; give lat and lon instead")]
    NotOnRoad(i64),
    #[error("the map has only motorways, tunnels and ferries, where no vehicle may stop")]
    NowhereToStop,
}

/// Snaps a point, and where that fails finds out whether it would snap the other way round.
pub(super) fn snap_or_explain(
    point: Point,
    snap: impl Fn(Point) -> Result<SnappedTerminal, SnapError>,
) -> Result<SnappedTerminal, SnapError> {
    let checked = |point: Point| match super::earth::contains(point) {
        true => snap(point),
        false => Err(SnapError::NotOnEarth(point)),
    };
    checked(point).map_err(|cause| match checked(Point::new(point.y(), point.x())) {
        Ok(_) => SnapError::Swapped,
        Err(_) => cause,
    })
}
