//! Latitudes and longitudes, in decimal degrees or with minutes and seconds.

use geo::Point;

use super::number;
use crate::text::excerpt;

/// No angle is larger, so a larger coordinate is in metres or feet.
const FULL_CIRCLE: f64 = 360.0;

pub(crate) fn point(lat: &str, lon: &str) -> Result<Point, String> {
    let read = |name: &str, text: &str, hemispheres| {
        degrees(text, hemispheres).ok_or_else(|| {
            let grouped =
                if number::is_number(text) { "; remove its thousands separators" } else { "" };
            format!("{name} \"{}\" is not a number of degrees{grouped}", excerpt(text))
        })
    };
    let (y, x) = (read("lat", lat, ['N', 'S'])?, read("lon", lon, ['E', 'W'])?);
    let fault = if y.abs() <= 90.0 && x.abs() <= 180.0 {
        return Ok(Point::new(x, y));
    } else if y.abs().min(x.abs()) > FULL_CIRCLE {
        "look projected; convert them to WGS 84 degrees (EPSG:4326)"
    } else if x.abs() <= 90.0 && y.abs() <= 180.0 {
        "are impossible and look swapped"
    } else {
        "are impossible: lat lies within ±90 and lon within ±180"
    };
    Err(format!("lat {} and lon {} {fault}", excerpt(lat), excerpt(lon)))
}

/// The latitude and longitude in `60.17, 24.94` or `POINT (24.94 60.17)`.
pub(crate) fn split_pair(text: &str) -> Option<(&str, &str)> {
    if let Some((kind, inside)) = text.split_once('(')
        && kind.to_ascii_uppercase().contains("POINT")
    {
        let mut parts = inside.strip_suffix(')').filter(|p| !p.contains(','))?.split_whitespace();
        let lon = parts.next()?;
        return Some((parts.next()?, lon));
    }
    let text = text.trim_matches(['(', ')', '[', ']']);
    [";", ", ", ",", "/", "|", " "].into_iter().find_map(|separator| {
        let (lat, lon) = text.split_once(separator)?;
        (degrees(lat, ['N', 'S']).and(degrees(lon, ['E', 'W']))).map(|_| (lat, lon))
    })
}

/// Whether a text has the form of a coordinate, whatever its size.
pub(crate) fn is_angle(text: &str) -> bool {
    number::is_number(text) || degrees(text, ['N', 'S']).or(degrees(text, ['E', 'W'])).is_some()
}

/// Reads `-51.2`, `51,2° W` and `W 51°12'30"`.
fn degrees(text: &str, [positive, negative]: [char; 2]) -> Option<f64> {
    if let Some(plain) = number::small(text) {
        return Some(plain);
    }
    let text = text.trim().trim_start_matches('\'').to_uppercase().replace('−', "-");
    let without = |mark: char| text.strip_prefix(mark).or_else(|| text.strip_suffix(mark));
    let (sign, angle) = match (text.strip_prefix('-').or(without(negative)), without(positive)) {
        (Some(angle), _) => (-1.0, angle),
        (None, angle) => (1.0, angle.unwrap_or(&text)),
    };
    let is_sexagesimal = angle.contains(['°', 'º']) || angle.len() < text.len();
    let parts =
        angle.split(['°', 'º', '\'', '′', '’', '"', '″', '”', ' ']).filter(|p| !p.is_empty());
    let parts: Vec<f64> = parts.map(number::small).collect::<Option<_>>()?;
    let (_, leading) = parts.split_last()?;
    let is_valid = (leading.is_empty() || (is_sexagesimal && parts.len() <= 3))
        && leading.iter().all(|part| part.fract() == 0.0)
        && parts[0] >= 0.0
        && parts[1..].iter().all(|part| (0.0..=60.0).contains(part));
    is_valid.then(|| sign * parts.iter().rev().fold(0.0, |finer, part| part + finer / 60.0))
}
