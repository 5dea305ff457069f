//! Many queries in one call, on several threads.
//!
//! [`pool`] routes a job's pairs, and hands each pair's paths to a [`Collector`]. The one in [`keep`] stores them, and
//! the one in `assignment` adds up flows. [`matrix`] finds costs without paths. Both run on the threads of [`crew`].

mod blocks;
mod crew;
mod keep;
mod matrix;
mod pool;

pub use keep::Batch;
pub use matrix::{CellOrder, Matrix};

use crate::options::Options;
use crate::paths::{Paths, Stats};

/// One query of a job.
///
/// An end is a node's number, or names one of the job's sets of nodes: see [`nodes_of`]. The end that the search
/// starts from is the pair's *root*. Pairs with the same root are *peers*, and can share one Phase I.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub source: u32,
    pub target: u32,
    /// Whether to search backwards from the target, which then is the root.
    pub reversed: bool,
    /// How many pairs have its root, itself included. They are counted before a large job is cut into several calls.
    pub peers: u32,
}

/// The nodes that one end of a [`Pair`] stands for. Set `i` is named by the number `num_nodes + i`.
pub(crate) fn nodes_of<'a>(end: &'a u32, num_nodes: usize, sets: &'a [Vec<u32>]) -> &'a [u32] {
    match (*end as usize).checked_sub(num_nodes) {
        Some(set) => &sets[set],
        None => std::slice::from_ref(end),
    }
}

/// One end of a pair, with the direction of the pair's search. Only pairs that agree in both can share a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SearchEnd {
    reversed: bool,
    end: u32,
}

impl Pair {
    /// The end that the search starts from.
    fn root(&self) -> SearchEnd {
        let end = if self.reversed { self.target } else { self.source };
        SearchEnd { reversed: self.reversed, end }
    }

    /// The end that the search looks for.
    fn far_end(&self) -> SearchEnd {
        let end = if self.reversed { self.source } else { self.target };
        SearchEnd { reversed: self.reversed, end }
    }
}

/// What became of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    /// No path exists within the bounds.
    Unreachable,
    /// The limit on time or memory stopped the search. The pair keeps the paths found until then.
    Limit,
    /// The question has no answer: a stretch where the best path's cost is negative, or disjoint paths between sets
    /// that share a node.
    Error,
}

impl Status {
    /// The user's word for each status, at the place `status as usize`.
    pub const NAMES: [&str; 4] = ["ok", "unreachable", "limit", "error"];
}

/// The pairs of one call, and what is wanted for each.
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    pub pairs: &'a [Pair],
    /// The sets of nodes that the pairs' ends may name.
    pub sets: &'a [Vec<u32>],
    pub options: &'a Options,
    pub k: usize,
    pub threads: usize,
    /// Whether to choose between the hierarchy and a shared search by [`Pair::peers`], and not by the peers in this
    /// call. The choice can change the order of ties, which then does not depend on how a large job was cut.
    pub counts_whole_job: bool,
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
pub struct PairOutcome {
    pub status: Status,
    /// Whether the paths are an exact answer.
    pub proven: bool,
    pub stats: Stats,
}

/// What one thread does with the paths that it finds.
pub(crate) trait Collector: Send {
    /// Where the next pair's paths are to be appended.
    fn store(&mut self) -> &mut Paths;

    /// Called when the paths of the job's pair number `row` have been appended.
    fn collect(&mut self, row: usize, outcome: PairOutcome) -> Result<(), BatchError>;
}
