//! The queue of MDA*: unsorted buckets that widen as the key grows, so that no scale needs tuning.

use crate::search::prefetch::prefetch;

/// Each doubling of the key is split into two to this power of buckets. Finer buckets waste fewer
/// labels, and coarser ones make longer batches.
const PRECISION: u32 = 7;

/// The bucket of a key is the leading bits of its floating-point form, which never fall as it rises.
#[inline]
fn bucket_of(key: u32) -> usize {
    const OFFSET: f32 = (1 << PRECISION) as f32;
    let bits = (key as f32 + OFFSET).to_bits() - OFFSET.to_bits();
    (bits >> (f32::MANTISSA_DIGITS - 1 - PRECISION)) as usize
}

pub(super) struct Buckets<T> {
    buckets: Vec<Vec<T>>,
    open: usize,
    len: usize,
}

impl<T: Copy> Default for Buckets<T> {
    fn default() -> Self {
        Self { buckets: vec![Vec::new(); bucket_of(u32::MAX) + 1], open: 0, len: 0 }
    }
}

impl<T: Copy> Buckets<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// A key below the open bucket counts as in it.
    #[inline]
    pub fn push(&mut self, key: u32, entry: T) {
        let bucket = &mut self.buckets[bucket_of(key).max(self.open)];
        bucket.push(entry);
        prefetch(bucket.as_ptr_range().end.wrapping_byte_add(64));
        self.len += 1;
    }

    /// Opens the lowest bucket that has entries. If none has, the queue starts over at key zero.
    #[inline]
    pub fn open_next(&mut self) -> bool {
        if self.len == 0 {
            self.open = 0;
            return false;
        }
        while self.buckets[self.open].is_empty() {
            self.open += 1;
        }
        true
    }

    /// Empties the open bucket into `batch`, but for the entries that are no longer `useful`.
    /// Says whether any were.
    #[inline]
    pub fn take(&mut self, batch: &mut Vec<T>, useful: impl Fn(&T) -> bool) -> bool {
        let bucket = &mut self.buckets[self.open];
        self.len -= bucket.len();
        // Whether an entry is useful cannot be predicted, so this loop does not branch on it.
        let mut kept = 0;
        for index in 0..bucket.len() {
            let entry = bucket[index];
            bucket[kept] = entry;
            kept += usize::from(useful(&entry));
        }
        batch.clear();
        batch.extend_from_slice(&bucket[..kept]);
        bucket.clear();
        kept > 0
    }
}
