//! Rids the paths found so far of sprouts that lead into small dead ends.
//!
//! The walk would take these in order of key, and on a long path move the cursor far for each. Going along the
//! path once is linear.

use rustc_hash::FxHashSet;

use crate::graph::View;
use crate::tree::store::Tree;
use crate::watch::{Stop, Watch};

/// The arcs that the first weeding looks at per sprout. Each later one looks at twice as many.
const FIRST_REACH: usize = 8;

#[derive(Default)]
pub struct Weeds {
    rounds: u32,
    seen: FxHashSet<u32>,
    stack: Vec<u32>,
}

impl Weeds {
    pub fn reset(&mut self) {
        self.rounds = 0;
    }

    fn reach(&self) -> usize {
        FIRST_REACH << self.rounds.min(20)
    }

    /// Whether the cursor has done as much work since the last path as a weeding can take, at `price` moves per arc.
    #[inline]
    pub fn are_due(&self, tree: &Tree, price: usize) -> bool {
        tree.travel() > (price * self.reach()).saturating_mul(tree.grown())
    }

    /// Must be called between two turns.
    pub fn pull(&mut self, tree: &mut Tree, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        for shoot in 0..tree.num_shoots() {
            for branch in tree.proven_branches(shoot) {
                if !tree.visit(shoot, branch) {
                    break;
                }
                while tree.offer() < f64::INFINITY && !tree.branch().is_bud() && !tree.is_spent() {
                    let sprout = tree.branch().sprout;
                    watch.tick(self.reach())?;
                    if !self.is_walled_in(tree, view, tree.link(sprout).tail) {
                        break;
                    }
                    tree.set_sprout(sprout + 1);
                }
            }
        }
        self.rounds += 1;
        Ok(())
    }

    /// Whether a short search shows that no way from the source to `node` avoids the cursor's suffix.
    fn is_walled_in(&mut self, tree: &Tree, view: &View, node: u32) -> bool {
        self.seen.clear();
        self.stack.clear();
        self.stack.extend(Some(node).filter(|&node| !tree.holds(node)));
        let mut work = 0;
        while let Some(node) = self.stack.pop() {
            let arcs = view.into.at(node);
            work += arcs.len();
            if view.is_source(node) || work > self.reach() {
                return false;
            }
            let open = arcs.iter().filter(|arc| view.can_use(arc));
            self.stack.extend(open.map(|arc| arc.node).filter(|&tail| !tree.holds(tail) && self.seen.insert(tail)));
        }
        true
    }
}
