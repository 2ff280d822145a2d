//! Chooses the columns that say where terminals are.

use super::{Columns, POINT, ambiguous, fit};
use crate::{
    Result,
    network::InputLocation,
    table::{
        Cell, Row, Table,
        values::{coordinate, number},
    },
    terminals::list::{
        Context,
        role::{self, Role},
        vocabulary::Term,
    },
};

impl Columns {
    /// False for a row of totals, even one that sums the coordinates.
    pub(super) fn has_valid_position(&self, row: &Row) -> bool {
        let has_point = match POINT.map(|role| self.value(row, role)) {
            [Some(cell), _] if self.of(Role::Lat) == self.of(Role::Lon) => {
                coordinate::split_pair(&cell.text).is_some()
            }
            [Some(lat), Some(lon)] => coordinate::point(&lat.text, &lon.text).is_ok(),
            _ => false,
        };
        has_point || self.value(row, Role::Node).is_some_and(|cell| number::is_number(&cell.text))
    }

    /// Returns whether the table has a node, or both coordinates.
    pub(super) fn choose_position(&mut self, table: &Table, context: &Context) -> Result<bool> {
        self.recognise(table, Role::Node, false)?;
        let node = self.of(Role::Node);
        let labels = node.filter(|&column| {
            !self.named.contains(&Role::Node) && fit::are_labels(table, column, context)
        });
        let needs_points = labels.is_some()
            || node.is_none_or(|column| table.values(column).count() < table.rows.len());
        POINT.into_iter().try_for_each(|role| self.recognise(table, role, needs_points))?;
        if POINT.iter().any(|&role| self.of(role).is_none()) {
            self.set(POINT, None);
        }
        if needs_points && self.are_open(POINT) {
            let has_points = |&column: &usize| {
                role::names_point(&self.phrases[column]) && fit::are_points(table, column)
            };
            let found: Vec<usize> = self.free().filter(has_points).collect();
            if let [first, second, ..] = found[..] {
                return Err(ambiguous(table, [first, second], Role::Lat));
            }
            self.set(POINT, found.first().copied());
            self.has_match_by_words |= !found.is_empty();
        }
        let Some(lat) = self.of(Role::Lat) else { return Ok(node.is_some()) };
        self.is_lon_first =
            self.of(Role::Lon) == Some(lat) && self.has_lon_first(table, lat, context);
        if let Some(column) = labels {
            context.progress.note(&format!(
                "the column {} does not hold nodes of this network, so the coordinates are used",
                table.headers[column]
            ));
            (self.roles[Role::Node as usize], self.node_labels) = (None, labels);
        }
        Ok(true)
    }

    /// The header decides the order in a column of points. Without one there, the network does.
    fn has_lon_first(&self, table: &Table, column: usize, context: &Context) -> bool {
        let phrase = &self.phrases[column];
        let indexes =
            phrase.find(&[Term::Longitude, Term::X]).zip(phrase.find(&[Term::Latitude, Term::Y]));
        let is_wkt = |cell: &&Cell| cell.text.to_ascii_uppercase().contains("POINT");
        let pairs = table.values(column).take(20).take_while(|cell| !is_wkt(cell));
        let mut pairs = pairs.filter_map(|cell| coordinate::split_pair(&cell.text));
        let is_on_network = |lat, lon| {
            coordinate::point(lat, lon)
                .is_ok_and(|point| (context.is_on_network)(InputLocation::Point(point)))
        };
        match indexes {
            Some((lon, lat)) => lon < lat && pairs.next().is_some(),
            None => {
                !pairs.clone().any(|(a, b)| is_on_network(a, b))
                    && pairs.any(|(a, b)| is_on_network(b, a))
            }
        }
    }
}
