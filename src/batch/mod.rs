//! Many queries on a pool of threads.

mod blocks;
mod crew;
mod keep;
mod matrix;
mod pool;

pub use keep::Batch;
pub use matrix::Matrix;

use crate::options::Options;
use crate::paths::{Paths, Stats};

/// Each end is a node, or else the number of nodes plus the index of a set of nodes.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub source: u32,
    pub target: u32,
    /// Search from the target, to share Phase I with other pairs that end there.
    pub reversed: bool,
    /// How many pairs share its root, in the whole job that this batch is part of.
    pub peers: u32,
}

/// What one end of a [`Pair`] stands for.
pub(crate) fn nodes_of<'a>(end: &'a u32, num_nodes: usize, sets: &'a [Vec<u32>]) -> &'a [u32] {
    (*end as usize).checked_sub(num_nodes).map_or(std::slice::from_ref(end), |set| &sets[set])
}

impl Pair {
    /// The end that it does not search from.
    fn far_end(&self) -> (bool, u32) {
        (self.reversed, if self.reversed { self.source } else { self.target })
    }

    fn root(&self) -> (bool, u32) {
        (self.reversed, if self.reversed { self.target } else { self.source })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    Unreachable,
    /// Stopped by the time or memory limit, with its paths so far.
    Limit,
    /// A stretch was asked for, and the best path's cost is negative. Or disjoint paths were, between sets that meet.
    Error,
}

/// The pairs of one call, and what is wanted for each.
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    pub pairs: &'a [Pair],
    pub sets: &'a [Vec<u32>],
    pub options: &'a Options,
    pub k: usize,
    pub threads: usize,
    /// Choose each pair's Phase I by its peers in the whole job alone, so that how that was cut changes no tie.
    pub by_job: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum BatchError {
    #[error("interrupted")]
    Interrupted,
    #[error("the paths do not fit in memory")]
    TooLarge,
    #[error("could not start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

/// How one pair's search ended.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub status: Status,
    pub proven: bool,
    pub stats: Stats,
}

/// What one thread does with the paths that it finds.
pub(crate) trait Collector: Send {
    /// Where the next pair's paths are to be appended.
    fn store(&mut self) -> &mut Paths;

    /// Says that they are there.
    fn collect(&mut self, row: usize, outcome: Outcome) -> Result<(), BatchError>;
}
