//! A cell's value, read in the light of its header and of the rest of the list.

use super::{
    columns::Columns,
    role::Role,
    timeline::{DatedEnd, Timeline},
};
use crate::{
    Progress, Result,
    config::DateOrder,
    table::{
        Cell, Header, Row, Table,
        values::{
            clock,
            date::DateCell,
            number::{self, NumberStyle, ParseError},
            time::{self, Time},
            unit::{HOUR, TimeUnit},
        },
    },
    text::excerpt,
    units::{DURATION, Units},
};

/// In milliseconds this is still exact as a floating-point number, and far from overflow.
const MAX_TIME: f64 = 4e12;

const ENDS: [Role; 2] = [Role::Earliest, Role::Latest];
const TIMES: [Role; 3] = [Role::Earliest, Role::Latest, Role::Service];

pub(super) struct Values<'a> {
    table: &'a Table,
    columns: &'a Columns,
    units: Units,
    styles: [NumberStyle; Role::ALL.len()],
    /// Windows are written like `0800`.
    has_four_digit_clock: bool,
    pub timeline: Timeline,
}

impl<'a> Values<'a> {
    pub fn new(
        table: &'a Table,
        columns: &'a Columns,
        units: Units,
        date_order: Option<DateOrder>,
    ) -> Result<Self> {
        let cells = |role| columns.of(role).into_iter().flat_map(|column| table.values(column));
        let list_mark = number::evident_mark(Role::ALL[1..].iter().copied().flat_map(cells));
        let styles = Role::ALL.map(|role| {
            NumberStyle::of(number::evident_mark(cells(role)), list_mark, table.decimal_mark)
        });
        let timeline = Timeline::default();
        let mut values =
            Self { table, columns, units, styles, has_four_digit_clock: false, timeline };
        values.has_four_digit_clock = values.finds_four_digit_clock();
        values.timeline = Timeline::new(&values.dated_ends(), date_order)?;
        Ok(values)
    }

