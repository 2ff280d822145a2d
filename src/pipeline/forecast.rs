//! Warns early if the first sources show that a search will take very long or fill the disk.

use std::time::Duration;

use indicatif::{DecimalBytes, HumanCount, HumanDuration};

use crate::{Config, config::Paths};

const VERY_LONG: Duration = Duration::from_secs(10 * 60);
/// A shorter sample says little about the time.
const MIN_SAMPLE: Duration = Duration::from_secs(5);

const USE_NEIGHBOURS: &str = "set search.neighbours, for example to 50, so that far pairs get \
                              only their shortest and their fastest arc";

/// Extrapolates from the finished sources to all sources. It gives each warning at most once.
pub(super) struct Forecast<'a> {
    config: &'a Config,
    sources: usize,
    /// The free space on the disk at the start. `None` if it is unknown, or after its warning.
    free_bytes: Option<u64>,
    may_warn_of_time: bool,
    arcs: Sample,
    bytes: Sample,
}

/// A sum over some sources.
#[derive(Default)]
struct Sample {
    sources: usize,
    sum: u64,
}

impl Sample {
    /// Adds a value, and returns the expected sum over `total` sources.
    fn add(&mut self, sources: usize, value: usize, total: usize) -> u64 {
        self.sources += sources;
        self.sum += value as u64;
        (self.sum as f64 * total as f64 / self.sources as f64) as u64
    }
}

impl<'a> Forecast<'a> {
    pub fn new(config: &'a Config, sources: usize, free_bytes: Option<u64>) -> Self {
        let may_warn_of_time = config.search.neighbours.is_none();
        let (arcs, bytes) = Default::default();
        Self { config, sources, free_bytes, may_warn_of_time, arcs, bytes }
    }

    /// Records a source that finished `elapsed` after the start of the search.
    pub fn add_source(&mut self, arcs: usize, elapsed: Duration, threads: usize) -> Option<String> {
        let arcs = HumanCount(self.arcs.add(1, arcs, self.sources));
        let done = self.arcs.sources;
        let left = elapsed.mul_f64((self.sources - done) as f64 / done as f64);
        // Before each thread has finished a source, the estimate is too high.
        let is_due = done >= threads && elapsed >= MIN_SAMPLE && left >= VERY_LONG;
        (is_due && std::mem::take(&mut self.may_warn_of_time)).then(|| {
            format!(
                "judging by {done} of {} sources, the search will take about {} more and find about \
                 {arcs} arcs; for a much faster run, {USE_NEIGHBOURS}",
                self.sources,
                HumanDuration(left)
            )
        })
    }

    pub fn add_part(&mut self, sources: usize, bytes: usize) -> Option<String> {
        let needed = self.bytes.add(sources, bytes, self.sources);
        let free = self.free_bytes.take_if(|free| needed > *free)?;
        let arcs = match self.config.search.neighbours {
            None => USE_NEIGHBOURS,
            Some(_) => "lower search.neighbours",
        };
        let has_paths = self.config.output.paths != Paths::None;
        let paths = if has_paths { "set output.paths = \"none\", " } else { "" };
        Some(format!(
            "judging by {} of {} sources, the arcs will need about {}, but the disk has only {} \
             free; free some space, {paths}or {arcs}",
            self.bytes.sources,
            self.sources,
            DecimalBytes(needed),
            DecimalBytes(free)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The warnings of a job of 1,000 sources on two threads.
    fn time_warnings(config: &Config, millis_per_source: u64) -> Vec<String> {
        let mut forecast = Forecast::new(config, 1000, None);
        let elapsed = |done: u64| Duration::from_millis(done.div_ceil(2) * millis_per_source);
        (1..=1000).filter_map(|done| forecast.add_source(3000, elapsed(done), 2)).collect()
    }

    #[test]
    fn only_a_very_long_exact_search_gets_a_warning() {
        let mut config = Config::default();
        let [warning] = &time_warnings(&config, 7200)[..] else { panic!("one warning") };
        for part in ["2 of 1000 sources", "60 minutes", "3,000,000 arcs", "search.neighbours"] {
            assert!(warning.contains(part), "{warning}");
        }
        assert!(time_warnings(&config, 800).is_empty());
        config.search.neighbours = Some(50);
        assert!(time_warnings(&config, 7200).is_empty());
    }

    #[test]
    fn arcs_that_do_not_fit_on_the_disk_get_one_warning() {
        let config = Config::default();
        let warnings = |free_bytes| -> Vec<_> {
            let mut forecast = Forecast::new(&config, 160, free_bytes);
            (0..10).filter_map(|_| forecast.add_part(16, 1_000_000)).collect()
        };
        let [warning] = &warnings(Some(9_000_000))[..] else { panic!("one warning") };
        for part in ["about 10.00 MB", "only 9.00 MB", "search.neighbours"] {
            assert!(warning.contains(part), "{warning}");
        }
        assert!(warnings(Some(10_000_000)).is_empty() && warnings(None).is_empty());
    }
}
