//! Ranges of time in one cell, such as `8:00-12:00`, `8h30-11h` or `von 8 bis 12 Uhr`.

use super::{
    clock,
    time::{self, Time, could_be_time},
};

const FROM: [&str; 11] = [
    "from ", "after ", "von ", "ab ", "de ", "desde ", "das ", "dalle ", "van ", "vanaf ", "après ",
];
const TO: [&str; 13] = [
    "to ", "until ", "before ", "bis ", "à ", "avant ", "a ", "hasta ", "às ", "as ", "até ",
    "alle ", "tot ",
];
const BETWEEN: [&str; 5] = ["between ", "zwischen ", "entre ", "tra ", "tussen "];
const DASHES: [&str; 7] = [" - ", "–", "—", "−", "~", "/", "-"];
const AND: [&str; 12] =
    [";", ",", "/", "|", "&", "+", " and ", " und ", " et ", " y ", " e ", " en "];

/// The text of a range's start and end. The end that `from 14:00` leaves open is empty.
pub(crate) type Range = [String; 2];

/// The ranges in a cell, of which there is at least one.
pub(crate) fn parse(text: &str) -> Option<Vec<Range>> {
    const MAX_BYTES: usize = 200;
    if text.len() > MAX_BYTES {
        return None;
    }
    let text = text.to_lowercase().replace(['\u{a0}', '\u{202f}'], " ");
    if let Some(rest) = BETWEEN.iter().find_map(|word| text.strip_prefix(word)) {
        return Some(vec![parse_one(
            &AND.iter().fold(rest.to_owned(), |rest, and| rest.replace(and, " - ")),
        )?]);
    }
    // JSON has `[8, 12]` for a range, and `[[8, 12], [14, 18]]` for several.
    if let Some(inside) = text.strip_prefix('[') {
        let arrays = inside.split(']').map(|array| array.trim_matches(['[', ',', ' ']));
        let ranges = arrays.filter(|array| !array.is_empty());
        let ranges = ranges.map(|array| parse_one(&array.replace('"', "").replacen(',', " - ", 1)));
        return ranges.collect::<Option<Vec<_>>>().filter(|ranges| !ranges.is_empty());
    }
    let lines = AND.iter().fold(text.clone(), |text, and| text.replace(and, "\n"));
    let parts = lines.lines().map(str::trim).filter(|part| !part.is_empty());
    let several: Option<Vec<_>> = parts.map(parse_one).collect();
    (several.or_else(|| text.split_whitespace().map(parse_one).collect()))
        .or_else(|| Some(vec![parse_one(&text)?]))
        .filter(|ranges| !ranges.is_empty())
}

fn parse_one(text: &str) -> Option<Range> {
    let after = |words: &[&str]| words.iter().find_map(|word| text.strip_prefix(word));
    let rest = after(&FROM).unwrap_or(text);
    let words = TO.map(|word| format!(" {word}"));
    let mut separators = words.iter().map(String::as_str).chain(DASHES);
    let closed = separators.find_map(|separator| {
        let (from, to) = rest.split_once(separator)?;
        let (from, to) = (parse_end(from)?, parse_end(to)?);
        // `8-12 14-18` does not end on 14 December 2018.
        let has_date = |end| matches!(time::parse(end, None), Some(Time::Dated(_)));
        let is_valid = has_date(&from) || !has_date(&to);
        Some([with_half_of_day(from.clone(), &to).filter(|_| is_valid)?, to])
    });
    closed
        .or_else(|| Some([parse_end(after(&FROM)?)?, String::new()]))
        .or_else(|| Some([String::new(), parse_end(after(&TO)?)?]))
}

/// In a range, `8.30` is a time of day.
fn parse_end(text: &str) -> Option<String> {
    let text = text.trim();
    let with_colon = text.replacen('.', ":", 1);
    let is_clock = !text.contains(':') && clock::parse(&with_colon).is_some();
    could_be_time(text).then(|| if is_clock { with_colon } else { text.to_owned() })
}

/// In `1-5 pm` and `9-5 pm`, the start is the last such time before the end.
fn with_half_of_day(from: String, to: &str) -> Option<String> {
    let has_half = |end: &str| ["am", "pm"].iter().any(|half| end.replace('.', "").ends_with(half));
    if has_half(&from) == has_half(to) || to == "noon" {
        return Some(from);
    }
    let end = clock::parse(to).filter(|_| has_half(to))?;
    let readings = ["pm", "am"].map(|half| format!("{from} {half}"));
    readings.into_iter().find(|start| clock::parse(start).is_some_and(|start| start <= end))
}
