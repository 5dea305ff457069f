//! Phase II: one tree of loopless suffixes, grown backwards from the target.
//!
//! A *branch* is a node of that tree; "node" always means a node of the graph. A *key* is a lower bound
//! on the cost of a whole path: the distance to the target plus the delays so far.

mod arena;
mod check;
mod cursor;
mod demand;
mod frames;
mod guard;
mod links;
mod walk;

pub use frames::Base;
pub use walk::{Context, Outcome, Walk};

/// Thresholds that trade one kind of work for another. No setting changes the costs found.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The guard wakes when the tree has grown by this many longest paths without yielding one.
    pub patience: usize,
    /// Arcs that a branch's first check may scan before it yields to cheaper branches.
    pub allowance: usize,
    /// Scales the checking that must be done before Phase I is run again; 0 runs it at once.
    pub rerun_price: usize,
    /// How many such runs are kept.
    pub max_frames: usize,
    /// The fewest nodes that Phase I settles when it resumes.
    pub stride: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { patience: 3, allowance: 32, rerun_price: 256, max_frames: 8, stride: 32 }
    }
}

/// The lesser of two numbers that are not NaN, in one instruction.
#[inline]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
