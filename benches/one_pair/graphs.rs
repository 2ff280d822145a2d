//! The graphs of the papers' experiments, as DIMACS files.

use std::{fmt::Write, fs, io::Read, path::Path, path::PathBuf};

use flate2::read::GzDecoder;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::shared_data::shared_data;

/// A graph on disk, with an extra node that is unreachable.
///
/// No stop condition or bound applies in a search for that node. Such a search labels the entire
/// graph, which is the baseline of the papers.
pub struct Graph {
    pub files: Vec<PathBuf>,
    pub nodes: u32,
}

type Arc = (u32, u32, u32);

impl Graph {
    pub fn road(dir: &Path, name: &str) -> Self {
        let costs = ["d", "t"].map(|criterion| {
            let file = shared_data(&format!("graphs/{name}-{criterion}.gr.gz"));
            let compressed = fs::read(file).unwrap();
            let mut text = String::new();
            GzDecoder::new(&compressed[..]).read_to_string(&mut text).unwrap();
            let arc = |line: &str| {
                let mut numbers = line.strip_prefix("a ")?.split_whitespace().flat_map(str::parse);
                Some((numbers.next()?, numbers.next()?, numbers.next()?))
            };
            text.lines().filter_map(arc).collect()
        });
        Self::write(dir, name, &costs)
    }

    /// A cycle through all nodes, and random arcs up to an average of `degree` arcs per node.
    pub fn random(dir: &Path, nodes: u32, degree: u32, criteria: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut node = || random.random_range(1..=nodes);
        let cycle = (1..=nodes).map(|tail| (tail, tail % nodes + 1));
        let ends = cycle.chain((nodes..nodes * degree).map(|_| (node(), node())));
        Self::with_random_costs(dir, "random", ends.collect(), criteria)
    }

    pub fn complete(dir: &Path, nodes: u32, criteria: usize) -> Self {
        let ends = (1..=nodes).flat_map(|tail| (1..=nodes).map(move |head| (tail, head)));
        let ends = ends.filter(|(tail, head)| tail != head);
        Self::with_random_costs(dir, "complete", ends.collect(), criteria)
    }

    pub fn grid(dir: &Path, side: u32, criteria: usize) -> Self {
        let across = (1..side * side).filter(|node| node % side != 0).map(|node| (node, node + 1));
        let down = (1..=side * (side - 1)).map(|node| (node, node + side));
        let ends = across.chain(down).flat_map(|(a, b)| [(a, b), (b, a)]);
        Self::with_random_costs(dir, "grid", ends.collect(), criteria)
    }

    pub fn random_pairs(&self, count: usize) -> Vec<(u32, u32)> {
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let mut node = || random.random_range(1..=self.nodes);
        (0..count).map(|_| (node(), node())).collect()
    }

    /// The pairs' sources, each paired with the unreachable node.
    pub fn to_unreachable(&self, pairs: &[(u32, u32)]) -> Vec<(u32, u32)> {
        pairs.iter().map(|&(from, _)| (from, self.nodes + 1)).collect()
    }

    fn with_random_costs(dir: &Path, name: &str, ends: Vec<(u32, u32)>, criteria: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        let mut arc = |&(tail, head): &(u32, u32)| (tail, head, random.random_range(1..=1000));
        let costs: Vec<_> = (0..criteria).map(|_| ends.iter().map(&mut arc).collect()).collect();
        Self::write(dir, name, &costs)
    }

    fn write(dir: &Path, name: &str, criteria: &[Vec<Arc>]) -> Self {
        let nodes = criteria[0].iter().map(|&(tail, head, _)| tail.max(head)).max().unwrap();
        let write = |(criterion, arcs): (usize, &Vec<Arc>)| {
            let mut text = format!("p sp {} {}\n", nodes + 1, arcs.len() + 1);
            for (tail, head, cost) in arcs.iter().chain([&(nodes + 1, 1, 1)]) {
                writeln!(text, "a {tail} {head} {cost}").unwrap();
            }
            let file = dir.join(format!("{name}-{criterion}.gr"));
            fs::write(&file, text).unwrap();
            file
        };
        Self { files: criteria.iter().enumerate().map(write).collect(), nodes }
    }
}
