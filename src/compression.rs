//! Opens compressed files, and refuses those that grow too much when they are decompressed.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;

use crate::{Error, Result};

/// Real maps and tables grow 25 times at most. Far more is an accident or an attack.
const MAX_RATIO: u64 = 200;
/// A stream up to this size may have any ratio. The ratio shows only while reading, so this also
/// bounds the time and memory spent before a refusal.
const STREAM_EXEMPT_BYTES: u64 = 16 << 20;

/// A file's content, decompressed if it is gzip or bzip2.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    let failed = |cause| Error::reading(path, cause);
    let mut file = BufReader::new(File::open(path).map_err(failed)?);
    Ok(match file.fill_buf().map_err(failed)? {
        [0x1f, 0x8b, ..] => Box::new(CheckedDecoder {
            decoder: MultiGzDecoder::new(file.take(u64::MAX)),
            compressed: |decoder| u64::MAX - decoder.get_ref().limit(),
            decompressed: 0,
        }),
        [b'B', b'Z', b'h', ..] => Box::new(CheckedDecoder {
            decoder: MultiBzDecoder::new(file.take(u64::MAX)),
            compressed: |decoder| u64::MAX - decoder.get_ref().limit(),
            decompressed: 0,
        }),
        _ => Box::new(file),
    })
}

/// Requires `decompressed <= max(exempt, MAX_RATIO * compressed)`, all in bytes.
pub(crate) fn check_ratio(compressed: u64, decompressed: u64, exempt: u64) -> io::Result<()> {
    if decompressed <= exempt.max(compressed.saturating_mul(MAX_RATIO)) {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "decompressed, it exceeds the limit of {MAX_RATIO} times its size; \
         check that it is the right file, or store it uncompressed"
    )))
}

struct CheckedDecoder<D> {
    decoder: D,
    /// How many bytes the decoder has taken from the file.
    compressed: fn(&D) -> u64,
    decompressed: u64,
}

impl<D: Read> Read for CheckedDecoder<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|cause| match cause.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => io::Error::other(format!(
                "the archive is damaged ({cause}); download or copy it again"
            )),
            _ => cause,
        })?;
        self.decompressed += count as u64;
        check_ratio((self.compressed)(&self.decoder), self.decompressed, STREAM_EXEMPT_BYTES)?;
        Ok(count)
    }
}
