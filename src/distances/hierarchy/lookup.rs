//! Distances from a contraction hierarchy, computed for one node at a time: lazy RPHAST.
//!
//! 1. [`Lookup::start`] runs Dijkstra's search from the sources on the upward arcs alone.
//! 2. A node's true distance is the least of its upward distance and, for each arc that comes down to it, the true
//!    distance of the higher node plus the arc's weight.
//! 3. That recursion runs only for the nodes that are asked about. Its results are memoised, so a neighbour of an
//!    earlier node takes little work.

use std::sync::Arc;

use super::{Hierarchy, Shortcut, Shortcuts};
use crate::base::float_key::lesser;
use crate::base::memory::prefetch;
use crate::base::stamped::StampedArray;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Distances, Estimate, Item, Queue};
use crate::graph::{UNLIMITED, View};

/// How many arcs fit in a cache line of 64 bytes.
const ARCS_PER_CACHE_LINE: usize = 64 / size_of::<Shortcut>();

/// What is known of one node. It is packed, so that it takes 16 bytes with its stamp.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C, packed(4))]
struct Memo {
    /// The upward search's distance, or the true distance once the entry is settled.
    distance: f64,
    /// A copy of the node's offset in the arcs from higher nodes, which spares a cache miss.
    first_down: u32,
}

/// A step of the depth-first search that computes true distances.
#[derive(Clone, Copy)]
struct MemoVisit {
    place: u32,
    /// Whether the search is coming back to this node, with the distances of the nodes above it known.
    is_return: bool,
}

/// The distances from one query's sources.
///
/// A lookup serves one hierarchy and one direction for its whole life. Its methods take the graph's node numbers, but
/// its arrays and its queue hold the nodes' places in the hierarchy.
#[derive(Default)]
pub struct Lookup {
    /// `None` until the first start.
    hierarchy: Option<Arc<Hierarchy>>,
    /// Whether it measures distances *to* its start, so that the upward and downward arcs change roles.
    is_reversed: bool,
    /// The places that the upward search has settled, with their upward distances.
    reached: Vec<Item>,
    /// One entry for each place, and a last one that only marks the end of the arcs.
    memos: StampedArray<Memo>,
    /// How many true distances this query has computed.
    num_resolved: usize,
    queue: Buckets,
    stack: Vec<MemoVisit>,
}

impl Lookup {
    /// Runs the upward search from the view's sources. For a reversed view, use [`Lookup::start_against`].
    pub fn start(&mut self, hierarchy: &Arc<Hierarchy>, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        let (up, down) = hierarchy.up_and_down(self.is_reversed);
        if self.hierarchy.is_none() {
            let blank = |&first_down| Memo { distance: 0.0, first_down };
            self.memos = StampedArray::over(down.first.iter().map(blank));
            self.hierarchy = Some(Arc::clone(hierarchy));
        }
        self.memos.clear();
        self.num_resolved = 0;
        self.queue.drain(|_| {});
        self.reached.clear();

        for source in view.sources() {
            self.relax(up, hierarchy.place_of(source.node), source.fee);
            // The hierarchy has no edge that leaves a no-through node, but a path may start with one.
            if view.graph.is_zone(source.node) && !self.is_reversed {
                for arc in view.out.at(source.node) {
                    self.relax(up, hierarchy.place_of(arc.node), source.fee + arc.weight);
                }
            }
        }
        while let Some(item) = self.queue.pop() {
            let is_current = item.distance() == self.memos.last_written(item.node).distance;
            if is_current {
                self.reached.push(item);
                let arcs = up.at(item.node);
                for arc in arcs {
                    self.relax(up, arc.node, item.distance() + arc.weight);
                }
                watch.tick(arcs.len())?;
            }
        }
        Ok(())
    }

    /// Whether [`Lookup::start_against`] can use this lookup's hierarchy. It cannot if there is a core, whose arcs are
    /// stored in the forward direction only.
    pub fn can_be_reversed(&self) -> bool {
        self.hierarchy.as_ref().is_some_and(|hierarchy| hierarchy.core_arcs == 0)
    }

