//! What a caller asks for each pair, and what it gets back.

/// The algorithm that computes a pair's Pareto front.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum PairAlgorithm {
    #[default]
    Auto,
    Martins,
    Bidirectional,
    Ranking,
    BoundedSetting,
    BoundedCorrecting,
    Hierarchy,
}

impl PairAlgorithm {
    pub const ALL: [Self; 7] = [
        Self::Auto,
        Self::Martins,
        Self::Bidirectional,
        Self::Ranking,
        Self::BoundedSetting,
        Self::BoundedCorrecting,
        Self::Hierarchy,
    ];
}

/// What to compute for each pair.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The Pareto front.
    Front(PairAlgorithm),
    /// The cost that minimises `sum over k of (weights[k] * cost[k])`, with integer costs.
    LeastWeighted(Vec<u128>),
}

/// The cost vectors of a pair's paths, in lexicographic order.
pub(crate) type PairCosts = Vec<Vec<u32>>;
