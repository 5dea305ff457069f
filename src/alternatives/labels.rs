//! Closes the gap between the bound and the best route, by growing paths from the source in order of their bound.
//!
//! A *label* is such a path. It is dropped if it is over a budget, cannot win, or is no better in cost and in
//! every usage than one kept at its node. Each is also tried with the guides' ways on to the target.

use std::sync::Arc;

use super::Scene;
use super::bags::{Bags, Fate};
use super::contest::Contest;
use super::free::Stance;
use super::guide::Guide;
use super::trails::Trails;
use crate::distances::{Buckets, Item, Queue};
use crate::watch::{Stop, Watch};

/// What one round may leave out. The least bound among what it does leave out limits the proof.
#[derive(Clone, Copy)]
pub struct Round {
    /// Labels kept per node.
    pub cap: usize,
    /// A label is left out if a kept one uses at most this much more of each budget, whatever it costs.
    pub slack: f64,
    /// The watch's count at which the round ends, if a route is known, and if none is.
    pub until: usize,
    pub until_if_none: usize,
}

impl Round {
    #[inline]
    pub fn is_spent(&self, contest: &Contest, watch: &Watch) -> bool {
        watch.steps() > if contest.best.is_some() { self.until } else { self.until_if_none }
    }
}

#[derive(Default)]
pub struct Labels {
    trails: Trails,
    stances: Vec<Stance>,
    /// Holds slots, each with a trail.
    queue: Buckets,
    bags: Bags,
    balances: Vec<f64>,
}

impl Labels {
    /// The first guide is extended as far as the labels go.
    pub fn run(
        &mut self,
        scene: &mut Scene,
        guides: &mut [Guide],
        contest: &mut Contest,
        round: Round,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (view, chosen) = (scene.view, scene.chosen);
        self.trails.reset(view.sources(), chosen);
        self.stances.clear();
        self.stances.extend(view.sources().iter().map(|source| scene.stems.start(source.node)));
        self.bags.clear();
        self.queue.drain(|_| {});
        for (source, root) in view.sources().iter().zip(0..) {
            self.queue.push(Item::new(0.0, scene.slot(source.node) as u32, root));
        }
        let (mut left_out, mut popped) = (f64::INFINITY, 0usize);
        while let Some(item) = self.queue.pop() {
            let (key, slot, label) = (item.distance(), item.node as usize, item.hops);
            if key > contest.cutoff() || contest.is_over() || round.is_spent(contest, watch) {
                left_out = left_out.min(key);
                break;
            }
            popped += 1;
            if popped % 16 == 0 && self.bytes(guides) > scene.max_bytes || self.trails.len() > u32::MAX as usize / 2 {
                return Err(Stop::Memory);
            }
            watch.tick(4 + guides.len() * (1 + chosen.budgets().len() / 4))?;
            let here = self.trails.get(label);
            let usage = self.trails.usage(label, view.graph, chosen);
            if !chosen.allows(usage) {
                continue;
            }
            if guides[0].trail(slot).is_none() {
                let bound =
                    |guide: &Guide, scene: &Scene| guide.balance(here.cost, usage) + guide.ahead(slot, scene.region);
                if bound(&guides[0], scene) <= key {
                    guides[0].extend(scene, watch)?;
                }
                self.queue.push(Item::new(key.max(bound(&guides[0], scene)), item.node, label));
                continue;
            }
            self.balances.clear();
            self.balances.extend(guides.iter().map(|guide| guide.balance(here.cost, usage)));
            let sharper = self.bound(guides, scene, slot, |_| 0.0);
            if sharper > key * (1.0 + 1e-9) {
                if sharper <= contest.cutoff() {
                    self.queue.push(Item::new(sharper, item.node, label));
                }
                continue;
            }
            let usage = self.trails.usage(label, view.graph, chosen);
            let bag = self.bags.of(slot, self.stances[label as usize].stem);
            let (fate, work) = self.bags.offer(bag, here.cost, usage, round.cap, round.slack);
            watch.tick(work)?;
            if fate == Fate::Beaten {
                continue;
            }
            self.complete(scene, guides, contest, (label, slot), watch)?;
            let is_whole = view.is_target(here.node) && !here.is_root();
            // A whole path that could still win, and has not, came too late for its rank.
            let late = is_whole && here.cost <= contest.cutoff() && scene.is_late(here.cost);
            if fate == Fate::LeftOut || late {
                left_out = left_out.min(key);
            } else if !is_whole {
                self.branch(scene, guides, label, key, contest.cutoff());
                watch.tick(view.out.at(here.node).len() * (1 + guides.len() / 2))?;
            }
        }
        if !contest.needs_hops {
            contest.raise_bound(left_out);
        }
        Ok(())
    }

