//! What a check is asked to do, and what it answers.
//!
//! The terms are listed at the end of docs/algorithm.md.

use crate::distances::FrameId;
use crate::graph::{UNLIMITED, View};
use crate::tree::store::PathTree;

/// The question for one check: what is the cheapest path that ends in the suffix at the tree's cursor?
pub struct CheckTask<'a> {
    pub view: &'a View<'a>,
    pub tree: &'a PathTree,
    /// The suffix's first node.
    pub node: u32,
    /// The suffix's reduced cost.
    pub suffix_cost: f64,
    /// The greatest cost of a path that is wanted.
    pub bound: f64,
    /// How much a completion may spend, or `UNLIMITED` if the check is to ignore the budget or the hop limit.
    pub left: u64,
    /// The frame that the check's distances come from.
    pub frame: FrameId,
    /// The fewest nodes that Phase I settles if the check makes it go on.
    pub stride: usize,
    /// A node with more incoming edges than this is a hub.
    pub hub_degree: usize,
    pub max_bytes: usize,
    pub effort: CheckEffort,
}

impl CheckTask<'_> {
    pub fn ignores_limit(&self) -> bool {
        self.left == UNLIMITED
    }
}

/// When a check gives up. Work is counted in arcs scanned.
pub struct CheckEffort {
    /// After this much work, the check gives way to any branch that offers less.
    pub free_work: usize,
    /// After this much work, it gives up in any case, so that Phase I can be run again.
    pub max_work: usize,
    /// The least offer of all other branches.
    pub best_elsewhere: f64,
    /// The check does not give way even to spare Phase I some work.
    pub must_finish: bool,
}

impl CheckEffort {
    /// Whether to give up, when no path can cost less than `lower_bound`. `needs_phase_one` says that the check has
    /// come to a node for which Phase I has only a bound.
    pub fn should_give_up(&self, lower_bound: f64, work: usize, needs_phase_one: bool) -> bool {
        let is_dear = work >= self.free_work || (needs_phase_one && !self.must_finish);
        let is_another_better = lower_bound > self.best_elsewhere;
        work >= self.max_work || (is_dear && is_another_better)
    }
}

/// The answer of a check. Its costs are those of whole paths, with the suffix included.
pub enum Verdict {
    /// No path within the bound ends in the suffix.
    Dead,
    /// The cheapest path that ends in the suffix has this cost, and the check holds its completion.
    Found(f64),
    /// The check gave up. Every path that ends in the suffix costs at least this.
    AtLeast(f64),
}

/// What a check has proved: no path that ends in the suffix costs less than `path_cost`.
pub struct BoundProof {
    pub path_cost: f64,
    /// The nodes of the suffix that the proof needs to be closed.
    pub blockers: Vec<u32>,
}
