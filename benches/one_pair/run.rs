//! One call of `wayfront front`.

use std::{
    fs::{self, File},
    process::Command,
    thread,
    time::{Duration, Instant},
};

use crate::graphs::Graph;

/// A front's costs, one arc after the other.
pub type Costs = Vec<u64>;

/// The program's answers and the seconds that it reports, which exclude reading the graph.
pub struct Run {
    pub fronts: Vec<Costs>,
    pub prepare: f64,
    pub search: f64,
}

impl Run {
    pub fn of(graph: &Graph, pairs: &[(u32, u32)], algorithm: &str) -> Self {
        Self::within(Duration::MAX, graph, pairs, algorithm).unwrap()
    }

    /// Returns `None` if the program runs for longer than `limit`.
    pub fn within(
        limit: Duration,
        graph: &Graph,
        pairs: &[(u32, u32)],
        algorithm: &str,
    ) -> Option<Self> {
        let [list, output, log] =
            ["pairs.csv", "output", "log"].map(|name| graph.files[0].with_file_name(name));
        let rows: String = pairs.iter().map(|(from, to)| format!("{from},{to}\n")).collect();
        fs::write(&list, format!("from,to\n{rows}")).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_wayfront"));
        command.args(["front", "--json", "--threads=1", "--set=search.max_labels=500000000"]);
        command.args(["--algorithm", algorithm, "--pairs"]).arg(list);
        command.arg("--network").args(&graph.files);
        command.stdout(File::create(&output).unwrap()).stderr(File::create(&log).unwrap());
        let (mut program, started) = (command.spawn().unwrap(), Instant::now());
        while program.try_wait().unwrap().is_none() {
            if started.elapsed() > limit {
                program.kill().and_then(|()| program.wait()).unwrap();
                return None;
            }
            thread::sleep(Duration::from_millis(20));
        }
        let log = fs::read_to_string(log).unwrap();
        let seconds_after = |words| {
            let (_, rest) = log.split_once(words).unwrap_or_else(|| panic!("{algorithm}: {log}"));
            rest.split(' ').next().unwrap().parse().unwrap()
        };
        Some(Self {
            fronts: fs::read_to_string(output).unwrap().lines().map(costs_of).collect(),
            prepare: seconds_after("preparing took "),
            search: seconds_after("searching "),
        })
    }

    pub fn checked(self, expected: &[Costs]) -> Self {
        assert!(self.fronts == expected, "a front is wrong");
        self
    }

    pub fn total(&self) -> f64 {
        self.prepare + self.search
    }
}

fn costs_of(line: &str) -> Costs {
    let front: serde_json::Value = serde_json::from_str(line).unwrap();
    let arcs = front["arcs"].as_array().unwrap().iter();
    arcs.flat_map(|arc| arc["costs"].as_array().unwrap()).map(|c| c.as_u64().unwrap()).collect()
}
