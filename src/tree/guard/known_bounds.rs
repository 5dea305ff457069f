//! What earlier checks have proved, for other suffixes that start at the same node.
//!
//! A check's bound rests only on the nodes that blocked its cheaper ways, so it is true of every suffix that holds
//! those nodes. Constraint solvers call this nogood learning.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashMap;

use crate::tree::store::PathTree;

/// The most bounds that one node keeps. Each is tested before every check there, so the oldest gives way.
const MAX_BOUNDS_PER_NODE: usize = 8;
/// A bound with more blockers than this is not kept, since it would seldom apply again.
const MAX_BLOCKERS: usize = 32;

/// No way from the source to some node that avoids the `blockers` costs less than `distance`.
struct KnownBound {
    distance: f64,
    /// Sorted, and without repeats.
    blockers: Vec<u32>,
}

#[derive(Default)]
pub struct KnownBounds {
    /// Each node's bounds, oldest first.
    by_node: FxHashMap<u32, Vec<KnownBound>>,
}

impl KnownBounds {
    pub fn reset(&mut self) {
        self.by_node = FxHashMap::default();
    }

    /// Records that no way from the source to `node` that avoids the `blockers` costs less than `distance`.
    pub fn add(&mut self, node: u32, distance: f64, mut blockers: Vec<u32>) {
        blockers.sort_unstable();
        blockers.dedup();
        if blockers.len() > MAX_BLOCKERS {
            return;
        }
        blockers.shrink_to_fit();

        let bounds = self.by_node.entry(node).or_default();
        // The new bound makes a weaker one with the same blockers needless.
        bounds.retain(|old| old.blockers != blockers || old.distance > distance);
        if bounds.len() == MAX_BOUNDS_PER_NODE {
            bounds.remove(0);
        }
        bounds.push(KnownBound { distance, blockers });
    }

    /// Raises the offer of the bud at the cursor to the greatest bound that applies. Returns whether the offer rose.
    pub fn raise_offer(&self, tree: &mut PathTree) -> bool {
        let key = tree.branch().cost + self.greatest_distance(tree);
        let has_risen = key > tree.offer();
        if has_risen {
            tree.set_offer(key);
        }
        has_risen
    }

    /// The greatest bound at the cursor's node whose blockers are all on the cursor's suffix, or 0 if there is none.
    fn greatest_distance(&self, tree: &PathTree) -> f64 {
        let Some(bounds) = self.by_node.get(&tree.step().node) else { return 0.0 };
        let mut greatest = 0.0;
        for bound in bounds {
            if bound.blockers.iter().all(|&node| tree.holds(node)) {
                greatest = f64::max(greatest, bound.distance);
            }
        }
        greatest
    }

    /// An upper bound on the memory in use.
    pub fn bytes(&self) -> usize {
        let per_bound = size_of::<KnownBound>() + MAX_BLOCKERS * size_of::<u32>();
        self.by_node.len() * MAX_BOUNDS_PER_NODE * per_bound
    }
}