    /// The sharpest of the guides' bounds for the label whose balances are at hand, after a step to `slot`.
    #[inline]
    fn bound(&self, guides: &[Guide], scene: &Scene, slot: usize, step: impl Fn(&Guide) -> f64) -> f64 {
        let bounds = guides.iter().zip(&self.balances);
        let bounds = bounds.map(|(guide, balance)| balance + step(guide) + guide.ahead(slot, scene.region));
        bounds.fold(0.0, |best, bound| if bound > best { bound } else { best })
    }

    /// Enters the label, with each guide's way on, where that makes a better route.
    #[inline]
    fn complete(
        &mut self,
        scene: &mut Scene,
        guides: &mut [Guide],
        contest: &mut Contest,
        (label, slot): (u32, usize),
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (graph, chosen) = (scene.view.graph, scene.chosen);
        for guide in guides {
            let Some(onward) = guide.trail(slot) else { continue };
            let cost = self.trails.get(label).cost + guide.trails.get(onward).cost;
            if cost <= contest.cutoff()
                && cost >= scene.min_cost()
                && !self.follows(scene, guide, label)
                && chosen
                    .allows_both(self.trails.usage(label, graph, chosen), guide.trails.usage(onward, graph, chosen))
            {
                let route = self.trails.join(label, &guide.trails, onward, graph);
                watch.tick(2 * route.nodes.len())?;
                if contest.would_lead(scene, &route) {
                    contest.enter(scene, Arc::new(route));
                }
            }
        }
        Ok(())
    }

    /// Whether the label's last edge is on the guide's way, so that its parent has had the same completion.
    #[inline]
    fn follows(&self, scene: &mut Scene, guide: &Guide, label: u32) -> bool {
        let here = self.trails.get(label);
        let way = (!here.is_root()).then(|| guide.trail(scene.slot(self.trails.get(here.parent).node))).flatten();
        way.is_some_and(|way| guide.trails.get(way).edge == here.edge)
    }

    /// Queues the label's children.
    #[inline]
    fn branch(&mut self, scene: &mut Scene, guides: &[Guide], label: u32, key: f64, cutoff: f64) {
        let (view, here) = (scene.view, self.trails.get(label));
        let back = if here.is_root() { here.node } else { self.trails.get(here.parent).node };
        for arc in view.out.at(here.node) {
            let passable = view.can_leave(arc.node) && !view.is_source(arc.node) || view.is_target(arc.node);
            if arc.node == back || !passable || !view.is_open(arc.edge) {
                continue;
            }
            let (slot, load) = (scene.slot(arc.node), scene.chosen.load(view.graph, arc));
            let bound = self.bound(guides, scene, slot, |guide| guide.price(load));
            if bound <= cutoff
                && let Some(stance) = scene.stems.step(self.stances[label as usize], arc.edge, arc.node)
            {
                let child = self.trails.add(label, arc.edge, arc.node, here.cost + arc.weight);
                self.stances.push(stance);
                self.queue.push(Item::new(bound.max(key), slot as u32, child));
            }
        }
    }

    pub fn len(&self) -> usize {
        self.trails.len()
    }

    pub fn reserved(&self) -> usize {
        self.trails.reserved()
    }

    /// Its own memory and that of the guides.
    pub fn bytes(&self, guides: &[Guide]) -> usize {
        let per_label = size_of::<Stance>() + size_of::<Item>();
        let own = self.trails.bytes() + self.stances.len() * per_label + self.bags.bytes();
        own + guides.iter().map(|guide| guide.trails.bytes()).sum::<usize>()
    }
}
