//! Reduces a Pareto front to a few arcs that approximate it well.
//!
//! The *stretch* of a kept arc `a` for an arc `b` is `max(1, max over k of (a[k] / b[k]))`. The
//! stretch of a subset `S` of the front is
//! `max over b in the front of (min over a in S of stretch(a, b))`.

use crate::graph::Cost;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Thinning {
    /// Keep this many arcs, and minimise the stretch.
    MaxArcs(usize),
    /// Keep the fewest arcs whose stretch is at most `1 + epsilon`.
    Epsilon(f64),
}

impl Thinning {
    /// Thins a front that is in lexicographic order. It always keeps the best arc in each
    /// criterion.
    ///
    /// The result is optimal for two criteria, and greedy for more.
    pub(super) fn apply<const N: usize, T: Copy>(self, front: &mut Vec<(Cost<N>, T)>) {
        let min_len = match self {
            Self::MaxArcs(count) => count,
            Self::Epsilon(_) => 2,
        };
        if front.len() <= min_len {
            return;
        }
        let costs: Vec<_> = front.iter().map(|arc| arc.0).collect();
        let mut kept = match self {
            Self::Epsilon(epsilon) if N == 2 => fewest_within(&costs, 1.0 + epsilon),
            Self::Epsilon(epsilon) => {
                add_greedily(&costs, extremes(&costs), |_, stretch| stretch <= 1.0 + epsilon)
            }
            Self::MaxArcs(count) => {
                let first = if N == 2 { least_stretch(&costs, count) } else { extremes(&costs) };
                add_greedily(&costs, first, |kept, _| kept >= count)
            }
        };
        kept.sort_unstable();
        *front = kept.into_iter().map(|arc| front[arc]).collect();
    }
}

fn stretch<const N: usize>(kept: Cost<N>, dropped: Cost<N>) -> f64 {
    let worse = (0..N).filter(|&k| kept[k] > dropped[k]);
    worse.map(|k| f64::from(kept[k]) / f64::from(dropped[k])).fold(1.0, f64::max)
}

fn extremes<const N: usize>(costs: &[Cost<N>]) -> Vec<usize> {
    let best = |k: usize| (0..costs.len()).min_by_key(|&arc| costs[arc][k]);
    let mut extremes: Vec<_> = (0..N).filter_map(best).collect();
    extremes.sort_unstable();
    extremes.dedup();
    extremes
}

/// Repeatedly adds the arc with the largest stretch, until `is_done(kept.len(), stretch)` holds.
fn add_greedily<const N: usize>(
    costs: &[Cost<N>],
    mut kept: Vec<usize>,
    is_done: impl Fn(usize, f64) -> bool,
) -> Vec<usize> {
    let mut stretches = vec![f64::INFINITY; costs.len()];
    let mut counted = 0;
    loop {
        for &arc in &kept[counted..] {
            for (best, &cost) in stretches.iter_mut().zip(costs) {
                *best = best.min(stretch(costs[arc], cost));
            }
        }
        counted = kept.len();
        let worst = stretches.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1));
        match worst {
            Some((arc, &stretch)) if !is_done(kept.len(), stretch) => kept.push(arc),
            _ => return kept,
        }
    }
}

/// For two criteria: the fewest arcs with a stretch of at most `max_stretch`.
///
/// Each arc approximates a contiguous range of the front. So it is optimal to take the first arc
/// that is not approximated yet, and to keep the last arc that approximates it.
fn fewest_within<const N: usize>(costs: &[Cost<N>], max_stretch: f64) -> Vec<usize> {
    let approximates = |kept: usize, arc: usize| stretch(costs[kept], costs[arc]) <= max_stretch;
    let (mut kept, mut newest, last) = (vec![0], 0, costs.len() - 1);
    while let Some(next) = (newest..last).find(|&arc| !approximates(newest, arc))
        && !approximates(last, next)
    {
        newest = (next..last).take_while(|&arc| approximates(arc, next)).last().unwrap_or(next);
        kept.push(newest);
    }
    kept.push(last);
    kept
}

/// For two criteria: at most `count` arcs with minimum stretch, found by bisection on the stretch.
fn least_stretch<const N: usize>(costs: &[Cost<N>], count: usize) -> Vec<usize> {
    let within = |max_stretch: f64| {
        Some(fewest_within(costs, max_stretch)).filter(|kept| kept.len() <= count)
    };
    let mut best = vec![0, costs.len() - 1];
    let mut infeasible = 1.0;
    while let Some(better) = within(stretch_of(costs, &best).next_down()) {
        let middle = f64::midpoint(infeasible, stretch_of(costs, &better));
        best = within(middle).unwrap_or_else(|| {
            infeasible = middle;
            better
        });
    }
    best
}

