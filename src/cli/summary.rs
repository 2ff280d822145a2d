//! The summary that `run` and `finish` print.

use indicatif::{DecimalBytes, HumanCount};

use crate::{
    Dataset, Outcome,
    dataset::{Manifest, layout::REPORT},
    text::counted,
};

pub(super) fn of_outcome(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Published(dataset) => {
            let (dir, manifest) = (dataset.dir().display(), dataset.manifest());
            let (counts, seconds) = (counts(manifest), seconds(manifest));
            format!("Wrote the dataset in {dir}\n{counts}\n{seconds}{}", report_hint(dataset))
        }
        Outcome::AlreadyThere(dataset) => {
            let (dir, counts) = (dataset.dir().display(), counts(dataset.manifest()));
            format!(
                "The dataset in {dir} is already up to date, and its hashes match\n{counts}{}",
                report_hint(dataset)
            )
        }
        Outcome::Staged { parts, of } => format!(
            "Staged {parts} of the job's {of} parts; once all shards have ended, `wayfront finish` \
             publishes them"
        ),
    }
}

fn report_hint(dataset: &Dataset) -> String {
    let path = dataset.dir().join(REPORT);
    if path.exists() { format!("\nOpen {} in a browser", path.display()) } else { String::new() }
}

/// Three indented lines: terminals, pairs and arcs.
pub(super) fn counts(manifest: &Manifest) -> String {
    let (counts, pairs) = (manifest.counts, manifest.counts.pairs);
    let bytes = DecimalBytes(manifest.parts().iter().map(|part| part.digest.bytes).sum());
    let per_pair = counts.arcs as f64 / pairs.with_arcs.max(1) as f64;
    let depots = counted(counts.depots, "depot");
    let with_arcs = format!("{} with arcs", HumanCount(pairs.with_arcs));
    let search = &manifest.config.search;
    let is_thinned = search.max_arcs.is_some() || search.epsilon.is_some();
    let thinned = if is_thinned { " after thinning" } else { "" };
    let neighbours =
        search.neighbours.map(|count| format!(" with {}", counted(count, "neighbour")));
    let neighbours = neighbours.unwrap_or_default();
    let rows = [
        (
            "terminals",
            counts.terminals as u64,
            depots + &count_if_any(manifest.dropped.len() as u64, "more dropped"),
        ),
        (
            "pairs",
            pairs.total(),
            with_arcs
                + &count_if_any(pairs.lost_to_windows, "lost to windows")
                + &count_if_any(pairs.unreachable, "unreachable"),
        ),
        ("arcs", counts.arcs, format!("{per_pair:.1} arcs per pair{neighbours}{thinned}, {bytes}")),
    ];
    rows.map(|(name, count, detail)| format!("  {name:<10} {} ({detail})", HumanCount(count)))
        .join("\n")
}

fn count_if_any(count: u64, what: &str) -> String {
    if count == 0 { String::new() } else { format!(", {} {what}", HumanCount(count)) }
}

fn seconds(manifest: &Manifest) -> String {
    let seconds = manifest.seconds;
    format!(
        "  time       network {:.2} s, terminals {:.2} s, preparation {:.2} s, search {:.2} s",
        seconds.network, seconds.terminals, seconds.preparation, seconds.search
    )
}
