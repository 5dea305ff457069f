//! The fast effort, a heuristic: a shortest path to some edge, that edge, and a cheap way on from it.
//!
//! Phase I is the tree of the first parts. The tree of the last parts grows from the target by an A* on Phase I's
//! distances, so it covers only nodes that a route of the next cost could use. It serves all ranks in one pass.

use super::Problem;
use super::chosen::Route;
use super::local_ids::PerSlot;
use super::partial_paths::PartialPaths;
use crate::NONE;
use crate::distances::{Buckets, Item, Queue};
use crate::rounding::{NOISE, SLACK};
use crate::watch::{Stop, Watch};

pub enum Next {
    Route(Route),
    NoMore,
    /// Phase I's distances lead nowhere: they come from a hierarchy, and a closure or a plateau is in the way.
    Lost,
}

#[derive(Clone, Copy)]
struct Mark {
    /// The node's partial path from the source, once it has been traced.
    head: u32,
    /// The partial path from the target that goes on from here.
    tail: u32,
    tracing: bool,
}

impl Default for Mark {
    fn default() -> Self {
        Self { head: NONE, tail: NONE, tracing: false }
    }
}

#[derive(Default)]
pub struct Via {
    heads: PartialPaths,
    tails: PartialPaths,
    marks: PerSlot<Mark>,
    /// Holds slots, each with a partial path from the target.
    queue: Buckets,
    /// A node, its slot, and the edge into it from the next one.
    climb: Vec<(u32, usize, u32)>,
    /// Phase I's tree, as far as it has been traced: each node's parent, and the edge from there. Like Phase I,
    /// it serves the pairs of a batch in turn.
    parents: Vec<(u32, u32)>,
    traced: Vec<u32>,
    /// The least cost of a path that it may have passed by.
    left_out: f64,
    started: bool,
    grown: usize,
}

impl Via {
    pub fn reset(&mut self) {
        self.restart();
        self.grown = 0;
    }

    /// Must be called whenever Phase I starts anew.
    pub fn forget_tree(&mut self) {
        self.traced.drain(..).for_each(|node| self.parents[node as usize].0 = NONE);
    }

    /// Makes the next call begin a new pass.
    pub fn restart(&mut self) {
        (self.started, self.left_out) = (false, f64::INFINITY);
    }

    fn start(&mut self, problem: &mut Problem) {
        self.started = true;
        let view = problem.view;
        self.heads.reset(view.sources(), problem.chosen);
        self.tails.reset(view.targets(), problem.chosen);
        self.marks.clear();
        self.parents.resize(view.graph.num_nodes(), (NONE, NONE));
        for (source, root) in view.sources().iter().zip(0..) {
            self.marks.at(problem.slot(source.node)).head = root;
        }
        self.queue.drain(|_| {});
        for (target, root) in view.targets().iter().zip(0..) {
            self.queue.push(Item::new(0.0, problem.slot(target.node) as u32, root));
        }
    }

    /// The next allowed route. After a stop it can go on.
    pub fn next(&mut self, problem: &mut Problem, watch: &mut Watch) -> Result<Next, Stop> {
        let (view, chosen) = (problem.view, problem.chosen);
        let cutoff = (problem.max_cost * (1.0 + SLACK)).min(f64::MAX);
        if !self.started {
            self.start(problem);
        }
        self.heads.forget_usages(chosen);
        self.tails.forget_usages(chosen);
        let mut unreported = 0;
        loop {
            watch.tick((1 + std::mem::take(&mut unreported)) * (4 + chosen.budgets().len()))?;
            if self.bytes() > problem.max_bytes || self.tails.len() > u32::MAX as usize / 2 {
                return Err(Stop::Memory);
            }
            let Some(item) = self.queue.pop() else { return Ok(Next::NoMore) };
            let (key, slot, tail) = (item.distance(), item.node as usize, item.hops);
            let here = self.tails.get(tail);
            let estimate = problem.distances.estimate(here.node, NONE);
            if here.cost + estimate.distance > key * (1.0 + NOISE * f64::EPSILON) {
                if here.cost + estimate.distance <= cutoff {
                    self.queue.push(Item::new(here.cost + estimate.distance, item.node, tail));
                }
                continue;
            }
            if !chosen.allows(self.tails.usage(tail, view.graph, chosen)) {
                continue;
            }
            if !estimate.is_exact() {
                self.queue.push(item);
                problem.distances.extend(&view, 32, watch)?;
                continue;
            }
            let Some(head) = self.trace(problem, here.node, slot) else {
                self.started = false;
                self.forget_tree();
                return Ok(Next::Lost);
            };
            let usages = (self.heads.usage(head, view.graph, chosen), self.tails.usage(tail, view.graph, chosen));
            let allowed = chosen.allows_both(usages.0, usages.1);
            let route =
                (allowed && key >= problem.min_cost()).then(|| self.heads.join(head, &self.tails, tail, view.graph));
            let before = self.tails.len();
            self.grow(problem, item, head, cutoff);
            unreported = self.tails.len() - before;
            self.grown += unreported;
            if let Some(route) = route.filter(|route| problem.admits(route) && view.allows(&route.nodes, &route.edges))
            {
                return Ok(Next::Route(route));
            }
            if allowed && problem.is_late(key) {
                self.left_out = self.left_out.min(key);
            }
        }
    }

