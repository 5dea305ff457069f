//! Lets a job reuse the trees that it grows from its targets.
//!
//! Alternatives and choice sets need a shortest-path tree from each end of a pair. Peers share the tree from their
//! root, but in a job from many sources to many targets, each target's tree would be grown again for every source.
//! Keeping all of them would take too much memory. So the targets are taken a block at a time, and each thread keeps
//! the trees of one block while it goes through the sources.

use super::{Job, Pair, SearchEnd};
use crate::alternatives::{TargetSearch, TreeSlot};
use crate::options::Routes;

/// The memory for the trees of one thread.
const BLOCK_BYTES: usize = 64 << 20;
/// A tree counts as at least this large, for what it needs besides its nodes. That also bounds the trees in a block.
const MIN_TREE_BYTES: usize = 1 << 16;
/// Each block repeats the searches from the sources. With fewer trees than this, that costs more than the block saves.
const MIN_BLOCK: usize = 8;
/// Trees are kept only if the average target is paired with this share of the sources, for the same reason.
const MIN_DENSITY: f64 = 0.25;
/// Trees are kept only if the average one serves this many pairs.
const MIN_USES: usize = 4;

#[derive(Default)]
pub struct Blocks {
    /// The job's distinct far ends in order, of which each `size` make a block. Empty if no trees are kept.
    far_ends: Vec<SearchEnd>,
    size: usize,
}

impl Blocks {
    pub fn new(job: Job, num_nodes: usize) -> Self {
        let tree_bytes = (TargetSearch::BYTES_PER_NODE * num_nodes).max(MIN_TREE_BYTES);
        let size = BLOCK_BYTES / tree_bytes;
        if size < MIN_BLOCK || job.options.routes == Routes::Cheapest {
            return Self::default();
        }
        let roots = distinct(job.pairs.iter().map(Pair::root));
        let far_ends = distinct(job.pairs.iter().map(Pair::far_end));
        let uses_per_tree = job.pairs.len() / far_ends.len().max(1);
        let is_dense = uses_per_tree as f64 >= MIN_DENSITY * roots.len() as f64;
        if uses_per_tree >= MIN_USES && is_dense { Self { far_ends, size } } else { Self::default() }
    }

    pub fn keeps_trees(&self) -> bool {
        !self.far_ends.is_empty()
    }

    /// The block of the pair's far end, if trees are kept.
    pub fn block(&self, pair: Pair) -> Option<usize> {
        Some(self.place(pair)? / self.size)
    }

    /// Where a thread keeps the tree of the pair's far end, if trees are kept.
    pub fn slot(&self, pair: Pair) -> Option<TreeSlot> {
        let slot = self.place(pair)? % self.size;
        let far_end = pair.far_end();
        Some(TreeSlot { slot, target: far_end.end, reversed: far_end.reversed })
    }

    fn place(&self, pair: Pair) -> Option<usize> {
        self.far_ends.binary_search(&pair.far_end()).ok()
    }
}

fn distinct(ends: impl Iterator<Item = SearchEnd>) -> Vec<SearchEnd> {
    let mut ends: Vec<_> = ends.collect();
    ends.sort_unstable();
    ends.dedup();
    ends
}
