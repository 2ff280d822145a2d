//! Runs the program in a temporary folder, and reads its output without using the crate.

use std::{
    collections::BTreeMap,
    ffi::OsStr,
    fmt::Write,
    fs::{self, File},
    path::{Path, PathBuf},
    process::{Command, Output},
};

use arrow_array::{
    Array, RecordBatch,
    cast::AsArray,
    types::{Float64Type, Int32Type, Int64Type},
};
use arrow_schema::DataType;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use tempfile::TempDir;

/// A file of this repository, such as `pipeline.toml`.
pub fn in_repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// An empty working folder that is removed when the test ends.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A workspace whose `pipeline.toml` samples terminals on a DIMACS grid with uneven costs.
    pub fn with_grid(side: u32, criteria: u32, terminals: usize) -> Self {
        let workspace = Self::new();
        let files: Vec<_> = (0..criteria).map(|k| format!("grid-{k}.gr")).collect();
        for (criterion, file) in (0..).zip(&files) {
            workspace.write(file, grid(side, criterion));
        }
        let config = format!("[network]\npath = {files:?}\n[terminals]\ncount = {terminals}\n");
        workspace.write("pipeline.toml", config);
        workspace
    }

    /// From node 1 to 3 the costs are (10, 90), (20, 40) by way of 2, (40, 30), and the dominated
    /// (50, 50). No link leaves 3. `toll.gr` charges for all but the dominated one, and `xy.co`
    /// has coordinates. The terminals are `a` and `twin` at node 1, and `-c` at node 3.
    pub fn with_triangle() -> Self {
        let workspace = Self::new();
        let ends = ["1 3", "1 2", "2 3", "1 3", "1 3"];
        let costs =
            [("d", [10, 5, 15, 40, 50]), ("t", [90, 20, 20, 30, 50]), ("toll", [7, 7, 0, 7, 0])];
        for (name, costs) in costs {
            let arcs = ends.iter().zip(costs).map(|(ends, cost)| format!("a {ends} {cost}\n"));
            workspace
                .write(&format!("{name}.gr"), format!("p sp 3 5\n{}", String::from_iter(arcs)));
        }
        let points = "v 1 1000000 2000000\nv 2 1500000 3000000\nv 3 2000000 2000000\n";
        workspace.write("xy.co", format!("p aux sp co 3\n{points}"));
        workspace.write("list.csv", "id,node\na,1\ntwin,1\n-c,3\n");
        let config = "[network]\npath = ['d.gr', 't.gr']\n[terminals]\npath = 'list.csv'\n";
        workspace.write("pipeline.toml", config);
        workspace
    }

    /// What `init --sample` writes.
    pub fn with_sample() -> Self {
        let workspace = Self::new();
        workspace.wayfront("init --sample").succeeds();
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The program, ready to start in this folder. `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wayfront"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// Runs a command line such as `run --set terminals.count=5`.
    pub fn wayfront(&self, line: &str) -> Outcome {
        self.command(line).output().unwrap().into()
    }

    /// Runs `line` followed by arguments that may hold spaces, such as paths.
    pub fn wayfront_with(&self, line: &str, more: &[&dyn AsRef<OsStr>]) -> Outcome {
        self.command(line).args(more).output().unwrap().into()
    }

    /// The name and the bytes of each file in a folder.
    pub fn files(&self, dir: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(dir)).unwrap().map(Result::unwrap);
        let files = entries.filter(|entry| entry.path().is_file());
        files.map(|f| (f.file_name().into_string().unwrap(), fs::read(f.path()).unwrap())).collect()
    }

    /// The rows of one Parquet file, or of all in a folder such as `output/arcs`.
    pub fn table(&self, name: &str) -> Table {
        let path = self.path(name);
        let mut files = match fs::read_dir(&path) {
            Ok(entries) => entries.map(|entry| entry.unwrap().path()).collect(),
            Err(_) => vec![path],
        };
        files.retain(|file| !file.ends_with("_SUCCESS"));
        files.sort();
        let batches = files.iter().flat_map(|file| {
            let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(file).unwrap());
            reader.unwrap().build().unwrap().map(Result::unwrap)
        });
        Table(batches.collect())
    }
}

fn grid(side: u32, criterion: u32) -> String {
    let mut text = format!("p sp {} {}\n", side * side, 4 * side * (side - 1));
    let mut state = criterion + 1;
    for node in 1..=side * side {
        let right = (node % side != 0).then_some(node + 1);
        let below = (node + side <= side * side).then_some(node + side);
        for next in right.into_iter().chain(below) {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let cost = 10 + (state >> 16) % 90;
            writeln!(text, "a {node} {next} {cost}\na {next} {node} {cost}").unwrap();
        }
    }
    text
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}{}", self.stderr, self.stdout);
        self
    }

    /// Checks standard output.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in the output:\n{}", self.stdout);
        self
    }

    /// Checks standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in the messages:\n{}", self.stderr);
        self
    }
}

/// Rows read from Parquet.
pub struct Table(pub Vec<RecordBatch>);

impl Table {
    pub fn rows(&self) -> usize {
        self.0.iter().map(RecordBatch::num_rows).sum()
    }

    /// A column of any numeric type, with NaN for null.
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.values(column, |array, row| match array.data_type() {
            _ if array.is_null(row) => f64::NAN,
            DataType::Int32 => array.as_primitive::<Int32Type>().value(row).into(),
            DataType::Int64 => array.as_primitive::<Int64Type>().value(row) as f64,
            _ => array.as_primitive::<Float64Type>().value(row),
        })
    }

    pub fn texts(&self, column: &str) -> Vec<String> {
        self.values(column, |array, row| array.as_string::<i32>().value(row).to_owned())
    }

    fn values<T>(&self, column: &str, value: impl Fn(&dyn Array, usize) -> T) -> Vec<T> {
        let cells = self.0.iter().flat_map(|batch| {
            let array = batch.column_by_name(column).unwrap_or_else(|| panic!("no {column}"));
            (0..array.len()).map(move |row| (array, row))
        });
        cells.map(|(array, row)| value(array, row)).collect()
    }
}
