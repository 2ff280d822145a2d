//! Whether a column's values fit the role that its header suggests.

use rustc_hash::FxHashSet;

use crate::{
    network::InputLocation,
    table::{
        Table,
        values::{
            coordinate, number, range,
            time::{self, Time},
            unit::{HOUR, TimeUnit},
        },
    },
    terminals::list::{
        Context, demand,
        role::{Match, Role},
        vocabulary::{Phrase, Term},
    },
};

fn texts(table: &Table, column: usize) -> impl Iterator<Item = &str> + Clone {
    table.values(column).map(|cell| &*cell.text)
}

/// Whether more than half of the first values satisfy a test.
pub fn mostly(table: &Table, column: usize, test: impl Fn(&str) -> bool) -> bool {
    let sample = texts(table, column).take(100);
    2 * sample.clone().filter(|text| test(text)).count() > sample.count()
}

pub fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// The rank of a column with a standard name, or `None` if its values rule the role out. One
/// fitting value is enough, as the others are then errors in their rows.
pub fn rank(table: &Table, column: usize, role: Role, by_name: Match) -> Option<Match> {
    let (header, mut values) = (&table.headers[column], texts(table, column));
    let fits = match (by_name, role) {
        (Match::Own | Match::Usual, Role::Id) => {
            table.rows.iter().any(|row| !row.text(column).is_empty())
        }
        // "Service" may as well hold "Express".
        (Match::Own | Match::Vague, Role::Service) => {
            values.clone().next().is_none() || values.any(time::could_be_time)
        }
        (Match::Own | Match::Usual, _) => true,
        (_, Role::Id) => are_unique(table, column),
        (_, Role::Lat | Role::Lon) if header.has_word("wkt geometry geom") => {
            values.any(|text| coordinate::split_pair(text).is_some())
        }
        (_, Role::IsDepot) => {
            let depots = values.clone().filter(|text| depot_flag(text) == Some(true)).count();
            let is_flag =
                header.has_word("depot") && values.clone().all(|text| depot_flag(text).is_some());
            depots < table.rows.len()
                && ((is_flag && values.clone().next().is_some())
                    || values.any(|text| text.eq_ignore_ascii_case("depot")))
        }
        (_, Role::Earliest | Role::Latest) => values.any(time::could_be_time),
        (_, Role::Demand) => values.any(demand::is_quantity),
        _ => values.any(has_digit),
    };
    let is_unlikely = by_name == Match::Vague
        && match role {
            Role::Lat | Role::Lon => {
                mostly(table, column, |text| number::small(text).is_some_and(|x| x.abs() > 360.0))
            }
            Role::Demand => demand::may_be_money(table, column),
            _ => false,
        };
    fits.then_some(if is_unlikely { Match::Unlikely } else { by_name })
}

/// Whether a text could be a value for an optional role.
pub fn is_value(role: Role, text: &str) -> bool {
    match (role, time::parse(text, None)) {
        (Role::Demand, _) => demand::is_quantity(text),
        (Role::IsDepot, _) => depot_flag(text).is_some(),
        // Under `Visit time`, 9:30 is an appointment.
        (Role::Service, Some(Time::Clock(seconds))) => seconds < 3.0 * HOUR,
        (Role::Service, parsed) => {
            matches!(parsed, Some(Time::Duration(_)))
                || number::is_number(text.trim_end_matches(['\'', '′', '’']))
        }
        (_, Some(Time::Dated(dated))) => dated.seconds.is_some(),
        (_, parsed) => parsed.is_some() || number::is_number(text),
    }
}

