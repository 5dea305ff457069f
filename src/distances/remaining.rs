//! Lower bounds on the spending and the cost from each node to the target, which guide a search within a limit.

use super::{Buckets, Dijkstra, Distances, Item, Queue, has_met_target};
use crate::base::watch::{Stop, Watch};
use crate::graph::{UNLIMITED, View};

#[derive(Default)]
pub struct Remaining {
    /// The least found so far.
    spending: Vec<u64>,
    reached: Vec<u32>,
    /// For hops, the reached nodes are in order already, and this many have been scanned. Otherwise they wait here,
    /// with amounts as keys.
    scanned: usize,
    queue: Buckets,
    /// What a search has yet to find is at least this.
    beyond: u64,
    /// The least for any source so far, and the answer once there is one.
    at_source: u64,
    possible: Option<bool>,
    costs: Dijkstra,
}

impl Remaining {
    pub fn start(&mut self, view: &View) {
        self.spending.resize(view.graph.num_nodes(), UNLIMITED);
        self.reached.drain(..).for_each(|node| self.spending[node as usize] = UNLIMITED);
        self.scanned = 0;
        self.queue.drain(|_| {});
        view.targets().iter().for_each(|target| self.reach(view, target.node, 0));
        (self.beyond, self.at_source, self.possible) = (view.spending.least(), UNLIMITED, None);
    }

    #[inline]
    fn reach(&mut self, view: &View, node: u32, amount: u64) {
        if std::mem::replace(&mut self.spending[node as usize], amount) == UNLIMITED {
            self.reached.push(node);
        }
        if !view.spending.counts_hops() {
            self.queue.push(Item { key: amount, node, tag: 0 });
        }
    }

    #[inline]
    fn next(&mut self, view: &View) -> Option<Item> {
        if !view.spending.counts_hops() {
            return self.queue.pop();
        }
        let node = *self.reached.get(self.scanned)?;
        self.scanned += 1;
        Some(Item { key: self.spending[node as usize], node, tag: 0 })
    }

    /// Goes on from the target in order of spending, and says whether it meets the source within the limit. `None` if
    /// that takes more than `arcs` arcs.
    pub fn measure_spending(&mut self, view: &View, mut arcs: usize, watch: &mut Watch) -> Result<Option<bool>, Stop> {
        let spending = view.spending;
        while self.possible.is_none() && arcs > 0 {
            let next = self.next(view);
            let Some(Item { key, node, .. }) = next.filter(|item| item.key + spending.least() <= spending.limit) else {
                // A node among both is a path, but says nothing of how far the other sources are.
                let is_shared = view.targets().iter().any(|target| view.is_source(target.node));
                self.possible = Some(is_shared || self.at_source <= spending.limit);
                break;
            };
            if key > self.spending[node as usize] {
                continue;
            }
            self.beyond = key + spending.least();
            for arc in view.into.at(node) {
                let amount = key + spending.on(view.graph, arc.edge);
                if amount < self.spending[arc.node as usize] && view.can_use(arc) {
                    self.reach(view, arc.node, amount);
                    self.at_source = self.at_source.min(if view.is_source(arc.node) { amount } else { UNLIMITED });
                }
            }
            self.possible = (self.at_source <= self.beyond).then_some(true);
            arcs = arcs.saturating_sub(view.into.at(node).len());
            watch.tick(view.into.at(node).len())?;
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

    #[inline]
    pub(super) fn cost(&self, node: u32) -> f64 {
        self.costs.bound(node).distance
    }

    /// Whether a path that has spent this much at `node` might still reach the target within the limit.
    #[inline]
    pub(super) fn allows(&self, view: &View, node: u32, spent: u64) -> bool {
        spent + self.spending[node as usize].min(self.beyond) <= view.spending.limit
    }
}
