//! The thresholds that tests can change.
//!
//! Small graphs rarely wake the guard or leave Phase I unfinished, so the tests force these numbers down.

/// Thresholds that trade one kind of work for another. Only `thrift` can change the costs that are found.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// How long the guard sleeps. It wakes when the tree has grown by this many times the longest path without
    /// yielding a path. A low value checks branches that would have come to no harm, and a high value lets the walk
    /// stay longer in a dead end.
    pub patience: usize,
    /// How many arcs the guard's first check of a branch may scan before it gives way to cheaper branches. Each
    /// further check of that branch may scan twice as many.
    pub check_work: usize,
    /// How much checking the guard does before it runs Phase I again with the blocking nodes closed. At the default,
    /// the checks must have scanned one arc for every two nodes that the new run is expected to settle. At 0, every
    /// check is followed by a new run.
    pub rerun_price: usize,
    /// How many of those further runs of Phase I are kept. Each takes arrays with an entry per node.
    pub max_frames: usize,
    /// The fewest nodes that Phase I settles when it resumes. A low value pauses it often, and a high value settles
    /// nodes that a short trip does not need.
    pub stride: usize,
    /// A node with more incoming edges than this is a *hub*, and only this many of its edges are listed at first.
    /// That spares sorting edges which no path will use. It must be at least 1.
    pub short_list: usize,
    /// How far the cursor must travel without finding a path before the guard prunes dead ends, as a multiple of the
    /// work that pruning is expected to take. At 0, any travel is enough.
    pub travel_price: usize,
    /// Divides the work that the balanced effort spends on routes that differ. It must be at least 1.
    pub thrift: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            patience: 3,
            check_work: 32,
            rerun_price: 256,
            max_frames: 8,
            stride: 32,
            short_list: 32,
            travel_price: 4,
            thrift: 1,
        }
    }
}
