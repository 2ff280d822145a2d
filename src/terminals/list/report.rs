//! Tells the user how the list was understood, and warns of unused columns that look important.

use super::{
    demand, fit,
    role::{self, Role},
    source::Source,
    times,
    vocabulary::{Phrase, Term},
};
use crate::{
    Config, Progress,
    config::WindowMode,
    table::values::{
        range,
        time::{self, Time},
        unit::TimeUnit,
    },
    terminals::{Selection, Terminal},
    text::{abridged, excerpt},
    units::{DURATION, Units},
};

pub(super) fn columns(source: &Source, config: &Config, progress: &dyn Progress) {
    let Source { table, columns, .. } = source;
    let used = Role::ALL.into_iter().filter_map(|role| {
        let header = source.header(role)?;
        let is_time = role == Role::Service
            || (matches!(role, Role::Earliest | Role::Latest) && !times::has_ranges(source));
        let remark = match header.unit {
            Some(unit) if is_time => format!(" in {}", unit.name()),
            _ if role == Role::Lon && columns.is_lon_first => " (before lat)".to_owned(),
            _ => String::new(),
        };
        Some(format!("{} = {header}{remark}", role.key()))
    });
    let numbered = "rows are numbered (terminals.columns.id takes ids from a column)";
    let numbered = columns.of(Role::Id).is_none().then(|| numbered.to_owned());
    progress.note(&format!("columns: {}", abridged(used.chain(numbered), ", ")));
    if source.is_vroom {
        return;
    }
    let unused: Vec<usize> = columns.unused(table).collect();
    if !unused.is_empty() {
        let headers = abridged(unused.iter().map(|&column| &table.headers[column]), ", ");
        progress.note(&format!("columns not used for a role, kept as text: {headers}"));
    }

    let is_named = |role: Role| config.terminals.columns.contains_key(role.key());
    let is_decided = |role| match role {
        Role::Earliest => {
            config.time_windows.mode != WindowMode::File
                || (is_named(role) && is_named(Role::Latest))
        }
        _ => is_named(role),
    };
    for column in unused {
        if let Some(role) = apparent_role(source, column).filter(|&role| !is_decided(role)) {
            progress.warn(&unused_warning(source, column, role));
        }
    }
    if let Some(column) = columns.of(Role::Demand).filter(|_| !is_named(Role::Demand))
        && demand::may_be_money(table, column)
    {
        let header = &table.headers[column];
        progress.warn(&format!(
            "the column {header} was read as the demand, but may be money; set \
             terminals.columns.demand to {header} if it is the demand, or else to \"\""
        ));
    }
}

/// What an unused column looks like. [`Role::Earliest`] stands for any part of a window.
fn apparent_role(source: &Source, column: usize) -> Option<Role> {
    let (table, phrase) = (&source.table, &source.columns.phrases[column]);
    let header = &table.headers[column];
    let is_moment =
        |text: &str| matches!(time::parse(text, None), Some(Time::Clock(_) | Time::Dated(_)));
    let is_range = |text: &str| {
        is_moment(text)
            || range::parse(text).is_some_and(|ranges| {
                ranges[0].iter().any(|end| is_moment(end) || end.contains('h'))
            })
    };
    // Opening hours such as `Mo-Fr 8:00-12:00` count too.
    let is_window = |text: &str| {
        is_range(text) || text.split(' ').take(8).any(|word| word.contains(':') && is_range(word))
    };
    let is_duration = |text: &str| matches!(time::parse(text, None), Some(Time::Duration(_)));
    let matches =
        |role: Role| role.match_by_words(phrase).is_some() || role.match_by_name(header).is_some();
    let has_digits = table.values(column).take(100).any(|cell| fit::has_digit(&cell.text));
    let is_label = Role::Id.match_by_words(phrase).is_some()
        || phrase.has_any(&[Term::Id, Term::Name, Term::Kind]);
    let goods = [Term::Demand, Term::Load, Term::Weight, Term::Count, Term::Volume, Term::Amount];
    let has_goods = |text: &str| demand::is_quantity(text) && Phrase::new(text).has_any(&goods);

    if !has_digits {
        None
    } else if fit::mostly(table, column, is_window)
        && !(matches(Role::Service)
            && fit::mostly(table, column, |text| fit::is_value(Role::Service, text)))
    {
        Some(Role::Earliest)
    } else if is_label {
        None
    } else if phrase.has_any(&[Term::Window])
        || header
            .has_word("earliest latest ready due deadline open opens opening close closes closing")
        || matches(Role::Earliest)
        || matches(Role::Latest)
    {
        Some(Role::Earliest)
    } else if phrase.has_any(&[Term::Service, Term::Duration])
        || matches(Role::Service)
        || (header.unit == Some(TimeUnit::Minutes) && header.text.to_lowercase().contains("min"))
        || (header.unit.is_some() && header.has_word("sec seconds"))
        || (phrase.has_any(&[Term::UnitOfTime])
            && (phrase.has_any(&[Term::Time]) || role::satisfies(phrase, &[Term::UnitOfTime], &[])))
        || fit::mostly(table, column, is_duration)
    {
        (!phrase.has_any(&[Term::Money])).then_some(Role::Service)
    } else {
        let is_delivery =
            phrase.has_only(&[Term::Delivery]) && fit::mostly(table, column, demand::is_quantity);
        (phrase.has_any(&goods) || is_delivery || fit::mostly(table, column, has_goods))
            .then_some(Role::Demand)
    }
}

