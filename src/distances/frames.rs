//! The runs of Phase I that one query draws on.
//!
//! A *frame* is one such run. The base frame covers the whole graph. A *detour* is run with some nodes
//! closed, and gives sharper distances to every suffix that holds all of those nodes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{
    Bidirectional, BudgetedSearch, Dijkstra, Distances, Feasibility, Hierarchy, Lookup, TargetBounds, has_met_target,
};
use crate::base::watch::{Stop, Watch};
use crate::graph::View;

/// Never reused within a query.
pub type FrameId = u32;
pub const BASE: FrameId = 0;

/// Where a query's base frame comes from.
#[derive(Clone, Copy)]
pub enum Base<'a> {
    /// A new search from both ends, for this query alone.
    Alone,
    /// A new search from the source, which others may share. The query runs exactly as it would on a shared one.
    Fresh,
    /// The previous query's search, which had the same source, direction and closures.
    Shared,
    Hierarchy(&'a Arc<Hierarchy>),
}

/// Where exact distances from one end come from. A hierarchy's are so only without closures.
pub enum Exact<'a> {
    /// As far as it is made to go.
    Search(&'a mut Dijkstra),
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

/// Which search the base frame is.
#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    FromSource,
    Meeting,
    Hierarchy,
}

#[derive(Default)]
struct Detour {
    id: FrameId,
    /// Sorted.
    closed: Vec<u32>,
    last_used: u64,
    knows_limit: bool,
    plain: Bidirectional,
    budgeted: BudgetedSearch,
}

impl Detour {
    fn size(&self) -> usize {
        if self.knows_limit { self.budgeted.settled() } else { self.plain.size() }
    }

    fn settled(&self) -> usize {
        if self.knows_limit { self.budgeted.settled() } else { self.plain.settled() }
    }
}

#[derive(Default)]
pub struct Frames {
    search: Dijkstra,
    lookup: Lookup,
    meeting: Bidirectional,
    kind: Kind,
    /// The first `live` are in use. The rest only keep their arrays.
    detours: Vec<Detour>,
    live: usize,
    newest: FrameId,
    clock: u64,
    remaining: Arc<TargetBounds>,
    /// The limit on spending has cut a path short, so detours from now on know it.
    limit_matters: bool,
    base_replaced: bool,
    settled_by_evicted: usize,
    time: Duration,
}

impl Frames {
    /// Forgets the last query, but not a search that the next may share.
    pub fn reset(&mut self) {
        self.release();
        (self.newest, self.settled_by_evicted, self.limit_matters) = (BASE, 0, false);
        (self.base_replaced, self.kind, self.time) = (false, Kind::FromSource, Duration::ZERO);
        self.search.rewind();
    }

    pub fn start(&mut self, view: &View, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        let began = Instant::now();
        match base {
            Base::Alone => {
                self.kind = Kind::Meeting;
                self.meeting.start(view, &[]);
            }
            Base::Fresh => self.search.start(view, &[]),
            Base::Shared => {}
            Base::Hierarchy(hierarchy) => {
                if !self.is_near(view, hierarchy.core_arcs, watch)? {
                    self.kind = Kind::Hierarchy;
                    self.lookup.start(hierarchy, view, watch)?;
                }
            }
        }
        self.time += began.elapsed();
        Ok(())
    }

