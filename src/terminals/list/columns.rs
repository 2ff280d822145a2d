//! Decides which column has which role.

use rustc_hash::FxHashSet;

use super::{
    Context, demand, fit,
    role::{self, Match, Role},
    vocabulary::{Phrase, Term},
};
use crate::{
    Error, Result,
    config::WindowMode,
    network::InputLocation,
    table::{
        Cell, Header, Row, Table, split_words,
        values::{coordinate, number},
    },
    text::{excerpt, nearest},
};

const POINT: [Role; 2] = [Role::Lat, Role::Lon];
const WINDOW: [Role; 2] = [Role::Earliest, Role::Latest];

pub(super) struct Columns {
    /// For each role, the index of its column. One column may hold a point, or a window.
    roles: [Option<usize>; Role::ALL.len()],
    /// For each column, the meaning of its header.
    pub phrases: Vec<Phrase>,
    /// Whether the column of points has the longitude first.
    pub is_lon_first: bool,
    /// The column of customers' ids, if they repeat and order numbers replace them.
    pub repeated_ids: Option<usize>,
    /// The roles that `terminals.columns` decides.
    named: Vec<Role>,
    /// A column called `node` that holds only labels.
    node_labels: Option<usize>,
    /// Whether a header that is not a standard name has a role.
    has_match_by_words: bool,
}

impl Columns {
    /// Also removes the table's totals, which must not count when values are checked.
    pub fn choose(table: &mut Table, lists_depots: bool, context: &Context) -> Result<Self> {
        let mut columns = Self::new(table, context);
        let has_only_header = table.rows.is_empty()
            && role::is_header(&table.headers, &context.config.terminals.columns);
        if !columns.choose_position(table, context)? && !has_only_header {
            return Err(no_position(&table.headers));
        }
        table.remove_totals(|row| columns.has_valid_position(row), context.progress);
        if table.rows.is_empty() {
            return Err(Error::input("it lists no terminals; add a row for each"));
        }
        for (role, name) in named_roles(context) {
            // The setting may add a unit to the header.
            if let Some(column) = columns.of(role).filter(|_| columns.named.contains(&role))
                && !table.headers[column].is_called(name)
            {
                table.headers[column] = Header::new(name);
            }
        }
        match context.config.time_windows.mode {
            WindowMode::File => columns.choose_window(table)?,
            _ => columns.set(WINDOW, None),
        }
        for role in [Role::IsDepot, Role::Service, Role::Demand] {
            columns.recognise(table, role, true)?;
        }
        columns.choose_id(table, context)?;
        if lists_depots && columns.are_open([Role::Id; 2]) {
            let labels = [Term::Depot, Term::Id, Term::Name, Term::Customer];
            let is_label = |&column: &usize| {
                columns.phrases[column].has_only(&labels) && fit::are_unique(table, column)
            };
            let label = columns.unused(table).find(is_label);
            columns.roles[Role::Id as usize] = label;
        }
        Ok(columns)
    }

    /// Whether any columns of the table could say where terminals are.
    pub fn has_position_in(table: &Table, context: &Context) -> bool {
        let context = Context { progress: &crate::Silent, ..*context };
        Self::new(table, &context).choose_position(table, &context).unwrap_or(true)
    }

    /// With only the roles that the settings name.
    fn new(table: &Table, context: &Context) -> Self {
        let (mut roles, mut named) = ([None; _], Vec::new());
        for (role, name) in named_roles(context).filter(|(_, name)| has_named(table, name)) {
            roles[role as usize] = find_named(table, name);
            named.push(role);
        }
        Self {
            roles,
            phrases: table.headers.iter().map(|header| Phrase::new(&header.text)).collect(),
            is_lon_first: false,
            repeated_ids: None,
            named,
            node_labels: None,
            has_match_by_words: false,
        }
    }

    pub fn of(&self, role: Role) -> Option<usize> {
        self.roles[role as usize]
    }