fn unused_warning(source: &Source, column: usize, role: Role) -> String {
    let (table, header) = (&source.table, &source.table.headers[column]);
    let (what, keys) = match role {
        Role::Demand if demand::is_money(table, column) || demand::may_be_money(table, column) => {
            return format!(
                "the column {header} looks like money, so it is not the demand; to confirm the \
                 demand, set terminals.columns.demand to its column, or to \"\" for none"
            );
        }
        Role::Demand => ("a demand", "demand"),
        Role::Service => ("a service time", "service"),
        _ => ("part of a time window", "earliest, terminals.columns.latest or both"),
    };
    let is_readable = |text: &str| {
        fit::is_value(role, text)
            || (role == Role::Earliest
                && (time::could_be_time(text) || range::parse(text).is_some()))
    };
    let unreadable = table
        .rows
        .iter()
        .find(|row| row.value(column).is_some_and(|cell| !is_readable(&cell.text)));
    let reason = match (source.header(role).filter(|_| role != Role::Earliest), unreadable) {
        (Some(chosen), _) => format!(", as {chosen} was preferred"),
        (_, Some(row)) => {
            format!(
                ", and {} has \"{}\", which needs correcting",
                table.row_name(row),
                excerpt(row.text(column))
            )
        }
        _ => String::new(),
    };
    format!(
        "the column {header} looks like {what} but is not used{reason}; to use it, set terminals.columns.{keys} to {header}"
    )
}

/// Shows the depots, and the first customer as it was read.
pub(super) fn terminals(
    selection: &Selection,
    depot_reason: &str,
    units: Units,
    progress: &dyn Progress,
) {
    let (depots, customers): (Vec<&Terminal>, Vec<_>) =
        selection.terminals.iter().partition(|terminal| terminal.is_depot);
    let ids = abridged(depots.iter().map(|depot| excerpt(&depot.id)), ", ");
    progress.note(&format!(
        "{}: {ids} ({depot_reason})",
        if depots.len() == 1 { "depot" } else { "depots" }
    ));
    if let Some(origin) = &selection.time_origin {
        progress.note(&format!("times count from {origin}"));
    }
    if let Some(customer) = customers.first() {
        progress.note(&format!("first customer, as read: {}", describe(customer, units)));
    }
}

/// Such as `p: 8:00 to 12:00, service 10 min, demand 120`.
fn describe(terminal: &Terminal, units: Units) -> String {
    // From this many seconds on, a time is a Unix timestamp and not a time of day.
    const UNIX_TIME: f64 = 1e9;
    let clock = |ticks| match units.clock(ticks) {
        text if units == Units::Native => text,
        _ if units.value(DURATION, ticks) >= UNIX_TIME => units.value(DURATION, ticks).to_string(),
        text => {
            let text = text.strip_suffix(":00").unwrap_or(&text);
            text.strip_prefix('0').unwrap_or(text).to_owned()
        }
    };
    let window = match (terminal.window.earliest.map(clock), terminal.window.latest.map(clock)) {
        (Some(earliest), Some(latest)) => format!("{earliest} to {latest}"),
        (Some(earliest), None) => format!("from {earliest}"),
        (None, Some(latest)) => format!("until {latest}"),
        (None, None) => "no window".to_owned(),
    };
    let service = match units.value(DURATION, terminal.window.service) {
        0.0 => "no service time".to_owned(),
        ticks if units == Units::Native => format!("service {ticks}"),
        seconds if seconds % 60.0 == 0.0 => format!("service {} min", seconds / 60.0),
        seconds => format!("service {seconds} s"),
    };
    let demand =
        terminal.demand.map_or("no demand".to_owned(), |demand| format!("demand {demand}"));
    format!("{}: {window}, {service}, {demand}", excerpt(&terminal.id))
}
