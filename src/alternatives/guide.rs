//! A cheapest-path search from the target in which the budgets have prices. It is an A* on Phase I's distances.
//!
//! A path within the budgets pays no more for its usage than the budgets are worth. So under any prices, its
//! priced cost less that worth is a lower bound on its cost.

use super::Scene;
use super::chosen::{Load, Rate};
use super::region::{PerSlot, Region};
use super::trails::Trails;
use crate::NONE;
use crate::distances::{Buckets, Item, Queue};
use crate::watch::{Stop, Watch};

#[derive(Clone, Copy)]
struct Mark {
    priced: f64,
    /// `NONE` until the node is settled.
    trail: u32,
}

impl Default for Mark {
    fn default() -> Self {
        Self { priced: f64::INFINITY, trail: NONE }
    }
}

#[derive(Default)]
pub struct Guide {
    pub trails: Trails,
    prices: Vec<f64>,
    rates: Vec<Rate>,
    worth: f64,
    marks: PerSlot<Mark>,
    /// Holds slots, each with a trail.
    queue: Buckets,
    /// No path through an unsettled node has a lower priced cost.
    horizon: f64,
    settled: usize,
    /// The trail of the first source that it has settled.
    arrival: Option<u32>,
    /// The bound that it gave for a whole path.
    value: f64,
}

impl Guide {
    /// Searches until it comes to the source, and returns the trail there. Returns `None` as soon as its bound
    /// passes `cutoff`.
    pub fn run(
        &mut self,
        scene: &mut Scene,
        prices: &[f64],
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<Option<u32>, Stop> {
        let chosen = scene.chosen;
        prices.clone_into(&mut self.prices);
        chosen.tariff(prices, &mut self.rates);
        // A little more, to cover the rounding of priced sums.
        self.worth = dot(prices, chosen.budgets()) * (1.0 + chosen.noise());
        self.trails.reset(scene.view.targets(), chosen);
        self.marks.clear();
        self.queue.drain(|_| {});
        (self.horizon, self.settled, self.arrival) = (0.0, 0, None);
        for (target, root) in scene.view.targets().iter().zip(0..) {
            let slot = scene.slot(target.node);
            self.marks.at(slot).priced = 0.0;
            if scene.region.least_distance(slot) < f64::INFINITY {
                self.queue.push(Item::new(scene.region.least_distance(slot), slot as u32, root));
            }
        }
        while self.arrival.is_none() && self.horizon - self.worth <= cutoff {
            self.settle_next(scene, watch)?;
        }
        self.value = self.horizon - self.worth;
        Ok(self.arrival)
    }

    /// Goes on, by a fixed share of the work so far.
    pub fn extend(&mut self, scene: &mut Scene, watch: &mut Watch) -> Result<(), Stop> {
        (0..8 + self.settled / 32).try_for_each(|_| self.settle_next(scene, watch))
    }

    /// Goes on until it has settled every node that a path of cost `cutoff` can use.
    pub fn cover(&mut self, scene: &mut Scene, cutoff: f64, watch: &mut Watch) -> Result<(), Stop> {
        while self.horizon - self.worth <= cutoff {
            self.settle_next(scene, watch)?;
        }
        Ok(())
    }

    #[inline]
    fn settle_next(&mut self, scene: &mut Scene, watch: &mut Watch) -> Result<(), Stop> {
        let Some(item) = self.queue.pop() else {
            self.horizon = f64::INFINITY;
            return Ok(());
        };
        self.horizon = item.distance();
        let mark = self.marks.at(item.node as usize);
        if mark.trail != NONE {
            return Ok(());
        }
        // The trail of the item that comes first is as cheap as any, up to rounding.
        mark.trail = item.hops;
        self.settled += 1;
        let (view, here, priced) = (scene.view, self.trails.get(item.hops), mark.priced);
        if view.is_source(here.node) {
            self.arrival.get_or_insert(item.hops);
            if !here.is_root() {
                return Ok(());
            }
        }
        let arcs = view.into.at(here.node);
        for arc in arcs.iter().filter(|arc| view.can_use(arc)) {
            let priced = priced + self.price(scene.chosen.load(view.graph, arc));
            let slot = scene.slot(arc.node);
            let (mark, key) = (self.marks.at(slot), priced + scene.region.least_distance(slot));
            if priced < mark.priced && mark.trail == NONE && key < f64::INFINITY {
                mark.priced = priced;
                view.into.prefetch(arc.node);
                let trail = self.trails.add(item.hops, arc.edge, arc.node, here.cost + arc.weight);
                self.queue.push(Item::new(key.max(self.horizon), slot as u32, trail));
            }
        }
        watch.tick(1 + arcs.len())
    }

    pub fn value(&self) -> f64 {
        self.value
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The priced cost of one edge.
    #[inline]
    pub fn price(&self, load: Load) -> f64 {
        load.priced(&self.rates)
    }

    /// What a path from the source has paid, less the worth of the budgets.
    #[inline]
    pub fn balance(&self, cost: f64, usage: &[f64]) -> f64 {
        cost + dot(&self.prices, usage) - self.worth
    }

    /// At most the priced cost from a node to the target.
    #[inline]
    pub fn ahead(&self, slot: usize, region: &Region) -> f64 {
        let mark = self.marks.get(slot);
        let behind = region.least_distance(slot).min(f64::MAX);
        if mark.trail == NONE { (self.horizon - behind).max(0.0) } else { mark.priced }
    }

    /// The way from the target to a settled node.
    #[inline]
    pub fn trail(&self, slot: usize) -> Option<u32> {
        Some(self.marks.get(slot).trail).filter(|&trail| trail != NONE)
    }
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
