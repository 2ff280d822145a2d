//! Numbers with units, as mappers write them.

pub const KMH_PER_MPH: f64 = 1.609_344;
/// Lets a vehicle of exactly the limit pass when the limit was converted from another unit.
pub const ROUNDING: f64 = 1e-9;
const METRES_PER_INCH: f64 = 0.0254;
const TONNES_PER_POUND: f64 = 0.000_453_592_37;

pub type Parser = fn(&str) -> Option<f64>;

/// A speed in km/h.
pub fn speed_kmh(text: &str) -> Option<f64> {
    let units: [(&[_], _); 3] = [
        (&["", "km/h", "kmh", "kph", "kmph"], 1.0),
        (&["mph"], KMH_PER_MPH),
        (&["knots", "knot", "kn"], 1.852),
    ];
    in_units(text, &units)
}

/// A height, width or length in metres.
pub fn length_m(text: &str) -> Option<f64> {
    const FEET: &[&str] = &["'", "’", "′", "ft", "feet"];
    let feet_and_inches = || {
        let (feet, rest) = number(text)?;
        let rest = FEET.iter().find_map(|unit| rest.strip_prefix(unit))?;
        let inches = in_units(rest, &[(&["", "\"", "''", "”", "″", "in"], 1.0)])?;
        Some((12.0 * feet + inches) * METRES_PER_INCH)
    };
    let units: [(&[_], _); 3] = [
        (&["", "m", "mt", "metres", "meters"], 1.0),
        (&["cm"], 0.01),
        (FEET, 12.0 * METRES_PER_INCH),
    ];
    in_units(text, &units).or_else(feet_and_inches)
}

/// A weight in tonnes.
pub fn weight_t(text: &str) -> Option<f64> {
    let units: [(&[_], _); 5] = [
        (&["", "t", "tonnes"], 1.0),
        (&["kg"], 0.001),
        (&["lbs", "lb"], TONNES_PER_POUND),
        (&["st"], 2000.0 * TONNES_PER_POUND),
        (&["lt"], 2240.0 * TONNES_PER_POUND),
    ];
    // No limit in pounds or kilograms has decimals, so a comma there separates thousands.
    let is_small_unit = ["kg", "lb", "lbs"].iter().any(|unit| text.ends_with(unit));
    if is_small_unit { in_units(&text.replace(',', ""), &units) } else { in_units(text, &units) }
}

/// A slope in per cent, whether up or down.
pub fn incline_percent(text: &str) -> Option<f64> {
    match number(text.trim_start_matches(['+', '-']))? {
        (percent, "" | "%") => Some(percent),
        (degrees, "°") if degrees < 90.0 => Some(100.0 * degrees.to_radians().tan()),
        _ => None,
    }
}

/// A duration in seconds, from `mm`, `hh:mm`, `hh:mm:ss` or ISO 8601.
pub fn duration_s(text: &str) -> Option<f64> {
    let parts: Option<Vec<_>> =
        text.split(':').map(|part| in_units(part, &[(&[""], 1.0)])).collect();
    let seconds = match parts.as_deref() {
        Some([minutes]) => 60.0 * minutes,
        Some([hours, minutes]) => 3600.0 * hours + 60.0 * minutes,
        Some([hours, minutes, seconds]) => 3600.0 * hours + 60.0 * minutes + seconds,
        _ => {
            let span: jiff::Span = text.parse().ok()?;
            span.total(jiff::SpanTotal::from(jiff::Unit::Second).days_are_24_hours()).ok()?
        }
    };
    (seconds >= 1.0).then_some(seconds)
}

/// The lowest of a list such as `50;30`, of those that can be read.
pub fn lowest(text: &str, parse: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    text.split(';').filter_map(|part| parse(part.trim())).min_by(f64::total_cmp)
}

fn in_units(text: &str, units: &[(&[&str], f64)]) -> Option<f64> {
    let (number, unit) = number(text)?;
    let is_named = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(unit));
    units.iter().find(|(names, _)| is_named(names)).map(|(_, factor)| number * factor)
}

/// The number at the start, with a decimal point or comma, and what follows it.
fn number(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let end = text.find(|c: char| !matches!(c, '0'..='9' | '.' | ',')).unwrap_or(text.len());
    let (digits, rest) = text.split_at(end);
    let number: f64 = digits.parse().or_else(|_| digits.replace(',', ".").parse()).ok()?;
    (number < 1e9).then_some((number, rest.trim_start()))
}
