//! Replaces the published dataset by a staged one, through renames alone.
//!
//! The old manifest goes first and the new one comes last, so a manifest never stands beside
//! anything but its own files. The steps are worked out from what is on the disk, which lets
//! the same code complete a swap that was killed.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::Stage;
use crate::{
    Error, Result,
    dataset::{
        Manifest, disk,
        layout::{self, ARCS, EDGES, MANIFEST, REPORT, STAGING, SUCCESS, TERMINALS},
    },
};

/// wayfront's files beside `arcs/` and the manifest, in the order in which they are put in place.
pub(super) const SINGLE_FILES: [&str; 3] = [TERMINALS, EDGES, REPORT];
const RETIRED: &str = "retired-";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Step {
    Rename { from: PathBuf, to: PathBuf },
    Sync(PathBuf),
}

impl Step {
    pub fn perform(&self) -> io::Result<()> {
        match self {
            Self::Rename { from, to } => fs::rename(from, to),
            Self::Sync(dir) => disk::sync(dir),
        }
    }

    fn reversed(&self) -> Self {
        match self.clone() {
            Self::Rename { from, to } => Self::Rename { from: to, to: from },
            sync => sync,
        }
    }

    fn error(&self, cause: io::Error) -> Error {
        match self {
            Self::Rename { from, .. } => Error::writing(from, cause),
            Self::Sync(dir) => Error::writing(dir, cause),
        }
    }
}

/// Stages the manifest. From then on the swap can be completed without the job's inputs.
pub(super) fn seal(stage: &Stage, manifest: &Manifest) -> Result<()> {
    let arcs = stage.path().join(ARCS);
    disk::remove(&stage.path_of(MANIFEST))?;
    disk::remove(&arcs)?;
    disk::create_dir(&arcs)?;
    fs::write(arcs.join(SUCCESS), "").map_err(|cause| Error::writing(&arcs, cause))?;
    stage.write(MANIFEST, &manifest.to_json()?)
}

/// Whether every file of a sealed stage is intact, wherever a killed swap has left it.
pub(super) fn can_complete(stage: &Stage, manifest: &Manifest) -> bool {
    let arcs_waiting = stage.path().join(ARCS).exists();
    manifest.files.iter().all(|file| {
        let staged = stage.path_of(&file.path);
        let path = match file.pairs {
            _ if staged.exists() => staged,
            Some(_) if arcs_waiting => stage.path().join(&file.path),
            _ => stage.dir.join(&file.path),
        };
        file.digest.damage(&path).is_none()
    })
}

/// The steps that are left to publish a sealed stage.
pub(super) fn plan(stage: &Stage, manifest: &Manifest) -> Result<Vec<Step>> {
    let (dir, staging) = (&stage.dir, stage.dir.join(STAGING));
    let (new_arcs, retired) = (stage.path().join(ARCS), new_retired_folder(&staging)?);
    let mut steps = vec![Step::Sync(stage.path().to_owned()), Step::Sync(staging)];
    steps.extend(retire(dir.join(MANIFEST), &retired));
    steps.push(Step::Sync(dir.clone()));
    if new_arcs.exists() {
        steps.extend(retire_arcs(dir, &retired));
    }
    // The terminals are put in place first. Until then, whatever is in the folder is old.
    if stage.path_of(TERMINALS).exists() {
        steps.extend(SINGLE_FILES.iter().filter_map(|name| retire(dir.join(name), &retired)));
    }
    steps
        .extend(SINGLE_FILES.iter().filter_map(|name| rename(stage.path_of(name), dir.join(name))));
    if new_arcs.exists() {
        let parts = manifest.parts().iter().map(|part| &part.path);
        steps.extend(parts.filter_map(|name| rename(stage.path_of(name), stage.path().join(name))));
        steps.push(Step::Sync(new_arcs.clone()));
        steps.extend(rename(new_arcs, dir.join(ARCS)));
    }
    steps.push(Step::Sync(dir.clone()));
    steps.extend(rename(stage.path_of(MANIFEST), dir.join(MANIFEST)));
    steps.push(Step::Sync(dir.clone()));
    Ok(steps)
}

fn rename(from: PathBuf, to: PathBuf) -> Option<Step> {
    from.symlink_metadata().is_ok().then_some(Step::Rename { from, to })
}

/// Old files lose their extension, so that `**/*.parquet` does not find them after the swap.
fn retire(file: PathBuf, retired: &Path) -> Option<Step> {
    let to = retired.join(file.file_stem()?);
    rename(file, to)
}

fn retire_arcs(dir: &Path, retired: &Path) -> Vec<Step> {
    let moved = retired.join(ARCS);
    let files = disk::list(&dir.join(ARCS), layout::belongs_in_arcs);
    let files = files.iter().filter_map(|file| {
        let (from, to) = (moved.join(file.file_name()?), retired.join(file.file_stem()?));
        Some(Step::Rename { from, to })
    });
    rename(dir.join(ARCS), moved.clone()).into_iter().chain(files).collect()
}

fn new_retired_folder(staging: &Path) -> Result<PathBuf> {
    let mut names = (0..).map(|attempt| staging.join(format!("{RETIRED}{attempt}")));
    let folder = names.find(|folder| !folder.exists()).unwrap_or_default();
    disk::create_dir(&folder)?;
    Ok(folder)
}

/// Performs the steps. After an error it takes back those that were done.
pub(super) fn execute(
    steps: &[Step],
    mut perform: impl FnMut(&Step) -> io::Result<()>,
) -> Result<()> {
    for (done, step) in steps.iter().enumerate() {
        let Err(cause) = perform(step) else { continue };
        let undone =
            steps[..done].iter().rev().try_for_each(|step| match perform(&step.reversed()) {
                Err(_) if matches!(step, Step::Sync(_)) => Ok(()),
                result => result,
            });
        return Err(step.error(cause).context(match undone {
            Ok(()) => "cannot publish, so the folder is as it was",
            Err(_) => "publishing stopped halfway, and the next run completes it",
        }));
    }
    Ok(())
}

/// Deletes the old dataset. Files that a user kept in its `arcs/` go back to the new one.
pub(super) fn remove_retired(dir: &Path) -> Result<()> {
    for retired in disk::list(&dir.join(STAGING), |name| name.starts_with(RETIRED)) {
        for file in disk::list(&retired.join(ARCS), |name| !layout::belongs_in_arcs(name)) {
            let home = dir.join(ARCS).join(file.file_name().unwrap_or_default());
            if home.exists() {
                return Err(Error::writing(&home, io::ErrorKind::AlreadyExists.into()));
            }
            fs::rename(&file, &home).map_err(|cause| Error::writing(&home, cause))?;
        }
        disk::remove(&retired)?;
    }
    Ok(())
}
