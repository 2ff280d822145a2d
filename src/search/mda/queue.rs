//! The priority queue of MDA*. Its buckets are unsorted. Their width grows with the key, so the
//! queue needs no tuning for the scale of the costs.

use crate::search::prefetch::prefetch;

/// There are `2^PRECISION` buckets between a key and twice that key. Narrower buckets cause fewer
/// dominated labels to be extended, and wider buckets give longer batches.
const PRECISION: u32 = 7;

/// The bucket index is the leading bits of the key as a float. It is monotonic in the key.
#[inline]
fn bucket_of(key: u32) -> usize {
    const OFFSET: f32 = (1 << PRECISION) as f32;
    let bits = (key as f32 + OFFSET).to_bits() - OFFSET.to_bits();
    (bits >> (f32::MANTISSA_DIGITS - 1 - PRECISION)) as usize
}

pub(super) struct BucketQueue<T> {
    buckets: Vec<Vec<T>>,
    open: usize,
    len: usize,
}

impl<T: Copy> Default for BucketQueue<T> {
    fn default() -> Self {
        Self { buckets: vec![Vec::new(); bucket_of(u32::MAX) + 1], open: 0, len: 0 }
    }
}

impl<T: Copy> BucketQueue<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// An entry whose key is below the open bucket goes into the open bucket.
    #[inline]
    pub fn push(&mut self, key: u32, entry: T) {
        let bucket = &mut self.buckets[bucket_of(key).max(self.open)];
        bucket.push(entry);
        prefetch(bucket.as_ptr_range().end.wrapping_byte_add(64));
        self.len += 1;
    }

    /// Opens the lowest non-empty bucket. If the queue is empty, it resets to key zero and returns
    /// `false`.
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

    /// Empties the open bucket, and replaces `batch` with the entries for which `keep` holds.
    /// Returns whether there were any.
    #[inline]
    pub fn take(&mut self, batch: &mut Vec<T>, keep: impl Fn(&T) -> bool) -> bool {
        let bucket = &mut self.buckets[self.open];
        self.len -= bucket.len();
        // The processor cannot predict the result of `keep`, so this loop does not branch on it.
        let mut kept = 0;
        for index in 0..bucket.len() {
            let entry = bucket[index];
            bucket[kept] = entry;
            kept += usize::from(keep(&entry));
        }
        batch.clear();
        batch.extend_from_slice(&bucket[..kept]);
        bucket.clear();
        kept > 0
    }
}
