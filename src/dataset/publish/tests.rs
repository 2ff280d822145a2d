//! An error and a kill at every step of publishing.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use tempfile::TempDir;

use super::{swap::Step, *};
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

/// A folder in which a sealed job of two parts and a report is about to be published.
struct Scene {
    before: Files,
    old: Files,
    new: Files,
}

impl Scene {
    /// The old dataset, if any, has three parts, edges and a user's files.
    fn new(over_old: bool) -> Self {
        let root = TempDir::new().unwrap();
        let dir = root.path().join("output");
        if over_old {
            run(root.path(), 40, None);
            for name in [EDGES, REPORT, "notes.txt", "arcs/notes.txt"] {
                fs::write(dir.join(name), "old").unwrap();
            }
        }
        run(root.path(), 20, Some(Shard::new(0, 1).unwrap()));
        let folder = Folder::lock(&dir, &Silent).unwrap();
        let (stage, mut manifest) = folder.staged_jobs().pop().unwrap();
        manifest.add_parts(stage.reuse_parts(&[0, 1], None).0);
        stage.write(REPORT, b"new").unwrap();
        swap::seal(&stage, &manifest).unwrap();
        let (before, old) = (files(&dir), published(&dir));
        folder.publish(&stage, &manifest).unwrap();
        Self { before, old, new: files(&dir) }
    }

    /// A fresh copy of the folder, and the steps that publish it.
    fn set_up(&self) -> (TempDir, Vec<Step>) {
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

    /// Checks what an interruption has left, and that `finish` makes a whole dataset of it.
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

fn plan(dir: &Path) -> Vec<Step> {
    let stage = Stage::all(dir).pop().unwrap();
    swap::plan(&stage, &stage.sealed_manifest().unwrap()).unwrap()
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

/// Performs steps, and fails at the calls for which `fails` says so.
fn failing(fails: impl Fn(usize) -> bool) -> impl FnMut(&Step) -> io::Result<()> {
    let mut calls = 0..;
    move |step| match calls.next().is_some_and(&fails) {
        true => Err(io::ErrorKind::StorageFull.into()),
        false => step.perform(),
    }
}

#[test]
fn publishing_replaces_every_own_file_and_no_other() {
    let new = Scene::new(true).new;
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
    for scene in [Scene::new(true), Scene::new(false)] {
        for step in 0..scene.step_count() {
            let (dir, steps) = scene.set_up();
            let error = swap::execute(&steps, failing(|call| call == step)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Machine);
            assert!(error.to_string().contains("the folder is as it was"), "{error}");
            assert!(files(dir.path()) == scene.before, "step {step}");
            scene.assert_recovers(dir.path());
        }
    }
}

#[test]
fn a_kill_after_any_step_is_completed() {
    for scene in [Scene::new(true), Scene::new(false)] {
        for done in 0..=scene.step_count() {
            let (dir, steps) = scene.set_up();
            steps[..done].iter().for_each(|step| step.perform().unwrap());
            scene.assert_recovers(dir.path());
        }
    }
}

#[test]
fn a_second_kill_while_completing_is_completed_too() {
    let scene = Scene::new(true);
    let count = scene.step_count();
    for first in (3..count - 2).step_by(3) {
        for second in (3..count - first).step_by(2) {
            let (dir, steps) = scene.set_up();
            steps[..first].iter().for_each(|step| step.perform().unwrap());
            plan(dir.path()).iter().take(second).for_each(|step| step.perform().unwrap());
            scene.assert_recovers(dir.path());
        }
    }
}

#[test]
fn a_rollback_that_fails_at_any_step_is_completed() {
    let scene = Scene::new(true);
    let last = scene.step_count() - 1;
    for undone in 0..last {
        let (dir, steps) = scene.set_up();
        swap::execute(&steps, failing(|call| call == last || call > last + undone)).unwrap_err();
        scene.assert_recovers(dir.path());
    }
}

#[test]
fn a_killed_swap_with_a_damaged_part_is_not_completed() {
    let (dir, steps) = Scene::new(true).set_up();
    steps[..6].iter().for_each(|step| step.perform().unwrap());
    let stage = Stage::all(dir.path()).pop().unwrap();
    fs::write(stage.path_of("arcs/part-00001.parquet"), "damaged").unwrap();
    let error = crate::finish(dir.path(), &Silent).unwrap_err();
    assert!(error.to_string().contains("part-00001.parquet"), "{error}");
    assert!(!dir.path().join(MANIFEST).exists());
}