/// For two criteria: the stretch of `kept`. The best approximation of an arc is the kept arc just
/// before it or just after it.
fn stretch_of<const N: usize>(costs: &[Cost<N>], kept: &[usize]) -> f64 {
    let stretches = kept.array_windows().flat_map(|&[before, after]| {
        let best = move |&cost| stretch(costs[before], cost).min(stretch(costs[after], cost));
        costs[before..after].iter().map(best)
    });
    stretches.fold(1.0, f64::max)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::{Front, testing::seeded};

    fn any_front<const N: usize>() -> impl Strategy<Value = Vec<Cost<N>>> {
        // The costs lie near a plane, so that most are non-dominated.
        let cost =
            (prop::array::uniform::<_, N>(0..60u32), 0..4u32).prop_map(|(mut cost, noise)| {
                cost[N - 1] = 59 * (N as u32 - 1) - cost[..N - 1].iter().sum::<u32>() + noise;
                Cost(cost)
            });
        prop::collection::vec(cost, 1..12).prop_map(|costs| {
            let mut front = Front::default();
            for cost in costs {
                front.insert(cost, ());
            }
            front.entries().iter().map(|entry| entry.0).collect()
        })
    }

    fn thinned<const N: usize>(front: &[Cost<N>], thinning: Thinning) -> Vec<Cost<N>> {
        let mut arcs: Vec<_> = front.iter().map(|&cost| (cost, ())).collect();
        thinning.apply(&mut arcs);
        let kept: Vec<_> = arcs.into_iter().map(|arc| arc.0).collect();
        assert!(kept.is_sorted_by(|a, b| a < b) && kept.iter().all(|cost| front.contains(cost)));
        for k in 0..N {
            let least = |costs: &[Cost<N>]| costs.iter().map(|cost| cost[k]).min();
            assert_eq!(least(&kept), least(front));
        }
        kept
    }

    fn subset_stretch<const N: usize>(front: &[Cost<N>], kept: &[Cost<N>]) -> f64 {
        let best = |&arc| kept.iter().map(|&kept| stretch(kept, arc)).fold(f64::INFINITY, f64::min);
        front.iter().map(best).fold(1.0, f64::max)
    }

    fn subsets_with_extremes(front: &[Cost<2>]) -> impl Iterator<Item = Vec<Cost<2>>> {
        let ends = 1 | 1 << (front.len() - 1);
        (0..1u32 << front.len()).filter(move |set| set & ends == ends).map(|set| {
            (0..front.len()).filter(|arc| set >> arc & 1 == 1).map(|arc| front[arc]).collect()
        })
    }

    #[test]
    fn stretch_is_the_worst_ratio() {
        assert_eq!(stretch(Cost([150, 10, 0]), Cost([100, 8, 0])), 1.5);
        assert_eq!(stretch(Cost([1, 1]), Cost([0, 2])), f64::INFINITY);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn epsilon_keeps_the_fewest_arcs(front in any_front::<2>(), epsilon in 0.0..0.6) {
            let kept = thinned(&front, Thinning::Epsilon(epsilon));
            let is_within = |kept: &Vec<_>| subset_stretch(&front, kept) <= 1.0 + epsilon;
            prop_assert!(is_within(&kept));
            let fewest = subsets_with_extremes(&front).filter(is_within).map(|set| set.len()).min();
            prop_assert_eq!(Some(kept.len()), fewest);
        }

        #[test]
        fn max_arcs_minimises_the_stretch(front in any_front::<2>(), count in 2..7usize) {
            let kept = thinned(&front, Thinning::MaxArcs(count));
            prop_assert_eq!(kept.len(), count.min(front.len()));
            let subsets = subsets_with_extremes(&front).filter(|set| set.len() == kept.len());
            let stretches = subsets.map(|set| subset_stretch(&front, &set));
            let least = stretches.fold(f64::INFINITY, f64::min);
            prop_assert_eq!(subset_stretch(&front, &kept), least);
        }

        #[test]
        fn both_limits_hold_for_three_criteria(
            front in any_front::<3>(),
            epsilon in 0.0..0.6,
            count in 3..7usize,
        ) {
            let kept = thinned(&front, Thinning::Epsilon(epsilon));
            prop_assert!(subset_stretch(&front, &kept) <= 1.0 + epsilon);
            prop_assert_eq!(thinned(&front, Thinning::MaxArcs(count)).len(), count.min(front.len()));
        }
    }
}
