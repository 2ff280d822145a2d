//! Times `wayfront front` on one thread, and compares the papers' figures with the measured ones.
//!
//! `cargo bench --bench one_pair [-- ny|roads|ranking]`. `SAMPLE=N` sets how many of the New York
//! pairs every algorithm gets. Every answer is compared with the published one or with `auto`'s.

mod graphs;
mod run;
#[path = "../../tests/cli/shared_data.rs"]
mod shared_data;

use std::{env, fs, path::Path, time::Duration};

use graphs::Graph;
use run::{Costs, Run};

const ALGORITHMS: [&str; 7] = [
    "auto",
    "hierarchy",
    "ranking",
    "bidirectional",
    "bounded-setting",
    "martins",
    "bounded-correcting",
];

/// The time limit per pair of the New York sample.
const TIME_LIMIT: Duration = Duration::from_secs(25);

fn main() {
    let dir = tempfile::tempdir().unwrap();
    let chosen: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sections = [("ny", new_york as fn(&Path)), ("roads", roads), ("ranking", ranking)];
    for (name, section) in sections {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            section(dir.path());
        }
    }
}

fn new_york(dir: &Path) {
    let graph = Graph::road(dir, "ny");
    let (pairs, fronts) = published_fronts();
    println!(
        "\nNew York, all {} published pairs: seconds per pair, with preprocessing",
        pairs.len()
    );
    let together = Run::of(&graph, &pairs, "auto").checked(&fronts);
    println!("  {:<32}{:>9.4}", "auto, in one call", together.total() / pairs.len() as f64);
    // Each call has too few pairs for `auto` to contract the graph.
    let calls = pairs.chunks(10).zip(fronts.chunks(10));
    let apart = calls.map(|(pairs, fronts)| Run::of(&graph, pairs, "auto").checked(fronts).total());
    println!("  {:<32}{:>9.4}", "auto, not contracted", apart.sum::<f64>() / pairs.len() as f64);

    let count = env::var("SAMPLE").map_or(3, |count| count.parse().unwrap()).clamp(2, pairs.len());
    println!("\nNew York, the first {count} pairs");
    println!("  {:<20}{:>12}{:>12}{:>12}", "", "prepare, s", "s per pair", "times auto");
    let mut auto = None;
    for algorithm in ALGORITHMS {
        let Some(run) = Run::within(TIME_LIMIT * count as u32, &graph, &pairs[..count], algorithm)
        else {
            println!("  {algorithm:<20}{:>24}", format!("over {}", TIME_LIMIT.as_secs()));
            continue;
        };
        let run = run.checked(&fronts[..count]);
        let ratio = run.total() / *auto.get_or_insert(run.total());
        let (prepare, each) = (run.prepare, run.search / count as f64);
        println!("  {algorithm:<20}{prepare:>12.3}{each:>12.3}{ratio:>12.1}");
    }
}

fn roads(dir: &Path) {
    let claims = [("dc", 100, &[2.35, 5.76, 0.06, 0.33][..]), ("ri", 12, &[2.39, 7.77, 0.39])];
    for (name, count, claimed) in claims {
        let graph = Graph::road(dir, name);
        let pairs = graph.random_pairs(count);
        let fronts = Run::of(&graph, &pairs, "auto").fronts;
        let time = |algorithm| Run::of(&graph, &pairs, algorithm).checked(&fronts).search;
        let plain = |algorithm| Run::of(&graph, &graph.to_unreachable(&pairs), algorithm).search;
        let share = |algorithm| time(algorithm) / plain(algorithm);
        let martins = time("martins");
        heading(&format!("{name}, {count} random pairs"));
        claim("speed-up from the stop condition", claimed[0], plain("martins") / martins);
        claim("speed-up from bidirectional search", claimed[1], martins / time("bidirectional"));
        claim("time with bounds, label setting", claimed[2], share("bounded-setting"));
        // Plain label correcting takes minutes on the larger graph.
        if let Some(&claimed) = claimed.get(3) {
            claim("time with bounds, label correcting", claimed, share("bounded-correcting"));
        }
    }
}

/// The paper gives both times relative to a third program, in the heap columns of table 3.
fn ranking(dir: &Path) {
    heading("Six criteria: time of ranking / time of label setting");
    let (random, complete) = (Graph::random(dir, 15_000, 6, 6), Graph::complete(dir, 120, 6));
    let instances = [
        ("random, 15,000 nodes", 0.02 / 0.95, random.random_pairs(3), random),
        ("complete, 120 nodes", 0.20 / 0.90, complete.random_pairs(2), complete),
        (
            "grid, 144 nodes, corner to corner",
            3.22 / 2.46,
            vec![(1, 144), (12, 133)],
            Graph::grid(dir, 12, 6),
        ),
    ];
    for (name, claimed, pairs, graph) in instances {
        let fronts = Run::of(&graph, &pairs, "auto").fronts;
        let ranking = Run::of(&graph, &pairs, "ranking").checked(&fronts);
        let plain = Run::of(&graph, &graph.to_unreachable(&pairs), "martins");
        claim(name, claimed, ranking.search / plain.search);
    }
}

fn heading(title: &str) {
    println!("\n{title:<58}{:>8}{:>10}", "paper", "measured");
}

fn claim(what: &str, claimed: f64, measured: f64) {
    println!("  {what:<56}{claimed:>8.2}{measured:>10.2}");
}

fn published_fronts() -> (Vec<(u32, u32)>, Vec<Costs>) {
    let file = shared_data::shared_data("references/ny-fronts.txt");
    let front = |line: &str| {
        let numbers: Costs = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
        ((numbers[0] as u32, numbers[1] as u32), numbers[3..].to_vec())
    };
    fs::read_to_string(file).unwrap().lines().filter(|l| !l.starts_with('#')).map(front).unzip()
}
