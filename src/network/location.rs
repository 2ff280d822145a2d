//! Where a list puts a terminal, where it is snapped to, and why snapping can fail.

use geo::Point;

use super::earth;

/// Where a terminal is, as its list gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum InputLocation {
    /// `x` is the longitude.
    Point(Point),
    /// A DIMACS node, counted from one, or an OpenStreetMap node's id.
    Node(i64),
}

/// A terminal on the network. `P` is the type of a position in that kind of network.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Snapped<P> {
    pub(super) position: P,
    pub(super) point: Option<Point>,
    pub(super) snap_distance_m: Option<f64>,
    pub(super) node: Option<i64>,
}

impl<P> Snapped<P> {
    pub(super) fn map<Q>(self, convert: impl FnOnce(P) -> Q) -> Snapped<Q> {
        let Self { position, point, snap_distance_m, node } = self;
        Snapped { position: convert(position), point, snap_distance_m, node }
    }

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

/// Why a terminal cannot be snapped. Each message is shown after the terminal's id and a colon.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum SnapError {
    #[error("it is {distance_m:.0} m from the nearest road, beyond snap_radius_m = {radius_m}")]
    TooFar { distance_m: f64, radius_m: f64 },
    #[error("its latitude and longitude look swapped: in the other order it is on the map")]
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

/// Snaps a point. If that fails, the error says whether latitude and longitude look swapped.
pub(super) fn snap_or_explain<T>(
    point: Point,
    snap: impl Fn(Point) -> Result<T, SnapError>,
) -> Result<T, SnapError> {
    let checked = |point: Point| match earth::is_valid(point) {
        true => snap(point),
        false => Err(SnapError::NotOnEarth(point)),
    };
    checked(point).map_err(|cause| match checked(Point::new(point.y(), point.x())) {
        Ok(_) => SnapError::Swapped,
        Err(_) => cause,
    })
}
