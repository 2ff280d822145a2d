//! Collects the sheets of a workbook that fit the schema.

use std::iter;

use crate::{
    Error, Result,
    table::{
        Row, Schema, Table,
        limits::{self, Cause},
        schema::{HeaderRow, is_better_guess},
    },
};

pub(super) fn damaged(cause: impl Into<Cause>) -> Error {
    limits::damaged("spreadsheet", cause)
}

pub(super) struct Sheets<'a> {
    pub schema: &'a Schema<'a>,
    tables: Vec<Table>,
    /// The most likely header of the sheets that do not fit.
    guess: Row,
    /// Of all tables together.
    cell_count: usize,
    /// Of all rows that were read.
    text_bytes: usize,
}

impl<'a> Sheets<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self { schema, tables: Vec::new(), guess: Row::default(), cell_count: 0, text_bytes: 0 }
    }

    pub fn add(&mut self, name: &str, rows: impl Iterator<Item = Result<Row>>) -> Result<()> {
        // Rows that are skipped count too, as a small file can repeat a long text in each of them.
        let mut rows = rows.map(|row| {
            let row = row?;
            self.text_bytes += row.texts().map(str::len).sum::<usize>();
            limits::TEXT_BYTES.check(self.text_bytes).map(|()| row)
        });
        match self.schema.find_header(&mut rows)? {
            HeaderRow::Found(header) => {
                // Cells to the right of the last header are notes in the margin.
                let without_notes = |mut row: Row| {
                    row.cells.truncate(header.cells.len());
                    Row::new(row.number, row.cells)
                };
                let rows = rows.map(|row| row.map(without_notes));
                let table = Table::below(&header, rows, "row", self.schema)?;
                self.cell_count += (table.rows.len() + 1) * table.headers.len();
                self.tables.push(Table { sheet: Some(name.to_owned()), ..table });
            }
            HeaderRow::Guessed(row) if is_better_guess(&row, &self.guess) => self.guess = row,
            HeaderRow::Guessed(_) => {}
        }
        limits::CELLS.check(self.cell_count)
    }

    pub fn into_tables(mut self) -> Result<Vec<Table>> {
        if self.tables.is_empty() {
            self.tables.push(Table::below(&self.guess, iter::empty(), "row", self.schema)?);
        }
        Ok(self.tables)
    }
}
