//! Replaces the published dataset by a staged one, using only renames.
//!
//! The old manifest is moved away first and the new one is moved in last, so a manifest always
//! matches the files beside it. The operations are derived from what is on disk, so the same code
//! can complete an interrupted swap.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::StagingDir;
use crate::{
    Error, Result,
    dataset::{
        Manifest, disk,
        layout::{self, ARCS, EDGES, MANIFEST, REPORT, STAGING, SUCCESS, TERMINALS},
    },
};

/// The dataset's files other than `arcs/` and the manifest, in the order of publishing.
pub(super) const SINGLE_FILES: [&str; 3] = [TERMINALS, EDGES, REPORT];
const REPLACED_PREFIX: &str = "retired-";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum FileOperation {
    Rename { from: PathBuf, to: PathBuf },
    Sync(PathBuf),
}

impl FileOperation {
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
pub(super) fn stage_manifest(staging_dir: &StagingDir, manifest: &Manifest) -> Result<()> {
    let arcs = staging_dir.path().join(ARCS);
    disk::remove(&staging_dir.path_of(MANIFEST))?;
    disk::remove(&arcs)?;
    disk::create_dir(&arcs)?;
    fs::write(arcs.join(SUCCESS), "").map_err(|cause| Error::writing(&arcs, cause))?;
    staging_dir.write(MANIFEST, &manifest.to_json()?)?;
    inherit_access(staging_dir, manifest);
    Ok(())
}

/// Each staged file gets the permissions of the file that it replaces, or else of the first part.
fn inherit_access(staging_dir: &StagingDir, manifest: &Manifest) {
    let (dir, arcs) = (&staging_dir.dir, staging_dir.path().join(ARCS));
    disk::inherit_access(&arcs, &dir.join(ARCS));
    disk::inherit_access(&arcs.join(SUCCESS), &dir.join(ARCS).join(SUCCESS));
    for name in manifest.files.iter().map(|file| file.path.as_str()).chain([MANIFEST, REPORT]) {
        let old = Some(dir.join(name)).filter(|old| old.exists());
        let old = old.unwrap_or_else(|| dir.join(layout::part_path(0)));
        disk::inherit_access(&staging_dir.path_of(name), &old);
    }
}

/// Whether a swap is between its first rename and its last, or was interrupted there.
pub(in crate::dataset) fn is_swapping(dir: &Path) -> bool {
    !dir.join(MANIFEST).exists()
        && StagingDir::all(dir).iter().any(|staging_dir| staging_dir.path_of(MANIFEST).exists())
}

/// Whether every file in the manifest is intact, wherever an interrupted swap has left it.
pub(super) fn can_complete(staging_dir: &StagingDir, manifest: &Manifest) -> bool {
    let arcs_are_staged = staging_dir.path().join(ARCS).exists();
    manifest.files.iter().all(|file| {
        let staged = staging_dir.path_of(&file.path);
        let path = match file.pairs {
            _ if staged.exists() => staged,
            Some(_) if arcs_are_staged => staging_dir.path().join(&file.path),
            _ => staging_dir.dir.join(&file.path),
        };
        file.digest.damage(&path).is_none()
    })
}

/// The operations that remain to publish a job whose manifest is staged.
pub(super) fn plan(staging_dir: &StagingDir, manifest: &Manifest) -> Result<Vec<FileOperation>> {
    let (dir, staging) = (&staging_dir.dir, staging_dir.dir.join(STAGING));
    let (new_arcs, replaced) = (staging_dir.path().join(ARCS), new_replaced_folder(&staging)?);
    let mut operations =
        vec![FileOperation::Sync(staging_dir.path().to_owned()), FileOperation::Sync(staging)];
    operations.extend(move_aside(dir.join(MANIFEST), &replaced));
    operations.push(FileOperation::Sync(dir.clone()));
    if new_arcs.exists() {
        operations.extend(move_arcs_aside(dir, &replaced));
    }
    // The terminals are published first. While they are still staged, all published files are old.
    if staging_dir.path_of(TERMINALS).exists() {
        operations
            .extend(SINGLE_FILES.iter().filter_map(|name| move_aside(dir.join(name), &replaced)));
    }
    operations.extend(
        SINGLE_FILES.iter().filter_map(|name| rename(staging_dir.path_of(name), dir.join(name))),
    );
    if new_arcs.exists() {
        let parts = manifest.parts().iter().map(|part| &part.path);
        operations.extend(
            parts.filter_map(|name| {
                rename(staging_dir.path_of(name), staging_dir.path().join(name))
            }),
        );
        operations.push(FileOperation::Sync(new_arcs.clone()));
        operations.extend(rename(new_arcs, dir.join(ARCS)));
    }
    operations.push(FileOperation::Sync(dir.clone()));
    operations.extend(rename(staging_dir.path_of(MANIFEST), dir.join(MANIFEST)));
    operations.push(FileOperation::Sync(dir.clone()));
    Ok(operations)
}

fn rename(from: PathBuf, to: PathBuf) -> Option<FileOperation> {
    from.symlink_metadata().is_ok().then_some(FileOperation::Rename { from, to })
}

/// Old files lose their extension, so that `**/*.parquet` does not find them after the swap.
fn move_aside(file: PathBuf, replaced: &Path) -> Option<FileOperation> {
    let to = replaced.join(file.file_stem()?);
    rename(file, to)
}

fn move_arcs_aside(dir: &Path, replaced: &Path) -> Vec<FileOperation> {
    let moved = replaced.join(ARCS);
    let files = disk::list(&dir.join(ARCS), layout::is_own_arcs_file);
    let files = files.iter().filter_map(|file| {
        let (from, to) = (moved.join(file.file_name()?), replaced.join(file.file_stem()?));
        Some(FileOperation::Rename { from, to })
    });
    rename(dir.join(ARCS), moved.clone()).into_iter().chain(files).collect()
}

fn new_replaced_folder(staging: &Path) -> Result<PathBuf> {
    let mut names = (0..).map(|attempt| staging.join(format!("{REPLACED_PREFIX}{attempt}")));
    let folder = names.find(|folder| !folder.exists()).unwrap_or_default();
    disk::create_dir(&folder)?;
    Ok(folder)
}

/// Performs the operations in order. After an error, it undoes the completed ones.
pub(super) fn execute(
    operations: &[FileOperation],
    mut perform: impl FnMut(&FileOperation) -> io::Result<()>,
) -> Result<()> {
    for (done, operation) in operations.iter().enumerate() {
        let Err(cause) = perform(operation) else { continue };
        let undone = operations[..done].iter().rev().try_for_each(|operation| {
            match perform(&operation.reversed()) {
                Err(_) if matches!(operation, FileOperation::Sync(_)) => Ok(()),
                result => result,
            }
        });
        return Err(operation.error(cause).context(match undone {
            Ok(()) => "cannot publish, so the folder is unchanged",
            Err(_) => "publishing stopped halfway, and the next run completes it",
        }));
    }
    Ok(())
}

/// Deletes the old dataset. Files that a user kept in its `arcs/` go back to the new one.
pub(super) fn remove_replaced(dir: &Path) -> Result<()> {
    for replaced in disk::list(&dir.join(STAGING), |name| name.starts_with(REPLACED_PREFIX)) {
        for file in disk::list(&replaced.join(ARCS), |name| !layout::is_own_arcs_file(name)) {
            let destination = dir.join(ARCS).join(file.file_name().unwrap_or_default());
            if destination.exists() {
                return Err(Error::writing(&destination, io::ErrorKind::AlreadyExists.into()));
            }
            fs::rename(&file, &destination).map_err(|cause| Error::writing(&destination, cause))?;
        }
        disk::remove(&replaced)?;
    }
    Ok(())
}
