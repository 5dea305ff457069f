//! How Phase II gets its distances: which run of Phase I to ask, and when to make that run go on.
//!
//! The paper finishes Phase I before Phase II begins. Here Phase I pauses early, and has only a lower bound for the
//! nodes that it has not settled. There can also be several runs of it, called *frames*: the guard starts runs with
//! some nodes closed, and a budget or a hop limit needs a run that respects the limit.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::WalkContext;
use super::store::{ListRequest, PathTree};
use crate::base::watch::{Stop, Watch};
use crate::distances::{BASE, Base, FrameId, Frames};

/// Extending Phase I makes us look at every waiting bud again. To pay for that, Phase I settles this many more nodes
/// for each of them.
const NODES_PER_WAITING_BUD: usize = 4;
/// Listing a hub's edges again means scanning all of them. To pay for that, Phase I first settles one more node for
/// every so many of those edges.
const HUB_ARCS_PER_NODE: usize = 16;
/// A hub's next list has room for this many times the edges used so far, so that a branch needs few lists in all.
const LIST_GROWTH: usize = 2;

/// Phase I, as the walk and the guard use it.
#[derive(Default)]
pub struct DistanceSupply {
    pub frames: Frames,
    is_hopeless: bool,
    /// A buffer for the frames that apply to one suffix.
    candidates: Vec<FrameId>,
    /// How many buds have had to wait for Phase I since it last went on.
    waiting_buds: usize,
}

/// The frame that a branch should use, and the branch's key by that frame's distances.
#[derive(Clone, Copy)]
pub struct FrameChoice {
    pub frame: FrameId,
    pub key: f64,
}

impl DistanceSupply {
    /// Starts Phase I, unless a short search shows that no path is within the limit on spending.
    pub fn start(&mut self, context: &WalkContext, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        let view = &context.view;
        self.waiting_buds = 0;
        self.frames.reset();
        self.is_hopeless = if view.spending.is_limited() {
            let may_be_feasible = self.frames.may_keep_limit(view, feasibility_arcs(context, base), watch)?;
            !may_be_feasible
        } else {
            false
        };
        // Later queries count on a fresh search having been started, even if this query has no use for it.
        let may_be_shared = matches!(base, Base::Fresh);
        if !self.is_hopeless || may_be_shared {
            self.frames.start(view, base, watch)?;
        }
        Ok(())
    }

    /// Whether it has turned out that no path is within the limit on spending.
    pub fn is_hopeless(&self) -> bool {
        self.is_hopeless
    }

    /// Chooses the frame with the greatest distance for the branch at the cursor, and raises the branch's offer to
    /// match. Every frame gives a lower bound on the cost of completing the suffix, so the greatest is the sharpest.
    ///
    /// Returns `None` if the branch must wait for a later iteration: either its offer is no longer the least, or some
    /// frame had only a bound for its node and has been extended.
    pub fn choose_frame(
        &mut self,
        tree: &mut PathTree,
        context: &WalkContext,
        watch: &mut Watch,
    ) -> Result<Option<FrameChoice>, Stop> {
        let node = tree.step().node;
        let left = context.left_to_spend(tree);
        let mut best_frame = BASE;
        let mut best_distance = 0.0;
        let mut unfinished_frame = None;
        self.frames.applicable(|node| tree.holds(node), &mut self.candidates);
        for &frame in &self.candidates {
            let estimate = self.frames.distances(frame).estimate(node, left);
            let is_newer_and_equal = frame > best_frame && estimate.distance == best_distance;
            if estimate.distance > best_distance || is_newer_and_equal {
                best_frame = frame;
                best_distance = estimate.distance;
            }
            if !estimate.is_exact() {
                unfinished_frame = Some(frame);
            }
        }
        self.frames.mark_used(best_frame);

        let key = tree.branch().cost + best_distance;
        if key > tree.offer() {
            tree.set_offer(key);
            if !tree.has_best_offer(context.bound) {
                if unfinished_frame.is_some() {
                    self.waiting_buds += 1;
                }
                return Ok(None);
            }
        }
        if let Some(frame) = unfinished_frame {
            self.extend(frame, context.tuning.stride, context, watch)?;
            return Ok(None);
        }
        Ok(Some(FrameChoice { frame: best_frame, key }))
    }

    /// Makes a frame settle `min_nodes` more nodes, and some for each waiting bud.
    fn extend(
        &mut self,
        frame: FrameId,
        min_nodes: usize,
        context: &WalkContext,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let nodes = min_nodes + NODES_PER_WAITING_BUD * self.waiting_buds;
        self.waiting_buds = 0;
        self.frames.extend(frame, &context.view, nodes, watch)
    }

    /// Lists the edges into `node` by their delays in `frame`, and returns the position where the list starts. `left`
    /// is how much a path may spend on its way to the node.
    pub fn list(
        &mut self,
        tree: &mut PathTree,
        context: &WalkContext,
        frame: FrameId,
        node: u32,
        left: u64,
        watch: &mut Watch,
    ) -> Result<u32, Stop> {
        let request = ListRequest::first(frame, node, left, context.tuning.short_list);
        if !context.guarded {
            self.settle_tails(tree, context, request, watch)?;
        }
        let list = tree.list(&context.view, &mut self.frames, request);
        // A hierarchy cannot tell which edge leads out of a region of zero weights, so a dive would wander all over
        // the region. Dijkstra's search can, by the order in which it settles the nodes.
        if self.frames.is_hierarchy(frame) && tree.has_met_zero_region() {
            self.frames.replace_base(&context.view);
        }
        Ok(list)
    }

