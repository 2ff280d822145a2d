//! Chooses the column of ids.

use rustc_hash::FxHashSet;

use super::{Columns, counts_rows, fit};
use crate::{
    Result,
    table::{Row, Table},
    terminals::list::{Context, role::Role, vocabulary::Term},
};

impl Columns {
    pub(super) fn choose_id(&mut self, table: &Table, context: &Context) -> Result<()> {
        if self.named.contains(&Role::Id) {
            return Ok(());
        }
        // In a list with only standard names, a column such as `Customer` is not the id. Release
        // 0.1.0 numbers the rows of such a list, and programs rely on those ids.
        self.recognise(table, Role::Id, self.has_match_by_words || self.node_labels.is_some())?;
        let Some(id) = self.of(Role::Id) else {
            let row_names = (table.headers[0].text.is_empty() && !counts_rows(table)).then_some(0);
            let mut labels = row_names.into_iter().chain(self.node_labels);
            self.roles[Role::Id as usize] = labels.find(|&column| fit::are_unique(table, column));
            return Ok(());
        };
        let is_unique = |column: usize| {
            let mut seen = FxHashSet::default();
            table.rows.iter().all(|row| seen.insert(id_text(row, column, Some(id))))
        };
        let is_order_number = |&column: &usize| {
            let phrase = &self.phrases[column];
            Role::Id.match_by_words(phrase).is_some()
                && phrase.has_any(&[Term::Order, Term::Delivery])
                && is_unique(column)
        };
        let orders = self.free().find(is_order_number);
        if let Some(orders) = orders.filter(|_| !is_unique(id)) {
            let (repeated, unique) = (&table.headers[id], &table.headers[orders]);
            context.progress.note(&format!("{repeated} repeats, so the ids are from {unique}"));
            (self.roles[Role::Id as usize], self.repeated_ids) = (Some(orders), Some(id));
        }
        Ok(())
    }

    /// In a table of depots, a column such as `Warehouse` or `Name` can be the id.
    pub(super) fn find_depot_labels(&self, table: &Table) -> Option<usize> {
        let labels = [Term::Depot, Term::Id, Term::Name, Term::Customer];
        self.unused(table).find(|&column| {
            self.phrases[column].has_only(&labels) && fit::are_unique(table, column)
        })
    }

    /// A row's id, unless rows are numbered.
    pub fn id<'a>(&self, row: &'a Row) -> Option<&'a str> {
        Some(id_text(row, self.of(Role::Id)?, self.repeated_ids))
    }
}

/// A row without an order number, such as the depot's, keeps the id in `fallback`.
fn id_text(row: &Row, column: usize, fallback: Option<usize>) -> &str {
    row.text(fallback.filter(|_| row.value(column).is_none()).unwrap_or(column))
}
