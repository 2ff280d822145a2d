//! Lists of pairs, which have the columns `from` and `to` in any format of a terminal list.

use std::{
    fmt::{self, Display},
    path::Path,
    str::FromStr,
};

use super::{
    coordinate, formats, limits,
    number::{self, Style},
    table::{Cell, Named, Row, Table},
};
use crate::{
    Error, Progress, Result,
    network::InputLocation,
    text::{self, counted, excerpt, listing},
};

/// Where a path starts or ends.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct End {
    /// What the output calls it: a node's number, or the coordinates as they were written.
    pub name: String,
    pub location: InputLocation,
}

/// Two ends whose front is asked for.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pair {
    pub from: End,
    pub to: End,
    /// What a message about the pair starts with, such as `pairs.csv: line 7: `.
    pub place: String,
}

impl FromStr for End {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let cell = Cell::text(text);
        if let Some((lat, lon)) = coordinate::split_pair(&cell.text) {
            let location = InputLocation::Point(coordinate::point(lat, lon)?);
            return Ok(Self { name: cell.text.into(), location });
        }
        if cell.text.ends_with(',') {
            return Err("write lat,lon without a space, or in quotes".to_owned());
        }
        let node = number::node(&cell, || number::parse(&cell, Style::Unknown)).map_err(|_| {
            format!(
                "\"{}\" is neither lat,lon nor a node's number in plain digits",
                excerpt(&cell.text)
            )
        })?;
        Ok(Self { name: node.to_string(), location: InputLocation::Node(node) })
    }
}

impl Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}from {} to {}", self.place, excerpt(&self.from.name), excerpt(&self.to.name))
    }
}

pub(crate) fn read_pairs(path: &Path, progress: &dyn Progress) -> Result<Vec<Pair>> {
    let bytes = text::read_at_most(path, limits::MAX_FILE_MIB)?;
    parse(bytes, path, progress).map_err(|error| error.context(path.display()))
}

fn parse(bytes: Vec<u8>, path: &Path, progress: &dyn Progress) -> Result<Vec<Pair>> {
    let mut table = formats::read(bytes, &header_with_from(), progress)?;
    let (from, to) = (column(&table, "from")?, column(&table, "to")?);
    if table.rows.is_empty() {
        return Err(Error::input("it lists no pairs; add a row for each"));
    }
    table.drop_footer(|row| row.value(from).and(row.value(to)).is_some(), progress)?;
    let pair = |row: &Row| {
        let end = |column, header| match row.value(column) {
            Some(cell) => cell.text.parse(),
            None => Err(format!("\"{header}\" is empty; give lat,lon or a node's number")),
        };
        let place = format!("{}: {}: ", path.display(), table.place(row));
        row.fault.clone().map_or(Ok(()), Err)?;
        Ok(Pair { from: end(from, "from")?, to: end(to, "to")?, place })
    };
    let (mut pairs, mut faults) = (Vec::new(), Vec::new());
    for row in &table.rows {
        match pair(row) as Result<Pair, String> {
            Ok(pair) => pairs.push(pair),
            Err(fault) => faults.push(format!("{}: {fault}", table.place(row))),
        }
    }
    if !faults.is_empty() {
        let count = counted(faults.len(), "pair");
        return Err(Error::input(format!("cannot read {count}:{}", listing(faults))));
    }
    Ok(pairs)
}

/// Makes the reader take the row that has `from` for the header, and no other.
fn header_with_from() -> Named {
    [("node", "from"), ("lat", "")].map(|(role, header)| (role.into(), header.into())).into()
}

fn column(table: &Table, name: &str) -> Result<usize> {
    let mut called = (0..table.headers.len()).filter(|&at| table.headers[at].is_called(name));
    match (called.next(), called.next()) {
        (Some(column), None) => Ok(column),
        (Some(_), Some(_)) => Err(Error::input(format!("two columns are called {name}; keep one"))),
        (None, _) => Err(Error::input(format!(
            "no column is called {name}; a list of pairs starts with the header from,to"
        ))),
    }
}