    /// Runs a partial path back along `head`, which makes no new route, and queues the other edges into its nodes.
    /// It ends where it is over a budget, or where another partial path within the budgets has been.
    fn grow(&mut self, problem: &mut Problem, item: Item, mut head: u32, cutoff: f64) {
        let (view, chosen) = (problem.view, problem.chosen);
        let (mut slot, mut tail) = (item.node as usize, item.hops);
        while !self.heads.get(head).is_root() || self.tails.get(tail).is_root() {
            let (here, along) = (self.tails.get(tail), self.heads.get(head));
            let owner = &mut self.marks.at(slot).tail;
            if *owner != NONE && chosen.allows(self.tails.usage(*owner, view.graph, chosen)) {
                self.left_out = self.left_out.min(item.distance());
                return;
            }
            *owner = tail;
            let back = if here.is_root() { NONE } else { self.tails.get(here.parent).node };
            let mut onward = None;
            for arc in view.into.at(here.node) {
                let passable = view.can_leave(arc.node) && !view.is_target(arc.node) || view.is_source(arc.node);
                if arc.node == back || !passable || !view.is_open(arc.edge) {
                    continue;
                }
                let (cost, slot) = (here.cost + arc.weight, problem.slot(arc.node));
                let key = cost + problem.ids.least_distance(slot);
                if arc.edge == along.edge {
                    onward = Some((slot, self.tails.add(tail, arc.edge, arc.node, cost)));
                } else if key <= cutoff {
                    // A route by way of a dead end would pass this node twice.
                    if matches!(view.into.at(arc.node), [only] if only.node == here.node) && !view.is_source(arc.node) {
                        continue;
                    }
                    view.into.prefetch(arc.node);
                    let child = self.tails.add(tail, arc.edge, arc.node, cost);
                    self.queue.push(Item::new(key.max(item.distance()), slot as u32, child));
                }
            }
            let Some(next) = onward else { return };
            ((slot, tail), head) = (next, along.parent);
            if chosen.charges(along.edge) && !chosen.allows(self.tails.usage(tail, view.graph, chosen)) {
                return;
            }
        }
    }

    /// A shortest path from the source to a node whose distance is exact.
    fn trace(&mut self, problem: &mut Problem, mut node: u32, mut slot: usize) -> Option<u32> {
        self.climb.clear();
        while self.marks.get(slot).head == NONE {
            self.marks.at(slot).tracing = true;
            let (before, edge) = match self.parents[node as usize] {
                (NONE, _) => self.find_parent(problem, node)?,
                known => known,
            };
            self.climb.push((node, slot, edge));
            (node, slot) = (before, problem.slot(before));
        }
        let mut head = self.marks.get(slot).head;
        for &(node, slot, edge) in self.climb.iter().rev() {
            head = self.heads.add(head, edge, node, 0.0);
            let mark = self.marks.at(slot);
            (mark.head, mark.tracing) = (head, false);
        }
        Some(head)
    }

    /// Of the edges that end a shortest path to `node`, the one from the node that Phase I came to first.
    fn find_parent(&mut self, problem: &mut Problem, node: u32) -> Option<(u32, u32)> {
        let view = problem.view.for_any_target();
        let own = problem.distances.estimate(node, NONE).distance * (1.0 + NOISE * view.graph.rounding());
        let (mut order, mut parent) = (NONE, None);
        for arc in view.into.at(node).iter().filter(|arc| view.can_use(arc)) {
            let before = problem.distances.estimate(arc.node, NONE);
            if before.distance + arc.weight <= own
                && before.order < order
                && !self.marks.get(problem.slot(arc.node)).tracing
            {
                (order, parent) = (before.order, Some((arc.node, arc.edge)));
            }
        }
        self.parents[node as usize] = parent?;
        self.traced.push(node);
        parent
    }

    /// No allowed route that it has not returned, and has passed, costs less.
    pub fn left_out(&self) -> f64 {
        self.left_out
    }

    pub fn grown(&self) -> usize {
        self.grown
    }

    pub fn reserved(&self) -> usize {
        self.heads.reserved() + self.tails.reserved()
    }

    fn bytes(&self) -> usize {
        self.heads.bytes() + self.tails.bytes() + self.tails.len() * size_of::<Item>()
    }
}
