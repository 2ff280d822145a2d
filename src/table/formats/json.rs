//! JSON files, checked against the limits before they are parsed.

use serde_json::Value;

use super::{Document, crs, geojson};
use crate::{
    Progress, Result,
    table::{Schema, limits},
};

pub(super) fn read(text: &str, schema: &Schema, progress: &dyn Progress) -> Result<Document> {
    check_shape(text, schema)?;
    let root: Value = serde_json::from_str(text).map_err(|e| limits::damaged("JSON file", e))?;
    if let Some(features) = root["features"].as_array() {
        // RFC 7946 has only WGS 84, but GDAL still writes others.
        if let Some(name) = root["crs"]["properties"]["name"].as_str() {
            crs::warn_unless_wgs_84(name, progress);
        }
        return Ok(Document::Tables(vec![geojson::read(features, schema)?]));
    }
    Ok(Document::Json(root))
}

/// Checks the limits before anything is built, as a value takes far more memory than its text.
fn check_shape(text: &str, schema: &Schema) -> Result<()> {
    // Rows are objects in an array, which is the root or a member of the root.
    let entry_depth = if text.trim_start().starts_with('[') { 1 } else { 2 };
    let (mut depth, mut values, mut entries) = (0_usize, 0_u64, 0);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => limits::LINE_BYTES.check(skip_string(&mut bytes))?,
            b'{' | b'[' => {
                entries =
                    if depth < entry_depth { 0 } else { entries + u64::from(depth == entry_depth) };
                depth += 1;
                limits::NESTING.check(depth).and(schema.row_limit().check(entries))?;
            }
            b'}' | b']' => depth = depth.saturating_sub(1),
            b',' => {
                values += 1;
                limits::JSON_VALUES.check(values)?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// Consumes the closing quote, and returns the string's length.
fn skip_string(bytes: &mut impl Iterator<Item = u8>) -> usize {
    let mut is_escaped = false;
    let is_inside = |&byte: &u8| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        !closes
    };
    bytes.take_while(is_inside).count()
}
