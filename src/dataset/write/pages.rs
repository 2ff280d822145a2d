//! Encodes Parquet column chunks directly from fronts.
//!
//! The Parquet library encodes one value at a time, so it hashes an id for every arc. It also
//! bit-packs deltas as tightly as possible, which hides repeated values from zstd. Neighbouring
//! pairs share most of their alternatives, so byte-aligned deltas compress to less than half.

use bytes::Bytes;
use parquet::{
    basic::{Compression, Encoding, ZstdLevel},
    column::{
        page::{CompressedPage, Page, PageWriter},
        writer::ColumnCloseResult,
    },
    errors::Result,
    file::{
        metadata::ColumnChunkMetaData,
        statistics::Statistics,
        writer::{SerializedPageWriter, SerializedRowGroupWriter, TrackedWrite},
    },
    schema::types::ColumnDescPtr,
};

use super::decimal_frame;

/// The widest deltas, in bytes, that every reader decodes. fastparquet silently misreads 32 bits.
const MAX_DELTA_WIDTH: usize = 3;

/// One required column of one row group, before compression.
pub(super) struct Chunk {
    /// The number of entries, and the entries in plain encoding.
    dictionary: Option<(usize, Vec<u8>)>,
    rows: usize,
    encoding: Encoding,
    values: Vec<u8>,
    /// The values as a zstd frame, unless the library is to compress them.
    compressed: Option<Vec<u8>>,
    statistics: Statistics,
}

/// A value, and the number of consecutive rows that have it.
pub(super) type Run<T> = (T, usize);

impl Chunk {
    fn new(rows: usize, encoding: Encoding, values: Vec<u8>, statistics: Statistics) -> Self {
        Self { dictionary: None, rows, encoding, values, compressed: None, statistics }
    }

    /// Runs of text, given as indexes into `dictionary`.
    pub fn of_text_runs(dictionary: &[&str], runs: &[Run<usize>]) -> Self {
        let mut entries = Vec::new();
        for text in dictionary {
            entries.extend((text.len() as u32).to_le_bytes());
            entries.extend(text.as_bytes());
        }
        let used = || runs.iter().map(|&(entry, _)| dictionary[entry]);
        let (min, max) = (used().min().map(Into::into), used().max().map(Into::into));
        let statistics = Statistics::byte_array(min, max, None, Some(0), false);
        Self::of_runs(dictionary.len(), entries, runs, statistics)
    }

    /// Runs of integers, given as indexes into `dictionary`.
    pub fn of_index_runs(dictionary: std::ops::Range<usize>, runs: &[Run<usize>]) -> Self {
        let entries = dictionary.clone().flat_map(|index| (index as i32).to_le_bytes()).collect();
        let used = || runs.iter().map(|&(entry, _)| (dictionary.start + entry) as i32);
        let statistics = Statistics::int32(used().min(), used().max(), None, Some(0), false);
        Self::of_runs(dictionary.len(), entries, runs, statistics)
    }

    /// Parquet's `RLE_DICTIONARY`, using only run-length groups.
    fn of_runs(size: usize, entries: Vec<u8>, runs: &[Run<usize>], statistics: Statistics) -> Self {
        let width = bytes_for(size as u64);
        let mut values = vec![8 * width as u8];
        for &(entry, length) in runs {
            push_varint(&mut values, (length as u64) << 1);
            values.extend(entry.to_le_bytes().into_iter().take(width));
        }
        let rows = runs.iter().map(|run| run.1).sum();
        let chunk = Self::new(rows, Encoding::RLE_DICTIONARY, values, statistics);
        Self { dictionary: Some((size, entries)), ..chunk }
    }

    pub fn of_int32(values: &[u32]) -> Self {
        let (min, max) = min_max(values.iter().copied());
        let (min, max) = (Some(min as i32), Some(max as i32));
        Self::of_differences(values, Statistics::int32(min, max, None, Some(0), false))
    }

    pub fn of_int64(values: &[u32]) -> Self {
        let (min, max) = min_max(values.iter().copied());
        let (min, max) = (Some(min.into()), Some(max.into()));
        Self::of_differences(values, Statistics::int64(min, max, None, Some(0), false))
    }

    pub fn of_booleans(values: &[bool]) -> Self {
        let (min, max) = min_max(values.iter().copied());
        let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
        let statistics = Statistics::boolean(Some(min), Some(max), None, Some(0), false);
        Self::new(values.len(), Encoding::PLAIN, values.chunks(8).map(byte).collect(), statistics)
    }

    /// The values `ticks / divisor`.
    pub fn of_doubles(ticks: &[u32], divisor: u32) -> Self {
        let value = |ticks: u32| f64::from(ticks) / f64::from(divisor);
        let (min, max) = min_max(ticks.iter().copied());
        // The format asks for a negative zero as the minimum.
        let min = if min == 0 { -0.0 } else { value(min) };
        let statistics = Statistics::double(Some(min), Some(value(max)), None, Some(0), false);
        let chunk = Self::plain(ticks, statistics, |ticks| value(ticks).to_le_bytes());
        // Only the library makes use of equal values, such as the zeros of a toll.
        let repeats = ticks.array_windows().filter(|[before, after]| before == after).count();
        let is_varied = repeats < ticks.len() / 8;
        let compressed = is_varied.then(|| decimal_frame::compress(&chunk.values, divisor));
        Self { compressed: compressed.flatten(), ..chunk }
    }

