//! Closes the gap between the bound and the best route, by growing paths from the source in order of their bound.
//!
//! A *label* is such a path. It is dropped if it is over an allowance, cannot win, or is no better in cost and in
//! every usage than one kept at its node. Each is also tried with the priced trees' ways on to the target.

use std::sync::Arc;

use super::RankProblem;
use super::findings::Findings;
use super::pareto::{Fate, ParetoSets};
use super::priced_tree::PricedTree;
use super::zero_routes::PrefixState;
use crate::alternatives::partial_paths::{MAX_PARTIAL_PATHS, PartialPaths};
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};

/// What one round may leave out. The least bound among what it does leave out limits the proof.
#[derive(Clone, Copy)]
pub struct Round {
    /// Labels kept per node.
    pub cap: usize,
    /// A label is left out if a kept one uses at most this much more of each allowance, whatever it costs.
    pub slack: f64,
    /// The watch's count at which the round ends, if a route is known, and if none is.
    pub until: usize,
    pub until_if_none: usize,
}

impl Round {
    #[inline]
    pub fn is_spent(&self, findings: &Findings, watch: &Watch) -> bool {
        watch.steps() > if findings.best.is_some() { self.until } else { self.until_if_none }
    }
}

#[derive(Default)]
pub struct LabelSetting {
    partials: PartialPaths,
    states: Vec<PrefixState>,
    /// Holds slots, each with a partial path.
    queue: Buckets,
    sets: ParetoSets,
    balances: Vec<f64>,
}

impl LabelSetting {
    /// The first priced tree is extended as far as the labels go.
    pub fn run(
        &mut self,
        problem: &mut RankProblem,
        trees: &mut [PricedTree],
        findings: &mut Findings,
        round: Round,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (view, chosen) = (problem.view, problem.chosen);
        self.partials.reset(view.sources(), chosen);
        self.states.clear();
        self.states.extend(view.sources().iter().map(|source| problem.zero_routes.start(source.node)));
        self.sets.clear();
        self.queue.drain(|_| {});
        for (source, root) in view.sources().iter().zip(0..) {
            self.queue.push(Item::new(0.0, problem.slot(source.node) as u32, root));
        }
        let (mut left_out, mut popped) = (f64::INFINITY, 0usize);
        while let Some(item) = self.queue.pop() {
            let (key, slot, label) = (item.distance(), item.node as usize, item.tag);
            if key > findings.cutoff() || findings.is_over() || round.is_spent(findings, watch) {
                left_out = left_out.min(key);
                break;
            }
            popped += 1;
            if popped % 16 == 0 && self.bytes(trees) > problem.max_bytes || self.partials.len() > MAX_PARTIAL_PATHS {
                return Err(Stop::Memory);
            }
            watch.tick(4 + trees.len() * (1 + chosen.allowances().len() / 4))?;
            let here = self.partials.get(label);
            let usage = self.partials.usage(label, view.graph, chosen);
            if !chosen.allows(usage) {
                continue;
            }
            if trees[0].partial(slot).is_none() {
                let bound = |tree: &PricedTree, problem: &RankProblem| {
                    tree.balance(here.cost, usage) + tree.ahead(slot, problem.ids)
                };
                if bound(&trees[0], problem) <= key {
                    trees[0].extend(problem, watch)?;
                }
                self.queue.push(Item::new(key.max(bound(&trees[0], problem)), item.node, label));
                continue;
            }
            self.balances.clear();
            self.balances.extend(trees.iter().map(|tree| tree.balance(here.cost, usage)));
            let sharper = self.bound(trees, problem, slot, |_| 0.0);
            if sharper > key * (1.0 + 1e-9) {
                if sharper <= findings.cutoff() {
                    self.queue.push(Item::new(sharper, item.node, label));
                }
                continue;
            }
            let usage = self.partials.usage(label, view.graph, chosen);
            let set = self.sets.of(slot, self.states[label as usize].prefix);
            let (fate, work) = self.sets.offer(set, here.cost, usage, round.cap, round.slack);
            watch.tick(work)?;
            if fate == Fate::Beaten {
                continue;
            }
            self.complete(problem, trees, findings, (label, slot), watch)?;
            let is_whole = view.is_target(here.node) && !here.is_root();
            // A whole path that could still win, and has not, came too late for its rank.
            let late = is_whole && here.cost <= findings.cutoff() && problem.rules.is_too_late(here.cost);
            if fate == Fate::LeftOut || late {
                left_out = left_out.min(key);
            } else if !is_whole {
                self.branch(problem, trees, label, key, findings.cutoff());
                watch.tick(view.out.at(here.node).len() * (1 + trees.len() / 2))?;
            }
        }
        if !findings.needs_hops {
            findings.raise_bound(left_out);
        }
        Ok(())
    }

