//! `search.neighbours` through every command, compared with the exact dataset.

use std::{collections::BTreeMap, fs};

use arrow_array::cast::AsArray;
use serde_json::{Value, json};

use crate::support::Workspace;

const TERMINALS: usize = 40;
const NEAR: &str = "run --set search.neighbours=5";

/// Each pair's distances and durations.
type Fronts = BTreeMap<(usize, usize), Vec<(f64, f64)>>;

fn fronts(workspace: &Workspace, dir: &str) -> Fronts {
    let arcs = workspace.table(&format!("{dir}/arcs"));
    let [from, to, distance, duration] =
        ["from_index", "to_index", "distance", "duration"].map(|name| arcs.numbers(name));
    let mut fronts = Fronts::new();
    for row in 0..arcs.rows() {
        let pair = (from[row] as usize, to[row] as usize);
        fronts.entry(pair).or_default().push((distance[row], duration[row]));
    }
    fronts
}

/// A grid with generated windows, and its datasets `exact` and `near`.
fn both_datasets(criteria: u32, more: &str) -> Workspace {
    let workspace = Workspace::with_grid(14, criteria, TERMINALS);
    workspace.wayfront(&format!("run --output exact {more}")).succeeds();
    workspace.wayfront(&format!("{NEAR} --output near {more}")).succeeds().prints("5 neighbours");
    workspace
}

#[test]
fn near_pairs_have_their_fronts_and_far_pairs_the_two_ends() {
    let workspace = both_datasets(2, "");
    let (exact, near) = (fronts(&workspace, "exact"), fronts(&workspace, "near"));
    let arcs = workspace.table("near/arcs");
    let flags = arcs.0.iter().flat_map(|batch| batch["is_complete"].as_boolean().values());
    let mut flags = flags.into_iter();
    let fastest = |pair| exact[&pair].last().unwrap().1 as u64;
    for (&(from, to), front) in &exact {
        let is_nearer = |&other: &usize| {
            other != from && (fastest((from, other)), other) < (fastest((from, to)), to)
        };
        let is_complete = (0..TERMINALS).filter(is_nearer).count() < 5 || front.len() == 1;
        let ends = vec![front[0], front[front.len() - 1]];
        assert_eq!(&near[&(from, to)], if is_complete { front } else { &ends });
        assert!(near[&(from, to)].iter().all(|_| flags.next() == Some(is_complete)));
    }
    assert_eq!(workspace.json("near/manifest.json")["exact"], false);
    assert!(workspace.table("exact/arcs").0[0].column_by_name("is_complete").is_none());
    workspace.wayfront("run --set search.neighbours=0").exits(2).says("leave it out");
}

#[test]
fn shards_write_the_same_bytes_and_verify_passes() {
    let settings = [
        (2, "--set output.paths=edges --set time_windows.mode=generate"),
        (2, "--set search.max_arcs=3"),
        (3, "--set search.epsilon=0.1 --set output.paths=edges"),
    ];
    for (criteria, more) in settings {
        let workspace = Workspace::with_grid(10, criteria, TERMINALS);
        for run in ["whole --threads 1", "shards --shard 1/2", "shards --shard 0/2"] {
            workspace.wayfront(&format!("{NEAR} {more} --output {run}")).succeeds();
        }
        workspace.wayfront("finish shards").succeeds();
        assert!(workspace.files("whole/arcs") == workspace.files("shards/arcs"), "{more}");
        workspace.wayfront(&format!("verify shards --sources {TERMINALS}")).succeeds();
    }
}

#[test]
fn a_far_pair_has_the_paths_of_its_stored_arcs() {
    for paths in ["none", "edges"] {
        let workspace = both_datasets(2, &format!("--set output.paths={paths}"));
        let (exact, near) = (fronts(&workspace, "exact"), fronts(&workspace, "near"));
        let (&(from, to), _) = exact.iter().find(|(pair, all)| near[pair] != **all).unwrap();
        let ids = workspace.table("near/terminals.parquet").texts("id");
        let pair = format!("--from {} --to {}", ids[from], ids[to]);
        let edges = |dir: &str| -> Vec<_> {
            let outcome = workspace.wayfront(&format!("path {dir} {pair}")).succeeds();
            assert_eq!(outcome.stderr.contains("may be incomplete"), dir == "near");
            let collection: Value = serde_json::from_str(&outcome.stdout).unwrap();
            let features = collection["features"].as_array().unwrap().iter();
            features.map(|feature| feature["properties"]["edges"].clone()).collect()
        };
        let all = edges("exact");
        assert_eq!(edges("near"), [all[0].clone(), all[all.len() - 1].clone()]);
        workspace.wayfront(&format!("inspect near {pair}")).succeeds().says("may be incomplete");
    }
}

