//! One round of label setting, the textbook's method for shortest paths under resource constraints.
//!
//! It looks for the next route: the cheapest path that shares no more with each earlier route than that route's
//! *allowance*. Each *priced tree* gives a lower bound on the rest of such a path, from any node to the target.
//!
//! A *label* is a partial path from the source. As in A*, labels grow in order of their *key*, which is the greatest
//! lower bound that any priced tree gives for a route that begins so. A label is dropped if it exceeds an allowance, if
//! it cannot beat the best route, or if another at its node dominates it. Each is also joined to the priced trees'
//! paths on to the target, which finds good routes long before a label gets there.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::sync::Arc;

use super::findings::Findings;
use super::local_ids::LocalIds;
use super::pareto::{LabelFate, ParetoSets, Thinning};
use super::priced_tree::PricedTree;
use super::problem::RankProblem;
use super::zero_routes::PrefixState;
use crate::alternatives::partial_paths::{MAX_PARTIAL_PATHS, PartialPaths};
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};

/// The memory in use is added up once for each this many labels taken from the queue.
const LABELS_PER_MEMORY_CHECK: usize = 16;
/// A label waits again only if its bound has risen by more than this fraction, which rounding alone does not reach.
const MIN_RISE_OF_KEY: f64 = 1e-9;
/// The work of taking a label from the queue is this many steps. Each tree adds one, and one for each few allowances.
const STEPS_PER_LABEL: usize = 4;
const ALLOWANCES_PER_STEP: usize = 4;
/// The work of scanning an arc is one step, and one more for every so many trees that price it.
const TREES_PER_STEP: usize = 2;

/// The count of the watch at which the search for a rank ends, if a route is known by then, and if none is.
#[derive(Clone, Copy)]
pub struct StepLimit {
    pub with_route: usize,
    pub without_route: usize,
}

impl StepLimit {
    #[inline]
    pub fn is_passed(&self, findings: &Findings, watch: &Watch) -> bool {
        let last_step = if findings.best.is_some() { self.with_route } else { self.without_route };
        watch.steps() > last_step
    }
}

/// How a round saves work by leaving labels out. The least key among those labels is the bound that the round proves.
#[derive(Clone, Copy)]
pub struct RoundLimits {
    /// Keeps only a few labels at each node. If it is `None`, every label is kept that no other dominates.
    pub thinning: Option<Thinning>,
    pub limit: StepLimit,
}

/// A label as it waits in the queue.
#[derive(Clone, Copy)]
struct QueuedLabel {
    key: f64,
    /// The local id of its last node.
    id: usize,
    /// Its number among the partial paths.
    partial: u32,
}

#[derive(Default)]
pub struct LabelSetting {
    partials: PartialPaths,
    /// For each label, how far it has followed a route of cost 0. No allowance rules those routes out, so this is what
    /// keeps them from being found again. See `zero_routes`.
    prefix_states: Vec<PrefixState>,
    queue: Buckets,
    kept: ParetoSets,
    /// The Lagrangian cost of the label at hand, under the prices of each tree.
    lagrangian_costs: Vec<f64>,
}

impl LabelSetting {
    /// Runs one round, and enters its routes and its bound in `findings`. The first tree grows as far as the labels go.
    pub fn run(
        &mut self,
        problem: &mut RankProblem,
        trees: &mut [PricedTree],
        findings: &mut Findings,
        round: RoundLimits,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        self.start(problem);
        let steps_per_tree = 1 + problem.chosen.allowances().len() / ALLOWANCES_PER_STEP;
        let mut least_left_out = f64::INFINITY;
        let mut num_popped: usize = 0;
        while let Some(label) = self.pop() {
            if label.key > findings.cutoff() || findings.is_over() || round.limit.is_passed(findings, watch) {
                least_left_out = least_left_out.min(label.key);
                break;
            }
            num_popped += 1;
            let is_check_due = num_popped.is_multiple_of(LABELS_PER_MEMORY_CHECK);
            let is_too_large = is_check_due && self.bytes(trees) > problem.rules.limits.max_bytes;
            if is_too_large || self.partials.len() > MAX_PARTIAL_PATHS {
                return Err(Stop::Memory);
            }
            watch.tick(STEPS_PER_LABEL + trees.len() * steps_per_tree)?;

            let is_next = self.update_key(problem, trees, label, findings.cutoff(), watch)?;
            if is_next {
                let fate = self.settle(problem, trees, findings, label, round.thinning, watch)?;
                if fate == LabelFate::LeftOut {
                    least_left_out = least_left_out.min(label.key);
                }
            }
        }
        // If a route broke the hop limit, the round ended early, and the search starts again with that limit.
        if !findings.needs_hops {
            findings.raise_bound(least_left_out);
        }
        Ok(())
    }