    fn header(&self, role: Role) -> Option<&'a Header> {
        Some(&self.table.headers[self.columns.of(role)?])
    }

    fn unit(&self, role: Role) -> Option<TimeUnit> {
        self.header(role)?.unit
    }

    /// The text of a value. One column may hold both ends of a window.
    fn text(&self, row: &'a Row, role: Role) -> Option<&'a str> {
        let text = &*self.columns.value(row, role)?.text;
        let is_range = ENDS.contains(&role) && self.has_ranges();
        Some(match is_range.then(|| time::split_range(text)).flatten() {
            Some((from, _)) if role == Role::Earliest => from,
            Some((_, to)) => to,
            None => text,
        })
    }

    fn has_ranges(&self) -> bool {
        self.columns.of(Role::Earliest) == self.columns.of(Role::Latest)
    }

    fn texts(&self, role: Role) -> impl Iterator<Item = &'a str> + Clone {
        self.table.rows.iter().filter_map(move |row| self.text(row, role))
    }

    fn finds_four_digit_clock(&self) -> bool {
        let mut texts = ENDS.into_iter().flat_map(|role| self.texts(role));
        self.units == Units::Metric
            && ENDS.iter().all(|&role| self.unit(role).is_none())
            && texts.clone().any(|text| text.starts_with('0'))
            && texts.all(|text| {
                clock::digits(text, 4..=4).is_some_and(|clock| clock <= 2400 && clock % 100 < 60)
            })
    }

    fn dated_ends(&self) -> Vec<DatedEnd<'a>> {
        let ends = self.table.rows.iter().flat_map(|row| ENDS.map(|role| (row, role)));
        let dated_ends = ends.filter_map(|(row, role)| {
            let text = self.text(row, role).filter(|text| !number::is_number(text))?;
            let Time::Dated(dated) = time::parse(text, None)? else { return None };
            let cell = DateCell { dated, text, row_name: self.table.row_name(row) };
            Some(DatedEnd { cell, closes: role == Role::Latest })
        });
        dated_ends.collect()
    }

    /// Reads a value that is there, and words what is wrong with it.
    pub fn read<T>(
        &self,
        row: &Row,
        role: Role,
        read: impl FnOnce(&Cell) -> Result<T, ParseError>,
    ) -> Result<Option<T>, String> {
        let Some(cell) = self.columns.value(row, role) else { return Ok(None) };
        read(cell).map(Some).map_err(|cause| {
            let header = self.header(role).map_or("", |header| &header.text);
            format!("{} \"{}\" {cause}", excerpt(header), excerpt(&cell.text))
        })
    }

    pub fn style(&self, role: Role) -> NumberStyle {
        self.styles[role as usize]
    }

    pub fn number(&self, cell: &Cell, role: Role) -> Result<f64, ParseError> {
        number::parse(cell, self.styles[role as usize])
    }

    /// An end of a window, or a service time, in ticks.
    pub fn ticks(&self, row: &'a Row, role: Role) -> Result<Option<i64>, String> {
        let Some(text) = self.text(row, role) else { return Ok(None) };
        if role == Role::Latest && ["inf", "infinity", "∞"].contains(&&*text.to_lowercase()) {
            return Ok(None);
        }
        self.read(row, role, |cell| {
            if role != Role::Service && self.has_ranges() && text.len() == cell.text.len() {
                return Err("is not a range such as 8:00-12:00");
            }
            match self.seconds(&Cell { text: text.into(), ..*cell }, role)? {
                value if value < 0.0 => Err("is negative"),
                value if value > MAX_TIME => Err("is too large for a time"),
                value if self.units == Units::Native && (value - value.round()).abs() > 1e-6 => {
                    Err("is not an integer in the graph's units")
                }
                value => Ok(self.units.ticks(DURATION, value)),
            }
        })
    }

    fn seconds(&self, cell: &Cell, role: Role) -> Result<f64, ParseError> {
        let unit = self.unit(role);
        if role == Role::Service {
            return time::duration(cell, unit, self.style(role));
        } else if self.has_four_digit_clock {
            return clock::parse_without_colon(&cell.text).ok_or("is not a time");
        }
        if number::is_number(&cell.text) {
            let number = self.number(cell, role)?;
            if number != 0.0 && self.timeline.has_dates() {
                return Err("is a plain number, but other windows have dates");
            }
            return Ok(number * unit.map_or(1.0, TimeUnit::seconds));
        }
        match (time::parse(&cell.text, unit), role) {
            (Some(time), _) => self.timeline.seconds(time, role == Role::Latest),
            (None, _) => Err("is not a time such as 28800, 8:00, 1:00 PM or 2024-03-22 08:00"),
        }
    }

    /// Warns where the times were read by the rules, but may be meant otherwise.
    pub fn warn_of_ambiguities(&self, progress: &dyn Progress) {
        let warnings = [
            (self.has_four_digit_clock, "windows such as 0800 were read as times of day"),
            (
                self.timeline.closes_with_day,
                "windows close on a date without a time, which was read as the end of that day",
            ),
            (
                self.units == Units::Native && self.names_units(),
                "the list's times were converted to seconds, which is right only if the graph's \
                 durations are seconds; if not, give plain numbers in the graph's unit",
            ),
            (
                self.units == Units::Metric && self.has_tiny_windows(),
                "the windows are plain numbers and were read as seconds, but look like hours or \
                 days; if so, put the unit in the header, as in \"latest (h)\", or write 17:00",
            ),
            (
                self.units == Units::Metric && self.has_unknown_unit(),
                "plain numbers were read as seconds under a header whose brackets name no known \
                 unit; if they are not seconds, write (min) or (h) there",
            ),
            (
                self.has_long_clock_service(),
                "service times such as 5:00 were read as hours and minutes; for minutes and \
                 seconds, end the header with (mm:ss)",
            ),
        ];
        warnings
            .iter()
            .filter(|(applies, _)| *applies)
            .for_each(|(_, warning)| progress.warn(warning));
    }

    fn names_units(&self) -> bool {
        TIMES.into_iter().any(|role| {
            self.texts(role).any(|t| {
                self.unit(role).is_some() || time::parse(t, None).is_some() && !number::is_number(t)
            })
        })
    }

    /// No window is open for more than 24 seconds, as when hours or a spreadsheet's days are meant.
    fn has_tiny_windows(&self) -> bool {
        let plain = |row, role| {
            number::parse(&Cell::text(self.text(row, role)?), self.styles[role as usize]).ok()
        };
        let mut closing =
            self.table.rows.iter().filter(|row| self.text(row, Role::Latest).is_some());
        let is_tiny = |row| {
            plain(row, Role::Latest).is_some_and(|latest| {
                let width = latest - plain(row, Role::Earliest).unwrap_or(0.0);
                latest <= 24.0 || (width > 0.0 && width <= 24.0)
            })
        };
        self.unit(Role::Latest).is_none()
            && closing.clone().next().is_some()
            && closing.all(is_tiny)
    }

    fn has_unknown_unit(&self) -> bool {
        TIMES.into_iter().any(|role| {
            self.header(role).is_some_and(Header::has_unknown_remark)
                && self.texts(role).any(|text| text != "0" && number::is_number(text))
        })
    }

    fn has_long_clock_service(&self) -> bool {
        self.texts(Role::Service).any(|text| {
            matches!(time::parse(text, self.unit(Role::Service)),
                Some(Time::Clock(seconds)) if might_mean_minutes(text, seconds, 3.0))
        })
    }
}

/// Whether a duration of at least so many hours has one colon, and so might mean minutes.
fn might_mean_minutes(text: &str, seconds: f64, hours: f64) -> bool {
    text.matches(':').count() == 1 && seconds >= hours * HOUR
}
