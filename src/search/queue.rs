//! A priority queue whose buckets are unsorted. Their width grows with the key, so the queue needs
//! no tuning for the scale of the costs.
//!
//! A bucket is a linked list of blocks from one pool. An emptied block is reused at once, so the
//! queue needs little more memory than its entries. A bucket keeps the order of its entries, because
//! labels that come in order of distance are the quickest to compare.

use super::{prefetch::prefetch, scratch::Scratch};

/// There are `2^PRECISION` buckets between a key and twice that key. Narrower buckets cause fewer
/// dominated labels to be extended, and wider buckets give longer batches.
const PRECISION: u32 = 7;

/// Up to `MAX_MERGED` buckets are opened as one, until they hold `MIN_BATCH` entries.
const MAX_MERGED: u32 = 8;
const MIN_BATCH: usize = 64;

/// The number of entries in a block.
const BLOCK: usize = 32;
const CACHE_LINE_BYTES: usize = 64;

/// The bucket index is the leading bits of the key as a float. It is monotonic in the key.
#[inline]
fn bucket_of(key: u32) -> u32 {
    const OFFSET: f32 = (4 << PRECISION) as f32;
    let bits = (key as f32 + OFFSET).to_bits() - OFFSET.to_bits();
    bits >> (f32::MANTISSA_DIGITS - 1 - PRECISION)
}

/// It may hold up to 2³¹ entries.
pub(super) struct BucketQueue<T> {
    pool: Vec<T>,
    /// For each bucket, the index in `pool` after its last entry. It is zero for an empty bucket.
    ends: Vec<u32>,
    /// For each bucket its first block, and for each block the next one.
    first_blocks: Vec<u32>,
    next_blocks: Vec<u32>,
    free_blocks: Vec<u32>,
    open: u32,
    len: usize,
}

impl<T> Default for BucketQueue<T> {
    fn default() -> Self {
        let buckets = bucket_of(u32::MAX) as usize + 1;
        Self {
            pool: Vec::new(),
            ends: vec![0; buckets],
            first_blocks: vec![0; buckets],
            next_blocks: Vec::new(),
            free_blocks: Vec::new(),
            open: 0,
            len: 0,
        }
    }
}

impl<T: Copy + Default> BucketQueue<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Begins a search at key zero. The queue must be empty.
    pub fn start(&mut self, entry: T) {
        self.open = 0;
        self.push_all(&mut [0], &[entry]);
    }

    /// Adds entries, and overwrites their `keys`. An entry whose key is below the open bucket goes
    /// into the open bucket.
    #[inline]
    pub fn push_all(&mut self, keys: &mut [u32], entries: &[T]) {
        let open = self.open;
        keys.iter_mut().for_each(|key| *key = bucket_of(*key).max(open));
        // Each bucket is replaced by a slot, which is loaded into the cache before it is written.
        for bucket in &mut *keys {
            let mut slot = self.ends[*bucket as usize];
            if slot.is_multiple_of(BLOCK as u32) {
                slot = self.add_block(*bucket as usize);
            }
            prefetch(self.pool.as_ptr().wrapping_add(slot as usize));
            self.ends[std::mem::replace(bucket, slot) as usize] = slot + 1;
        }
        let pool = self.pool.as_mut_slice();
        keys.iter().zip(entries).for_each(|(&slot, &entry)| pool[slot as usize] = entry);
        self.len += entries.len();
    }

    /// Returns the first slot of the new block.
    #[inline(never)]
    fn add_block(&mut self, bucket: usize) -> u32 {
        let block = self.free_blocks.pop().unwrap_or_else(|| {
            self.pool.extend([T::default(); BLOCK]);
            self.next_blocks.push(0);
            self.next_blocks.len() as u32 - 1
        });
        match self.ends[bucket] as usize {
            0 => self.first_blocks[bucket] = block,
            end => self.next_blocks[(end - 1) / BLOCK] = block,
        }
        block * BLOCK as u32
    }

    pub fn is_open_bucket_empty(&self) -> bool {
        self.ends[self.open as usize] == 0
    }

    /// Empties the open bucket, and returns its entries for which `keep` holds. If it is already
    /// empty, this first opens the next non-empty bucket, and a few more if that is small.
    #[inline]
    pub fn take<'a>(&mut self, batch: &'a mut Scratch<T>, keep: impl Fn(&T) -> bool) -> &'a [T] {
        let mut last = self.open;
        if self.len > 0 && self.is_open_bucket_empty() {
            while self.is_open_bucket_empty() {
                self.open += 1;
            }
            last = (self.open + MAX_MERGED).min(self.ends.len() as u32) - 1;
        }
        let mut kept = 0;
        loop {
            kept = self.drain_open(batch, kept, &keep);
            if kept >= MIN_BATCH || self.open == last {
                return batch.first(kept);
            }
            self.open += 1;
        }
    }

    /// Moves entries to `batch`, after its first `kept`, and returns the new number.
    #[inline]
    fn drain_open(
        &mut self,
        batch: &mut Scratch<T>,
        mut kept: usize,
        keep: &impl Fn(&T) -> bool,
    ) -> usize {
        let end = std::mem::take(&mut self.ends[self.open as usize]) as usize;
        let Some(last_block) = end.checked_sub(1).map(|slot| slot / BLOCK) else { return kept };
        let mut block = self.first_blocks[self.open as usize] as usize;
        loop {
            let (start, next) = (block * BLOCK, self.next_blocks[block] as usize);
            let entries = &self.pool[start..if block == last_block { end } else { start + BLOCK }];
            if block != last_block {
                let lines = (0..BLOCK * size_of::<T>()).step_by(CACHE_LINE_BYTES);
                let first = self.pool.as_ptr().wrapping_add(next * BLOCK);
                lines.for_each(|offset| prefetch(first.wrapping_byte_add(offset)));
            }
            let slots = batch.first(kept + BLOCK);
            for entry in entries {
                slots[kept] = *entry;
                kept += usize::from(keep(entry));
            }
            self.len -= entries.len();
            self.free_blocks.push(block as u32);
            if block == last_block {
                return kept;
            }
            block = next;
        }
    }
}
