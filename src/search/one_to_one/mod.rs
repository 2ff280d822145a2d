//! The front of one pair of nodes, by any of several algorithms that all give the same answer.

mod bidirectional;
mod boa;
mod bounded;
mod buckets;
mod goal;
mod hierarchy;
mod labels;
mod martins;
mod moa;
mod prepared;
mod query;
mod ranking;
#[cfg(test)]
mod tests;
mod tree;
mod weighted;

pub(crate) use goal::{Goal, PairAlgorithm, PairCosts};

use super::options::Options;
use crate::{
    Error, Result,
    graph::{Links, Node, with_criteria},
};
use prepared::Prepared;

/// A graph that is ready for some pairs, which any number of threads may then ask for.
pub(crate) struct PairSearch(Box<dyn Fn(usize) -> Result<PairCosts> + Sync>);

impl PairSearch {
    /// Does the work that all pairs share. Of the options, the limit and the thinning apply.
    pub fn prepare(
        links: &Links,
        pairs: &[(Node, Node)],
        goal: Goal,
        options: Options,
    ) -> Result<Self> {
        use PairAlgorithm::{BoundedCorrecting, BoundedSetting};
        let criteria = links.criteria();
        if criteria > 2 && matches!(goal, Goal::Front(BoundedSetting | BoundedCorrecting)) {
            return Err(Error::usage(format!(
                "bounded-setting and bounded-correcting take two criteria, and there are \
                 {criteria}; choose another --algorithm, such as auto"
            )));
        }
        with_criteria!(criteria, N => {
            let prepared = Prepared::<N>::new(links, pairs, goal, options);
            Ok(Self(Box::new(move |pair| prepared.costs(pair))))
        })
    }

    /// The answer for one of the pairs, which is empty where there is no path.
    pub fn costs(&self, pair: usize) -> Result<PairCosts> {
        self.0(pair)
    }
}
