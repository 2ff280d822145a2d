//! `inspect`

use std::fs;

use serde_json::{Value, json};

use crate::support::Workspace;

fn json_of(workspace: &Workspace, line: &str) -> Value {
    serde_json::from_str(&workspace.wayfront(line).succeeds().stdout).unwrap()
}

#[test]
fn the_summary_has_the_counts_the_trade_offs_and_the_warnings() {
    let workspace = Workspace::with_triangle();
    workspace.wayfront("run").succeeds();
    let outcome = workspace.wayfront("inspect output").succeeds();
    outcome
        .prints("6 (4 with arcs, 2 unreachable)")
        .prints("a     -c     3       -60  -67%       +30  +300%")
        .prints("Warnings\n  there is no path for 2 of 6 pairs");

    let summary = json_of(&workspace, "inspect output --json");
    assert_eq!(summary["pairs_with_choice"], 2);
    assert_eq!(summary["arcs_per_pair"], json!({ "min": 1, "median": 1, "mean": 2.0, "max": 3 }));
    let widest =
        json!({ "from_id": "a", "to_id": "-c", "arcs": 3, "time_saved": 60, "distance_added": 30 });
    assert_eq!(summary["widest_trade_offs"][0], widest);
}

#[test]
fn the_farthest_snaps_come_first() {
    let workspace = Workspace::with_sample();
    workspace.wayfront("run --set output.report=false").succeeds();
    let mut snaps = workspace.table("output/terminals.parquet").numbers("snap_distance_m");
    snaps.sort_by(|a, b| b.total_cmp(a));
    let summary = json_of(&workspace, "inspect output --json");
    let listed = summary["farthest_snaps"].as_array().unwrap().iter();
    assert_eq!(
        Value::from_iter(listed.map(|snap| snap["snap_distance_m"].clone())),
        json!(snaps[..5])
    );
}

#[test]
fn one_front_is_a_table_and_a_plot() {
    let workspace = Workspace::with_triangle();
    workspace.wayfront("run").succeeds();
    let expected = "\
From a to -c: 3 arcs
rank  distance  duration
   0        10        90
   1        20        40
   2        40        30

duration
      90 ┤●
         │
         │
         │
         │
         │
         │
         │
         │
         │                  ●
         │
      30 ┤                                                       ●
         └┬──────────────────────────────────────────────────────┬
          10                      distance                      40
";
    assert_eq!(workspace.wayfront("inspect output --from a --to -c").succeeds().stdout, expected);
    let front = json_of(&workspace, "inspect output --from a --to -c --json");
    assert_eq!(front["arcs"][1], json!({ "costs": [20, 40] }));
}

#[test]
fn a_pair_without_arcs_says_why_and_an_unknown_id_suggests_others() {
    let workspace = Workspace::with_triangle();
    workspace.write("list.csv", "id,node,latest\na,1,\ntwin,1,\n-c,3,29\n");
    workspace.wayfront("run").succeeds();
    let inspect = |pair: &str| workspace.wayfront(&format!("inspect output {pair}"));
    inspect("--from -c --to a").succeeds().prints("no arc; no path exists\n");
    inspect("--from a --to -c").succeeds().prints("before the window closes");
    inspect("--from a --to a").succeeds().prints("no arc to itself");
    inspect("--from a --to Twine").exits(2).says("the most similar ids are \"twin\"");
    inspect("--from a").exits(2).says("--to");
}

#[test]
fn one_front_needs_only_its_own_part() {
    let workspace = Workspace::with_grid(8, 2, 20);
    workspace.wayfront("run").succeeds();
    let ids = workspace.table("output/terminals.parquet").texts("id");
    fs::remove_file(workspace.path("output/arcs/part-00000.parquet")).unwrap();
    let line = format!("inspect output --from {} --to {}", ids[17], ids[0]);
    workspace.wayfront(&line).succeeds().prints("rank");
    workspace.wayfront("inspect output").exits(3).says("part-00000.parquet is missing");
}
