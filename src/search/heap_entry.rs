//! An entry for a binary heap of labels.

use std::cmp::Ordering;

use crate::graph::Cost;

/// A cost and a value. Entries are compared by the cost only, in lexicographic order.
#[derive(Debug, Clone, Copy)]
pub(super) struct HeapEntry<const N: usize, T>(pub Cost<N>, pub T);

impl<const N: usize, T> HeapEntry<N, T> {
    /// The first two criteria as one integer, which compares without a branch.
    #[inline]
    fn first_two(&self) -> u64 {
        u64::from(self.0[0]) << 32 | u64::from(self.0[1])
    }
}

impl<const N: usize, T> Ord for HeapEntry<N, T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.first_two().cmp(&other.first_two()).then_with(|| self.0.0[2..].cmp(&other.0.0[2..]))
    }
}

impl<const N: usize, T> PartialOrd for HeapEntry<N, T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const N: usize, T> PartialEq for HeapEntry<N, T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<const N: usize, T> Eq for HeapEntry<N, T> {}
