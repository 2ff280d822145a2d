//! When `report.html` is written, and what it includes. `python/tests` opens it in a browser.

use std::{collections::BTreeSet, fs};

use serde_json::Value;

use crate::support::Workspace;

fn data(workspace: &Workspace, dir: &str) -> Value {
    let page = workspace.read(&format!("{dir}/report.html"));
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn included_fronts(data: &Value) -> usize {
    data["fronts"].as_array().unwrap().len()
}

#[test]
fn run_finish_and_report_give_the_same_page() {
    let workspace = Workspace::with_sample();
    workspace.wayfront("run").succeeds().prints("report.html in a browser");
    let page = workspace.read("output/report.html");
    workspace.wayfront("report output").succeeds().prints("report.html");
    assert!(workspace.read("output/report.html") == page);
    assert!(!page.contains(workspace.path("").to_str().unwrap()));
    assert!(!workspace.path("output/_staging").exists());

    workspace.wayfront("run --output shards --shard 0/2").succeeds();
    workspace.wayfront("run --output shards --shard 1/2").succeeds();
    workspace.wayfront("finish shards").succeeds();
    let (whole, shards) = (data(&workspace, "output"), data(&workspace, "shards"));
    assert_eq!(included_fronts(&whole), whole["counts"]["pairs_with_arcs"]);
    assert!(whole["roads"].is_object());
    assert!(whole["roads"] == shards["roads"] && whole["fronts"] == shards["fronts"]);
}

#[test]
fn a_report_is_added_without_a_search_and_removed_with_its_dataset() {
    let workspace = Workspace::with_grid(5, 2, 4);
    let exists = || workspace.path("output/report.html").exists();
    workspace.wayfront("run").succeeds();
    assert!(!exists());
    workspace.wayfront("run --set output.report=true").succeeds().prints("already up to date");
    assert!(exists());
    workspace.wayfront("run --set terminals.seed=2").succeeds();
    assert!(!exists());

    workspace.wayfront("report nowhere").exits(3).says("no such folder");
    assert!(!workspace.path("nowhere").exists());
}

#[test]
fn without_its_network_it_keeps_the_fronts_and_says_what_it_left_out() {
    let workspace = Workspace::with_triangle();
    workspace.wayfront("run --set network.coordinates=xy.co").succeeds();
    fs::rename(workspace.path("d.gr"), workspace.path("moved.gr")).unwrap();
    workspace.wayfront("report output").succeeds().says("leaves out the roads").says("d.gr");
    let without = data(&workspace, "output");
    assert_eq!((included_fronts(&without), &without["roads"]), (4, &Value::Null));

    workspace.wayfront("report output --network moved.gr t.gr").succeeds();
    assert!(data(&workspace, "output")["roads"].is_object());
    fs::remove_file(workspace.path("xy.co")).unwrap();
    workspace.wayfront("report output --network moved.gr t.gr").succeeds().says("coordinates");
}

/// The page's pairs in order, and the bytes that their fronts take.
fn pairs_and_bytes(data: &Value) -> (Vec<(u64, u64)>, usize) {
    let pair = |front: &Value| (front[0].as_u64().unwrap(), front[1].as_u64().unwrap());
    let fronts = &data["fronts"];
    (fronts.as_array().unwrap().iter().map(pair).collect(), fronts.to_string().len())
}

#[test]
fn a_report_includes_every_pair_that_fits() {
    let workspace = Workspace::with_grid(16, 2, 130);
    workspace.wayfront("run --set output.report=true").succeeds();
    let data = data(&workspace, "output");
    assert!(data["counts"]["arcs"].as_u64().unwrap() > 40_000);
    assert_eq!(included_fronts(&data), 130 * 129);
}

#[test]
fn a_large_report_fills_its_budget_with_both_directions_of_each_pair() {
    let workspace = Workspace::with_sample();
    workspace.wayfront("run --set terminals.count=330").succeeds();
    let data = data(&workspace, "output");
    let (pairs, bytes) = pairs_and_bytes(&data);
    assert!((4_900_000..=5_000_001).contains(&bytes), "{bytes}");
    assert!(pairs.len() < 330 * 329);

    let included = BTreeSet::from_iter(pairs.iter().copied());
    assert_eq!(included.len(), pairs.len());
    assert!(pairs.iter().all(|&(from, to)| included.contains(&(to, from))));
    for pair in data["widest"].as_array().unwrap() {
        assert!(included.contains(&(pair["from"].as_u64().unwrap(), pair["to"].as_u64().unwrap())));
    }
    assert!((1..330).all(|customer| included.contains(&(0, customer))));
    assert!((0..100).all(|from| (0..from).all(|to| included.contains(&(from, to)))));
}
