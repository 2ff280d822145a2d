//! Unattended jobs: reruns, shards, and users' files in the output folder.

use std::fs::{self, File};

use crate::support::Workspace;

/// A job of five parts, with the result of an uninterrupted run in `expected/`.
fn job() -> Workspace {
    let workspace = Workspace::with_grid(10, 2, 70);
    workspace.wayfront("run --output expected").succeeds();
    workspace
}

#[track_caller]
pub fn assert_as_expected(workspace: &Workspace) {
    assert!(workspace.files("output/arcs") == workspace.files("expected/arcs"));
    for key in ["job", "counts", "files", "warnings"] {
        let manifest = |dir: &str| workspace.json(&format!("{dir}/manifest.json"))[key].take();
        assert_eq!(manifest("output"), manifest("expected"));
    }
    assert!(!workspace.path("output/_staging").exists());
    workspace.wayfront("verify output --sources 0").succeeds();
}

fn staged(workspace: &Workspace, name: &str) -> String {
    let job = workspace.json("expected/manifest.json")["job"].take();
    format!("output/_staging/{}/{name}", job.as_str().unwrap())
}

#[test]
fn an_up_to_date_dataset_is_not_changed() {
    let workspace = job();
    workspace.wayfront("run").succeeds().prints("Wrote");
    let before = workspace.files("output");
    fs::copy(workspace.path("grid-0.gr"), workspace.path("moved.gr")).unwrap();
    for line in [
        "run",
        "run --threads 1 --set search.max_labels=99999",
        "run --network moved.gr grid-1.gr --set terminals.count=70",
        "run --shard 0/2",
        "finish output",
    ] {
        workspace.wayfront(line).succeeds().prints("already up to date");
        assert!(workspace.files("output") == before);
        assert!(!workspace.path("output/_staging").exists(), "{line}");
    }
    let forced = workspace.wayfront("run --force").succeeds().prints("Wrote").says("Searching");
    assert!(!forced.stderr.contains("Reusing"));
    assert_as_expected(&workspace);
}

#[test]
fn a_changed_input_or_setting_is_another_job() {
    let workspace = job();
    workspace.wayfront("run --set terminals.seed=2").succeeds();
    workspace.wayfront("run").succeeds().prints("Wrote");
    assert_as_expected(&workspace);
    let graph = workspace.read("grid-0.gr");
    workspace.write("grid-0.gr", format!("{}10\n", &graph[..graph.len() - 3]));
    let rerun = workspace.wayfront("run").succeeds().prints("Wrote");
    assert!(!rerun.stderr.contains("Reusing"));
}

#[test]
fn a_smaller_job_removes_old_parts_and_keeps_the_users_files() {
    let workspace = job();
    workspace.wayfront("run --set terminals.count=100").succeeds();
    let own = ["output/notes.txt", "output/arcs/README", "output/plots/a.png", "output/_staging/x"];
    own.iter().for_each(|name| drop(workspace.write(name, "mine")));
    workspace.wayfront("run").succeeds();
    for name in own {
        assert_eq!(workspace.read(name), "mine");
        fs::remove_file(workspace.path(name)).unwrap();
    }
    fs::remove_dir(workspace.path("output/_staging")).unwrap();
    assert_as_expected(&workspace);
}

#[test]
fn a_users_file_with_one_of_our_names_is_never_replaced() {
    for name in ["manifest.json", "terminals.parquet", "report.html", "arcs/part-00000.parquet"] {
        let workspace = Workspace::with_grid(4, 2, 5);
        workspace.write(&format!("site/{name}"), "{}");
        workspace.wayfront("run --output site --force").exits(2).says("not written by wayfront");
        assert_eq!(workspace.read(&format!("site/{name}")), "{}");
        assert_eq!(fs::read_dir(workspace.path("site")).unwrap().count(), 1);
    }
}

#[test]
fn missing_and_damaged_files_are_rebuilt() {
    let workspace = job();
    workspace.wayfront("run").succeeds();
    for name in ["arcs/part-00002.parquet", "arcs/_SUCCESS", "terminals.parquet", "manifest.json"] {
        fs::remove_file(workspace.path(&format!("output/{name}"))).unwrap();
        workspace.wayfront("verify output").exits(4).says(name);
        workspace.wayfront("run").succeeds();
        assert_as_expected(&workspace);
    }
    for name in ["arcs/part-00009.parquet", "terminals.parquet", "manifest.json"] {
        workspace.write(&format!("output/{name}"), "{");
        workspace.wayfront("verify output").exits(4).says(name);
        workspace.wayfront("run").succeeds();
        assert_as_expected(&workspace);
    }
}

