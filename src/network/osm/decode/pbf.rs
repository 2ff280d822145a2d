//! Checks a PBF file, and decodes its blocks in parallel.

use std::io::{self, Read};

use rayon::prelude::*;

use super::{
    Element, HISTORY, Kinds,
    blob::{self, Blob},
    block,
    fields::damaged,
};
use crate::{compression::check_ratio, text::excerpt};

/// Generated grids compress far better than real maps. Up to this size, any ratio is accepted.
const RATIO_EXEMPT_BYTES: u64 = 64 << 20;
/// Limits on the blobs that are decoded at the same time.
const GROUP_BYTES_PER_THREAD: u64 = 8 << 20;
const GROUP_BLOBS: usize = 1024;

/// Checks the header, the framing and the declared sizes without decompressing any data, so that
/// a truncated or oversized file is refused quickly.
pub fn check(mut file: impl Read) -> io::Result<()> {
    let (mut compressed, mut decompressed) = (0, 0);
    while let Some(blob) = Blob::read(&mut file)? {
        if blob.kind == b"OSMHeader" {
            let header = blob::to_osmpbf(&blob.decompress()?)?.to_headerblock().map_err(damaged)?;
            header.required_features().iter().try_for_each(|feature| check_feature(feature))?;
        }
        compressed += blob.message.len() as u64;
        decompressed += blob.decompressed_size;
    }
    check_ratio(compressed, decompressed, RATIO_EXEMPT_BYTES)
}

fn check_feature(feature: &str) -> io::Result<()> {
    match feature {
        "OsmSchema-V0.6" | "DenseNodes" | "LocationsOnWays" => Ok(()),
        "HistoricalInformation" => Err(io::Error::other(HISTORY)),
        _ => Err(io::Error::other(format!(
            "it needs the unknown PBF feature \"{}\"; write it again with `osmium cat`",
            excerpt(feature)
        ))),
    }
}

/// Folds each block's elements into a batch. `kinds_by_blob` records what each blob holds, so that
/// later scans decompress only the blobs that they need.
pub fn scan<B: Default + Send>(
    mut file: impl Read,
    wanted: Kinds,
    kinds_by_blob: &mut Vec<Kinds>,
    visit: &(impl Fn(&mut B, Element) + Sync),
    collect: &mut impl FnMut(B),
) -> io::Result<()> {
    let mut next_index = 0;
    loop {
        let is_needed = |index| kinds_by_blob.get(index).is_none_or(|k: &Kinds| k.overlaps(wanted));
        let group = next_group(&mut file, &mut next_index, is_needed)?;
        if group.is_empty() {
            return Ok(());
        }
        let decode = |(index, blob): (usize, Blob)| {
            let mut batch = B::default();
            let kinds = block::decode(&blob.decompress()?, wanted, |e| visit(&mut batch, e))?;
            Ok((index, kinds, batch))
        };
        let decoded: Vec<io::Result<_>> = group.into_par_iter().map(decode).collect();
        for result in decoded {
            let (index, kinds, batch) = result?;
            if index == kinds_by_blob.len() {
                kinds_by_blob.push(kinds);
            }
            collect(batch);
        }
    }
}

/// The next data blobs that are needed, with their indexes. It is empty at the end of the file.
fn next_group(
    file: &mut impl Read,
    next_index: &mut usize,
    is_needed: impl Fn(usize) -> bool,
) -> io::Result<Vec<(usize, Blob)>> {
    let mut group = Vec::new();
    let mut bytes_left = GROUP_BYTES_PER_THREAD * rayon::current_num_threads() as u64;
    while bytes_left > 0 && group.len() < GROUP_BLOBS {
        let Some(blob) = Blob::read(file)? else { break };
        if blob.kind == b"OSMData" {
            if is_needed(*next_index) {
                bytes_left = bytes_left.saturating_sub(blob.decompressed_size);
                group.push((*next_index, blob));
            }
            *next_index += 1;
        }
    }
    Ok(group)
}
