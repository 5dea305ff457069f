//! Rids the paths found so far of sprouts that lead into small dead ends.
//!
//! The walk would take these in order of key, and on a long path move the cursor far for each. Going along the
//! path once is linear.

use rustc_hash::FxHashSet;

use crate::base::watch::{Stop, Watch};
use crate::graph::View;
use crate::tree::store::{BranchAddress, PathTree};

/// The arcs that the first weeding looks at per sprout. Each later one looks at four times as many.
const FIRST_REACH: usize = 8;
/// The first path with this many nodes is weeded at once, before its sprouts make Phase I go on.
const LONG_PATH: usize = 4096;

#[derive(Default)]
pub struct Weeds {
    rounds: u32,
    has_long_path: bool,
    /// The sprouts that the last weeding left standing.
    survivors: usize,
    /// The arcs of the dead ends that it found.
    dead_arcs: usize,
    seen: FxHashSet<u32>,
    stack: Vec<u32>,
}

impl Weeds {
    pub fn reset(&mut self) {
        (self.rounds, self.survivors, self.has_long_path) = (0, 0, false);
    }

    pub fn saw_path(&mut self, nodes: usize) {
        self.has_long_path |= nodes >= LONG_PATH;
    }

    fn reach(&self) -> usize {
        FIRST_REACH << (2 * self.rounds.min(10))
    }

    /// Whether the cursor has done as much work since the last path as the next weeding is likely to take, at `price`
    /// moves per arc. Each weeding waits at least twice as long as the one before.
    #[inline]
    pub fn are_due(&self, tree: &PathTree, price: usize) -> bool {
        self.rounds == 0 && self.has_long_path
            || tree.travel() > price * ((tree.num_grown() << self.rounds.min(20)) + self.survivors * self.reach())
    }

    /// Weeds again and again, for as long as a good part of the work finds dead ends. Must be called between two turns.
    pub fn pull(&mut self, tree: &mut PathTree, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        loop {
            self.pull_once(tree, view, watch)?;
            let is_fruitful = self.survivors > 0 && self.survivors * self.reach() < 8 * self.dead_arcs;
            self.rounds += 1;
            if !is_fruitful {
                return Ok(());
            }
        }
    }

    fn pull_once(&mut self, tree: &mut PathTree, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        (self.survivors, self.dead_arcs) = (0, 0);
        for shoot in 0..tree.num_shoots() {
            for branch in tree.proven_branches(shoot) {
                if !tree.visit(BranchAddress { shoot, branch }) {
                    break;
                }
                while tree.offer() < f64::INFINITY && !tree.branch().is_bud() && !tree.is_at_end_of_list() {
                    let sprout = tree.branch().sprout;
                    if !self.is_walled_in(tree, view, tree.entry(sprout).tail, watch)? {
                        self.survivors += 1;
                        break;
                    }
                    tree.set_sprout(sprout + 1);
                }
            }
        }
        Ok(())
    }

    /// Whether a short search shows that no way from the source to `node` avoids the cursor's suffix.
    fn is_walled_in(&mut self, tree: &PathTree, view: &View, node: u32, watch: &mut Watch) -> Result<bool, Stop> {
        // Clearing costs as much as the table is large.
        if self.seen.capacity() > 16 * self.seen.len().max(16) {
            self.seen = FxHashSet::default();
        }
        self.seen.clear();
        self.stack.clear();
        self.stack.extend(Some(node).filter(|&node| !tree.holds(node)));
        let mut work = 0;
        while let Some(node) = self.stack.pop() {
            let arcs = view.into.at(node);
            work += arcs.len();
            watch.tick(1 + arcs.len().min(self.reach()))?;
            if view.is_source(node) || work > self.reach() {
                return Ok(false);
            }
            let open = arcs.iter().filter(|arc| view.can_use(arc));
            self.stack.extend(open.map(|arc| arc.node).filter(|&tail| !tree.holds(tail) && self.seen.insert(tail)));
        }
        self.dead_arcs += work;
        Ok(true)
    }
}
