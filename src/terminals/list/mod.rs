//! Reads a list of terminals. Its headers say which column has which role.

mod columns;
mod role;
mod rows;
#[cfg(test)]
mod tests;
mod timeline;
mod values;
mod vroom;

use std::path::Path;

use super::{Selection, assign_roles};
use crate::{
    Config, Error, Progress, Result,
    config::MAX_TERMINALS,
    table::{self, Document, Schema},
    text,
    units::Units,
};
use columns::Columns;
use role::{Match, Role};

/// The list's terminals, not yet snapped.
pub(super) fn read(
    path: &Path,
    config: &Config,
    units: Units,
    progress: &dyn Progress,
) -> Result<Selection> {
    let bytes = text::read_at_most(path, table::MAX_FILE_MIB)?;
    parse(bytes, config, units, progress).map_err(|error| error.context(path.display()))
}

fn parse(
    bytes: Vec<u8>,
    config: &Config,
    units: Units,
    progress: &dyn Progress,
) -> Result<Selection> {
    let is_header = &|headers: &[_]| role::names_position(headers, &config.terminals.columns);
    let schema = Schema { items: "terminals", max_rows: MAX_TERMINALS, is_header };
    let mut table = match table::parse(bytes, &schema, progress)? {
        Document::Json(problem) => vroom::read(&problem, &schema, progress)?,
        tables => tables.into_table(progress)?,
    };
    let names_id = |header| Role::Id.matches(header).is_some_and(|found| found <= Match::Usual);
    if table.has_format_ids && table.headers[1..].iter().any(names_id) {
        table.remove_column(0);
    }
    let columns = Columns::choose(&table, config)?;
    table.remove_totals(|row| columns.has_valid_position(row), progress);
    if table.rows.is_empty() {
        return Err(Error::input("it lists no terminals; add a row for each"));
    }
    columns.report(&table, config, progress);
    let (mut selection, services) = rows::read(&table, &columns, config, units, progress)?;
    assign_roles(&mut selection.terminals, &services, config, units)?;
    Ok(selection)
}
