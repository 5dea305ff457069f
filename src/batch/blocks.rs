//! Plateaus need a tree from each end of a pair. In a job from many sources to many targets, the targets are taken
//! a block at a time, and each thread keeps the trees of a block while it goes through the sources.

use super::{Job, Pair};
use crate::alternatives::{TargetSearch, TreeSlot};
use crate::options::Routes;

/// The memory for one thread's trees.
const BLOCK_BYTES: usize = 64 << 20;
/// Smaller blocks would cost more in searches from the sources than they save.
const MIN_BLOCK: usize = 8;
/// The trees are kept if the job has this share of all pairs of its ends, and each tree serves this many pairs.
const MIN_DENSITY: f64 = 0.25;
const MIN_USES: usize = 4;

#[derive(Default)]
pub struct Blocks {
    /// Sorted. Empty if no trees are kept.
    far_ends: Vec<(bool, u32)>,
    size: usize,
}

impl Blocks {
    pub fn new(job: Job, num_nodes: usize) -> Self {
        let size = BLOCK_BYTES / (TargetSearch::BYTES_PER_NODE * num_nodes).max(1 << 16);
        if size < MIN_BLOCK || job.options.routes == Routes::Cheapest {
            return Self::default();
        }
        let [roots, far_ends] = [Pair::root, Pair::far_end].map(|end| {
            let mut ends: Vec<_> = job.pairs.iter().map(end).collect();
            ends.sort_unstable();
            ends.dedup();
            ends
        });
        let uses = job.pairs.len() / far_ends.len().max(1);
        if uses >= MIN_USES && uses as f64 >= MIN_DENSITY * roots.len() as f64 {
            Self { far_ends, size }
        } else {
            Self::default()
        }
    }

    pub fn block(&self, pair: Pair) -> Option<usize> {
        self.far_ends.binary_search(&pair.far_end()).ok().map(|place| place / self.size)
    }

    pub fn slot(&self, pair: Pair) -> Option<TreeSlot> {
        let target = pair.far_end();
        self.far_ends.binary_search(&target).ok().map(|place| TreeSlot { slot: place % self.size, target })
    }
}
