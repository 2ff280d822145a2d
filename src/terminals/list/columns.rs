//! Which column is taken for what.

use rustc_hash::FxHashSet;

use super::role::{Match, Role};
use crate::{
    Config, Error, Progress, Result,
    config::WindowMode,
    table::{
        Cell, Header, Row, Table,
        values::{
            coordinate, number,
            time::{self, Time},
        },
    },
    text::{excerpt, nearest},
};

/// The columns of `terminals.parquet` itself.
const RESERVED: &str = "index id is_depot lat lon snapped_lat snapped_lon snap_distance_m node \
                        earliest latest service earliest_s latest_s service_s demand geometry";

const WINDOW_WORDS: &str = "window windows tw earliest latest ready due deadline open opens \
                            opening close closes closing slot service zeitfenster";

/// For each role, the index of its column.
pub(super) struct Columns([Option<usize>; Role::ALL.len()]);

impl Columns {
    pub fn choose(table: &Table, config: &Config) -> Result<Self> {
        let mut columns = Self(Default::default());
        let named = |role: Role| config.terminals.columns.get(role.key());
        for role in Role::ALL {
            if let Some(name) = named(role).filter(|name| !name.is_empty()) {
                columns.0[role as usize] = Some(find_named(&table.headers, role, name)?);
            }
        }
        let taken = columns.0;
        let reads_windows = config.time_windows.mode == WindowMode::File;
        for role in Role::ALL.into_iter().filter(|&role| named(role).is_none()) {
            if reads_windows || !matches!(role, Role::Earliest | Role::Latest) {
                columns.0[role as usize] = recognise(table, role, &taken)?;
            }
        }
        if !reads_windows {
            columns.forget([Role::Earliest, Role::Latest]);
        }
        if columns.of(Role::Lat).is_none() || columns.of(Role::Lon).is_none() {
            columns.forget([Role::Lat, Role::Lon]);
            columns.of(Role::Node).ok_or_else(|| no_position(&table.headers))?;
        }
        if named(Role::Id).is_none() && columns.of(Role::Id).is_none() && has_row_names(table) {
            columns.0[Role::Id as usize] = Some(0);
        }
        Ok(columns)
    }

    fn forget(&mut self, roles: [Role; 2]) {
        roles.into_iter().for_each(|role| self.0[role as usize] = None);
    }

    pub fn of(&self, role: Role) -> Option<usize> {
        self.0[role as usize]
    }

    /// A row's cell for a role, unless the list has no such column or the value is missing.
    pub fn value<'a>(&self, row: &'a Row, role: Role) -> Option<&'a Cell> {
        row.value(self.of(role)?)
    }

    pub fn has_position(&self, row: &Row) -> bool {
        [Role::Lat, Role::Lon, Role::Node].iter().any(|&role| self.value(row, role).is_some())
    }

    /// False for a row of totals, even one that sums the coordinates.
    pub fn has_valid_position(&self, row: &Row) -> bool {
        match (self.value(row, Role::Lat), self.value(row, Role::Lon)) {
            (Some(lat), Some(lon)) if lat != lon => coordinate::point(&lat.text, &lon.text).is_ok(),
            _ => self.has_position(row),
        }
    }

    /// The columns without a role, but for empty ones with no header and a leading row counter.
    fn unused<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = (usize, &'a Header)> {
        table.headers.iter().enumerate().filter(|&(column, header)| {
            let is_filler = header.text.is_empty()
                && (table.values(column).next().is_none() || (column == 0 && counts_rows(table)));
            !self.0.contains(&Some(column)) && !is_filler
        })
    }

    /// The columns that are kept as text, each with a name that no other column has.
    pub fn extras(&self, table: &Table) -> Vec<(usize, String)> {
        let mut taken: FxHashSet<String> = RESERVED.split_whitespace().map(Into::into).collect();
        let named = self.unused(table).map(|(column, header)| {
            let stem = if header.text.is_empty() { "column" } else { &header.text };
            let mut name = stem.to_owned();
            let mut copies = 1;
            while !taken.insert(name.to_lowercase()) {
                copies += 1;
                name = format!("{stem}_{copies}");
            }
            (column, name)
        });
        named.collect()
    }

    /// Says which column was taken for what, and warns of those that may have been meant.
    pub fn report(&self, table: &Table, config: &Config, progress: &dyn Progress) {
        let taken = Role::ALL.into_iter().filter_map(|role| {
            let header = &table.headers[self.of(role)?];
            let is_time = matches!(role, Role::Earliest | Role::Latest | Role::Service);
            let unit = header.unit.filter(|_| is_time).map(|unit| format!(" in {}", unit.name()));
            Some(format!(
                "{} = \"{}\"{}",
                role.key(),
                excerpt(&header.text),
                unit.unwrap_or_default()
            ))
        });
        let numbered = self.of(Role::Id).is_none().then(|| {
            "rows numbered from 1 (terminals.columns.id takes ids from a column)".to_owned()
        });
        progress
            .note(&format!("columns: {}", taken.chain(numbered).collect::<Vec<_>>().join(", ")));

        let named = &config.terminals.columns;
        let is_settled = [Role::Earliest, Role::Latest].iter().all(|r| named.contains_key(r.key()));
        if config.time_windows.mode != WindowMode::File || is_settled {
            return;
        }
        for (_, header) in self.unused(table).filter(|&(at, _)| looks_like_window(table, at)) {
            progress.warn(&format!(
                "the column \"{}\" looks like part of a time window but was not used; to use it, \
                 name it as earliest, latest or service under [terminals.columns]",
                excerpt(&header.text)
            ));
        }
    }
}