    /// Parquet's `DELTA_BINARY_PACKED`, with one base and one byte-aligned width for all blocks.
    /// Numbers whose deltas are too wide get the plain encoding.
    fn of_differences(numbers: &[u32], statistics: Statistics) -> Self {
        const BLOCK: usize = 1024;
        const MINIBLOCKS: usize = 4;
        let difference = |&[before, after]: &[u32; 2]| after.wrapping_sub(before) as i32;
        let differences: Vec<_> = numbers.array_windows().map(difference).collect();
        let (base, max_difference) = min_max(differences.iter().copied());
        let width = bytes_for(max_difference.abs_diff(base).into());
        let may_wrap = numbers.iter().fold(0, |bits, number| bits | number) > i32::MAX as u32;
        if width > MAX_DELTA_WIDTH || may_wrap {
            return match statistics {
                Statistics::Int32(_) => Self::plain(numbers, statistics, u32::to_le_bytes),
                _ => Self::plain(numbers, statistics, |number| u64::from(number).to_le_bytes()),
            };
        }

        let mut values = Vec::with_capacity((numbers.len() + BLOCK) * (width + 1));
        let first = zigzag(numbers.first().map_or(0, |&first| first.into()));
        for field in [BLOCK as u64, MINIBLOCKS as u64, numbers.len() as u64, first] {
            push_varint(&mut values, field);
        }
        for block in differences.chunks(BLOCK) {
            push_varint(&mut values, zigzag(base.into()));
            let used = block.len().div_ceil(BLOCK / MINIBLOCKS);
            values
                .extend((0..MINIBLOCKS).map(|mini| if mini < used { 8 * width as u8 } else { 0 }));
            let end = values.len() + used * (BLOCK / MINIBLOCKS) * width;
            let bytes = block.iter().map(|difference| difference.wrapping_sub(base).to_le_bytes());
            match width {
                1 => values.extend(bytes.map(|[low, ..]| low)),
                2 => values.extend(bytes.flat_map(|[low, high, ..]| [low, high])),
                _ => values.extend(bytes.flat_map(|[low, middle, high, _]| [low, middle, high])),
            }
            values.resize(end, 0);
        }
        Self::new(numbers.len(), Encoding::DELTA_BINARY_PACKED, values, statistics)
    }

    fn plain<const WIDTH: usize>(
        numbers: &[u32],
        statistics: Statistics,
        bytes: impl Fn(u32) -> [u8; WIDTH],
    ) -> Self {
        let values = Vec::from_iter(numbers.iter().map(|&number| bytes(number))).into_flattened();
        Self::new(numbers.len(), Encoding::PLAIN, values, statistics)
    }

    /// Compresses the chunk and adds it to the row group as its next column.
    pub fn append_to(
        self,
        group: &mut SerializedRowGroupWriter<Vec<u8>>,
        column: ColumnDescPtr,
        zstd: &mut zstd::bulk::Compressor,
    ) -> Result<()> {
        // Level 1 misses the short repeats in doubles. This level finds them.
        zstd.set_compression_level(if self.encoding == Encoding::PLAIN { -1 } else { 1 })?;
        let mut sink = TrackedWrite::new(Vec::new());
        let mut writer = SerializedPageWriter::new(&mut sink);
        let mut encodings = vec![self.encoding];
        let mut uncompressed = 0;
        if let Some((size, entries)) = &self.dictionary {
            let page = dictionary_page(zstd.compress(entries)?, *size);
            uncompressed +=
                writer.write_page(CompressedPage::new(page, entries.len()))?.uncompressed_size;
            encodings.push(Encoding::PLAIN);
        }
        let compressed = self.compressed.map_or_else(|| zstd.compress(&self.values), Ok)?;
        let page = data_page(compressed, self.rows, self.encoding);
        let data = writer.write_page(CompressedPage::new(page, self.values.len()))?;
        let bytes = Bytes::from(sink.into_inner()?);

        let metadata = ColumnChunkMetaData::builder(column)
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_encodings(encodings)
            .set_num_values(self.rows as i64)
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size((uncompressed + data.uncompressed_size) as i64)
            .set_dictionary_page_offset(self.dictionary.map(|_| 0))
            .set_data_page_offset(data.offset as i64)
            .set_statistics(self.statistics)
            .build()?;
        let closed = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: self.rows as u64,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        group.append_column(&bytes, closed)
    }
}

fn dictionary_page(compressed: Vec<u8>, size: usize) -> Page {
    let (buf, num_values) = (compressed.into(), size as u32);
    Page::DictionaryPage { buf, num_values, encoding: Encoding::PLAIN, is_sorted: false }
}

fn data_page(compressed: Vec<u8>, rows: usize, encoding: Encoding) -> Page {
    Page::DataPage {
        buf: compressed.into(),
        num_values: rows as u32,
        encoding,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    }
}

fn min_max<T: Ord + Copy + Default>(mut values: impl Iterator<Item = T>) -> (T, T) {
    let first = values.next().unwrap_or_default();
    values.fold((first, first), |(min, max), value| (min.min(value), max.max(value)))
}

/// The number of bytes that this value needs, at least 1.
fn bytes_for(value: u64) -> usize {
    (value | 1).ilog2() as usize / 8 + 1
}

fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

fn push_varint(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unused_miniblocks_have_no_width_and_no_body() {
        let values = Chunk::of_int32(&[7, 8, 11]).values;
        let (header, body) = values.split_at(10);
        assert_eq!(header, [0x80, 8, 4, 3, 14, 2, 8, 0, 0, 0]);
        assert_eq!(body, [&[0, 2][..], &[0; 254]].concat());
    }

    #[test]
    fn deltas_that_need_more_than_24_bits_are_not_written() {
        let encoding = |step| Chunk::of_int64(&[0, 0, step]).encoding;
        assert_eq!(encoding((1 << 24) - 1), Encoding::DELTA_BINARY_PACKED);
        assert_eq!(encoding(1 << 24), Encoding::PLAIN);
        assert_eq!(Chunk::of_int32(&[0, 0, 1 << 24]).values, [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
    }
}
