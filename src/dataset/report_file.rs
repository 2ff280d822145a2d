//! `report.html` ends with its own hash. The manifest cannot list it, because `wayfront report`
//! rewrites the page of a published dataset.

use std::{fs, path::Path};

use super::{Digest, Manifest, layout::REPORT};

/// The file's contents. The hash covers the job, so the page of another dataset does not match.
pub(super) fn contents(page: &str, manifest: &Manifest) -> Vec<u8> {
    let hash = Digest::of(format!("{}{page}", manifest.job).as_bytes()).sha256;
    format!("{page}<!-- {hash} -->\n").into_bytes()
}

/// Whether the folder holds a complete and unchanged report of this dataset.
pub(crate) fn is_intact(dir: &Path, manifest: &Manifest) -> bool {
    let text = fs::read_to_string(dir.join(REPORT)).unwrap_or_default();
    text.rsplit_once("<!-- ").is_some_and(|(page, _)| contents(page, manifest) == text.as_bytes())
}