/// From `a` to `far` the costs are (10, 90), (20, 40) and (40, 30). The route must wait at `near`,
/// and then only the last two are in time.
fn with_far_leg(more: &str) -> Workspace {
    let workspace = Workspace::new();
    let ends = ["1 3", "1 3", "1 3", "3 1", "1 2", "2 1"];
    for (name, costs) in [("d", [10, 20, 40, 1, 1, 1]), ("t", [90, 40, 30, 1, 1, 1])] {
        let arcs = ends.iter().zip(costs).map(|(ends, cost)| format!("a {ends} {cost}\n"));
        workspace.write(&format!("{name}.gr"), format!("p sp 3 6\n{}", String::from_iter(arcs)));
    }
    workspace.write("list.csv", "id,node,earliest,latest\na,1,,\nnear,2,50,\nfar,3,,100\n");
    workspace.write("routes.json", r#"[["a", "near", "far", "a"]]"#);
    let job = "run --network d.gr t.gr --terminals list.csv --set time_windows.prune=false";
    workspace.wayfront(&format!("{job} --set search.neighbours=1 {more}")).succeeds();
    workspace
}

#[test]
fn plan_completes_the_fronts_of_its_legs() {
    for paths in ["none", "edges"] {
        let workspace = with_far_leg(&format!("--set output.paths={paths}"));
        let outcome = workspace.wayfront("plan output routes.json --json --geojson plan.geojson");
        let plan: Value = serde_json::from_str(&outcome.succeeds().stdout).unwrap();
        assert_eq!(plan["distance"], 1 + 21 + 1);
        let legs = plan["routes"][0]["legs"].as_array().unwrap();
        assert_eq!(
            Value::from_iter(legs.iter().map(|leg| leg["rank"].clone())),
            json!([0, null, 0])
        );
        let leg = &workspace.json("plan.geojson")["features"][1]["properties"];
        assert_eq!(
            [&leg["distance"], &leg["duration"], &leg["edges"]],
            [&json!(21), &json!(41), &json!([5, 1])]
        );
        workspace.wayfront("report output --plan routes.json").succeeds();
    }
}

#[test]
fn without_its_network_plan_uses_the_stored_arcs_and_says_so() {
    let workspace = with_far_leg("");
    fs::rename(workspace.path("d.gr"), workspace.path("moved.gr")).unwrap();
    let plan = |more| workspace.wayfront(&format!("plan output routes.json --json {more}"));
    plan("").succeeds().prints(r#"{"distance":43,"#).says("only the stored arcs for 1 leg");
    plan("--network moved.gr t.gr").succeeds().prints(r#"{"distance":23,"#);
}

#[test]
fn plan_uses_the_stored_arcs_if_the_complete_fronts_are_too_large_to_combine() {
    // Each fork doubles the number of Pareto-optimal paths. The twins make the first two legs far.
    let workspace = Workspace::new();
    for (name, shift) in [("d", 0), ("t", 1)] {
        let branch =
            |n: u32| format!("a {} {} {}\n", n / 2 + 1, n / 2 + 2, ((n + shift) % 2) << (n / 2));
        let forks = String::from_iter((0..54).map(branch));
        workspace.write(&format!("{name}.gr"), format!("p sp 28 55\n{forks}a 28 1 1\n"));
    }
    workspace
        .write("list.csv", "id,node,latest\na,1,\nA,1,\nb,14,\nB,14,\nc,27,\nd,28,100000000\n");
    workspace.write("routes.json", r#"[["a", "b", "c", "d", "a"]]"#);
    let job = "run --network d.gr t.gr --terminals list.csv --set search.neighbours=1";
    workspace.wayfront(job).succeeds();
    let plan = workspace.wayfront("plan output routes.json").succeeds();
    plan.says("only the stored arcs").says("million labels");
}

#[test]
fn plans_on_a_map_equal_those_on_the_exact_dataset() {
    let workspace = Workspace::with_sample();
    for run in ["run --output exact", "run --output near --set search.neighbours=1"] {
        workspace.wayfront(&format!("{run} --set output.report=false")).succeeds();
    }
    workspace.wayfront("report near").succeeds();
    let ids = workspace.table("exact/terminals.parquet").texts("id");
    let routes: Vec<_> = ids[1..].iter().map(|id| [&ids[0], id, &ids[0]]).collect();
    workspace.write("routes.json", json!(routes).to_string());
    let [exact, near] = ["exact", "near"].map(|dir| {
        let line = format!("plan {dir} routes.json --margin 3h --geojson {dir}.geojson");
        workspace.wayfront(&line).succeeds();
        let mut legs = workspace.json(&format!("{dir}.geojson"))["features"].take();
        legs.as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|leg| _ = leg["properties"]["rank"].take());
        legs
    });
    assert!(exact == near);
}
