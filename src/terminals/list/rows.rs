//! From rows to terminals, with every bad row reported at once.

use std::collections::hash_map::Entry;

use geo::Point;
use rustc_hash::FxHashMap;

use super::{
    columns::{self, Columns},
    role::{Match, Role},
    values::Values,
};
use crate::{
    Config, Error, Progress, Result,
    graph::Window,
    table::{
        Row, Table,
        values::{coordinate, number},
    },
    terminals::{Selection, Terminal},
    text::{counted, excerpt, listing},
    units::Units,
};

/// The terminals, and the service time of each that gives one.
pub(super) fn read(
    table: &Table,
    columns: &Columns,
    config: &Config,
    units: Units,
    progress: &dyn Progress,
) -> Result<(Selection, Vec<Option<i64>>)> {
    let values = Values::new(table, columns, units, config.terminals.date_order)?;
    let (extras, extra_columns) = columns.extras(table).into_iter().unzip();
    let mut reader = Reader { table, columns, values, extras, first_rows: FxHashMap::default() };
    let (mut read, mut bad_rows) = (Vec::new(), Vec::new());
    for (row, number) in table.rows.iter().zip(1..) {
        let id = columns.of(Role::Id).map_or(format!("{number}"), |at| row.text(at).to_owned());
        match reader.terminal(row, &id) {
            Ok(terminal) => read.push(terminal),
            Err(faults) => bad_rows.push(reader.describe(row, &id, &faults)),
        }
    }
    if !bad_rows.is_empty() {
        let count = counted(bad_rows.len(), "row");
        return Err(Error::input(format!("{count} to correct:{}", listing(bad_rows))));
    }
    reader.values.warn_of_ambiguities(progress);
    let time_origin = reader.values.timeline.origin();
    if let Some(origin) = &time_origin {
        progress.note(&format!("times count from {origin}"));
    }
    let (terminals, services) = read.into_iter().unzip();
    Ok((Selection { terminals, extra_columns, time_origin, ..Selection::default() }, services))
}

struct Reader<'a> {
    table: &'a Table,
    columns: &'a Columns,
    values: Values<'a>,
    extras: Vec<usize>,
    first_rows: FxHashMap<String, &'a Row>,
}

/// What is wrong with one row.
#[derive(Default)]
struct Faults(Vec<String>);

impl Faults {
    fn keep<T: Default>(&mut self, outcome: Result<T, String>) -> T {
        outcome.map_err(|fault| self.0.push(fault)).unwrap_or_default()
    }
}

impl<'a> Reader<'a> {
    fn terminal(&mut self, row: &'a Row, id: &str) -> Result<(Terminal, Option<i64>), Faults> {
        let mut faults = Faults::default();
        faults.keep(self.claim(id, row));
        if let Some(fault) = &row.fault {
            faults.0.push(fault.clone());
            return Err(faults);
        }
        if !self.columns.has_position(row) {
            let what =
                if self.columns.of(Role::Lat).is_some() { "coordinates are" } else { "node is" };
            faults.0.push(format!("the {what} missing"));
        }
        let extra = |&column| Some(row.text(column).to_owned()).filter(|text| !text.is_empty());
        let terminal = Terminal {
            id: id.to_owned(),
            is_depot: faults.keep(self.is_depot(row)),
            point: faults.keep(self.point(row)),
            node: faults.keep(self.node(row)),
            window: self.window(row, &mut faults),
            demand: faults.keep(self.demand(row)),
            extras: self.extras.iter().map(extra).collect(),
        };
        let service = faults.keep(self.values.ticks(row, Role::Service));
        if faults.0.is_empty() { Ok((terminal, service)) } else { Err(faults) }
    }

    fn describe(&self, row: &Row, id: &str, Faults(faults): &Faults) -> String {
        let has_id = self.columns.of(Role::Id).is_some() && !id.is_empty();
        let id = if has_id { format!(", id {}", excerpt(id)) } else { String::new() };
        format!("{}{id}: {}", self.table.row_name(row), faults.join("; "))
    }

    fn claim(&mut self, id: &str, row: &'a Row) -> Result<(), String> {
        match self.first_rows.entry(id.to_owned()) {
            _ if id.is_empty() => Err("the id is missing".to_owned()),
            Entry::Occupied(first) => {
                Err(format!("the id repeats {}", self.table.row_name(first.get())))
            }
            Entry::Vacant(entry) => {
                entry.insert(row);
                Ok(())
            }
        }
    }

    fn is_depot(&self, row: &Row) -> Result<bool, String> {
        let header = self.columns.of(Role::IsDepot).map(|column| &self.table.headers[column]);
        // A column such as "Type" has any words for the others.
        let names_kinds = header.is_some_and(|header| {
            Role::IsDepot.matches(header) == Some(Match::Vague) && !header.has_word("depot")
        });
        let flag = self.values.read(row, Role::IsDepot, |cell| match names_kinds {
            true => Ok(cell.text.eq_ignore_ascii_case("depot")),
            false => columns::depot_flag(&cell.text).ok_or("is neither true nor false"),
        });
        flag.map(Option::unwrap_or_default)
    }

    fn point(&self, row: &Row) -> Result<Option<Point>, String> {
        if self.columns.of(Role::Lat) == self.columns.of(Role::Lon) {
            let point = self.values.read(row, Role::Lat, |cell| {
                let pair = coordinate::split_pair(&cell.text).ok_or("is not a point")?;
                Ok(coordinate::point(pair.0, pair.1))
            });
            return point?.transpose();
        }
        match (self.columns.value(row, Role::Lat), self.columns.value(row, Role::Lon)) {
            (Some(lat), Some(lon)) => coordinate::point(&lat.text, &lon.text).map(Some),
            (None, Some(_)) => Err("lat is missing".to_owned()),
            (Some(_), None) => Err("lon is missing".to_owned()),
            (None, None) => Ok(None),
        }
    }

    fn node(&self, row: &Row) -> Result<Option<i64>, String> {
        self.values
            .read(row, Role::Node, |cell| number::integer(cell, self.values.style(Role::Node)))
    }

    fn window(&self, row: &'a Row, faults: &mut Faults) -> Window {
        let earliest = faults.keep(self.values.ticks(row, Role::Earliest));
        let latest = faults.keep(self.values.ticks(row, Role::Latest));
        if earliest.zip(latest).is_some_and(|(earliest, latest)| latest < earliest) {
            let text = |role| self.columns.value(row, role).map_or("", |cell| &cell.text);
            let (opens, closes) = (excerpt(text(Role::Earliest)), excerpt(text(Role::Latest)));
            let is_clock = closes.contains(':') && !self.values.timeline.has_dates();
            let remedy = if is_clock { " (past midnight, write 26:00 for 2:00)" } else { "" };
            faults
                .0
                .push(format!("the window closes at {closes}, before it opens at {opens}{remedy}"));
        }
        Window { earliest, latest, service: 0 }
    }

    fn demand(&self, row: &Row) -> Result<Option<f64>, String> {
        self.values.read(row, Role::Demand, |cell| self.values.number(cell, Role::Demand))
    }
}
