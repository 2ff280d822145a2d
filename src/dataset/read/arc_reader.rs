//! Reading a part: only the row groups that can hold the pairs asked for.

use std::{fs::File, ops::Range, path::PathBuf, sync::OnceLock};

use arrow_array::{RecordBatch, cast::AsArray, types::Int32Type};
use parquet::{
    arrow::{
        ProjectionMask,
        arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReaderBuilder},
    },
    file::{metadata::RowGroupMetaData, statistics::Statistics},
};

use crate::{
    Error, Result,
    dataset::{
        Digest, Stamp,
        columns::{self, column},
    },
    graph::Fronts,
    units::Units,
};

/// The pairs from each of some sources to each of some targets.
#[derive(Debug, Clone)]
pub(crate) struct Block {
    pub sources: Range<usize>,
    pub targets: Range<usize>,
}

/// A part's file. Its first use checks its hash, so damage is never read as costs.
#[derive(Debug)]
pub(crate) struct PartReader {
    pub path: PathBuf,
    digest: Digest,
    footer: OnceLock<Result<(Stamp, ArrowReaderMetadata)>>,
}

impl PartReader {
    pub fn new(path: PathBuf, digest: Digest) -> Self {
        Self { path, digest, footer: OnceLock::new() }
    }

    /// Some columns of every row group that may hold arcs of the block. They may hold others too.
    pub fn rows(
        &self,
        block: &Block,
        names: &[&str],
    ) -> Result<impl Iterator<Item = Result<RecordBatch>> + use<'_>> {
        let reader = self.reader(block, names)?.with_batch_size(1 << 14).build();
        Ok(reader.map_err(|cause| self.fault(cause))?.map(|rows| rows.map_err(|c| self.fault(c))))
    }

    /// What `read` makes of each of one pair's rows. The column's other rows are not decoded.
    pub fn cells_of_pair<T>(
        &self,
        from: usize,
        to: usize,
        name: &str,
        read: impl Fn(&RecordBatch, usize) -> Result<T>,
    ) -> Result<Vec<T>> {
        let block = Block { sources: from..from + 1, targets: to..to + 1 };
        let (mut before, mut count) = (0, 0);
        for batch in self.rows(&block, &KEYS[..2])? {
            let batch = batch?;
            for pair in indexes(&batch, KEYS[0])?.iter().zip(indexes(&batch, KEYS[1])?) {
                let order = (*pair.0 as usize, *pair.1 as usize).cmp(&(from, to));
                before += usize::from(order.is_lt());
                count += usize::from(order.is_eq());
            }
        }
        let reader = self.reader(&block, &[name])?.with_offset(before).with_limit(count).build();
        let mut cells = Vec::new();
        for batch in reader.map_err(|cause| self.fault(cause))? {
            let batch = batch.map_err(|cause| self.fault(cause))?;
            for row in 0..batch.num_rows() {
                cells.push(read(&batch, row).map_err(|cause| self.fault(cause))?);
            }
        }
        Ok(cells)
    }

    fn reader(
        &self,
        block: &Block,
        names: &[&str],
    ) -> Result<ParquetRecordBatchReaderBuilder<File>> {
        let (file, footer) = self.open()?;
        let groups = footer.metadata().row_groups().iter().enumerate().filter(|(_, group)| {
            may_hold(group, "from_index", &block.sources)
                && may_hold(group, "to_index", &block.targets)
        });
        let roots = names.iter().filter_map(|name| footer.schema().index_of(name).ok());
        Ok(ParquetRecordBatchReaderBuilder::new_with_metadata(file, footer.clone())
            .with_row_groups(groups.map(|(group, _)| group).collect())
            .with_projection(ProjectionMask::roots(footer.parquet_schema(), roots)))
    }

    fn open(&self) -> Result<(File, &ArrowReaderMetadata)> {
        let open = || File::open(&self.path).and_then(|file| Ok((file.metadata()?.into(), file)));
        let footer = self.footer.get_or_init(|| {
            let opened = open();
            self.digest.check(&self.path)?;
            let (stamp, file) = opened.map_err(|cause| Error::reading(&self.path, cause))?;
            let footer = ArrowReaderMetadata::load(&file, Default::default());
            Ok((stamp, footer.map_err(|cause| self.fault(cause))?))
        });
        let (checked, footer) = footer.as_ref().map_err(Error::clone)?;
        match open().map_err(|cause| Error::reading(&self.path, cause))? {
            (stamp, file) if stamp == *checked => Ok((file, footer)),
            _ => Err(self.fault("it was replaced while it was read; open the dataset again")),
        }
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(cause).context(self.path.display())
    }

    /// One [`Fronts`] for each source of the block, whose targets count from the block's first.
    pub fn fronts(&self, block: &Block, units: Units, criteria: &[String]) -> Result<Vec<Fronts>> {
        let costs: Vec<_> = criteria.iter().map(|name| units.cost_column(name)).collect();
        let names: Vec<_> = KEYS.into_iter().chain(costs.iter().map(String::as_str)).collect();
        let mut gathered = Gathered::new(block, criteria.len());
        for batch in self.rows(block, &names)? {
            gathered.add(&batch?, units, &costs).map_err(|cause| self.fault(cause))?;
        }
        Ok(gathered.finish())
    }
}

