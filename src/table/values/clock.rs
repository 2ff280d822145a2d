//! Times of day.

use std::ops::RangeInclusive;

use super::{number, unit::HOUR};

/// Seconds since midnight, from lower-case text. An hour above 24 is on a later day.
pub(crate) fn parse(text: &str) -> Option<f64> {
    match text {
        "noon" => return Some(12.0 * HOUR),
        "midnight" => return Some(0.0),
        _ => {}
    }
    let (numbers, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let suffix = suffix.replace(['.', ' '], "");
    let separator = if numbers.contains(':') || suffix == "h" { ':' } else { '.' };
    let parts: Vec<&str> = numbers.trim().splitn(3, separator).collect();
    let hours = f64::from(digits(parts[0], 1..=4)?);
    let minutes = parts.get(1).map_or(Some(0), |part| digits(part, 2..=2).filter(|&m| m < 60))?;
    let seconds = parts.get(2).map_or(Some(0.0), |part| {
        digits(part.get(..2)?, 2..=2).and(number::small(part)).filter(|&seconds| seconds < 60.0)
    })?;
    let hours = match suffix.as_str() {
        "am" | "pm" if hours > 12.0 => return None,
        "am" => hours % 12.0,
        "pm" => hours % 12.0 + 12.0,
        "uhr" | "uur" | "u" => hours,
        "" | "h" | "hs" | "hrs" | "horas" if separator == ':' && parts.len() > 1 => hours,
        _ => return None,
    };
    Some(hours * HOUR + f64::from(minutes) * 60.0 + seconds)
}

/// An integer with this number of digits, and nothing else.
pub(crate) fn digits(text: &str, count: RangeInclusive<usize>) -> Option<u16> {
    let is_digits = count.contains(&text.len()) && text.bytes().all(|b| b.is_ascii_digit());
    text.parse().ok().filter(|_| is_digits)
}

/// `830` or `0830` for 8:30, up to `2400`.
pub(crate) fn parse_hhmm(text: &str) -> Option<f64> {
    let number = digits(text, 3..=4).filter(|&number| number <= 2400 && number % 100 < 60)?;
    Some(f64::from(number / 100) * HOUR + f64::from(number % 100) * 60.0)
}

/// `0800`, `080030`, and `8.00` as it is written in Finland.
pub(crate) fn parse_without_colon(text: &str) -> Option<f64> {
    if text.contains('.') {
        return parse(&text.replacen('.', ":", 2));
    }
    let (hours, rest) = text.split_at_checked(2)?;
    let (minutes, seconds) = rest.split_at_checked(2)?;
    parse(&format!("{hours}:{minutes}:{}", if seconds.is_empty() { "00" } else { seconds }))
}

/// A time of day or a duration as `08:05:30`.
pub(crate) fn to_text(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let millis = (seconds.abs() * 1000.0).round() as u64;
    let (minutes, seconds) = (millis / 60_000, millis / 1000 % 60);
    let fraction =
        if !millis.is_multiple_of(1000) { format!(".{:03}", millis % 1000) } else { String::new() };
    format!("{sign}{:02}:{:02}:{seconds:02}{fraction}", minutes / 60, minutes % 60)
}
