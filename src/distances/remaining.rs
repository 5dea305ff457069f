//! Lower bounds on the hops and the cost from each node to the target, which guide a search under a hop limit.

use super::{Dijkstra, Distances, has_met_target};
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
    /// How many of the reached nodes have been scanned, and the answer once there is one.
    scanned: usize,
    possible: Option<bool>,
    costs: Dijkstra,
}

impl Remaining {
    pub fn start(&mut self, view: &View, max_hops: u32) {
        self.hops.resize(view.graph.num_nodes(), NONE);
        self.reached.drain(..).for_each(|node| self.hops[node as usize] = NONE);
        self.reached.extend(view.targets().iter().map(|target| target.node));
        self.reached.iter().for_each(|&node| self.hops[node as usize] = 0);
        self.possible = None;
        (self.max_hops, self.scanned, self.beyond) = (max_hops, 0, 1);
    }

    /// Goes on breadth first from the target, and says whether it meets the source within the limit. `None` if
    /// that takes more than `arcs` arcs.
    pub fn measure_hops(&mut self, view: &View, mut arcs: usize, watch: &mut Watch) -> Result<Option<bool>, Stop> {
        while self.possible.is_none() && arcs > 0 {
            let next = self.reached.get(self.scanned).filter(|&&node| self.hops[node as usize] < self.max_hops);
            let Some(&node) = next else {
                // A node among both is a path, but says nothing of how far the other sources are.
                self.possible = Some(view.targets().iter().any(|target| view.is_source(target.node)));
                break;
            };
            watch.tick(view.into.at(node).len())?;
            arcs = arcs.saturating_sub(view.into.at(node).len());
            (self.scanned, self.beyond) = (self.scanned + 1, self.hops[node as usize] + 1);
            for arc in view.into.at(node) {
                if self.hops[arc.node as usize] == NONE && view.can_use(arc) {
                    self.hops[arc.node as usize] = self.beyond;
                    self.reached.push(arc.node);
                    self.possible = self.possible.or(view.is_source(arc.node).then_some(true));
                }
            }
        }
        Ok(self.possible)
    }

    /// Searches from the target by cost until it meets the source.
    pub fn measure_costs(&mut self, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        self.costs.start(&view.reversed(), &[]);
        while !has_met_target(&view.reversed(), &mut self.costs) {
            self.costs.extend(&view.reversed(), 32, watch)?;
        }
        Ok(())
    }

    pub(super) fn max_hops(&self) -> u32 {
        self.max_hops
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
