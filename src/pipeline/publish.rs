//! The last stage of `run` and `finish`: publishes the staged parts as the folder's dataset.

use std::collections::BTreeSet;

use super::{
    Outcome,
    report::{self, RoadSource},
};
use crate::{
    Dataset, Progress, Result,
    dataset::{FileRecord, Folder, Manifest, StagingDir, damaged_files, layout::REPORT},
    progress::stop_if_asked,
    terminals::first_depot,
    text::abridged,
};

/// Adds the parts to the draft manifest, and publishes the staged files.
pub(super) fn publish(
    folder: &Folder,
    staging_dir: &StagingDir,
    mut manifest: Manifest,
    mut parts: Vec<FileRecord>,
    roads: RoadSource,
    progress: &dyn Progress,
) -> Result<Outcome> {
    parts.sort_by(|a, b| a.path.cmp(&b.path));
    manifest.add_parts(parts);
    if manifest.counts.pairs.unreachable > 0 {
        let warning = unreachable_warning(&staging_dir.dataset(manifest.clone())?);
        progress.warn(&warning);
        manifest.warnings.push(warning);
    }
    if manifest.config.output.report {
        let page = report::page(&staging_dir.dataset(manifest.clone())?, roads, None, progress)?;
        staging_dir.write(REPORT, page.as_bytes())?;
    }
    stop_if_asked(progress)?;
    folder.publish(staging_dir, &manifest)?;
    Dataset::open(folder.dir()).map(Outcome::Published)
}

/// Checks the published dataset's hashes, and warns about damaged files.
pub(super) fn is_intact(folder: &Folder, published: &Manifest, progress: &dyn Progress) -> bool {
    let damage = damaged_files(folder.dir(), published);
    if !damage.is_empty() {
        progress.warn(&format!("the dataset needs repair: {}", abridged(&damage, "; ")));
    }
    damage.is_empty()
}

/// Ends a command whose dataset already exists. Cleaning up requires an exclusive lock.
pub(super) fn already_there(
    folder: &Folder,
    is_exclusive: bool,
    progress: &dyn Progress,
) -> Result<Outcome> {
    if is_exclusive {
        folder.clean_up();
    }
    Dataset::open_and_warn(folder.dir(), progress).map(Outcome::AlreadyThere)
}

fn unreachable_warning(dataset: &Dataset) -> String {
    let (manifest, terminals) = (dataset.manifest(), dataset.terminals());
    let pairs = manifest.counts.pairs;
    let warning = format!("there is no path for {} of {} pairs", pairs.unreachable, pairs.total());
    let cut_off: BTreeSet<_> = manifest.parts().iter().flat_map(|part| &part.cut_off).collect();
    let cut_off = cut_off.into_iter().filter_map(|&index| terminals.get(index as usize));
    let ids: Vec<_> = cut_off.map(|terminal| format!("{:?}", terminal.id)).collect();
    if ids.is_empty() {
        return warning;
    }
    let (depot, ids) = (&terminals[first_depot(terminals)].id, abridged(&ids, ", "));
    format!(
        "{warning}; these terminals are unreachable from the depot {depot:?} or cannot return to it: {ids}"
    )
}
