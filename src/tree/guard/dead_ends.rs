//! Removes the sprouts that lead from the paths found so far into small dead ends.
//!
//! The walk would take those sprouts in order of offer. On a long path it would move the cursor far for each, which
//! takes quadratic time. One *pass* along the paths takes linear time: it tests each sprout by a depth-first search
//! that gives up after a few arcs. Each pass lets those searches go further than the last.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashSet;

use crate::base::watch::{Stop, Watch};
use crate::graph::View;
use crate::tree::store::{BranchAddress, PathTree};

/// How many arcs the first pass scans for each sprout.
const FIRST_ARCS_PER_SPROUT: usize = 8;
/// Each pass scans this many times as many as the last, so that all earlier passes cost less than the latest.
const GROWTH_PER_PASS: usize = 4;
/// After this many passes the searches grow no further, so that the number cannot overflow.
const MAX_GROWING_PASSES: u32 = 10;
/// The wait for a pass doubles this many times at most, for the same reason.
const MAX_WAIT_DOUBLINGS: u32 = 20;
/// A pass is followed by another at once if it wasted fewer than this many arcs for each arc of a dead end.
const MAX_WASTE_PER_DEAD_ARC: usize = 8;
/// The first path with this many nodes is pruned at once, before its sprouts make Phase I go on.
const LONG_PATH_NODES: usize = 4096;
/// Clearing a hash set takes time in proportion to its capacity. So a set with this many times the room that the last
/// search needed is replaced.
const MAX_SPARE_ROOM: usize = 16;
/// The set is always allowed the room for a search of this many nodes.
const FEW_NODES: usize = 16;

#[derive(Default)]
pub struct DeadEndPruner {
    num_passes: u32,
    has_long_path: bool,
    /// How many sprouts the last pass tested and kept.
    num_kept_sprouts: usize,
    /// How many arcs the dead ends had that the last pass found.
    num_dead_arcs: usize,
    /// Buffers for the depth-first search.
    seen: FxHashSet<u32>,
    stack: Vec<u32>,
}

impl DeadEndPruner {
    pub fn reset(&mut self) {
        self.num_passes = 0;
        self.has_long_path = false;
        self.num_kept_sprouts = 0;
    }

    pub fn note_path(&mut self, num_nodes: usize) {
        if num_nodes >= LONG_PATH_NODES {
            self.has_long_path = true;
        }
    }

    /// The most arcs that the present or next pass scans for one sprout.
    fn arcs_per_sprout(&self) -> usize {
        FIRST_ARCS_PER_SPROUT * GROWTH_PER_PASS.pow(self.num_passes.min(MAX_GROWING_PASSES))
    }

    /// Whether the cursor's travel since the last path is over `travel_price` times the likely work of the next pass.
    #[inline]
    pub fn is_due(&self, tree: &PathTree, travel_price: usize) -> bool {
        if self.num_passes == 0 && self.has_long_path {
            return true;
        }
        // The branches count double after each pass, so that each waits at least twice as long as the one before.
        let work_on_branches = tree.num_grown() << self.num_passes.min(MAX_WAIT_DOUBLINGS);
        let work_on_sprouts = self.num_kept_sprouts * self.arcs_per_sprout();
        tree.travel() > travel_price * (work_on_branches + work_on_sprouts)
    }

    /// Makes passes for as long as a good part of their work finds dead ends. Call it only between two iterations.
    pub fn prune(&mut self, tree: &mut PathTree, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        loop {
            self.make_pass(tree, view, watch)?;
            let wasted_arcs = self.num_kept_sprouts * self.arcs_per_sprout();
            let is_worth_another = wasted_arcs > 0 && wasted_arcs < MAX_WASTE_PER_DEAD_ARC * self.num_dead_arcs;
            self.num_passes += 1;
            if !is_worth_another {
                return Ok(());
            }
        }
    }

    /// Takes the cursor to every proven branch, and prunes its sprouts.
    fn make_pass(&mut self, tree: &mut PathTree, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        self.num_kept_sprouts = 0;
        self.num_dead_arcs = 0;
        for shoot in 0..tree.num_shoots() {
            for branch in tree.proven_branches(shoot) {
                let is_in_tree = tree.visit(BranchAddress { shoot, branch });
                if !is_in_tree {
                    break;
                }
                self.prune_branch(tree, view, watch)?;
            }
        }
        Ok(())
    }

    /// Moves the branch at the cursor on to its first sprout that may lead somewhere.
    fn prune_branch(&mut self, tree: &mut PathTree, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        while tree.offer() < f64::INFINITY && !tree.branch().is_bud() && !tree.is_at_end_of_list() {
            let sprout = tree.branch().sprout;
            if !self.is_dead_end(tree.entry(sprout).tail, tree, view, watch)? {
                self.num_kept_sprouts += 1;
                break;
            }
            tree.seek_sprout_from(sprout + 1);
        }
        Ok(())
    }

    /// Whether a short search backwards from `start` shows that every way there from the source meets the suffix.
    fn is_dead_end(&mut self, start: u32, tree: &PathTree, view: &View, watch: &mut Watch) -> Result<bool, Stop> {
        if self.seen.capacity() > MAX_SPARE_ROOM * self.seen.len().max(FEW_NODES) {
            self.seen = FxHashSet::default();
        }
        self.seen.clear();
        self.stack.clear();
        if !tree.holds(start) {
            self.stack.push(start);
        }

        let max_arcs = self.arcs_per_sprout();
        let mut num_arcs = 0;
        while let Some(node) = self.stack.pop() {
            let arcs = view.into.at(node);
            num_arcs += arcs.len();
            watch.tick(1 + arcs.len().min(max_arcs))?;
            if view.is_source(node) || num_arcs > max_arcs {
                return Ok(false);
            }
            for arc in arcs {
                if view.can_use(arc) && !tree.holds(arc.node) && self.seen.insert(arc.node) {
                    self.stack.push(arc.node);
                }
            }
        }
        self.num_dead_arcs += num_arcs;
        Ok(true)
    }
}
