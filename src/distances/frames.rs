//! The runs of Phase I that one query draws on.
//!
//! A *frame* is one such run. Every query starts with the *base* frame, which covers the whole graph. Further frames
//! are [`Detours`]. The guard adds them to get sharper distances, and a limit on spending adds one that respects the
//! limit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::detours::{Detour, Detours};
use super::{
    Bidirectional, Dijkstra, Distances, Feasibility, Hierarchy, Lookup, TARGET_STRIDE, TargetBounds, has_met_target,
};
use crate::base::watch::{Stop, Watch};
use crate::graph::View;

/// Names a frame. No id is used twice within a query.
pub type FrameId = u32;
pub const BASE: FrameId = 0;

/// Where a query's base frame comes from.
#[derive(Clone, Copy)]
pub enum Base<'a> {
    /// A new bidirectional search, for this query alone.
    Alone,
    /// A new search from the source, which later queries may share. This query runs exactly as it would on a shared
    /// one.
    Fresh,
    /// The previous query's search, which had the same source, direction and closures.
    Shared,
    Hierarchy(&'a Arc<Hierarchy>),
}

/// Where exact distances from one end come from.
pub enum Exact<'a> {
    /// They are exact as far as the search has been extended.
    Search(&'a mut Dijkstra),
    /// They are exact only if the query has no closures, which a hierarchy ignores.
    Index(&'a mut Lookup),
}

impl Exact<'_> {
    #[inline]
    pub fn bounds(&mut self) -> &mut dyn Distances {
        match self {
            Self::Search(search) => *search,
            Self::Index(lookup) => *lookup,
        }
    }
}

/// Which of the three searches is the base frame.
#[derive(Clone, Copy, Default, PartialEq)]
enum BaseSearch {
    #[default]
    Dijkstra,
    Bidirectional,
    Lookup,
}

#[derive(Default)]
pub struct Frames {
    // All three searches stay, so that their arrays serve later queries.
    dijkstra: Dijkstra,
    bidirectional: Bidirectional,
    lookup: Lookup,
    base: BaseSearch,
    /// Whether a detour that closes nothing has taken over from the base frame.
    is_base_replaced: bool,
    /// The nodes that the hierarchy had settled when the query left it for Dijkstra's search.
    settled_by_former_base: usize,
    detours: Detours,
    /// What a path must still spend and cost from each node to the target. The detours that respect the limit share it.
    target_bounds: Arc<TargetBounds>,
    /// Whether the limit on spending has cut a path short. From then on, new detours respect it.
    limit_matters: bool,
    /// The time that the query has spent in Phase I.
    time: Duration,
}

impl Frames {
    /// Forgets the last query, but keeps the work of a search that the next may share.
    pub fn reset(&mut self) {
        self.detours.reset();
        self.dijkstra.rewind();
        self.base = BaseSearch::Dijkstra;
        self.is_base_replaced = false;
        self.settled_by_former_base = 0;
        self.limit_matters = false;
        self.time = Duration::ZERO;
    }

    /// Starts the base frame.
    pub fn start(&mut self, view: &View, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        let began = Instant::now();
        match base {
            Base::Alone => {
                self.base = BaseSearch::Bidirectional;
                self.bidirectional.start(view, &[]);
            }
            Base::Fresh => self.dijkstra.start(view, &[]),
            Base::Shared => {}
            Base::Hierarchy(hierarchy) => {
                if !self.finds_target_nearby(view, hierarchy.core_arcs, watch)? {
                    self.base = BaseSearch::Lookup;
                    self.lookup.start(hierarchy, view, watch)?;
                }
            }
        }
        self.time += began.elapsed();
        Ok(())
    }

