//! Stored paths, `path` and `plan --geojson`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Outcome, Workspace};

const MODES: [&str; 3] = ["none", "edges", "geometry"];

fn features(outcome: Outcome) -> Vec<Value> {
    let collection: Value = serde_json::from_str(&outcome.succeeds().stdout).unwrap();
    assert_eq!(collection["type"], "FeatureCollection");
    collection["features"].as_array().unwrap().clone()
}

fn each(features: &[Value], pointer: &str) -> Value {
    features.iter().map(|feature| feature.pointer(pointer).cloned()).collect()
}

#[test]
fn stored_paths_are_the_same_bytes_on_any_threads_in_shards_and_after_resuming() {
    let workspace = Workspace::with_sample();
    for mode in ["edges", "geometry"] {
        let run = |dir: &str, more: &str| {
            let settings = format!("--set output.paths={mode} --set output.report=false");
            workspace.wayfront(&format!("run {settings} --output {mode}-{dir} {more}")).succeeds()
        };
        run("whole", "--threads 1");
        run("threads", "--threads 5");
        run("shards", "--shard 1/2");
        run("shards", "--shard 0/2");
        workspace.wayfront(&format!("finish {mode}-shards")).succeeds();
        run("resumed", "--shard 1/3");
        run("resumed", "").says("Reusing 1 of 3 parts");

        let files = |dir: &str| {
            let edges = fs::read(workspace.path(&format!("{mode}-{dir}/edges.parquet"))).ok();
            assert_eq!(edges.is_some(), mode == "edges");
            (workspace.files(&format!("{mode}-{dir}/arcs")), edges)
        };
        for dir in ["threads", "shards", "resumed"] {
            assert!(files(dir) == files("whole"), "{mode}, {dir}");
        }
        workspace.wayfront(&format!("verify {mode}-shards")).succeeds();
    }
}

#[test]
fn a_path_is_the_same_whether_it_is_stored_or_searched_again() {
    let workspace = Workspace::with_sample();
    let [searched, edges, geometry] = MODES.map(|mode| {
        workspace.wayfront(&format!("run --set output.paths={mode} --output {mode}")).succeeds();
        let summary = workspace.wayfront(&format!("inspect {mode} --json")).succeeds().stdout;
        let pair = &serde_json::from_str::<Value>(&summary).unwrap()["widest_trade_offs"][0];
        let [from, to] = ["from_id", "to_id"].map(|end| pair[end].as_str().unwrap());
        features(workspace.wayfront(&format!("path {mode} --from {from} --to {to}")))
    });
    assert!(searched.len() > 1);
    assert_eq!(searched, geometry);
    for pointer in ["/geometry", "/properties/rank", "/properties/distance_m"] {
        assert_eq!(each(&searched, pointer), each(&edges, pointer));
    }
}

#[test]
fn features_have_their_rank_costs_and_line() {
    let workspace = Workspace::with_triangle();
    for mode in MODES {
        let settings = format!("--set network.coordinates=xy.co --set output.paths={mode}");
        workspace.wayfront(&format!("run {settings}")).succeeds();
        let all = features(workspace.wayfront("path output --from a --to -c"));
        assert_eq!(each(&all, "/properties/rank"), json!([0, 1, 2]));
        assert_eq!(each(&all, "/properties/duration"), json!([90, 40, 30]));
        assert_eq!(all[1]["geometry"]["coordinates"], json!([[1., 2.], [1.5, 3.], [2., 2.]]));
        assert_eq!(
            features(workspace.wayfront("path output --from a --to -c --rank 1")),
            all[1..2]
        );

        let zero_length = features(workspace.wayfront("path output --from a --to twin"));
        assert_eq!(each(&zero_length, "/geometry/coordinates"), json!([[[1., 2.], [1., 2.]]]));
        let none = workspace.wayfront("path output --from -c --to a").says("no path exists");
        assert!(features(none).is_empty());
    }
    workspace.wayfront("path output --from a --to -c --rank 3").exits(2).says("has 3 arcs");
    workspace.wayfront("path output --from a --to twim").exits(2).says("\"twin\"");
}