    /// Forgets the last round, and queues a label at each source.
    fn start(&mut self, problem: &mut RankProblem) {
        let sources = problem.view.sources();
        self.partials.reset(sources, problem.chosen);
        self.prefix_states.clear();
        self.kept.clear();
        self.queue.drain(|_| {});
        for (root, source) in sources.iter().enumerate() {
            self.prefix_states.push(problem.zero_routes.start(source.node));
            self.push(QueuedLabel { key: 0.0, id: problem.local_id(source.node), partial: root as u32 });
        }
    }

    #[inline]
    fn push(&mut self, label: QueuedLabel) {
        self.queue.push(Item::new(label.key, label.id as u32, label.partial));
    }

    #[inline]
    fn pop(&mut self) -> Option<QueuedLabel> {
        let item = self.queue.pop()?;
        Some(QueuedLabel { key: item.distance(), id: item.node as usize, partial: item.tag })
    }

    /// Brings the key of a label from the queue up to date, since bounds rise as the first tree grows.
    ///
    /// Returns true if the label is allowed and its key has not risen. `lagrangian_costs` are then its own. Any other
    /// label is queued again at its new key, or dropped if it can no longer win.
    #[inline]
    fn update_key(
        &mut self,
        problem: &mut RankProblem,
        trees: &mut [PricedTree],
        label: QueuedLabel,
        cutoff: f64,
        watch: &mut Watch,
    ) -> Result<bool, Stop> {
        let cost = self.partials.get(label.partial).cost;
        let usage = self.partials.usage(label.partial, problem.view.graph, problem.chosen);
        if !problem.chosen.allows(usage) {
            return Ok(false);
        }

        // The label waits until the first tree has settled its node. If that tree's present bound already raises the
        // key, other labels may come first, so the tree need not grow yet.
        let first_tree = &mut trees[0];
        if first_tree.path_from(label.id).is_none() {
            let cost_so_far = first_tree.lagrangian_cost(cost, usage);
            if cost_so_far + first_tree.least_cost_from(label.id, problem.ids) <= label.key {
                first_tree.extend(problem, watch)?;
            }
            let bound = cost_so_far + first_tree.least_cost_from(label.id, problem.ids);
            self.push(QueuedLabel { key: label.key.max(bound), ..label });
            return Ok(false);
        }

        self.lagrangian_costs.clear();
        self.lagrangian_costs.extend(trees.iter().map(|tree| tree.lagrangian_cost(cost, usage)));
        let bound = self.sharpest_bound(trees, problem.ids, label.id, |_| 0.0);
        let has_risen = bound > label.key * (1.0 + MIN_RISE_OF_KEY);
        if has_risen && bound <= cutoff {
            self.push(QueuedLabel { key: bound, ..label });
        }
        Ok(!has_risen)
    }

    /// The greatest of the trees' bounds for the label at hand, once it has gone on to the node `id`. `priced_weight`
    /// says what it pays for that under each tree's prices.
    #[inline]
    fn sharpest_bound(
        &self,
        trees: &[PricedTree],
        ids: &LocalIds,
        id: usize,
        priced_weight: impl Fn(&PricedTree) -> f64,
    ) -> f64 {
        let mut sharpest = 0.0;
        for (tree, cost_so_far) in trees.iter().zip(&self.lagrangian_costs) {
            let bound = cost_so_far + priced_weight(tree) + tree.least_cost_from(id, ids);
            if bound > sharpest {
                sharpest = bound;
            }
        }
        sharpest
    }