    /// Whether a plain search finds the target for less than the price of crossing the hierarchy's core.
    fn is_near(&mut self, view: &View, core_arcs: usize, watch: &mut Watch) -> Result<bool, Stop> {
        if core_arcs == 0 {
            return Ok(false);
        }
        let affordable = core_arcs as u64 * view.graph.num_nodes() as u64 / view.out.num_arcs().max(1) as u64;
        self.search.start(view, &[]);
        while (self.search.settled() as u64) < affordable / 2 {
            self.search.extend(view, 32, watch)?;
            if has_met_target(view, &mut self.search) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The search that [`Base::Fresh`] starts and [`Base::Shared`] goes on with.
    pub fn shared_search(&mut self) -> &mut Dijkstra {
        &mut self.search
    }

    /// Ends all detours.
    pub fn release(&mut self) {
        self.detours[..self.live].iter_mut().for_each(|detour| detour.budgeted.release());
        self.live = 0;
    }

    fn detour(&self, frame: FrameId) -> Option<&Detour> {
        self.detours[..self.live].iter().find(|detour| detour.id == frame)
    }

    /// Whether new lists should still be made in this frame.
    #[inline]
    pub fn is_live(&self, frame: FrameId) -> bool {
        if frame == BASE { !self.base_replaced } else { self.detour(frame).is_some() }
    }

    #[inline]
    pub fn has_detours(&self) -> bool {
        self.live > 0
    }

    pub fn knows_limit(&self, frame: FrameId) -> bool {
        self.detour(frame).is_some_and(|detour| detour.knows_limit)
    }

    /// The hierarchy, unlike every other frame, ignores closures.
    pub fn is_hierarchy(&self, frame: FrameId) -> bool {
        frame == BASE && self.kind == Kind::Hierarchy
    }

    pub fn closed(&self, frame: FrameId) -> &[u32] {
        self.detour(frame).map_or(&[], |detour| &detour.closed)
    }

    /// The distances of the base, or of a detour that has not been evicted.
    #[inline]
    pub fn distances(&mut self, frame: FrameId) -> &mut dyn Distances {
        match self.detours[..self.live].iter_mut().find(|detour| detour.id == frame) {
            Some(detour) if detour.knows_limit => &mut detour.budgeted,
            Some(detour) => &mut detour.plain,
            None => match self.kind {
                Kind::FromSource => &mut self.search,
                Kind::Meeting => &mut self.meeting,
                Kind::Hierarchy => &mut self.lookup,
            },
        }
    }

    pub fn extend(&mut self, frame: FrameId, view: &View, stride: usize, watch: &mut Watch) -> Result<(), Stop> {
        let began =
            (frame != BASE || self.kind != Kind::FromSource || !self.search.is_ahead(stride)).then(Instant::now);
        let result = self.distances(frame).extend(view, stride, watch);
        self.time += began.map_or(Duration::ZERO, |began| began.elapsed());
        result
    }

    /// The base frame, run at least as far as the target, for searches that follow the walk.
    pub fn base_to_target(&mut self, view: &View, watch: &mut Watch) -> Result<&mut dyn Distances, Stop> {
        self.exact(view);
        while !has_met_target(view, self.distances(BASE)) {
            self.extend(BASE, view, 32, watch)?;
        }
        Ok(self.distances(BASE))
    }

    /// The base frame, for searches that follow the walk and need more than bounds. It must not be from both ends.
    pub fn exact(&mut self, view: &View) -> Exact<'_> {
        if self.kind == Kind::Hierarchy && self.base_replaced {
            self.leave_hierarchy(view);
        }
        if self.kind == Kind::Hierarchy { Exact::Index(&mut self.lookup) } else { Exact::Search(&mut self.search) }
    }

    /// Makes a plain search the base frame. The walk cannot go on after this.
    pub fn leave_hierarchy(&mut self, view: &View) {
        self.settled_by_evicted += self.lookup.settled();
        self.kind = Kind::FromSource;
        self.search.start(view, &[]);
    }

    /// Lists the frames worth asking about a suffix that `holds` some nodes. Any detour beats the base.
    pub fn applicable(&self, holds: impl Fn(u32) -> bool, frames: &mut Vec<FrameId>) {
        let applies = |detour: &&Detour| detour.closed.iter().all(|&node| holds(node));
        frames.clear();
        frames.extend(self.detours[..self.live].iter().filter(applies).map(|detour| detour.id));
        if frames.is_empty() {
            frames.push(BASE);
        }
    }

    pub fn mark_used(&mut self, frame: FrameId) {
        self.clock += 1;
        let detour = self.detours[..self.live].iter_mut().find(|detour| detour.id == frame);
        detour.into_iter().for_each(|detour| detour.last_used = self.clock);
    }

    /// Says whether a path within the limit on spending may exist, as far as a search of `arcs` arcs can tell.
    /// It needs no [`Frames::start`], and may spare it.
    pub fn try_limit(&mut self, view: &View, arcs: usize, watch: &mut Watch) -> Result<bool, Stop> {
        self.measure(|bounds| {
            bounds.start(view);
            Ok(bounds.measure_spending(view, arcs, watch)? != Feasibility::Infeasible)
        })
    }

    /// Makes all frames from now on know that limit, if a path within it exists, and says whether one does.
    /// It goes on from [`Frames::try_limit`].
    pub fn heed_limit(&mut self, view: &View, watch: &mut Watch) -> Result<bool, Stop> {
        if self.measure(|bounds| bounds.measure_spending(view, usize::MAX, watch))? == Feasibility::Infeasible {
            return Ok(false);
        }
        self.measure(|bounds| bounds.measure_costs(view, watch))?;
        self.limit_matters = true;
        self.replace_base(view);
        Ok(true)
    }

    pub fn limit_matters(&self) -> bool {
        self.limit_matters
    }

    fn measure<T>(&mut self, work: impl FnOnce(&mut TargetBounds) -> T) -> T {
        let began = Instant::now();
        let result = work(Arc::get_mut(&mut self.remaining).expect("no detour knows the limit yet"));
        self.time += began.elapsed();
        result
    }

    /// Starts a detour that closes nothing. It serves every suffix, so it is never evicted.
    pub fn replace_base(&mut self, view: &View) {
        self.base_replaced = true;
        self.add_detour(view, Vec::new(), usize::MAX);
    }

    /// Starts a detour with these nodes closed, in place of the one unused for longest if `capacity`
    /// are live. Returns false if an equal one is live already.
    pub fn add_detour(&mut self, view: &View, mut closed: Vec<u32>, capacity: usize) -> bool {
        closed.sort_unstable();
        closed.dedup();
        let live = &self.detours[..self.live];
        if live.iter().any(|detour| detour.closed == closed && detour.knows_limit == self.limit_matters) {
            return false;
        }
        let evictable = (0..self.live).filter(|&slot| !live[slot].closed.is_empty());
        let slot = match evictable.min_by_key(|&slot| live[slot].last_used) {
            Some(slot) if self.live >= capacity => {
                self.settled_by_evicted += live[slot].settled();
                slot
            }
            _ => {
                self.live += 1;
                self.detours.resize_with(self.live.max(self.detours.len()), Detour::default);
                self.live - 1
            }
        };
        self.newest += 1;
        self.clock += 1;
        let detour = &mut self.detours[slot];
        detour.budgeted.release();
        if self.limit_matters {
            detour.budgeted.start(view, &closed, Arc::clone(&self.remaining));
        } else {
            detour.plain.start(view, &closed);
        }
        (detour.id, detour.closed, detour.last_used) = (self.newest, closed, self.clock);
        detour.knows_limit = self.limit_matters;
        true
    }

    pub fn detours_made(&self) -> usize {
        self.newest as usize
    }

    /// A guess at the work of one more detour, in nodes of a road network, for a path of about `hops` edges.
    pub fn detour_size(&self, view: &View, hops: usize) -> usize {
        let base = if self.kind == Kind::Hierarchy {
            (hops.saturating_mul(hops) / 4).min(view.graph.num_nodes() / 2)
        } else if self.kind == Kind::Meeting {
            self.meeting.size()
        } else {
            self.search.settled()
        };
        self.detours[..self.live].iter().map(Detour::size).fold(base, usize::max)
    }

    fn settled_by_base(&self) -> usize {
        match self.kind {
            Kind::FromSource => self.search.settled(),
            Kind::Meeting => self.meeting.settled(),
            Kind::Hierarchy => self.lookup.settled(),
        }
    }

    pub fn settled(&self) -> usize {
        self.settled_by_base()
            + self.settled_by_evicted
            + self.detours[..self.live].iter().map(Detour::settled).sum::<usize>()
    }

    pub fn time(&self) -> Duration {
        self.time
    }

    /// Memory beyond the arrays with one entry per node.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.detours[..self.live].iter().map(|detour| detour.budgeted.bytes()).sum()
    }
}