    /// The sharpest of the priced trees' bounds for the label whose balances are at hand, after a step to `slot`.
    #[inline]
    fn bound(
        &self,
        trees: &[PricedTree],
        problem: &RankProblem,
        slot: usize,
        step: impl Fn(&PricedTree) -> f64,
    ) -> f64 {
        let bounds = trees.iter().zip(&self.balances);
        let bounds = bounds.map(|(tree, balance)| balance + step(tree) + tree.ahead(slot, problem.ids));
        bounds.fold(0.0, |best, bound| if bound > best { bound } else { best })
    }

    /// Enters the label, with each priced tree's way on, where that makes a better route.
    #[inline]
    fn complete(
        &mut self,
        problem: &mut RankProblem,
        trees: &mut [PricedTree],
        findings: &mut Findings,
        (label, slot): (u32, usize),
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let (graph, chosen) = (problem.view.graph, problem.chosen);
        for tree in trees {
            let Some(onward) = tree.partial(slot) else { continue };
            let cost = self.partials.get(label).cost + tree.partials.get(onward).cost;
            if cost <= findings.cutoff()
                && cost >= problem.min_cost()
                && !self.follows(problem, tree, label)
                && chosen
                    .allows_both(self.partials.usage(label, graph, chosen), tree.partials.usage(onward, graph, chosen))
            {
                let route = self.partials.join(label, &tree.partials, onward, graph);
                watch.tick(2 * route.nodes.len())?;
                if findings.would_lead(problem, &route) {
                    findings.enter(problem, Arc::new(route));
                }
            }
        }
        Ok(())
    }

    /// Whether the label's last edge is on the priced tree's way, so that its parent has had the same completion.
    #[inline]
    fn follows(&self, problem: &mut RankProblem, tree: &PricedTree, label: u32) -> bool {
        let here = self.partials.get(label);
        let way = (!here.is_root()).then(|| tree.partial(problem.slot(self.partials.get(here.parent).node))).flatten();
        way.is_some_and(|way| tree.partials.get(way).edge == here.edge)
    }

    /// Queues the label's children.
    #[inline]
    fn branch(&mut self, problem: &mut RankProblem, trees: &[PricedTree], label: u32, key: f64, cutoff: f64) {
        let (view, here) = (problem.view, self.partials.get(label));
        let back = if here.is_root() { here.node } else { self.partials.get(here.parent).node };
        for arc in view.out.at(here.node) {
            let passable = view.can_leave(arc.node) && !view.is_source(arc.node) || view.is_target(arc.node);
            if arc.node == back || !passable || !view.is_open(arc.edge) {
                continue;
            }
            let (slot, load) = (problem.slot(arc.node), problem.chosen.edge_terms(view.graph, arc));
            let bound = self.bound(trees, problem, slot, |tree| tree.price(load));
            if bound <= cutoff
                && let Some(state) = problem.zero_routes.step(self.states[label as usize], arc.edge, arc.node)
            {
                let child = self.partials.add(label, arc.edge, arc.node, here.cost + arc.weight);
                self.states.push(state);
                self.queue.push(Item::new(bound.max(key), slot as u32, child));
            }
        }
    }

    pub fn len(&self) -> usize {
        self.partials.len()
    }

    pub fn reserved_bytes(&self) -> usize {
        self.partials.reserved_bytes()
    }

    /// Its own memory and that of the priced trees.
    pub fn bytes(&self, trees: &[PricedTree]) -> usize {
        let per_label = size_of::<PrefixState>() + size_of::<Item>();
        let own = self.partials.bytes() + self.states.len() * per_label + self.sets.bytes();
        own + trees.iter().map(|tree| tree.partials.bytes()).sum::<usize>()
    }
}
