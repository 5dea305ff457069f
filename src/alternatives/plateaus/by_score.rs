//! Takes plateaus in order of their score, and turns them into routes. The score favours cheap routes with long
//! plateaus.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::halves::{HalfPair, Halves};
use super::tree::ShortestPathTree;
use crate::alternatives::limits::RankRules;
use crate::alternatives::route::Route;
use crate::base::float_key::FloatKey;
use crate::base::watch::{Stop, Watch};

/// A score is the route's cost less this share of its plateau's. At 0 it would be the cost alone, and the greater the
/// share, the dearer a route may be for the sake of a long plateau.
const PLATEAU_DISCOUNT: f64 = 0.5;

/// To find long loops again and again could take quadratic time. So a pass ends once its loops have had this many
/// nodes for each partial path, where a fixed number of paths is added so that small graphs are not cut short.
const MAX_LOOP_NODES_PER_PATH: usize = 64;
const EXTRA_PATHS: usize = 1024;

/// The work of trying a plateau is this many steps, one for each allowance, and what its halves count.
const STEPS_PER_PLATEAU: usize = 4;

/// The score of a route that costs `route_cost` in all, and `plateau_cost` along its plateau. Lower is better.
#[inline]
pub fn score(route_cost: f64, plateau_cost: f64) -> f64 {
    route_cost - PLATEAU_DISCOUNT * plateau_cost
}

/// Its route runs along the source's tree as far as `start`, and along the target's tree from there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Plateau {
    /// It is reversed, so that a heap gives the lowest score first.
    score: Reverse<FloatKey>,
    /// The plateau's node that is nearest to the source.
    start: u32,
}

impl Plateau {
    #[inline]
    pub fn new(score: f64, start: u32) -> Self {
        Self { score: Reverse(FloatKey::new(score)), start }
    }
}

#[derive(Default)]
pub struct ByScore {
    queue: BinaryHeap<Plateau>,
}

impl ByScore {
    /// Empties the queue, and returns its room for the plateaus of the next pass.
    pub fn take_room(&mut self) -> Vec<Plateau> {
        self.queue.clear();
        std::mem::take(&mut self.queue).into_vec()
    }

    pub fn start(&mut self, plateaus: Vec<Plateau>) {
        self.queue = plateaus.into();
    }

    /// The next route that keeps to the rules. It is `None` if no plateau is left, or if a tree has failed.
    pub fn next(
        &mut self,
        rules: RankRules,
        source_tree: &mut ShortestPathTree,
        target_tree: &mut ShortestPathTree,
        halves: &mut Halves,
        watch: &mut Watch,
    ) -> Result<Option<Route>, Stop> {
        let RankRules { limits, chosen, .. } = rules;
        // A plateau stays in the queue until nothing can stop the search, so that none is lost if it goes on later.
        while let Some(&Plateau { start, .. }) = self.queue.peek() {
            if source_tree.has_failed() || target_tree.has_failed() {
                break;
            }
            watch.tick(STEPS_PER_PLATEAU + chosen.allowances().len() + halves.take_steps())?;
            if halves.bytes() + size_of_val(self.queue.as_slice()) > limits.max_bytes {
                return Err(Stop::Memory);
            }
            self.queue.pop();
            if halves.num_loop_nodes > MAX_LOOP_NODES_PER_PATH * (halves.len() + EXTRA_PATHS) {
                self.queue.clear();
            }

            let first = halves.from_source.trace(source_tree, start);
            let second = halves.from_target.trace(target_tree, start);
            let (Some(first), Some(second)) = (first, second) else { continue };
            let pair = HalfPair { first, second };
            if halves.are_allowed(limits.view.graph, chosen, pair)
                && let Some(route) = halves.join(limits, pair)
                && rules.is_in_cost_range(&route)
            {
                return Ok(Some(route));
            }
        }
        Ok(None)
    }

    pub fn reserved_bytes(&self) -> usize {
        self.queue.capacity() * size_of::<Plateau>()
    }
}
