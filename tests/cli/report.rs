//! When `report.html` is written, and what it includes. `python/tests` opens it in a browser.

use std::fs;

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

#[test]
fn a_large_report_includes_the_widest_trade_offs_and_the_depot() {
    let workspace = Workspace::with_grid(16, 2, 130);
    workspace.wayfront("run --set output.report=true").succeeds();
    let data = data(&workspace, "output");
    let fronts = data["fronts"].as_array().unwrap();
    assert_eq!(
        (&fronts[0][0], &fronts[0][1]),
        (&data["widest"][0]["from"], &data["widest"][0]["to"])
    );
    assert_eq!(fronts.iter().filter(|front| front[0] == 0).count(), 129);
    assert!(included_fronts(&data) <= 129 + 50);
}