#[test]
fn a_run_reuses_the_staged_parts_that_are_intact() {
    let workspace = job();
    workspace.wayfront("run --shard 0/2").succeeds().prints("Staged 3 of the job's 5 parts");
    workspace.write(&staged(&workspace, "part-00002.staged"), "torn");
    workspace.write(&staged(&workspace, "part-00004.json"), "{");
    workspace.wayfront("run").succeeds().says("Reusing 1 of 5 parts");
    assert_as_expected(&workspace);
}

#[test]
fn concurrent_shards_give_the_same_bytes_as_one_run() {
    let workspace = job();
    workspace.wayfront("run --set terminals.seed=2").succeeds();
    let old = workspace.files("output/arcs");
    let start = |i| workspace.command(&format!("run --quiet --shard {i}/3")).spawn().unwrap();
    for mut shard in [0, 1, 2].map(start) {
        assert!(shard.wait().unwrap().success());
    }
    assert!(workspace.files("output/arcs") == old);
    assert!(
        workspace.files(&staged(&workspace, "")).keys().all(|name| !name.ends_with(".parquet"))
    );
    fs::remove_file(workspace.path("grid-0.gr")).unwrap();
    workspace.wayfront("finish output").succeeds().prints("Wrote");
    assert_as_expected(&workspace);
}

#[test]
fn shards_may_work_in_folders_that_are_copied_together() {
    let workspace = job();
    for index in 0..7 {
        workspace.wayfront(&format!("run --shard {index}/7 --output {index}")).succeeds();
        let stage = staged(&workspace, "");
        for (name, contents) in workspace.files(&stage.replace("output", &index.to_string())) {
            workspace.write(&format!("{stage}{name}"), contents);
        }
    }
    workspace.wayfront("finish output").succeeds();
    assert_as_expected(&workspace);
}

#[test]
fn finish_names_missing_parts_and_other_jobs() {
    let workspace = job();
    workspace.wayfront("finish output").exits(4).says("no shard has staged anything");
    workspace.wayfront("run --shard 0/3").succeeds();
    workspace.wayfront("run --shard 2/3").succeeds();
    let missing = "missing or damaged: arcs/part-00001.parquet, arcs/part-00004.parquet\n";
    workspace.wayfront("finish output").exits(4).says(missing);

    workspace.wayfront("run --shard 1/3 --set terminals.seed=2").succeeds();
    workspace
        .wayfront("finish output")
        .exits(4)
        .says("differs in terminals.seed")
        .says("lacks arcs/part-00001.parquet");
    assert!(!workspace.path("output/manifest.json").exists());

    workspace.wayfront("run --shard 1/3").succeeds();
    workspace.wayfront("finish output").succeeds().says("discarding the parts of an earlier job");
    assert_as_expected(&workspace);
}

#[test]
fn finish_never_prefers_a_job_that_was_abandoned() {
    let workspace = job();
    workspace.wayfront("run").succeeds();
    workspace.wayfront("run --shard 0/1 --set terminals.seed=2").succeeds();
    workspace.wayfront("run --shard 0/1").succeeds();
    workspace.wayfront("finish output").succeeds();
    assert_as_expected(&workspace);
}

#[test]
fn force_recomputes_one_shard_and_keeps_the_others() {
    let workspace = job();
    workspace.wayfront("run --shard 0/2").succeeds();
    workspace.wayfront("run --shard 1/2").succeeds();
    let again = workspace.wayfront("run --shard 1/2").succeeds().says("Reusing 2 of 2");
    assert!(!again.stderr.contains("Searching"));
    let forced = workspace.wayfront("run --shard 1/2 --force").succeeds().says("Searching");
    assert!(!forced.stderr.contains("Reusing"));
    workspace.wayfront("finish output").succeeds();
    assert_as_expected(&workspace);
}

#[test]
fn one_shard_and_finish_repair_a_part() {
    let workspace = job();
    workspace.wayfront("run").succeeds();
    workspace.write("output/arcs/part-00003.parquet", "damaged");
    workspace.wayfront("run --shard 1/2").succeeds().says("Reusing 1 of 2");
    workspace.wayfront("finish output").succeeds();
    assert_as_expected(&workspace);
}

#[test]
fn a_running_shard_locks_out_everything_except_other_shards() {
    let workspace = job();
    let open = |name| File::open(workspace.write(&format!("output/_staging/{name}"), "")).unwrap();
    let (folder, shard) = (open("folder.lock"), open("shard-0-of-2.lock"));
    folder.lock_shared().unwrap();
    shard.lock().unwrap();
    workspace.wayfront("run").exits(1).says("output is locked");
    workspace.wayfront("finish output").exits(1).says("output is locked");
    workspace.wayfront("run --shard 0/2").exits(1).says("shard 0/2");
    workspace.wayfront("run --shard 1/2").succeeds();
}