    /// Runs the upward search of a reversed view, in the hierarchy of a `forward` lookup that
    /// [can be reversed](Lookup::can_be_reversed). A no-through node other than the start then has no distance.
    pub fn start_against(&mut self, forward: &Self, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        self.is_reversed = true;
        match &forward.hierarchy {
            Some(hierarchy) => self.start(hierarchy, view, watch),
            None => Ok(()),
        }
    }

    /// Appends the nodes that the upward search has reached by a shortest path.
    pub fn list_reached(&mut self, nodes: &mut Vec<u32>) {
        let Some(hierarchy) = self.hierarchy.clone() else { return };
        for index in 0..self.reached.len() {
            let upward = self.reached[index];
            let node = hierarchy.nodes[upward.node as usize];
            let true_distance = self.estimate(node, UNLIMITED).distance;
            if upward.distance() == true_distance {
                nodes.push(node);
            }
        }
    }

    /// The upward search's distance to a place, or the true distance if that has been asked for.
    #[inline]
    pub(super) fn known_distance(&self, place: u32) -> f64 {
        self.memos.get(place).map_or(f64::INFINITY, |memo| memo.distance)
    }

    /// Queues a place for the upward search, if this distance is the best so far.
    #[inline]
    fn relax(&mut self, up: &Shortcuts, place: u32, distance: f64) {
        if self.memos.get(place).is_none_or(|memo| distance < memo.distance) {
            self.memos.set_in_place(place).distance = distance;
            prefetch(&up.arcs, up.first[place as usize] as usize);
            self.queue.push(Item::new(distance, place, 0));
        }
    }
}

/// Computes the true distance of `start`, and of every node above it that has none yet. Returns how many those were.
///
/// This is the hottest loop of a query on a hierarchy. As a function of its own, it tells the compiler that a push on
/// the stack cannot change `memos`, whose address and stamp then stay in registers.
#[inline(never)]
fn resolve(start: u32, down: &[Shortcut], memos: &mut StampedArray<Memo>, stack: &mut Vec<MemoVisit>) -> usize {
    let mut num_resolved = 0;
    stack.push(MemoVisit { place: start, is_return: false });
    while let Some(MemoVisit { place, is_return }) = stack.pop() {
        if !is_return {
            if memos.is_settled(place) {
                continue;
            }
            num_resolved += 1;
        }
        let first_arc = memos.last_written(place).first_down as usize;
        let end_arc = memos.last_written(place + 1).first_down as usize;
        let mut best = memos.get(place).map_or(f64::INFINITY, |memo| memo.distance);

        stack.push(MemoVisit { place, is_return: true });
        let height = stack.len();
        for arc in &down[first_arc..end_arc] {
            let above = memos.last_written(arc.node);
            if memos.is_settled(arc.node) {
                best = lesser(above.distance + arc.weight, best);
            } else {
                let its_first_arc = above.first_down as usize;
                prefetch(down, its_first_arc);
                prefetch(down, its_first_arc + ARCS_PER_CACHE_LINE);
                stack.push(MemoVisit { place: arc.node, is_return: false });
            }
        }
        let were_all_above_known = stack.len() == height;
        if were_all_above_known {
            stack.pop();
        }
        // The node is marked even if it still waits for nodes above it, so that a damaged hierarchy with a cycle
        // cannot make this loop run for ever.
        memos.last_written_mut(place).distance = best;
        memos.settle(place);
    }
    num_resolved
}

impl Distances for Lookup {
    #[inline]
    fn estimate(&mut self, node: u32, _left: u64) -> Estimate {
        let hierarchy = self.hierarchy.as_ref().expect("the lookup has been started");
        let place = hierarchy.place_of(node);
        if !self.memos.is_settled(place) {
            let (_, down) = hierarchy.up_and_down(self.is_reversed);
            self.num_resolved += resolve(place, &down.arcs, &mut self.memos, &mut self.stack);
        }
        let distance = self.memos.last_written(place).distance;
        // There is no order of settling here, so the distance itself, cut to 32 bits, breaks ties.
        Estimate { distance, order: (distance as f32).to_bits() }
    }

    /// Does nothing, since every estimate is exact already.
    fn extend(&mut self, _view: &View, _least: usize, _watch: &mut Watch) -> Result<(), Stop> {
        Ok(())
    }

    fn settled(&self) -> usize {
        self.num_resolved
    }
}
