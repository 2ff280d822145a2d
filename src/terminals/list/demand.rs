//! Demands, which may have a unit in the cell: `120 kg`, `3 crates`.

use super::vocabulary::{Phrase, Term};
use crate::table::{
    Cell, Header, Table, split_words,
    values::{
        number::{self, NumberStyle, ParseError},
        unit::TimeUnit,
    },
};

/// Units that can be converted: their names, the base unit, and their size in that.
const METRIC_UNITS: [(&str, &str, f64); 5] = [
    ("g gr gram grams", "kg", 0.001),
    ("kg kgs kilo kilos", "kg", 1.0),
    ("t tonne tonnes tonnen", "kg", 1000.0),
    ("l lt litre litres liter liters litro litros litri", "l", 1.0),
    ("m3 cbm", "l", 1000.0),
];

/// A larger number under a header such as `Colis` is a tracking number.
const MAX_LIKELY_DEMAND: f64 = 1e7;

/// A unit, as a multiple of a base unit.
#[derive(Debug, Clone, PartialEq)]
struct Unit {
    base: String,
    size: f64,
}

impl Unit {
    fn metric(word: &str) -> Option<Self> {
        let is_named = |(names, ..): &&(&str, _, _)| names.split(' ').any(|name| name == word);
        METRIC_UNITS.iter().find(is_named).map(|&(_, base, size)| Self { base: base.into(), size })
    }

    /// `None` for money, time, and a letter such as the one in `5k`.
    fn named(text: &str) -> Option<Self> {
        let word = &split_words(text).concat();
        let is_goods = word.len() > 1
            && word.chars().all(char::is_alphabetic)
            && TimeUnit::named(word).is_none()
            && !Phrase::new(text).has_any(&[Term::Money]);
        // The first letters are the same in the singular and the plural.
        let base = word.trim_end_matches('s').chars().take(3).collect();
        Self::metric(word).or(is_goods.then_some(Self { base, size: 1.0 }))
    }
}

/// The factor from one metric unit to another of the same kind, such as 1000 from `t` to `kg`.
pub(crate) fn convert_unit(from: &str, to: &str) -> Option<f64> {
    let (from, to) = (Unit::metric(from)?, Unit::metric(to)?);
    (from.base == to.base).then_some(from.size / to.size)
}

/// The number and the unit of a quantity.
fn split(text: &str) -> Option<(&str, Option<Unit>)> {
    if number::is_number(text) {
        return Some((text, None));
    }
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic)?);
    Some((amount.trim(), Some(Unit::named(unit)?))).filter(|_| number::is_number(amount.trim()))
}

pub(super) fn is_quantity(text: &str) -> bool {
    split(text).is_some()
}

/// A cell without its unit.
pub(crate) fn amount_of(cell: &Cell) -> Cell {
    Cell { text: split(&cell.text).map_or(&*cell.text, |(amount, _)| amount).into(), ..*cell }
}

/// Whether the quantities have one kind of unit, and the size of demands.
pub(super) fn could_be_demands(table: &Table, column: usize) -> bool {
    let demands = Demands::new(
        &table.headers[column],
        table.values(column),
        NumberStyle::Known(number::DecimalMark::Point),
    );
    table
        .values(column)
        .all(|cell| demands.parse(cell).is_ok_and(|demand| demand < MAX_LIKELY_DEMAND))
}

/// Whether a column holds money: its header says so, or it is an `Amount` in cents or a currency.
pub(super) fn is_money(table: &Table, column: usize) -> bool {
    let header = Phrase::new(&table.headers[column].text);
    let mut amounts =
        table.values(column).map(|cell| &*cell.text).filter(|&text| text != "0").peekable();
    let has_cents = |text: &str| {
        text.rsplit_once(['.', ','])
            .is_some_and(|(_, cents)| cents.len() == 2 && number::is_number(text))
    };
    let goods = [Term::Weight, Term::Count, Term::Volume];
    let has_currency = |text: &str| {
        !number::is_number(text)
            && !Phrase::new(text).has_any(&goods)
            && split(text).is_none_or(|(_, unit)| unit.is_some_and(|unit| unit.base.len() == 2))
    };
    header.has_any(&[Term::Money])
        || (is_bare_amount(&header)
            && amounts.peek().is_some()
            && amounts.all(|text| has_cents(text) || has_currency(text)))
}

/// Whether a column is an `Amount` with fractions, as money has in a spreadsheet.
pub(super) fn may_be_money(table: &Table, column: usize) -> bool {
    let has_fraction = |cell: &Cell| number::small(&cell.text).is_some_and(|x| x.fract() != 0.0);
    is_bare_amount(&Phrase::new(&table.headers[column].text))
        && table.values(column).any(has_fraction)
}

fn is_bare_amount(header: &Phrase) -> bool {
    header.has_any(&[Term::Amount]) && header.has_only(&[Term::Amount, Term::Order, Term::Filler])
}

/// Parses the cells of one column into one unit.
pub(crate) struct Demands {
    unit: Option<Unit>,
    style: NumberStyle,
}

impl Demands {
    /// The unit is the header's. Without one, it is that of the cells, or their base unit if they
    /// differ, as in `500 kg` and `1.2 t`.
    pub fn new<'a>(
        header: &Header,
        cells: impl Iterator<Item = &'a Cell>,
        style: NumberStyle,
    ) -> Self {
        let declared = split_words(&header.text).last().and_then(|word| Unit::metric(word));
        let units = cells.filter_map(|cell| split(&cell.text)?.1);
        let common = units.reduce(|a, b| if a == b { a } else { Unit { size: 1.0, ..a } });
        Self { unit: declared.or(common), style }
    }

    /// The header, with the metric unit of the cells if it does not name one.
    pub fn label(&self, header: &Header) -> String {
        let is_declared = split_words(&header.text).last().and_then(|w| Unit::metric(w)).is_some();
        let mut names = METRIC_UNITS.iter().filter_map(|(names, ..)| names.split(' ').next());
        match names.find(|name| !is_declared && Unit::metric(name) == self.unit) {
            Some(name) => format!("{} ({name})", header.text),
            None => header.text.clone(),
        }
    }

    pub fn parse(&self, cell: &Cell) -> Result<f64, ParseError> {
        let (_, unit) = split(&cell.text).ok_or("is not a quantity such as 120 or 120 kg")?;
        let amount = number::parse(&amount_of(cell), self.style)?;
        match unit.zip(self.unit.as_ref()) {
            Some((own, common)) if own.base != common.base => {
                Err("has another unit than the rest of its column; use one unit")
            }
            // Rounding hides the error of binary fractions, as in 1.1 t.
            Some((own, common)) if own.size != common.size => {
                Ok((amount * own.size / common.size * 1e9).round() / 1e9)
            }
            _ => Ok(amount),
        }
    }
}
