//! Publishing, with an error or a kill simulated at every file operation.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use tempfile::TempDir;

use super::{swap::FileOperation, *};
use crate::{
    Config, ErrorKind, RunOptions, Shard, Silent,
    dataset::{
        disk,
        layout::{EDGES, MANIFEST, REPORT, STAGING},
    },
};

/// Each file's contents, by its path within a folder.
type Files = BTreeMap<PathBuf, Vec<u8>>;

fn files(dir: &Path) -> Files {
    let mut all = Files::new();
    for path in disk::list(dir, |name| !name.ends_with(".lock")) {
        let name = PathBuf::from(path.file_name().unwrap());
        match fs::read(&path) {
            Ok(contents) => all.extend([(name, contents)]),
            Err(_) => all.extend(files(&path).into_iter().map(|(k, v)| (name.join(k), v))),
        }
    }
    all
}

fn published(dir: &Path) -> Files {
    let mut files = files(dir);
    files.retain(|path, _| !path.starts_with(STAGING));
    files
}

/// A folder in which a job with two parts and a report is ready to be published.
struct Scenario {
    before: Files,
    old: Files,
    new: Files,
}

impl Scenario {
    /// The old dataset, if any, has three parts, edges and a user's files.
    fn new(has_old_dataset: bool) -> Self {
        let root = TempDir::new().unwrap();
        let dir = root.path().join("output");
        if has_old_dataset {
            run(root.path(), 40, None);
            for name in [EDGES, REPORT, "notes.txt", "arcs/notes.txt"] {
                fs::write(dir.join(name), "old").unwrap();
            }
        }
        run(root.path(), 20, Some(Shard::new(0, 1).unwrap()));
        let folder = Folder::lock(&dir, &Silent).unwrap();
        let (staging_dir, mut manifest) = folder.staged_jobs().pop().unwrap();
        manifest.add_parts(staging_dir.reuse_parts(&[0, 1], None).0);
        staging_dir.write(REPORT, b"new").unwrap();
        swap::stage_manifest(&staging_dir, &manifest).unwrap();
        let (before, old) = (files(&dir), published(&dir));
        folder.publish(&staging_dir, &manifest).unwrap();
        Self { before, old, new: files(&dir) }
    }

    /// A fresh copy of the folder, and the steps that publish it.
    fn set_up(&self) -> (TempDir, Vec<FileOperation>) {
        let dir = TempDir::new().unwrap();
        for (name, contents) in &self.before {
            let path = dir.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        let steps = plan(dir.path());
        (dir, steps)
    }

    fn step_count(&self) -> usize {
        self.set_up().1.len()
    }

    /// Checks what an interruption has left, and that `finish` completes the dataset.
    fn assert_recovers(&self, dir: &Path) {
        if dir.join(MANIFEST).exists() {
            let is_dataset = |path: &Path| !path.ends_with("notes.txt");
            let own = |all: &Files| {
                Files::from_iter(all.clone().into_iter().filter(|f| is_dataset(&f.0)))
            };
            assert!([own(&self.old), own(&self.new)].contains(&own(&published(dir))));
            let staged = files(&dir.join(STAGING)).into_keys();
            assert_eq!(
                staged.filter(|path| path.extension() == Some("parquet".as_ref())).count(),
                0
            );
        }
        crate::finish(dir, &Silent).unwrap();
        assert!(files(dir) == self.new, "{:?}", files(dir).keys());
        assert!(!dir.join(STAGING).exists());
    }
}

fn plan(dir: &Path) -> Vec<FileOperation> {
    let staging_dir = StagingDir::all(dir).pop().unwrap();
    swap::plan(&staging_dir, &staging_dir.final_manifest().unwrap()).unwrap()
}

/// Runs a job on a ring of 50 nodes.
fn run(root: &Path, terminals: usize, shard: Option<Shard>) {
    let graph = root.join("ring.gr");
    let arcs: String = (1..=50).map(|node| format!("a {node} {} 7\n", node % 50 + 1)).collect();
    fs::write(&graph, format!("p sp 50 50\n{arcs}")).unwrap();
    let mut config = Config::default();
    config.network.path = vec![graph.clone(), graph];
    config.terminals.count = Some(terminals);
    config.output.dir = root.join("output");
    crate::run(&config, RunOptions { shard, ..RunOptions::default() }, &Silent).unwrap();
}

/// Performs file operations, and fails at each call whose number `fails` accepts.
fn failing(fails: impl Fn(usize) -> bool) -> impl FnMut(&FileOperation) -> io::Result<()> {
    let mut calls = 0..;
    move |step| match calls.next().is_some_and(&fails) {
        true => Err(io::ErrorKind::StorageFull.into()),
        false => step.perform(),
    }
}

#[test]
fn publishing_replaces_only_the_files_of_the_dataset() {
    let new = Scenario::new(true).new;
    let names: Vec<_> = new.keys().map(|path| path.to_str().unwrap()).collect();
    let arcs =
        ["arcs/_SUCCESS", "arcs/notes.txt", "arcs/part-00000.parquet", "arcs/part-00001.parquet"];
    assert_eq!(
        names,
        [arcs, ["manifest.json", "notes.txt", "report.html", "terminals.parquet"]].concat()
    );
    assert_eq!(new[Path::new(REPORT)], b"new");
}

#[test]
fn an_error_at_any_step_rolls_back() {
    for scenario in [Scenario::new(true), Scenario::new(false)] {
        for step in 0..scenario.step_count() {
            let (dir, steps) = scenario.set_up();
            let error = swap::execute(&steps, failing(|call| call == step)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Machine);
            assert!(error.to_string().contains("the folder is unchanged"), "{error}");
            assert!(files(dir.path()) == scenario.before, "step {step}");
            scenario.assert_recovers(dir.path());
        }
    }
}

#[test]
fn publishing_recovers_from_a_kill_after_any_step() {
    for scenario in [Scenario::new(true), Scenario::new(false)] {
        for done in 0..=scenario.step_count() {
            let (dir, steps) = scenario.set_up();
            steps[..done].iter().for_each(|step| step.perform().unwrap());
            scenario.assert_recovers(dir.path());
        }
    }
}

#[test]
fn publishing_recovers_from_a_second_kill_during_recovery() {
    let scenario = Scenario::new(true);
    let count = scenario.step_count();
    for first in (3..count - 2).step_by(3) {
        for second in (3..count - first).step_by(2) {
            let (dir, steps) = scenario.set_up();
            steps[..first].iter().for_each(|step| step.perform().unwrap());
            plan(dir.path()).iter().take(second).for_each(|step| step.perform().unwrap());
            scenario.assert_recovers(dir.path());
        }
    }
}

#[test]
fn publishing_recovers_from_a_failed_rollback() {
    let scenario = Scenario::new(true);
    let last = scenario.step_count() - 1;
    for undone in 0..last {
        let (dir, steps) = scenario.set_up();
        swap::execute(&steps, failing(|call| call == last || call > last + undone)).unwrap_err();
        scenario.assert_recovers(dir.path());
    }
}

#[test]
fn an_interrupted_swap_with_a_damaged_part_is_not_completed() {
    let (dir, steps) = Scenario::new(true).set_up();
    steps[..6].iter().for_each(|step| step.perform().unwrap());
    let staging_dir = StagingDir::all(dir.path()).pop().unwrap();
    fs::write(staging_dir.path_of("arcs/part-00001.parquet"), "damaged").unwrap();
    let error = crate::finish(dir.path(), &Silent).unwrap_err();
    assert!(error.to_string().contains("part-00001.parquet"), "{error}");
    assert!(!dir.path().join(MANIFEST).exists());
}
