//! `run`: a configuration in, a dataset out.

use std::{num::NonZeroUsize, time::Instant};

use super::{
    Outcome, Shard,
    inputs::Inputs,
    job::{self, Job, seconds_since},
    on_threads, parts,
    publish::{self, publish},
    report::{self, RoadSource},
};
use crate::{
    Config, Progress, Result,
    config::Paths,
    dataset::{FileRecord, Folder, Manifest, Stage},
    progress::stop_if_asked,
    search,
    text::counted,
};

/// How to run a job. None of these changes the bytes of its arcs.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// By default, as many as the process may use.
    pub threads: Option<NonZeroUsize>,
    /// Stages only this share of the parts, and leaves publishing to [`finish`](crate::finish).
    pub shard: Option<Shard>,
    /// Searches again, whatever earlier runs have left.
    pub force: bool,
}

/// Builds the dataset that `config` describes, and reuses what an earlier run of the same job left.
///
/// The folder's previous dataset stays untouched until the new one is whole.
///
/// ```no_run
/// use wayfront::{Config, Outcome, RunOptions, Silent};
///
/// let config = Config::new(None, ["network.path=city.osm.pbf", "terminals.count=101"])?;
/// if let Outcome::Published(dataset) = wayfront::run(&config, RunOptions::default(), &Silent)? {
///     println!("{} arcs from 0 to 1", dataset.front(0, 1)?.len());
/// }
/// # Ok::<(), wayfront::Error>(())
/// ```
///
/// # Errors
///
/// The error's [`kind`](crate::Error::kind) says whose fault it is. Finished parts are kept.
pub fn run(config: &Config, options: RunOptions, progress: &dyn Progress) -> Result<Outcome> {
    config.validate()?;
    on_threads(options.threads, || Run { config, options, progress }.execute())
}

struct Run<'a> {
    config: &'a Config,
    options: RunOptions,
    progress: &'a dyn Progress,
}

impl Run<'_> {
    fn execute(&self) -> Result<Outcome> {
        let Self { config, options, progress } = *self;
        let inputs = Inputs::find(config)?;
        let dir = &config.output.dir;
        let folder = match options.shard {
            Some(shard) => Folder::lock_shard(dir, (shard.index, shard.count), progress)?,
            None => Folder::lock(dir, progress)?,
        };
        let published = folder.published().filter(|old| !options.force && inputs.give(old));
        if published.as_ref().is_some_and(|published| self.has_nothing_to_do(&folder, published)) {
            if config.output.report && options.shard.is_none() {
                report::add_if_missing(&folder, &config.network.path, progress)?;
            }
            return publish::already_there(&folder, options.shard.is_none(), progress);
        }

        let mut job = Job::prepare(config, &inputs, progress)?;
        let stage = folder.stage(&job.draft.job);
        if options.shard.is_none() {
            folder.discard_all_but((!options.force).then_some(&stage))?;
        }
        job.stage_tables(&stage)?;
        let parts = self.stage_parts(&mut job, &stage, published.as_ref())?;
        if options.shard.is_some() {
            stage.write_draft(&job.draft)?;
            return Ok(Outcome::Staged { parts: parts.len(), of: job.draft.part_count() });
        }
        publish(&folder, &stage, job.draft, parts, RoadSource::Graph(&job.graph), progress)
    }

    fn has_nothing_to_do(&self, folder: &Folder, published: &Manifest) -> bool {
        // `finish` takes the job that was staged last, so a shard must not let another's be that.
        let is_rivalled = || folder.staged_jobs().iter().any(|(_, job)| job.job != published.job);
        !(self.options.shard.is_some() && is_rivalled())
            && publish::is_intact(folder, published, self.progress)
    }

    /// Leaves every part of this run in the stage, and searches only for those that are not there.
    fn stage_parts(
        &self,
        job: &mut Job,
        stage: &Stage,
        published: Option<&Manifest>,
    ) -> Result<Vec<FileRecord>> {
        let is_own = |&part: &usize| self.options.shard.is_none_or(|shard| shard.takes(part));
        let own: Vec<_> = (0..job.draft.part_count()).filter(is_own).collect();
        if self.options.force {
            own.iter().try_for_each(|&part| stage.discard_part(part))?;
        }
        let (mut parts, missing) = stage.reuse_parts(&own, published);
        if !parts.is_empty() {
            self.progress.note(&format!("Reusing {} of {} parts", parts.len(), own.len()));
        }
        if !missing.is_empty() {
            parts.extend(self.search(job, stage, &missing)?);
        }
        Ok(parts)
    }

    fn search(&self, job: &mut Job, stage: &Stage, missing: &[usize]) -> Result<Vec<FileRecord>> {
        stop_if_asked(self.progress)?;
        let threads = counted(rayon::current_num_threads(), "thread");
        let terminals = job.table.terminals.len();
        self.progress.note(&format!("Searching between {terminals} terminals on {threads}"));

        let clock = Instant::now();
        let options =
            search::Options::new(&self.config.search, self.config.output.paths != Paths::None);
        let terminals = job.table.terminals.iter().enumerate();
        let search = job::prepare_search(self.config, &job.graph, terminals, options);
        job.draft.seconds.preparation = seconds_since(clock);

        let clock = Instant::now();
        let parts = parts::make(job, &search, missing, stage, self.progress)?;
        job.draft.seconds.search = seconds_since(clock);
        Ok(parts)
    }
}
