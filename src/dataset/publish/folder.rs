//! The operations that a job performs on its output folder.

use std::path::{Path, PathBuf};

use super::{
    Stage,
    lock::Lock,
    ownership,
    swap::{self, Step},
};
use crate::{
    Error, Progress, Result,
    dataset::{
        Manifest, disk,
        layout::{MANIFEST, REPORT},
    },
};

/// A locked output folder in which no swap is left half done.
pub(crate) struct Folder<'a> {
    dir: PathBuf,
    progress: &'a dyn Progress,
    lock: Lock,
}

impl<'a> Folder<'a> {
    /// Takes the folder for a whole run, or for `finish`.
    pub fn lock(dir: &Path, progress: &'a dyn Progress) -> Result<Self> {
        Self::enter(dir, progress, Lock::exclusive)
    }

    /// Shares the folder with other shards.
    pub fn lock_shard(
        dir: &Path,
        (index, count): (usize, usize),
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        Self::enter(dir, progress, |dir| Lock::for_shard(dir, index, count))
    }

    fn enter(
        dir: &Path,
        progress: &'a dyn Progress,
        lock: impl FnOnce(&Path) -> Result<Lock>,
    ) -> Result<Self> {
        if dir.exists() && !dir.is_dir() {
            return Err(Error::usage(format!("{} is a file; name a folder", dir.display())));
        }
        let folder = Self { dir: dir.to_owned(), progress, lock: lock(dir)? };
        let _turn = folder.lock.take_turn()?;
        ownership::check(dir)?;
        folder.complete_killed_swap()?;
        Ok(folder)
    }

    fn complete_killed_swap(&self) -> Result<()> {
        if self.dir.join(MANIFEST).exists() {
            return Ok(());
        }
        let sealed = Stage::all(&self.dir).into_iter();
        let sealed = sealed.filter_map(|stage| Some((stage.sealed_manifest()?, stage)));
        let latest = sealed.max_by(|a, b| a.0.started_at.cmp(&b.0.started_at));
        if let Some((manifest, stage)) = latest.filter(|(m, stage)| swap::can_complete(stage, m)) {
            swap::execute(&swap::plan(&stage, &manifest)?, Step::perform)?;
            self.progress.note("Completed the publishing that an earlier run had begun");
            self.warn_if_left(stage.discard().and_then(|()| swap::remove_retired(&self.dir)));
        }
        Ok(())
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// The manifest of the published dataset, if there is a readable one.
    pub fn published(&self) -> Option<Manifest> {
        Manifest::of_dataset(&self.dir).ok()
    }

    pub fn stage(&self, job: &str) -> Stage {
        Stage::new(&self.dir, job)
    }

    /// Each unpublished job with its draft, the one that was worked on last at the end.
    pub fn staged_jobs(&self) -> Vec<(Stage, Manifest)> {
        let stages = Stage::all(&self.dir).into_iter();
        let mut jobs: Vec<_> = stages.filter_map(|s| s.draft().map(|draft| (s, draft))).collect();
        jobs.sort_by(|a, b| a.1.started_at.cmp(&b.1.started_at));
        jobs
    }

    /// Frees the space of every staged job but one. Not for shards, which share the folder.
    pub fn discard_all_but(&self, kept: Option<&Stage>) -> Result<()> {
        let stages = Stage::all(&self.dir);
        let mut others = stages.iter().filter(|s| kept.is_none_or(|kept| kept.path() != s.path()));
        others.try_for_each(Stage::discard)
    }

    /// Makes the staged files the folder's dataset.
    pub fn publish(&self, stage: &Stage, manifest: &Manifest) -> Result<()> {
        swap::seal(stage, manifest)?;
        swap::execute(&swap::plan(stage, manifest)?, Step::perform)?;
        self.tidy();
        Ok(())
    }

    /// Adds a report to the published dataset, or replaces its report.
    pub fn write_report(&self, page: &str) -> Result<()> {
        disk::write(&self.dir.join(REPORT), page.as_bytes())
    }

    /// Empties `_staging/` beside a whole dataset.
    pub fn tidy(&self) {
        self.warn_if_left(swap::remove_retired(&self.dir).and(self.discard_all_but(None)));
    }

    fn warn_if_left(&self, tidied: Result<()>) {
        if let Err(error) = tidied {
            self.progress.warn(&format!("the dataset is whole, but old work is left: {error}"));
        }
    }
}