/// The columns by which arcs are sorted.
const KEYS: [&str; 3] = ["from_index", "to_index", "rank"];

pub(super) fn indexes<'a>(batch: &'a RecordBatch, name: &str) -> Result<&'a [i32]> {
    Ok(column(batch, name, |c| c.as_primitive_opt::<Int32Type>())?.values())
}

fn may_hold(group: &RowGroupMetaData, name: &str, wanted: &Range<usize>) -> bool {
    let chunk = group.columns().iter().find(|chunk| chunk.column_descr().name() == name);
    let Some(Statistics::Int32(bounds)) = chunk.and_then(|chunk| chunk.statistics()) else {
        return true;
    };
    bounds.min_opt().is_none_or(|&min| i64::from(min) < wanted.end as i64)
        && bounds.max_opt().is_none_or(|&max| i64::from(max) >= wanted.start as i64)
}

/// Turns sorted rows back into fronts.
struct Gathered<'a> {
    block: &'a Block,
    fronts: Vec<Fronts>,
    last: Option<[usize; 3]>,
}

impl<'a> Gathered<'a> {
    fn new(block: &'a Block, criteria: usize) -> Self {
        Self { block, fronts: vec![Fronts::new(criteria); block.sources.len()], last: None }
    }

    fn add(&mut self, batch: &RecordBatch, units: Units, cost_columns: &[String]) -> Result<()> {
        let keys = [indexes(batch, KEYS[0])?, indexes(batch, KEYS[1])?, indexes(batch, KEYS[2])?];
        let ticks = cost_columns.iter().enumerate();
        let ticks = ticks.map(|(criterion, name)| columns::to_ticks(batch, name, units, criterion));
        let ticks = ticks.collect::<Result<Vec<_>>>()?;
        let mut costs = vec![0; ticks.len()];
        for row in 0..batch.num_rows() {
            let key @ [from, to, _] = keys.map(|column| column[row] as usize);
            if !self.block.sources.contains(&from) || !self.block.targets.contains(&to) {
                continue;
            }
            self.advance(key)?;
            for (cost, column) in costs.iter_mut().zip(&ticks) {
                *cost = column.value(row).try_into().map_err(|_| row_fault(key, "out of range"))?;
            }
            let fronts = &mut self.fronts[from - self.block.sources.start];
            end_fronts_before(fronts, to - self.block.targets.start);
            fronts.push_arcs([&costs]);
        }
        Ok(())
    }

    fn advance(&mut self, key @ [from, to, rank]: [usize; 3]) -> Result<()> {
        let follows = match rank {
            0 => self.last < Some(key),
            _ => self.last == Some([from, to, rank - 1]),
        };
        self.last = Some(key);
        follows.then_some(()).ok_or_else(|| row_fault(key, "out of order"))
    }

    fn finish(mut self) -> Vec<Fronts> {
        self.fronts.iter_mut().for_each(|f| end_fronts_before(f, self.block.targets.len()));
        self.fronts
    }
}

fn end_fronts_before(fronts: &mut Fronts, target: usize) {
    while fronts.target_count() < target {
        fronts.end_front(true);
    }
}

fn row_fault([from, to, rank]: [usize; 3], fault: &str) -> Error {
    Error::input(format!("the arc from index {from} to index {to} of rank {rank} is {fault}"))
}