    /// A row's cell for a role, unless the list has no such column or the value is missing.
    pub fn value<'a>(&self, row: &'a Row, role: Role) -> Option<&'a Cell> {
        row.value(self.of(role)?)
    }

    /// The columns without a role, except empty ones without a header and a leading row counter.
    pub fn unused<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = usize> {
        self.free().filter(|&column| {
            !table.headers[column].text.is_empty()
                || !(table.values(column).next().is_none() || (column == 0 && counts_rows(table)))
        })
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.phrases.len()).filter(|&column| !self.roles.contains(&Some(column)))
    }

    fn set(&mut self, roles: [Role; 2], column: Option<usize>) {
        roles.into_iter().for_each(|role| self.roles[role as usize] = column);
    }

    fn are_open(&self, roles: [Role; 2]) -> bool {
        roles.iter().all(|&role| self.of(role).is_none() && !self.named.contains(&role))
    }

    /// False for a row of totals, even one that sums the coordinates.
    fn has_valid_position(&self, row: &Row) -> bool {
        let has_point = match POINT.map(|role| self.value(row, role)) {
            [Some(cell), _] if self.of(Role::Lat) == self.of(Role::Lon) => {
                coordinate::split_pair(&cell.text).is_some()
            }
            [Some(lat), Some(lon)] => coordinate::point(&lat.text, &lon.text).is_ok(),
            _ => false,
        };
        has_point || self.value(row, Role::Node).is_some_and(|cell| number::is_number(&cell.text))
    }

    /// The columns that could have a role, the most certain first.
    fn candidates(&self, table: &Table, role: Role, by_words: bool) -> Vec<(Match, usize)> {
        let rank = |column: usize| {
            let (header, phrase) = (&table.headers[column], &self.phrases[column]);
            let by_name =
                role.match_by_name(header).and_then(|m| fit::rank(table, column, role, m));
            by_name.or_else(|| {
                let found = role.match_by_words(phrase).filter(|_| by_words);
                found.filter(|_| fit::all_values(table, column, role, phrase))
            })
        };
        // A column such as `LatLng` is a candidate for both coordinates.
        let lat = self.of(Role::Lat).filter(|_| role == Role::Lon);
        let columns = self.free().chain(lat);
        let mut found: Vec<_> =
            columns.filter_map(|column| Some((rank(column)?, column))).collect();
        found.retain(|&(_, column)| role != Role::Demand || !demand::is_money(table, column));
        found.sort();
        found
    }

    /// Gives a role to the column whose header names it most certainly.
    fn recognise(&mut self, table: &Table, role: Role, by_words: bool) -> Result<()> {
        if self.named.contains(&role) {
            return Ok(());
        }
        let found = self.candidates(table, role, by_words);
        let Some(&(best, column)) = found.first() else { return Ok(()) };
        let differs = |other| table.rows.iter().any(|row| row.text(column) != row.text(other));
        let rival = found.iter().find(|&&(rank, other)| rank == best && differs(other));
        match (rival, role, best) {
            (None, ..)
            | (_, Role::Demand, _)
            | (_, Role::Id, Match::Usual | Match::Vague | Match::Words(_)) => {}
            // The list can do without this role, and the unused columns get warnings.
            (_, _, Match::Words(_)) if !POINT.contains(&role) => return Ok(()),
            (Some(&(_, other)), ..) => return Err(ambiguous(table, [column, other], role)),
        }
        self.roles[role as usize] = Some(column);
        self.has_match_by_words |= matches!(best, Match::Words(_));
        Ok(())
    }

    /// Returns whether the table has a node, or both coordinates.
    fn choose_position(&mut self, table: &Table, context: &Context) -> Result<bool> {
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

    fn choose_window(&mut self, table: &Table) -> Result<()> {
        WINDOW.into_iter().try_for_each(|role| self.recognise(table, role, true))?;
        // In `Da, A` the A means "to", but in `tw_a, tw_b` it is the start.
        let ends_with_a = |&column: &usize| {
            split_words(&table.headers[column].text).last().is_some_and(|word| word == "a")
        };
        if self.of(Role::Earliest).is_none() && !self.named.contains(&Role::Latest) {
            self.roles[Role::Latest as usize].take_if(|column| ends_with_a(column));
        }
        if self.are_open(WINDOW) {
            let has_ranges = |&column: &usize| {
                let phrase = &self.phrases[column];
                role::names_range(phrase) && fit::are_ranges(table, column, phrase)
            };
            if let [only] = self.free().filter(has_ranges).collect::<Vec<_>>()[..] {
                self.set(WINDOW, Some(only));
                self.has_match_by_words = true;
            }
        }
        Ok(())
    }

    fn choose_id(&mut self, table: &Table, context: &Context) -> Result<()> {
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

    /// A row's id, unless rows are numbered.
    pub fn id<'a>(&self, row: &'a Row) -> Option<&'a str> {
        Some(id_text(row, self.of(Role::Id)?, self.repeated_ids))
    }
}

