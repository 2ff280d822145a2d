//! Sampled terminals and generated windows.

use std::path::Path;

use crate::{shared_data::shared_data, support::Workspace};

#[test]
fn the_seed_determines_the_sampled_terminals() {
    let workspace = Workspace::with_grid(10, 2, 5);
    let nodes = |seed: u32| {
        workspace.wayfront(&format!("run --force --set terminals.seed={seed}")).succeeds();
        workspace.table("output/terminals.parquet").numbers("node")
    };
    // Pinned, so that a seed gives the same terminals in every version.
    assert_eq!(nodes(1), [53., 40., 97., 8., 22.]);
    assert_ne!(nodes(2), nodes(1));
}

#[test]
fn a_sampling_error_names_its_setting() {
    let workspace = Workspace::with_grid(3, 2, 10);
    workspace.wayfront("run").exits(2).says("only 9 locations");
    workspace.wayfront("run --set terminals.layout=centered").exits(2).says("network.coordinates");
    workspace.wayfront("run --network grid-0.gr grid-1.gr").exits(2).says("terminals.count");
}

/// The arcs, and the pairs that have one, between 101 terminals sampled with seeds 1 to 5.
fn arcs_and_pairs_on_dc(graphs: &Path, mode: &str) -> (f64, f64) {
    let workspace = Workspace::new();
    let (mut arcs, mut pairs) = (0, 0);
    for seed in 1..=5 {
        let line = format!(
            "run --force --set terminals.count=101 --set terminals.seed={seed} \
             --set time_windows.mode={mode} --network"
        );
        let files = ["dc-d.gr.gz", "dc-t.gr.gz"].map(|name| graphs.join(name));
        workspace.wayfront_with(&line, &[&files[0], &files[1]]).succeeds();
        let ranks = workspace.table("output/arcs").numbers("rank");
        arcs += ranks.len();
        pairs += ranks.iter().filter(|&&rank| rank == 0.0).count();
    }
    (arcs as f64, pairs as f64)
}

/// Ben Ticha et al., table 16, has 51% of the pairs and 56.6% fewer arcs.
#[test]
#[ignore = "needs the test data"]
fn windows_prune_washington_as_in_the_paper() {
    let graphs = shared_data("graphs");
    let (all_arcs, all_pairs) = arcs_and_pairs_on_dc(&graphs, "none");
    let (arcs, pairs) = arcs_and_pairs_on_dc(&graphs, "generate");
    let (per_pair, kept, fall) = (all_arcs / all_pairs, pairs / all_pairs, 1.0 - arcs / all_arcs);
    println!(
        "{per_pair:.2} arcs per pair; windows keep {kept:.3} of pairs and cut {fall:.3} of arcs"
    );
    assert_eq!(all_pairs, 5.0 * 101.0 * 100.0);
    assert!((13.5..=16.5).contains(&per_pair));
    assert!((0.40..=0.60).contains(&kept));
    assert!((0.50..=0.65).contains(&fall));
}
