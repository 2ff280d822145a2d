//! What GeoParquet adds to a Parquet table: a column of points, and metadata that describes it.

use arrow_array::{StructArray, cast::AsArray, types::Float64Type};
use arrow_schema::DataType;
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

use crate::table::Cell;

/// The primary column of geometry.
pub(super) struct Geometry {
    pub column: String,
    /// The name of its coordinate system, if it declares one.
    pub crs: Option<String>,
}

impl Geometry {
    pub fn of(metadata: &FileMetaData) -> Option<Self> {
        let entry = metadata.key_value_metadata()?.iter().find(|entry| entry.key == "geo")?;
        let geo: Value = serde_json::from_str(entry.value.as_ref()?).ok()?;
        let column = geo["primary_column"].as_str()?;
        let crs = &geo["columns"][column]["crs"];
        let crs = match crs["id"]["authority"].as_str() {
            Some(authority) => {
                Some(format!("{authority}:{}", Cell::from_json(&crs["id"]["code"]).text))
            }
            None => crs["name"].as_str().map(str::to_owned),
        };
        Some(Self { column: column.to_owned(), crs })
    }
}

/// Whether a column has GeoParquet's native encoding of points.
pub(super) fn holds_points(data_type: &DataType) -> bool {
    let DataType::Struct(axes) = data_type else { return false };
    axes.iter().all(|axis| *axis.data_type() == DataType::Float64)
        && axes.iter().take(2).map(|axis| axis.name()).eq(["x", "y"])
}

/// A point of such a column, as WKT.
pub(super) fn native_point(points: &StructArray, row: usize) -> String {
    wkt([0, 1].map(|axis| points.column(axis).as_primitive::<Float64Type>().value(row)))
}

/// A point in WKB, or a multipoint of one point, as WKT.
pub(super) fn wkb_point(bytes: &[u8]) -> Option<String> {
    const POINT: u32 = 1;
    const MULTIPOINT: u32 = 4;
    let point = match wkb_type(bytes)? {
        (MULTIPOINT, [1, 0, 0, 0, point @ ..] | [0, 0, 0, 1, point @ ..]) => point,
        _ => bytes,
    };
    let (POINT, numbers) = wkb_type(point)? else { return None };
    let read = if point[0] == 1 { f64::from_le_bytes } else { f64::from_be_bytes };
    let ([x, y, ..], []) = numbers.as_chunks() else { return None };
    Some(wkt([read(*x), read(*y)]))
}

/// A geometry's type, modulo 1000 (the thousands mark further axes), and the bytes after it.
fn wkb_type(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (code, rest) = match bytes.split_first_chunk::<5>()? {
        (&[0, code @ ..], rest) => (u32::from_be_bytes(code), rest),
        (&[1, code @ ..], rest) => (u32::from_le_bytes(code), rest),
        _ => return None,
    };
    (code < 4000).then_some((code % 1000, rest))
}

fn wkt([x, y]: [f64; 2]) -> String {
    format!("POINT ({x} {y})")
}
