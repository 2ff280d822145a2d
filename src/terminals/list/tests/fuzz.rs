//! Damaged lists and times must give terminals or an error, never a panic.
//!
//! For a long run: `WAYFRONT_FUZZ_CASES=1000000 cargo test --lib list::tests::fuzz`

use std::{
    env, fs,
    io::{Cursor, Read},
    panic,
};

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use zip::{CompressionMethod, ZipArchive};

use super::{config, parse_files, zipped};
use crate::{Silent, units::Units};

const CELLS: &str = "8:00|1:00 PM|23:59:59.999|0800|1 h 30 min|PT5M|0 days 00:05:00|1.234,5|8:00-9:00|\
    2024-03-22T08:00:00+02:00|9999-12-31 24:00 -18|0000-01-01|01/02/24 8.00|Fri, Mar 22nd, 2024 1pm|\
    20240322T080000Z|60°10'12\"N|POINT (24.9 60.1)|60.1, 24.9|8-12 Uhr, 2-5pm|1,5 t|Depot 2";
const TOKENS: &str = "\"|,|;|\t|\n|\r| |:|.|-|+|/|0|9|e9|-1|4294967295|99999999999999999999|1e999|NaN|\
    é|−|İ|°|\u{202f}|\0|<|>|[|]|{|}|(|)|\\|null|pm|z|t|h|sep=";

fn cases() -> u64 {
    env::var("WAYFRONT_FUZZ_CASES").map_or(1000, |cases| cases.parse().unwrap())
}

fn pick<'a>(options: &'a str, rng: &mut ChaCha8Rng) -> &'a str {
    options.split('|').collect::<Vec<_>>().choose(rng).unwrap()
}

fn mutate(bytes: &[u8], rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.random_range(1..=3) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + rng.random_range(0..=4));
        let replacement = match rng.random_range(0..6) {
            0 => Vec::new(),
            1 => pick(CELLS, rng).into(),
            2 | 3 => pick(TOKENS, rng).into(),
            _ => (start..end).map(|_| rng.random::<u8>()).collect(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

fn assert_no_panic(case: u64, list: Vec<u8>, settings: &[&str]) {
    let units = if case.is_multiple_of(4) { Units::Native } else { Units::Metric };
    let config = config(settings);
    let outcome = panic::catch_unwind(|| parse_files(&[("list", &list)], &config, units, &Silent));
    let Ok(selection) = outcome.unwrap_or_else(|_| panic!("case {case} panics")) else { return };
    for terminal in selection.terminals {
        let earliest = terminal.window.earliest.unwrap_or(0);
        assert!(earliest >= 0 && terminal.window.latest.is_none_or(|latest| latest >= earliest));
        assert!(terminal.point.is_none_or(|p| p.x().abs() <= 180.0 && p.y().abs() <= 90.0));
        assert!(terminal.point.is_some() || terminal.node.is_some(), "case {case}");
    }
}

/// The files in a spreadsheet, whose checksums would stop any damage from outside.
fn unzipped(file: &[u8]) -> Option<Vec<(String, Vec<u8>)>> {
    let mut archive = ZipArchive::new(Cursor::new(file)).ok()?;
    let entry = |index| {
        let (mut entry, mut bytes) = (archive.by_index(index).ok()?, Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        Some((String::from_utf8_lossy(entry.name_raw()).into_owned(), bytes))
    };
    let mut entries: Vec<_> = (0..).map_while(entry).collect();
    let is_read = |name: &str| name.starts_with(['x', '[', '_']) || name == "content.xml";
    entries.retain(|(name, _)| is_read(name) && !name.contains("theme"));
    Some(entries)
}

#[test]
fn damaged_files() {
    let files = fs::read_dir("tests/fixtures/lists").unwrap();
    let mut files: Vec<_> = files.map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    files.sort();
    let files: Vec<_> = files.iter().map(|file| (file, unzipped(file))).collect();
    for case in 0..cases() {
        let rng = &mut ChaCha8Rng::seed_from_u64(case);
        let list = match files.choose(rng).unwrap() {
            (_, Some(entries)) if rng.random_bool(0.8) => {
                let mut entries = entries.clone();
                let index = rng.random_range(0..entries.len());
                entries[index].1 = mutate(&entries[index].1, rng);
                zipped(&entries, CompressionMethod::Stored)
            }
            (file, _) => mutate(file, rng),
        };
        assert_no_panic(case, list, &[]);
    }
}

#[test]
fn damaged_cells() {
    let headers = "earliest\tlatest|latest (h)\tService (mm:ss)|service\tdemand|lat\tlon|wkt\tslot|Hours\tWeight|gps\ttype";
    let range = ["terminals.columns.earliest=slot", "terminals.columns.latest=slot"];
    for case in 0..cases() {
        let rng = &mut ChaCha8Rng::seed_from_u64(case);
        let headers = pick(headers, rng);
        let [a, b, c] = [(); 3].map(|()| pick(CELLS, rng));
        let damaged = mutate(c.as_bytes(), rng);
        let damaged = String::from_utf8_lossy(&damaged);
        let list = format!("node\t{headers}\n1\t{a}\t{damaged}\n2\t{damaged}\t{b}");
        assert_no_panic(case, list.into(), if headers.ends_with("slot") { &range } else { &[] });
    }
}
