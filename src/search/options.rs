//! The settings of a search.

use super::thinning::Thinning;
use crate::config::{Algorithm, SearchConfig};

/// How to search, and what to keep.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Options {
    pub algorithm: Algorithm,
    /// Whether to return each arc's path as well as its cost.
    pub paths: bool,
    /// The maximum number of labels that one search may hold in memory.
    pub max_labels: usize,
    pub thinning: Option<Thinning>,
}

impl Options {
    pub fn new(config: &SearchConfig, paths: bool) -> Self {
        let thinning =
            config.max_arcs.map(Thinning::MaxArcs).or(config.epsilon.map(Thinning::Epsilon));
        Self { algorithm: config.algorithm, paths, max_labels: config.max_labels, thinning }
    }
}
