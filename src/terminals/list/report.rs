//! Tells the user how the list was understood.

use super::{role::Role, source::Source, times};
use crate::{
    Progress,
    terminals::{Selection, Terminal},
    text::{abridged, excerpt},
    units::{DURATION, Units},
};

pub(super) fn columns(source: &Source, progress: &dyn Progress) {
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