    /// Tries Dijkstra's search before a hierarchy that has a core, and says whether it has met the target.
    ///
    /// Every query on such a hierarchy scans the core, however short the trip. So Dijkstra's search first gets half of
    /// that work, which is all that a short trip needs.
    fn finds_target_nearby(&mut self, view: &View, core_arcs: usize, watch: &mut Watch) -> Result<bool, Stop> {
        if core_arcs == 0 {
            return Ok(false);
        }
        let graph_nodes = view.graph.num_nodes() as u64;
        let graph_arcs = view.out.num_arcs().max(1) as u64;
        let core_work_in_nodes = core_arcs as u64 * graph_nodes / graph_arcs;

        self.dijkstra.start(view, &[]);
        while (self.dijkstra.settled() as u64) < core_work_in_nodes / 2 {
            self.dijkstra.extend(view, TARGET_STRIDE, watch)?;
            if has_met_target(view, &mut self.dijkstra) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The search that [`Base::Fresh`] starts and [`Base::Shared`] goes on with.
    pub fn shared_search(&mut self) -> &mut Dijkstra {
        &mut self.dijkstra
    }

    /// Ends all detours.
    pub fn release(&mut self) {
        self.detours.end_all();
    }

    /// Whether new lists of edges should still be made from this frame's distances.
    #[inline]
    pub fn is_live(&self, frame: FrameId) -> bool {
        if frame == BASE { !self.is_base_replaced } else { self.detours.get(frame).is_some() }
    }

    #[inline]
    pub fn has_detours(&self) -> bool {
        !self.detours.is_empty()
    }

    /// Whether the frame's distances respect the limit on spending.
    pub fn respects_limit(&self, frame: FrameId) -> bool {
        self.detours.get(frame).is_some_and(|detour| detour.respects_limit)
    }

    /// Whether the frame is a hierarchy's. That, unlike every other frame, ignores the query's closures.
    pub fn is_hierarchy(&self, frame: FrameId) -> bool {
        frame == BASE && self.base == BaseSearch::Lookup
    }

    /// The nodes that the frame closes, besides the query's own closures.
    pub fn closed(&self, frame: FrameId) -> &[u32] {
        match self.detours.get(frame) {
            Some(detour) => &detour.closed,
            None => &[],
        }
    }

    /// The distances of the base frame, or of a detour that has not been evicted.
    #[inline]
    pub fn distances(&mut self, frame: FrameId) -> &mut dyn Distances {
        if let Some(detour) = self.detours.get_mut(frame) {
            return detour.distances();
        }
        match self.base {
            BaseSearch::Dijkstra => &mut self.dijkstra,
            BaseSearch::Bidirectional => &mut self.bidirectional,
            BaseSearch::Lookup => &mut self.lookup,
        }
    }

    /// Makes a frame settle at least `min_nodes` more nodes.
    pub fn extend(&mut self, frame: FrameId, view: &View, min_nodes: usize, watch: &mut Watch) -> Result<(), Stop> {
        // A shared search may have settled those nodes for an earlier query. That leaves nothing worth timing.
        let is_done_already = frame == BASE && self.base == BaseSearch::Dijkstra && self.dijkstra.is_ahead(min_nodes);
        if is_done_already {
            return self.dijkstra.extend(view, min_nodes, watch);
        }
        let began = Instant::now();
        let result = self.distances(frame).extend(view, min_nodes, watch);
        self.time += began.elapsed();
        result
    }

    /// Extends the base frame as far as the target, and hands it to a search that takes over from the walk.
    pub fn base_to_target(&mut self, view: &View, watch: &mut Watch) -> Result<&mut dyn Distances, Stop> {
        self.leave_hierarchy_if_replaced(view);
        while !has_met_target(view, self.distances(BASE)) {
            self.extend(BASE, view, TARGET_STRIDE, watch)?;
        }
        Ok(self.distances(BASE))
    }

    /// Hands the base frame to a search that takes over from the walk and needs more than lower bounds. The base frame
    /// must not be bidirectional.
    pub fn exact(&mut self, view: &View) -> Exact<'_> {
        self.leave_hierarchy_if_replaced(view);
        if self.base == BaseSearch::Lookup { Exact::Index(&mut self.lookup) } else { Exact::Search(&mut self.dijkstra) }
    }

    /// A hierarchy that was not good enough for the walk is not good enough for the searches after it either.
    fn leave_hierarchy_if_replaced(&mut self, view: &View) {
        if self.base == BaseSearch::Lookup && self.is_base_replaced {
            self.leave_hierarchy(view);
        }
    }

    /// Makes Dijkstra's search the base frame. The walk cannot go on after this.
    pub fn leave_hierarchy(&mut self, view: &View) {
        self.settled_by_former_base += self.lookup.settled();
        self.base = BaseSearch::Dijkstra;
        self.dijkstra.start(view, &[]);
    }

    /// Lists the frames to ask about a suffix, given a test of whether it `holds` a node.
    ///
    /// A detour applies if the suffix holds all of its closed nodes. Any detour is at least as sharp as the base frame,
    /// so that is listed only if none applies.
    pub fn applicable(&self, holds: impl Fn(u32) -> bool, frames: &mut Vec<FrameId>) {
        frames.clear();
        for detour in self.detours.live() {
            if detour.closed.iter().all(|&node| holds(node)) {
                frames.push(detour.id);
            }
        }
        if frames.is_empty() {
            frames.push(BASE);
        }
    }

    /// Makes the frame the last in line to be evicted.
    pub fn mark_used(&mut self, frame: FrameId) {
        self.detours.mark_used(frame);
    }

    /// Whether some path may be within the limit on spending, as far as a search of `max_arcs` arcs can tell.
    ///
    /// This comes before [`Frames::start`], which a hopeless query can then skip.
    pub fn may_keep_limit(&mut self, view: &View, max_arcs: usize, watch: &mut Watch) -> Result<bool, Stop> {
        let feasibility = self.work_on_target_bounds(|bounds| {
            bounds.start(view);
            bounds.measure_spending(view, max_arcs, watch)
        })?;
        Ok(feasibility != Feasibility::Infeasible)
    }

    /// Finishes the search that [`Frames::may_keep_limit`] began, and says whether some path is within the limit. If
    /// one is, all frames from now on respect the limit.
    pub fn respect_limit(&mut self, view: &View, watch: &mut Watch) -> Result<bool, Stop> {
        let feasibility = self.work_on_target_bounds(|bounds| bounds.measure_spending(view, usize::MAX, watch))?;
        if feasibility == Feasibility::Infeasible {
            return Ok(false);
        }
        self.work_on_target_bounds(|bounds| bounds.measure_costs(view, watch))?;
        self.limit_matters = true;
        self.replace_base(view);
        Ok(true)
    }

    pub fn limit_matters(&self) -> bool {
        self.limit_matters
    }

    /// Does some work on the bounds from the target, and counts its time as Phase I's.
    fn work_on_target_bounds<T>(&mut self, work: impl FnOnce(&mut TargetBounds) -> T) -> T {
        let began = Instant::now();
        let bounds = Arc::get_mut(&mut self.target_bounds).expect("no detour shares the bounds yet");
        let result = work(bounds);
        self.time += began.elapsed();
        result
    }

    /// Starts a detour that closes nothing, which takes over from the base frame for every suffix.
    pub fn replace_base(&mut self, view: &View) {
        self.is_base_replaced = true;
        self.add_detour(view, Vec::new(), usize::MAX);
    }

    /// Starts a detour with these nodes closed. If `capacity` are live, it takes the place of the one used least
    /// recently. Returns false if an equal one is live already.
    pub fn add_detour(&mut self, view: &View, closed: Vec<u32>, capacity: usize) -> bool {
        let bounds = if self.limit_matters { Some(&self.target_bounds) } else { None };
        self.detours.add(view, closed, bounds, capacity)
    }

    pub fn detours_made(&self) -> usize {
        self.detours.num_started()
    }

    /// Estimates the work of one more detour, in nodes of a road network, for a path of about `hops` edges. It is the
    /// most that any frame has taken so far.
    pub fn detour_size(&self, view: &View, hops: usize) -> usize {
        let base_size = match self.base {
            BaseSearch::Dijkstra => self.dijkstra.settled(),
            BaseSearch::Bidirectional => self.bidirectional.size(),
            // A hierarchy's own work says nothing about a search. On a road map, about r² nodes lie within r hops, and
            // each half of a bidirectional search goes half of the way.
            BaseSearch::Lookup => {
                let within_half_way = hops.saturating_mul(hops) / 4;
                within_half_way.min(view.graph.num_nodes() / 2)
            }
        };
        self.detours.live().iter().map(Detour::size).fold(base_size, usize::max)
    }

    /// The nodes that all frames of the query have settled.
    pub fn settled(&self) -> usize {
        let settled_by_base = match self.base {
            BaseSearch::Dijkstra => self.dijkstra.settled(),
            BaseSearch::Bidirectional => self.bidirectional.settled(),
            BaseSearch::Lookup => self.lookup.settled(),
        };
        settled_by_base + self.settled_by_former_base + self.detours.settled()
    }

    pub fn time(&self) -> Duration {
        self.time
    }

    /// Memory beyond the arrays with one entry per node.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.detours.bytes()
    }
}