#[test]
fn without_coordinates_there_are_edges_and_no_geometry() {
    let workspace = Workspace::with_triangle();
    workspace.wayfront("run --set output.paths=geometry").exits(2).says("network.coordinates");
    for mode in ["none", "edges"] {
        workspace.wayfront(&format!("run --set output.paths={mode}")).succeeds();
        let outcome = workspace.wayfront("path output --from a --to -c");
        let all = features(outcome.says("network.coordinates"));
        assert_eq!(each(&all, "/properties/edges"), json!([[0], [1, 2], [3]]));
        assert_eq!(each(&all, "/geometry"), json!([null, null, null]));
    }
    assert_eq!(
        workspace.table("output/edges.parquet").numbers("distance"),
        [10., 5., 15., 40., 50.]
    );
}

#[test]
fn thinned_fronts_of_six_criteria_keep_the_paths_of_their_costs() {
    let workspace = Workspace::with_grid(5, 6, 6);
    workspace.wayfront("run --set output.paths=edges --output stored").succeeds();
    workspace.wayfront("run --set search.max_arcs=3").exits(2).says("at least 6");
    workspace.wayfront("run --set search.max_arcs=6").succeeds();
    let ids = workspace.table("output/terminals.parquet").texts("id");
    let edges = workspace.table("stored/edges.parquet");
    let mut sizes = Vec::new();
    for to in &ids[1..] {
        let all = features(workspace.wayfront(&format!("path output --from {} --to {to}", ids[0])));
        for arc in all.iter().map(|feature| &feature["properties"]) {
            for name in ["distance", "duration", "cost_3", "cost_6"] {
                let costs = edges.numbers(name);
                let path = arc["edges"].as_array().unwrap().iter();
                let sum: f64 = path.map(|edge| costs[edge.as_u64().unwrap() as usize]).sum();
                assert_eq!(arc[name].as_f64(), Some(sum));
            }
        }
        sizes.push(all.len());
    }
    assert_eq!(sizes.iter().max(), Some(&6));
}

#[test]
fn only_a_dataset_without_paths_needs_its_network() {
    let workspace = Workspace::with_triangle();
    for mode in MODES {
        let settings = format!("--set network.coordinates=xy.co --set output.paths={mode}");
        workspace.wayfront(&format!("run {settings} --output {mode}")).succeeds();
    }
    fs::rename(workspace.path("d.gr"), workspace.path("moved.gr")).unwrap();
    let path = |more: &str| workspace.wayfront(&format!("path --from a --to -c {more}"));
    assert_eq!(features(path("edges")).len(), 3);
    assert_eq!(features(path("geometry")).len(), 3);
    path("none").exits(3).says("d.gr").says("--network");
    path("none --network t.gr moved.gr").exits(3).says("differs");
    assert_eq!(features(path("none --network moved.gr t.gr")).len(), 3);

    workspace.write("edges/edges.parquet", "PAR1");
    path("edges").exits(3).says("edges.parquet is damaged");
}

#[test]
fn a_plans_geojson_has_the_chosen_arc_of_each_leg() {
    let workspace = Workspace::with_triangle();
    workspace.write("list.csv", "id,node,latest,is_depot\na,1,,1\ntwin,1,,0\n-c,3,45,1\n");
    workspace.write("routes.json", r#"[["a", "twin", "-c"]]"#);
    for mode in MODES {
        let settings = format!("--set network.coordinates=xy.co --set output.paths={mode}");
        workspace.wayfront(&format!("run {settings} --set time_windows.prune=false")).succeeds();
        workspace.wayfront("plan output routes.json --geojson plan.geojson").succeeds();
        let legs = workspace.json("plan.geojson")["features"].as_array().unwrap().clone();
        assert_eq!(each(&legs, "/properties/leg"), json!([1, 2]));
        assert_eq!(each(&legs, "/properties/rank"), json!([0, 1]));
        assert_eq!(each(&legs, "/properties/arrival"), json!([0, 40]));
        assert_eq!(legs[1]["geometry"]["coordinates"], json!([[1., 2.], [1.5, 3.], [2., 2.]]));
    }
}
