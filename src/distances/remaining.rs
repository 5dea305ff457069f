//! Lower bounds on the hops and the cost from each node to the target, which guide a search under a hop limit.

use super::{Dijkstra, Distances};
use crate::NONE;
use crate::graph::View;
use crate::watch::{Stop, Watch};

#[derive(Default)]
pub struct Remaining {
    hops: Vec<u32>,
    reached: Vec<u32>,
    /// The bound for every node not reached.
    beyond: u32,
    max_hops: u32,
    costs: Dijkstra,
}

impl Remaining {
    /// Searches breadth first from the target until it meets the source, and says whether it did so
    /// within `max_hops`.
    pub fn measure_hops(&mut self, view: &View, max_hops: u32, watch: &mut Watch) -> Result<bool, Stop> {
        self.hops.resize(view.graph.num_nodes(), NONE);
        self.reached.drain(..).for_each(|node| self.hops[node as usize] = NONE);
        self.hops[view.target as usize] = 0;
        self.reached.push(view.target);
        self.max_hops = max_hops;
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            self.beyond = self.hops[node as usize] + 1;
            if self.beyond > max_hops {
                break;
            }
            watch.tick(view.into.at(node).len())?;
            for arc in view.into.at(node) {
                if self.hops[arc.node as usize] == NONE && view.can_leave(arc.node) && view.is_open(arc.edge) {
                    self.hops[arc.node as usize] = self.beyond;
                    self.reached.push(arc.node);
                    if arc.node == view.source {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Searches from the target by cost until it meets the source.
    pub fn measure_costs(&mut self, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        self.costs.start(&view.reversed(), &[]);
        while !self.costs.bound(view.source).is_exact() {
            self.costs.extend(&view.reversed(), 32, watch)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn cost(&self, node: u32) -> f64 {
        self.costs.bound(node).distance
    }

    /// Whether a path that comes to `node` in `hops` edges might still reach the target in time.
    #[inline]
    pub(super) fn allows(&self, node: u32, hops: u32) -> bool {
        hops + self.hops[node as usize].min(self.beyond) <= self.max_hops
    }
}
