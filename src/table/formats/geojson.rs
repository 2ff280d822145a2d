//! A GeoJSON FeatureCollection of points, whose properties are its columns.

use rustc_hash::FxHashSet;
use serde_json::Value;

use crate::{
    Result,
    table::{Cell, Header, Row, Schema, Table, limits},
};

pub(super) fn read(features: &[Value], schema: &Schema) -> Result<Table> {
    let mut names = property_names(features)?;
    // The geometry replaces properties with the same coordinates.
    let has_geometry = features.iter().any(|feature| !feature["geometry"].is_null());
    names.retain(|name| !has_geometry || !Header::new(name).is_any_of("lat lon"));
    let takes_own_id = features.iter().any(|feature| !feature["id"].is_null())
        && !names.iter().any(|name| Header::new(name).is_any_of("id"));
    let own = [("id", takes_own_id), ("lon", has_geometry), ("lat", has_geometry)];
    let own_names = own.iter().filter(|(_, is_used)| *is_used).map(|(name, _)| *name);
    let mut table = Table::new(own_names.chain(names.iter().copied()), "feature", schema)?;
    table.has_format_ids = takes_own_id;
    for (feature, number) in features.iter().zip(1..) {
        let position = position(&feature["geometry"]);
        let [lon, lat] = [0, 1].map(|axis| position.map_or(&Value::Null, |point| &point[axis]));
        let own_values = [&feature["id"], lon, lat].into_iter().zip(own).filter(|(_, own)| own.1);
        let properties = names.iter().map(|&name| &feature["properties"][name]);
        let cells =
            own_values.map(|(value, _)| value).chain(properties).map(Cell::from_json).collect();
        let fault = position.is_none().then(|| "its geometry is not one point".to_owned());
        table.push(Row { fault, ..Row::new(number, cells) })?;
    }
    Ok(table)
}

/// In the order of their first use.
fn property_names(features: &[Value]) -> Result<Vec<&str>> {
    let objects = features.iter().filter_map(|feature| feature["properties"].as_object());
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    for name in objects.flat_map(|properties| properties.keys()) {
        if seen.insert(name) {
            names.push(name.as_str());
            limits::COLUMNS.check(names.len())?;
        }
    }
    Ok(names)
}

/// Null where there is no geometry, and `None` where it is not a point.
fn position(geometry: &Value) -> Option<&Value> {
    let coordinates = &geometry["coordinates"];
    match geometry["type"].as_str() {
        None | Some("Point") => Some(coordinates),
        Some("MultiPoint") if coordinates[1].is_null() => Some(&coordinates[0]),
        Some(_) => None,
    }
}