/// A row without an order number, such as the depot's, keeps the id in `fallback`.
fn id_text(row: &Row, column: usize, fallback: Option<usize>) -> &str {
    row.text(fallback.filter(|_| row.value(column).is_none()).unwrap_or(column))
}

fn named_roles<'a>(context: &Context<'a>) -> impl Iterator<Item = (Role, &'a String)> {
    let named = &context.config.terminals.columns;
    Role::ALL.into_iter().filter_map(|role| Some((role, named.get(role.key())?)))
}

/// The column with a header, which `name` may extend by a unit in brackets.
fn find_named(table: &Table, name: &str) -> Option<usize> {
    let find = |is_it: &dyn Fn(&Header) -> bool| table.headers.iter().position(is_it);
    let named = Header::new(name);
    let stem = name.rsplit_once('(').filter(|_| named.unit.is_some() || named.is_hhmm());
    (find(&|header| !name.is_empty() && header.text == name))
        .or_else(|| find(&|header| !name.is_empty() && header.is_called(name)))
        .or_else(|| find(&|header| stem.is_some_and(|(stem, _)| header.is_called(stem))))
}

/// Whether a value of `terminals.columns` applies to a table. The empty one means no column.
pub(super) fn has_named(table: &Table, name: &str) -> bool {
    name.is_empty() || find_named(table, name).is_some()
}

/// Whether the first column holds the row numbers that R and pandas write.
fn counts_rows(table: &Table) -> bool {
    table.values(0).all(|cell| cell.text.parse::<u32>().is_ok())
}

pub(super) fn not_found(table: &Table, key: &str, name: &str) -> Error {
    let advice = match nearest(name, table.headers.iter().map(|header| header.text.as_str())) {
        Some(guess) => format!("did you mean \"{}\"?", excerpt(guess)),
        None => format!("it has {}", quoted(&table.headers)),
    };
    let name = excerpt(name);
    Error::usage(format!("it has no column \"{name}\" for terminals.columns.{key}; {advice}"))
}

fn ambiguous(table: &Table, columns: [usize; 2], role: Role) -> Error {
    let ([first, second], key) = (columns.map(|column| &table.headers[column]), role.key());
    let also = if role == Role::Lat { " and terminals.columns.lon" } else { "" };
    Error::input(format!(
        "the columns {first} and {second} could both be {key}; rename one, or choose with \
         terminals.columns.{key}{also}"
    ))
}

fn no_position(headers: &[Header]) -> Error {
    if headers.is_empty() {
        return Error::input("it is empty; a list has a header and a row for each terminal");
    }
    Error::input(format!(
        "no column says where the terminals are: a list needs the columns lat and lon, or node, \
         but has {}. Add a header row, or name its columns in terminals.columns.lat and \
         terminals.columns.lon. Addresses must be geocoded first",
        quoted(headers)
    ))
}

fn quoted(headers: &[Header]) -> String {
    headers.iter().take(30).map(Header::to_string).collect::<Vec<_>>().join(", ")
}
