//! Lower bounds on what a path must still spend, and still cost, from each node to a target.
//!
//! They come from two searches backwards from the targets, one by spending and one by cost. Each stops when it meets a
//! source. The first also tells whether any path is within the limit at all.

use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Dijkstra, Distances, Item, Queue, TARGET_STRIDE, has_met_target};
use crate::graph::{UNLIMITED, View};

/// Whether some path keeps within the limit on spending.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Feasibility {
    #[default]
    Unknown,
    Feasible,
    Infeasible,
}

#[derive(Default)]
pub struct TargetBounds {
    /// For each node, the least spending to a target found so far.
    spending: Vec<u64>,
    /// The nodes whose spending is not `UNLIMITED`, in the order in which they were reached.
    reached: Vec<u32>,
    /// The search by hops is breadth-first, and `reached` is its queue. This many of those nodes have left it.
    num_scanned: usize,
    /// The search under a budget is Dijkstra's, and this is its queue. The keys are amounts.
    queue: Buckets,
    /// Any way to a target that the search has yet to find spends at least this.
    horizon: u64,
    /// The least spending from any source found so far.
    least_from_source: u64,
    feasibility: Feasibility,
    /// The search by cost.
    costs: Dijkstra,
}

impl TargetBounds {
    /// Starts the search by spending anew.
    pub fn start(&mut self, view: &View) {
        self.spending.resize(view.graph.num_nodes(), UNLIMITED);
        for node in self.reached.drain(..) {
            self.spending[node as usize] = UNLIMITED;
        }
        self.num_scanned = 0;
        self.queue.drain(|_| {});
        for target in view.targets() {
            self.push(view, target.node, 0);
        }
        self.horizon = view.spending.least();
        self.least_from_source = UNLIMITED;
        self.feasibility = Feasibility::Unknown;
    }

    /// Records a way from `node` that spends less than any before it, and queues the node.
    #[inline]
    fn push(&mut self, view: &View, node: u32, amount: u64) {
        let previous = std::mem::replace(&mut self.spending[node as usize], amount);
        if previous == UNLIMITED {
            self.reached.push(node);
        }
        if !view.spending.counts_hops() {
            self.queue.push(Item { key: amount, node, tag: 0 });
        }
    }

    /// Takes the queued node that spends least. The item's key is that amount.
    #[inline]
    fn pop(&mut self, view: &View) -> Option<Item> {
        if !view.spending.counts_hops() {
            return self.queue.pop();
        }
        let node = *self.reached.get(self.num_scanned)?;
        self.num_scanned += 1;
        Some(Item { key: self.spending[node as usize], node, tag: 0 })
    }

    /// Goes on with the search by spending, until the feasibility is known or it has scanned about `max_arcs` arcs.
    pub fn measure_spending(&mut self, view: &View, max_arcs: usize, watch: &mut Watch) -> Result<Feasibility, Stop> {
        let spending = view.spending;
        let can_afford_an_edge = |item: &Item| item.key + spending.least() <= spending.limit;
        let mut arcs_left = max_arcs;
        while self.feasibility == Feasibility::Unknown && arcs_left > 0 {
            let Some(Item { key: amount, node, .. }) = self.pop(view).filter(can_afford_an_edge) else {
                self.feasibility = self.final_feasibility(view);
                break;
            };
            let is_stale = amount > self.spending[node as usize];
            if is_stale {
                continue;
            }
            self.horizon = amount + spending.least();
            let arcs = view.into.at(node);
            for arc in arcs {
                let from_tail = amount + spending.on(view.graph, arc.edge);
                if from_tail < self.spending[arc.node as usize] && view.can_use(arc) {
                    self.push(view, arc.node, from_tail);
                    if view.is_source(arc.node) {
                        self.least_from_source = self.least_from_source.min(from_tail);
                    }
                }
            }
            if self.least_from_source <= self.horizon {
                self.feasibility = Feasibility::Feasible;
            }
            arcs_left = arcs_left.saturating_sub(arcs.len());
            watch.tick(arcs.len())?;
        }
        Ok(self.feasibility)
    }

    /// The answer once the search by spending can go no further within the limit.
    fn final_feasibility(&self, view: &View) -> Feasibility {
        // A node that is both a source and a target is a path by itself. The search does not stop for that, because it
        // says nothing of how far the other sources are.
        let has_common_end = view.targets().iter().any(|target| view.is_source(target.node));
        if has_common_end || self.least_from_source <= view.spending.limit {
            Feasibility::Feasible
        } else {
            Feasibility::Infeasible
        }
    }

    /// Runs the search by cost, until it meets a source.
    pub fn measure_costs(&mut self, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        let reversed = view.reversed();
        self.costs.start(&reversed, &[]);
        while !has_met_target(&reversed, &mut self.costs) {
            self.costs.extend(&reversed, TARGET_STRIDE, watch)?;
        }
        Ok(())
    }

    /// A lower bound on the cost from `node` to a target. It is infinite if the node is known to have no way there.
    #[inline]
    pub(super) fn cost(&self, node: u32) -> f64 {
        self.costs.bound(node).distance
    }

    /// Whether a path that has spent this much at `node` might still reach a target within the limit.
    #[inline]
    pub(super) fn allows(&self, view: &View, node: u32, spent: u64) -> bool {
        let least_to_spend = self.spending[node as usize].min(self.horizon);
        spent + least_to_spend <= view.spending.limit
    }
}