fn find_named(headers: &[Header], role: Role, name: &str) -> Result<usize> {
    let exact = headers.iter().position(|header| header.text == name);
    exact.or_else(|| headers.iter().position(|header| header.is_called(name))).ok_or_else(|| {
        let advice = match nearest(name, headers.iter().map(|header| header.text.as_str())) {
            Some(guess) => format!("did you mean \"{}\"?", excerpt(guess)),
            None => format!("it has {}", quoted(headers.iter())),
        };
        let (key, name) = (role.key(), excerpt(name));
        Error::usage(format!("it has no column \"{name}\" for terminals.columns.{key}; {advice}"))
    })
}

/// The one column whose header names the role most surely.
fn recognise(table: &Table, role: Role, taken: &[Option<usize>]) -> Result<Option<usize>> {
    let free = table.headers.iter().enumerate().filter(|(at, _)| !taken.contains(&Some(*at)));
    let mut found: Vec<(Match, usize)> =
        free.filter_map(|(column, header)| Some((role.matches(header)?, column))).collect();
    found.retain(|&(surety, column)| match (surety, role) {
        // "Service" may as well hold "Express".
        (Match::Vague, _) | (Match::Own, Role::Service) => values_fit(table, column, role),
        (_, Role::Id) => table.rows.iter().any(|row| !row.text(column).is_empty()),
        _ => true,
    });
    found.sort();
    let same = |a, b| table.rows.iter().all(|row| row.text(a) == row.text(b));
    let Some(&(best, column)) = found.first() else { return Ok(None) };
    match found.iter().find(|&&(surety, other)| surety == best && !same(column, other)) {
        None => Ok(Some(column)),
        Some(_) if role == Role::Id && best != Match::Own => Ok(Some(column)),
        Some(&(_, other)) => Err(Error::input(format!(
            "the columns {} could both be {key}; rename one, or choose with terminals.columns.{key}",
            quoted([column, other].iter().map(|&at| &table.headers[at])),
            key = role.key()
        ))),
    }
}

fn values_fit(table: &Table, column: usize, role: Role) -> bool {
    let mut values = table.values(column).map(|cell| &*cell.text).peekable();
    let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    match role {
        _ if values.peek().is_none() => role == Role::Service,
        Role::Id => values.collect::<FxHashSet<_>>().len() == table.rows.len(),
        Role::Lat | Role::Lon if table.headers[column].has_word("wkt geometry geom") => {
            values.any(|text| coordinate::split_pair(text).is_some())
        }
        Role::IsDepot => {
            let depots = values.clone().filter(|text| depot_flag(text) == Some(true)).count();
            let is_flag = table.headers[column].has_word("depot")
                && values.clone().all(|text| depot_flag(text).is_some());
            depots < table.rows.len()
                && (is_flag || values.any(|text| text.eq_ignore_ascii_case("depot")))
        }
        Role::Earliest | Role::Latest | Role::Service => values.any(time::could_be_time),
        Role::Demand => values.any(number::is_number),
        _ => values.any(has_digit),
    }
}

/// Whether a cell of the `is_depot` column says yes.
pub(super) fn depot_flag(text: &str) -> Option<bool> {
    let text = text.to_lowercase();
    let is_any = |words: &str| words.split_whitespace().any(|word| word == text);
    let yes = "1 1.0 1,0 true t yes y x ✓ depot wahr ja j vrai oui verdadero si sí sim vero waar";
    let no = "0 0.0 0,0 false f no n customer falsch nein faux non falso não onwaar nee";
    (is_any(yes) || is_any(no)).then(|| is_any(yes))
}

/// Whether the first column holds the row numbers that R and pandas write.
fn counts_rows(table: &Table) -> bool {
    table.values(0).all(|cell| cell.text.parse::<u32>().is_ok())
}

fn has_row_names(table: &Table) -> bool {
    table.headers[0].text.is_empty() && !counts_rows(table) && values_fit(table, 0, Role::Id)
}

fn looks_like_window(table: &Table, column: usize) -> bool {
    let header = &table.headers[column];
    let values = || table.values(column).take(100).map(|cell| &*cell.text);
    let is_moment =
        |text: &str| matches!(time::parse(text, None), Some(Time::Clock(_) | Time::Dated(_)));
    let is_range =
        |text| time::split_range(text).is_some_and(|(a, b)| is_moment(a) && is_moment(b));
    let moments = values().filter(|&text| is_moment(text) || is_range(text)).count();
    let is_named = header.has_word(WINDOW_WORDS)
        || header.unit.is_some() && header.has_word("min mins minutes sec seconds")
        || [Role::Earliest, Role::Latest].iter().any(|&role| role.matches(header).is_some());
    2 * moments > values().count()
        || (is_named && values().any(|text| text.contains(|c: char| c.is_ascii_digit())))
}

fn no_position(headers: &[Header]) -> Error {
    if headers.is_empty() {
        return Error::input("it is empty; a list has a header and a row for each terminal");
    }
    Error::input(format!(
        "no header says where the terminals are: a list needs the columns lat and lon, or node, \
         but has {}. Add a header row, or name its columns in terminals.columns.lat and \
         terminals.columns.lon",
        quoted(headers.iter())
    ))
}

fn quoted<'a>(headers: impl Iterator<Item = &'a Header>) -> String {
    let names = headers.take(30).map(|header| format!("\"{}\"", excerpt(&header.text)));
    names.collect::<Vec<_>>().join(", ")
}