/// The stricter test for a header that matches only by its words.
pub fn all_values(table: &Table, column: usize, role: Role, header: &Phrase) -> bool {
    let mut values = texts(table, column);
    // Plain numbers under `Van` or `Unload` may be anything.
    let names_time = header.has_any(&[Term::Time, Term::Window, Term::Duration, Term::UnitOfTime]);
    let unit = table.headers[column].unit;
    let is_time =
        names_time || unit.is_some() || values.clone().any(|text| !number::is_number(text));
    let is_typical = match role {
        Role::Id => {
            let mut seen = FxHashSet::from_iter([""]);
            return table.rows.iter().all(|row| seen.insert(row.text(column)));
        }
        Role::Lat | Role::Lon => return mostly(table, column, coordinate::is_angle),
        Role::IsDepot => {
            let depots = values.clone().filter(|text| depot_flag(text) == Some(true)).count();
            (1..=table.rows.len() / 2).contains(&depots)
        }
        Role::Demand => demand::could_be_demands(table, column),
        Role::Service if unit == Some(TimeUnit::MinutesAndSeconds) => {
            return values.all(time::could_be_time);
        }
        // `Store hours` says how long a store is open.
        Role::Service if unit == Some(TimeUnit::Hours) => {
            header.has_any(&[Term::Service, Term::Duration])
        }
        _ => is_time,
    };
    is_typical && values.clone().next().is_some() && values.all(|text| is_value(role, text))
}

pub fn are_unique(table: &Table, column: usize) -> bool {
    texts(table, column).collect::<FxHashSet<_>>().len() == table.rows.len()
}

pub fn are_points(table: &Table, column: usize) -> bool {
    // `45,4642` is one number with a decimal comma.
    let is_precise = |text: &str| text.contains(['.', ',', '°', 'º']);
    mostly(table, column, |text| {
        coordinate::split_pair(text).is_some_and(|(lat, lon)| is_precise(lat) && is_precise(lon))
    })
}

pub fn are_ranges(table: &Table, column: usize, header: &Phrase) -> bool {
    let ranges: Option<Vec<_>> = texts(table, column).map(range::parse).collect();
    let Some(ranges) = ranges.filter(|ranges| !ranges.is_empty()) else { return false };
    let mut ends = ranges.iter().flatten().flatten().filter(|end| !end.is_empty());
    let is_clock = |end: &String| {
        matches!(time::parse(end, None), Some(Time::Clock(_) | Time::Dated(_)))
            || matches!(time::parse(end, None), Some(Time::Duration(seconds)) if seconds >= 5.0 * HOUR)
    };
    // Under `Delivery time`, 8-12 is hours of the day, but 2-3 is days.
    let is_hour = |end: &String| end.parse().is_ok_and(|hour: u8| (5..=24).contains(&hour));
    let has_bare_hours = !header.has_any(&[Term::Service])
        && table.headers[column].unit.is_none_or(|unit| unit == TimeUnit::Hours)
        && ends.clone().all(is_hour);
    header.has_any(&[Term::Window, Term::Start]) || has_bare_hours || ends.any(is_clock)
}

/// Whether a column called `node` holds labels: none is a node of the network, or they count the
/// rows and some are not nodes.
pub fn are_labels(table: &Table, column: usize, context: &Context) -> bool {
    let numbers = || texts(table, column).filter_map(number::small).map(|number| number as i64);
    let is_node = |node| (context.is_on_network)(InputLocation::Node(node));
    let counts_rows = numbers().zip(numbers().skip(1)).all(|(a, b)| a.checked_add(1) == Some(b));
    2 * texts(table, column).count() > table.rows.len()
        && (!numbers().any(is_node) || (counts_rows && !numbers().all(is_node)))
}

/// Whether a cell of the `is_depot` column says yes.
pub fn depot_flag(text: &str) -> Option<bool> {
    let text = text.to_lowercase();
    let is_any = |words: &str| words.split_whitespace().any(|word| word == text);
    let yes =
        "1 1.0 1,0 true t yes y x ✓ depot wahr ja j vrai oui verdadero si sí sì sim vero waar";
    let no = "0 0.0 0,0 false f no n customer falsch nein faux non falso não onwaar nee";
    (is_any(yes) || is_any(no)).then(|| is_any(yes))
}