    /// Extends Phase I until every edge of the requested list has an exact delay. Without the guard the walk is the
    /// paper's, which never makes a branch on a mere bound.
    fn settle_tails(
        &mut self,
        tree: &PathTree,
        context: &WalkContext,
        request: ListRequest,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let view = &context.view;
        for arc in view.into.at(request.node) {
            let Some(left) = view.left_before(arc.node, arc.edge, request.left) else { continue };
            while !self.frames.distances(request.frame).estimate(arc.node, left).is_exact() {
                self.frames.extend(request.frame, view, context.tuning.stride, watch)?;
                if self.bytes_with(tree) > context.max_bytes {
                    return Err(Stop::Memory);
                }
            }
        }
        Ok(())
    }

    /// Gives a longer list to the branch at the cursor, which has come to the end of a hub's short list. The new list
    /// comes from the frame that is now the sharpest. If it has nothing new either, Phase I goes on.
    pub fn lengthen_list(&mut self, tree: &mut PathTree, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        let Some(FrameChoice { frame, key }) = self.choose_frame(tree, context, watch)? else { return Ok(()) };
        let node = tree.step().node;
        let left = context.left_to_spend(tree);
        let old_offer = tree.offer();
        let num_used = tree.note_list_as_used();
        let longer_len = Some(context.tuning.short_list + LIST_GROWTH * num_used);
        let first_request = ListRequest::first(frame, node, left, context.tuning.short_list);
        tree.branch_mut().key = key;

        // Another branch may have made a longer list already, so try that before making a new one.
        for may_reuse in [true, false] {
            let request = ListRequest { longer_len, may_reuse, ..first_request };
            let list = tree.list(&context.view, &mut self.frames, request);
            tree.seek_sprout_from(list);
            let has_progressed = !tree.is_at_end_of_list() || tree.offer() > old_offer;
            if has_progressed {
                return Ok(());
            }
        }

        tree.set_offer(old_offer);
        let end_of_list = tree.entry(tree.branch().sprout);
        if end_of_list.has_only_bound() {
            let nodes_for_hub = context.view.into.at(node).len() / HUB_ARCS_PER_NODE;
            self.extend(frame, context.tuning.stride + nodes_for_hub, context, watch)?;
        }
        Ok(())
    }

    /// Switches to distances that respect the budget or the hop limit. Those cost more than plain distances, so they
    /// are put off until the limit has cut a path short.
    pub fn respect_limit(&mut self, context: &WalkContext, watch: &mut Watch) -> Result<(), Stop> {
        if !self.frames.limit_matters() {
            let is_feasible = self.frames.respect_limit(&context.view, watch)?;
            self.is_hopeless = !is_feasible;
        }
        Ok(())
    }

    /// The memory of the tree and of Phase I, apart from the arrays with an entry per node.
    pub fn bytes_with(&self, tree: &PathTree) -> usize {
        tree.bytes() + self.frames.bytes()
    }
}

/// How many arcs to scan, before Phase I starts, to find out whether any path is within the limit on spending.
///
/// The search saves a hopeless query from Phase I, and may be wasted on any other. So it gets a small part of what the
/// query would cost anyway.
fn feasibility_arcs(context: &WalkContext, base: Base) -> usize {
    /// The search usually gets no more than one in so many of the graph's arcs.
    const GRAPH_FRACTION: usize = 64;
    /// On a road map, about h² nodes lie within h hops. This many arcs for each should be enough to visit them all.
    const ARCS_PER_NODE_IN_REACH: usize = 8;
    /// Room beyond that estimate. Under a budget, which says nothing about hops, this is all the room there is.
    const SPARE_ARCS: usize = 4096;
    /// A search this small costs little even on a small graph.
    const MIN_ARCS: usize = 256;

    let spending = context.view.spending;
    let graph_arcs = context.view.into.num_arcs();
    let max_hops = if spending.counts_hops() { spending.limit as usize } else { 0 };
    let nodes_in_reach = max_hops.saturating_pow(2);
    let arcs_in_reach = ARCS_PER_NODE_IN_REACH * nodes_in_reach.min(graph_arcs);
    let mut arcs = usize::min(graph_arcs / GRAPH_FRACTION, arcs_in_reach + SPARE_ARCS);

    // A Phase I that is neither shared, nor prepared, nor cut short by a bound on cost is dearer than visiting all
    // that is within reach, unless that is the whole graph.
    let is_phase_one_dear = matches!(base, Base::Alone) && context.bound == f64::MAX;
    if is_phase_one_dear && nodes_in_reach <= graph_arcs {
        arcs = arcs.max(arcs_in_reach);
    }
    arcs.max(MIN_ARCS)
}
