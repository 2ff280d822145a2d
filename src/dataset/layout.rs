//! The names of a dataset's files, and which sources each part holds.

use std::{ops::Range, path::Path};

pub(crate) const MANIFEST: &str = "manifest.json";
pub(crate) const ARCS: &str = "arcs";
pub(crate) const TERMINALS: &str = "terminals.parquet";
pub(crate) const EDGES: &str = "edges.parquet";
pub(crate) const REPORT: &str = "report.html";
pub(crate) const STAGING: &str = "_staging";
/// The empty file in `arcs/` that Spark and Hadoop wait for.
pub(crate) const SUCCESS: &str = "_SUCCESS";

/// Fixed, so that a part's bytes depend on neither the threads nor the shards.
pub(crate) const SOURCES_PER_PART: usize = 16;

pub(crate) fn part_count(terminals: usize) -> usize {
    terminals.div_ceil(SOURCES_PER_PART)
}

pub(crate) fn part_of(source: usize) -> usize {
    source / SOURCES_PER_PART
}

pub(crate) fn sources_of(part: usize, terminals: usize) -> Range<usize> {
    part * SOURCES_PER_PART..terminals.min((part + 1) * SOURCES_PER_PART)
}

/// A part's path within the dataset.
pub(crate) fn part_path(part: usize) -> String {
    format!("{ARCS}/part-{part:05}.parquet")
}

/// Whether publishing replaces the file at this path within the dataset's folder.
pub(crate) fn is_own_file(path: &Path) -> bool {
    match path.strip_prefix(ARCS) {
        Ok(name) => name.to_str().is_some_and(is_own_arcs_file),
        Err(_) => [MANIFEST, TERMINALS, EDGES, REPORT].iter().any(|own| path == Path::new(own)),
    }
}

/// Whether wayfront would give this name to a file in `arcs/`.
pub(crate) fn is_own_arcs_file(name: &str) -> bool {
    let number = name.strip_prefix("part-").and_then(|rest| rest.strip_suffix(".parquet"));
    name == SUCCESS || number.is_some_and(|n| n.len() >= 5 && n.bytes().all(|b| b.is_ascii_digit()))
}
