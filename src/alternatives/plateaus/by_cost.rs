//! Candidates in order of cost alone. The tree from the target grows by an A* on Phase I's distances, so it covers
//! only nodes that a route of the next cost could use, and it grows round what the allowances rule out.

use super::halves::Halves;
use super::tree::ShortestPathTree;
use super::{NATURAL_STRETCH, NextRoute};
use crate::NONE;
use crate::alternatives::chosen::ChosenRoutes;
use crate::alternatives::limits::{RankRules, RouteLimits};
use crate::base::rounding::NOISE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};
use crate::graph::{UNLIMITED, View};

/// It gives up on a route after this many candidates beyond the natural stretch. The tree from the source is then
/// likely to be over an allowance everywhere.
const MAX_FAR_OUT: usize = 8192;

#[derive(Default)]
pub struct ByCost {
    /// Holds nodes, each with a partial path from the target.
    queue: Buckets,
    far_out: usize,
    /// The least cost of a path that it may have passed by.
    pub left_out: f64,
}

impl ByCost {
    pub fn start(&mut self, view: &View) {
        self.queue.drain(|_| {});
        view.targets().iter().zip(0..).for_each(|(target, root)| self.queue.push(Item::new(0.0, target.node, root)));
        (self.far_out, self.left_out) = (0, f64::INFINITY);
    }

    /// `None` if the tree is lost. After a stop it can go on.
    pub fn next(
        &mut self,
        rules: RankRules,
        tree: &mut ShortestPathTree,
        halves: &mut Halves,
        watch: &mut Watch,
    ) -> Result<Option<NextRoute>, Stop> {
        let RankRules { limits, chosen, .. } = rules;
        let (view, cutoff) = (&limits.view, limits.cutoff());
        while self.far_out < MAX_FAR_OUT {
            watch.tick((1 + std::mem::take(&mut halves.work)) * (4 + chosen.allowances().len()))?;
            if halves.bytes() + halves.len() * size_of::<Item>() > limits.max_bytes || halves.len() > NONE as usize / 2
            {
                return Err(Stop::Memory);
            }
            let Some(item) = self.queue.pop() else { return Ok(Some(NextRoute::NoMore)) };
            let (key, node, tail) = (item.distance(), item.node, item.tag);
            let (cost, estimate) =
                (halves.tails.partials.get(tail).cost, tree.distances.bounds().estimate(node, UNLIMITED));
            if cost + estimate.distance > key * (1.0 + NOISE * f64::EPSILON) {
                if cost + estimate.distance <= cutoff {
                    self.queue.push(Item::new(cost + estimate.distance, node, tail));
                }
                continue;
            }
            if !chosen.allows(halves.tails.partials.usage(tail, view.graph, chosen)) {
                continue;
            }
            if !estimate.is_exact() {
                self.queue.push(item);
                tree.distances.bounds().extend(view, 32, watch)?;
                continue;
            }
            let Some(head) = halves.heads.trace(tree, node) else { return Ok(None) };
            let is_allowed = halves.are_allowed(view.graph, chosen, [head, tail]);
            let is_due = is_allowed && key >= rules.min_cost();
            let route = is_due.then(|| halves.join(limits, [head, tail])).flatten();
            self.grow(limits, chosen, tree, halves, item, head);
            self.far_out += usize::from(key > NATURAL_STRETCH * chosen.best_cost());
            if let Some(route) = route.filter(|route| rules.is_in_cost_range(route)) {
                self.far_out = 0;
                return Ok(Some(NextRoute::Route(route)));
            }
            if is_allowed && rules.is_too_late(key) {
                self.left_out = self.left_out.min(key);
            }
        }
        self.left_out = 0.0;
        Ok(Some(NextRoute::GivenUp))
    }

    /// Runs a partial path back along `head`, which is its plateau and makes no new route, and queues the other edges
    /// into its nodes. It ends where it is over an allowance, or where another within the allowances has been.
    fn grow(
        &mut self,
        limits: &RouteLimits,
        chosen: &ChosenRoutes,
        tree: &mut ShortestPathTree,
        halves: &mut Halves,
        item: Item,
        mut head: u32,
    ) {
        let (view, cutoff, mut tail) = (&limits.view, limits.cutoff(), item.tag);
        let (heads, tails, owners) = (&halves.heads.partials, &mut halves.tails.partials, &mut halves.tails.of_node);
        while !heads.get(head).is_root() || tails.get(tail).is_root() {
            let (here, along) = (tails.get(tail), heads.get(head));
            let owner = &mut owners[here.node as usize];
            if *owner != NONE && *owner != tail && chosen.allows(tails.usage(*owner, view.graph, chosen)) {
                self.left_out = self.left_out.min(item.distance());
                return;
            }
            *owner = tail;
            let back = if here.is_root() { NONE } else { tails.get(here.parent).node };
            let mut onward = None;
            halves.work += view.into.at(here.node).len();
            for arc in view.into.at(here.node) {
                let passable = view.can_leave(arc.node) && !view.is_target(arc.node) || view.is_source(arc.node);
                if arc.node == back || !passable || !view.is_open(arc.edge) {
                    continue;
                }
                let cost = here.cost + arc.weight;
                if arc.edge == along.edge {
                    onward = Some(tails.add(tail, arc.edge, arc.node, cost));
                    continue;
                }
                // A route by way of a dead end would pass this node twice.
                if matches!(view.into.at(arc.node), [only] if only.node == here.node) && !view.is_source(arc.node) {
                    continue;
                }
                let key = cost + tree.distances.bounds().estimate(arc.node, UNLIMITED).distance;
                if key <= cutoff {
                    let child = tails.add(tail, arc.edge, arc.node, cost);
                    self.queue.push(Item::new(key.max(item.distance()), arc.node, child));
                }
            }
            let Some(next) = onward else { return };
            (tail, head) = (next, along.parent);
            if chosen.draws_on_allowance(along.edge) && !chosen.allows(tails.usage(tail, view.graph, chosen)) {
                return;
            }
        }
    }
}
