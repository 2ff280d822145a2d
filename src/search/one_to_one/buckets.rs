//! The double bucket queue. It is monotone: a new key must be at least the last popped key.
//!
//! Raith, "Speed-up of labelling algorithms for biobjective shortest path problems", section 3.1.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
};

/// Pops items in order of increasing key. Items with equal keys are ordered by their `Ord`.
pub(super) struct DoubleBucketQueue<T> {
    /// One bucket per key, starting at `base`. The paper leaves a bucket unordered, but then a link
    /// of zero cost can make a dominated label permanent.
    low: Vec<BinaryHeap<Reverse<T>>>,
    /// One bit per low bucket, set if the bucket is not empty.
    occupied: Vec<u64>,
    /// The words of `occupied` before this one are zero.
    word: usize,
    /// The buckets for larger keys. Each covers a range of `low.len()` keys.
    high: VecDeque<Vec<(u32, T)>>,
    base: u32,
    low_bits: u32,
    len: usize,
}

impl<T: Ord> DoubleBucketQueue<T> {
    /// Creates a queue for keys of at least `first`. It is sized for keys that differ by up to
    /// `spread`.
    pub fn new(first: u32, spread: u32) -> Self {
        let low_bits = (u32::BITS - spread.leading_zeros()).div_ceil(2).max(6);
        Self {
            low: (0..1 << low_bits).map(|_| BinaryHeap::new()).collect(),
            occupied: vec![0; 1 << (low_bits - 6)],
            word: 0,
            high: VecDeque::new(),
            base: first,
            low_bits,
            len: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, key: u32, item: T) {
        self.len += 1;
        match ((key - self.base) >> self.low_bits) as usize {
            0 => self.push_low(key, item),
            range => {
                if self.high.len() < range {
                    self.high.resize_with(range, Vec::new);
                }
                self.high[range - 1].push((key, item));
            }
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(u32, T)> {
        while self.occupied[self.word] == 0 {
            self.word += 1;
            if self.word == self.occupied.len() {
                self.open_next_range()?;
            }
        }
        let bit = self.occupied[self.word].trailing_zeros() as usize;
        let index = self.word * 64 + bit;
        let Reverse(item) = self.low[index].pop()?;
        self.occupied[self.word] ^= u64::from(self.low[index].is_empty()) << bit;
        self.len -= 1;
        Some((self.base + index as u32, item))
    }

    #[inline]
    fn push_low(&mut self, key: u32, item: T) {
        let index = (key - self.base) as usize;
        self.low[index].push(Reverse(item));
        self.occupied[index / 64] |= 1 << (index % 64);
    }

    /// Moves the items of the first non-empty high bucket to the low buckets.
    fn open_next_range(&mut self) -> Option<()> {
        self.word = 0;
        loop {
            let items = self.high.pop_front()?;
            self.base += 1 << self.low_bits;
            if !items.is_empty() {
                items.into_iter().for_each(|(key, item)| self.push_low(key, item));
                return Some(());
            }
        }
    }
}
