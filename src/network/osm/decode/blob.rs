//! The outer layer of a PBF file: a row of blobs, each compressed on its own.

use std::{
    borrow::Cow,
    io::{self, Read},
};

use flate2::{Decompress, FlushDecompress, Status};
use rayon::prelude::*;

use super::{
    Element, HISTORY, Kinds, block,
    wire::{Fields, Malformed, Value, Wire},
};
use crate::compression::check_ratio;

/// Both limits are the format's own.
const MAX_HEADER_BYTES: u64 = 64 << 10;
const MAX_BLOB_BYTES: u64 = 32 << 20;
/// Generated grids are far more regular than real maps, and pass up to this size.
const UNPACKING_ALLOWANCE: u64 = 64 << 20;
/// How much the blobs that are decoded side by side may unpack to, for each thread.
const ROUND_BYTES: u64 = 8 << 20;
const ROUND_BLOBS: usize = 1024;

/// Checks the header, the framing and the declared sizes without unpacking any data, so that a
/// truncated or outsized file is refused before it has cost time or memory.
pub fn check(mut content: impl Read) -> io::Result<()> {
    let (mut packed, mut unpacked) = (0, 0);
    while let Some(blob) = Blob::read(&mut content)? {
        if blob.kind == b"OSMHeader" {
            check_features(&unpack(&blob.bytes)?)?;
        }
        packed += blob.bytes.len() as u64;
        unpacked += blob.unpacked_size;
    }
    check_ratio(packed, unpacked, UNPACKING_ALLOWANCE)
}

/// Decodes the file in rounds of blobs. `contents` keeps what each blob holds for the next pass.
pub fn scan<B: Default + Send>(
    mut content: impl Read,
    wanted: Kinds,
    contents: &mut Vec<Kinds>,
    visit: &(impl Fn(&mut B, Element) + Sync),
    collect: &mut impl FnMut(B),
) -> io::Result<()> {
    let mut count = 0;
    loop {
        let is_needed = |number: usize| contents.get(number).is_none_or(|has| has.meets(wanted));
        let round = next_round(&mut content, &mut count, is_needed)?;
        if round.is_empty() {
            return Ok(());
        }
        let decode = |(number, blob): (usize, Vec<u8>)| {
            let mut batch = B::default();
            let unpacked = unpack(&blob)?;
            let kinds = block::decode(&unpacked, wanted, |element| visit(&mut batch, element))?;
            Ok((number, kinds, batch))
        };
        let decoded: Vec<io::Result<_>> = round.into_par_iter().map(decode).collect();
        for result in decoded {
            let (number, kinds, batch) = result?;
            if number == contents.len() {
                contents.push(kinds);
            }
            collect(batch);
        }
    }
}

/// The next data blobs that are needed, with their numbers; none at the end of the file.
fn next_round(
    content: &mut impl Read,
    count: &mut usize,
    is_needed: impl Fn(usize) -> bool,
) -> io::Result<Vec<(usize, Vec<u8>)>> {
    let mut round = Vec::new();
    let mut room = ROUND_BYTES * rayon::current_num_threads() as u64;
    while room > 0 && round.len() < ROUND_BLOBS {
        let Some(blob) = Blob::read(content)? else { break };
        // The format leaves room for other kinds, and asks readers to skip them.
        if blob.kind == b"OSMData" {
            if is_needed(*count) {
                room = room.saturating_sub(blob.unpacked_size);
                round.push((*count, blob.bytes));
            }
            *count += 1;
        }
    }
    Ok(round)
}

struct Blob {
    kind: Vec<u8>,
    bytes: Vec<u8>,
    unpacked_size: u64,
}

impl Blob {
    fn read(content: &mut impl Read) -> io::Result<Option<Self>> {
        let mut length = Vec::new();
        if content.take(4).read_to_end(&mut length)? == 0 {
            return Ok(None);
        }
        let length = length.try_into().map_err(|_| io::ErrorKind::UnexpectedEof)?;
        let mut read = |length: u64, limit, what| {
            let mut bytes = vec![0; within(length, limit, what)? as usize];
            content.read_exact(&mut bytes).map(|()| bytes)
        };
        let header = read(u32::from_be_bytes(length).into(), MAX_HEADER_BYTES, "a blob header")?;
        let Fields { numbers, lists, .. } = Fields::of(Wire(&header))?;
        if lists[1].is_empty() {
            return Err(Malformed("a blob has no type").into());
        }
        let bytes = read(numbers[3], MAX_BLOB_BYTES, "a blob")?;
        let declared = Fields::of(Wire(&bytes))?.numbers[2].max(bytes.len() as u64);
        let unpacked_size = within(declared, MAX_BLOB_BYTES, "an unpacked blob")?;
        Ok(Some(Self { kind: lists[1].0.to_vec(), bytes, unpacked_size }))
    }
}

fn within(size: u64, limit: u64, what: &str) -> io::Result<u64> {
    if size <= limit {
        return Ok(size);
    }
    Err(io::Error::other(format!(
        "{what} declares {size} bytes, past the PBF format's limit of {limit}; \
         the file is damaged, so download or copy it again"
    )))
}

/// A blob's content. Its declared size has been checked, and no decoder may write past it.
fn unpack(blob: &[u8]) -> io::Result<Cow<'_, [u8]>> {
    let Fields { numbers, lists, .. } = Fields::of(Wire(blob))?;
    let [_, raw, _, zlib, lzma, bzip2, lz4, zstd, ..] = lists.map(|list| list.0);
    if !lzma.is_empty() || !bzip2.is_empty() {
        let codec = if lzma.is_empty() { "bzip2" } else { "LZMA" };
        return Err(io::Error::other(format!(
            "its blobs are compressed with {codec}; write it with zlib, lz4 or zstd blobs"
        )));
    }
    if zlib.is_empty() && lz4.is_empty() && zstd.is_empty() {
        return Ok(raw.into());
    }
    let mut content = vec![0; numbers[2] as usize];
    let written = if !zlib.is_empty() {
        let mut inflater = Decompress::new(true);
        let status = inflater.decompress(zlib, &mut content, FlushDecompress::Finish);
        matches!(status, Ok(Status::StreamEnd)).then(|| inflater.total_out() as usize)
    } else if !lz4.is_empty() {
        lz4_flex::decompress_into(lz4, &mut content).ok()
    } else {
        zstd::bulk::decompress_to_buffer(zstd, &mut content).ok()
    };
    match written == Some(content.len()) {
        true => Ok(content.into()),
        false => Err(Malformed("a blob does not unpack to its declared size").into()),
    }
}

fn check_features(header: &[u8]) -> io::Result<()> {
    let mut header = Wire(header);
    while let Some(field) = header.field()? {
        match field {
            (4, Value::Bytes(b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays")) => {}
            (4, Value::Bytes(b"HistoricalInformation")) => return Err(io::Error::other(HISTORY)),
            (4, Value::Bytes(feature)) => {
                return Err(io::Error::other(format!(
                    "it needs the unknown PBF feature {:?}; write it again with `osmium cat`",
                    String::from_utf8_lossy(&feature[..feature.len().min(60)])
                )));
            }
            _ => {}
        }
    }
    Ok(())
}