    /// Compares a label with those kept at its node, tries to complete it, and queues its children if it is kept.
    #[inline]
    fn settle(
        &mut self,
        problem: &mut RankProblem,
        trees: &mut [PricedTree],
        findings: &mut Findings,
        label: QueuedLabel,
        thinning: Option<Thinning>,
        watch: &mut Watch,
    ) -> Result<LabelFate, Stop> {
        let path = self.partials.get(label.partial);
        let usage = self.partials.usage(label.partial, problem.view.graph, problem.chosen);
        let set = self.kept.set_at(label.id, self.prefix_states[label.partial as usize].prefix);
        let judgement = self.kept.offer(set, path.cost, usage, thinning);
        watch.tick(judgement.steps)?;
        if judgement.fate == LabelFate::Dominated {
            return Ok(LabelFate::Dominated);
        }
        self.try_completions(problem, trees, findings, label, watch)?;

        let is_whole_route = problem.view.is_target(path.node) && !path.is_root();
        if is_whole_route {
            // Routes are delivered in order of cost. One that is cheaper than a route already delivered cannot be used,
            // but it exists, so the bound that this round proves must not rise above it.
            if path.cost <= findings.cutoff() && problem.rules.is_too_late(path.cost) {
                return Ok(LabelFate::LeftOut);
            }
        } else if judgement.fate == LabelFate::Kept {
            self.queue_children(problem, trees, label, findings.cutoff());
            let steps_per_arc = 1 + trees.len() / TREES_PER_STEP;
            watch.tick(problem.view.out.at(path.node).len() * steps_per_arc)?;
        }
        Ok(judgement.fate)
    }

    /// Joins the label to each tree's path on to the target, and enters the route if it is better than the best.
    #[inline]
    fn try_completions(
        &mut self,
        problem: &mut RankProblem,
        trees: &mut [PricedTree],
        findings: &mut Findings,
        label: QueuedLabel,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let graph = problem.view.graph;
        let chosen = problem.chosen;
        for tree in trees {
            let Some(onward) = tree.path_from(label.id) else { continue };
            let cost = self.partials.get(label.partial).cost + tree.partials.get(onward).cost;
            let may_win = cost <= findings.cutoff() && cost >= problem.rules.min_cost();
            if !may_win || self.has_parent_tried(problem, tree, label.partial) {
                continue;
            }
            let usage = self.partials.usage(label.partial, graph, chosen);
            if !chosen.allows_both(usage, tree.partials.usage(onward, graph, chosen)) {
                continue;
            }
            let route = self.partials.join(label.partial, &tree.partials, onward, graph);
            // Each node is handled twice: to look for a loop, and to copy it.
            watch.tick(2 * route.nodes.len())?;
            if findings.has_winning_cost(problem, &route) {
                findings.enter(problem, Arc::new(route));
            }
        }
        Ok(())
    }

    /// Whether the label's last edge is in the tree, so that its parent's completion was the same route.
    #[inline]
    fn has_parent_tried(&self, problem: &mut RankProblem, tree: &PricedTree, partial: u32) -> bool {
        let path = self.partials.get(partial);
        if path.is_root() {
            return false;
        }
        let parent_id = problem.local_id(self.partials.get(path.parent).node);
        tree.path_from(parent_id).is_some_and(|onward| tree.partials.get(onward).edge == path.edge)
    }

    /// Queues the label with each edge that it may take next.
    #[inline]
    fn queue_children(&mut self, problem: &mut RankProblem, trees: &[PricedTree], label: QueuedLabel, cutoff: f64) {
        let view = problem.view;
        let path = self.partials.get(label.partial);
        let previous_node = if path.is_root() { path.node } else { self.partials.get(path.parent).node };
        for arc in view.out.at(path.node) {
            let head = arc.node;
            let may_enter = (view.can_leave(head) && !view.is_source(head)) || view.is_target(head);
            if head == previous_node || !may_enter || !view.is_open(arc.edge) {
                continue;
            }
            let id = problem.local_id(head);
            let terms = problem.chosen.edge_terms(view.graph, arc);
            let bound = self.sharpest_bound(trees, problem.ids, id, |tree| tree.priced_weight(terms));
            if bound > cutoff {
                continue;
            }
            let state = self.prefix_states[label.partial as usize];
            let Some(next_state) = problem.zero_routes.step(state, arc.edge, head) else { continue };
            let partial = self.partials.add(label.partial, arc.edge, head, path.cost + arc.weight);
            self.prefix_states.push(next_state);
            self.push(QueuedLabel { key: bound.max(label.key), id, partial });
        }
    }

    /// How many labels the last round made.
    pub fn len(&self) -> usize {
        self.partials.len()
    }

    pub fn reserved_bytes(&self) -> usize {
        self.partials.reserved_bytes()
    }

    /// The memory that the labels and the priced trees use now.
    fn bytes(&self, trees: &[PricedTree]) -> usize {
        let bytes_per_label = size_of::<PrefixState>() + size_of::<Item>();
        let of_labels = self.partials.bytes() + self.prefix_states.len() * bytes_per_label + self.kept.bytes();
        let of_trees: usize = trees.iter().map(|tree| tree.partials.bytes()).sum();
        of_labels + of_trees
    }
}
