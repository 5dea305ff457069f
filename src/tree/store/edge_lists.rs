//! Each node's incoming edges in order of delay: the paper's lists A(v), from section 4.
//!
//! The paper fills all the lists in Phase I. Here a node's list is made when the tree first comes to the node, and all
//! branches at that node share it. A node has separate lists for separate frames, since their delays differ.
//!
//! A *hub* is a node with many incoming edges. Its list has only the best few, and ends with a lower bound on the
//! delays of the rest. A branch that comes to that end asks for a longer list.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use crate::NONE;
use crate::base::float_key::FloatKey;
use crate::base::rounding::NOISE;
use crate::distances::{Distances, FrameId, Frames, estimate_tail};
use crate::graph::{Arc, UNLIMITED, View};
use crate::tree::least;

/// Clearing a hash table takes time in proportion to its capacity. So a table with this many times the room that the
/// last query needed is replaced, or one large query would slow down all later ones.
const MAX_SPARE_ROOM: usize = 64;
/// A table is always allowed the room for a query with this many lists.
const FEW_LISTS: usize = 64;
/// An estimate of the memory that one list takes in the hash table.
const BYTES_PER_LIST: usize = 32;
/// Real networks have a few zero weights, so this many flat lists are no sign of a region of them.
const HARMLESS_FLAT_LISTS: usize = 8;
/// Beyond those, one flat list in this many is harmless too.
const LISTS_PER_HARMLESS_FLAT_LIST: usize = 16;

/// An incoming edge in a node's list, or the mark that ends the list.
#[derive(Clone, Copy)]
pub struct ListEntry {
    /// At the end of a list, this is a lower bound for the edges left out, and infinite if there are none.
    pub delay: f64,
    pub weight: f64,
    pub tail: u32,
    pub edge: u32,
    /// The position of the tail's own list, or `NONE` until a dive has looked that up.
    pub tail_list: u32,
    /// The frame whose distances gave the delay, or `NONE` if they were not exact.
    pub frame: FrameId,
}

impl ListEntry {
    #[inline]
    pub fn is_end(&self) -> bool {
        self.edge == NONE
    }

    /// Whether Phase I had only a lower bound on the tail's distance. At the end of a list, this speaks of the best
    /// edge that was left out.
    #[inline]
    pub fn has_only_bound(&self) -> bool {
        self.frame == NONE
    }
}

/// Says which list is wanted.
#[derive(Clone, Copy)]
pub struct ListRequest {
    pub frame: FrameId,
    pub node: u32,
    /// How much a path may spend on its way to the node.
    pub left: u64,
    /// The most edges in a first list. A node with more incoming edges is a hub.
    pub first_len: usize,
    /// For a branch that has used up a hub's list, the most edges in its next one. Longer lists never replace the
    /// first, so that other branches soon come to an end too, and can change to a sharper frame there.
    pub longer_len: Option<usize>,
    /// Whether a list that was made earlier will do.
    pub may_reuse: bool,
}

impl ListRequest {
    /// The request of a branch that has had no list yet.
    #[inline]
    pub fn first(frame: FrameId, node: u32, left: u64, first_len: usize) -> Self {
        Self { frame, node, left, first_len, longer_len: None, may_reuse: true }
    }
}

/// Requests that agree in these fields can share a list.
#[derive(PartialEq, Eq, Hash)]
struct ListName {
    frame: FrameId,
    node: u32,
    left: u64,
    is_longer: bool,
}

/// An edge that is being considered for a list.
#[derive(Clone, Copy)]
struct ListCandidate {
    /// The tail's distance plus the edge's weight (the paper's τ).
    arrival: f64,
    /// The `order` of the tail's estimate, which is `NONE` if the distance is only a bound.
    tail_order: u32,
    arc: Arc,
}

impl ListCandidate {
    /// The earliest arrival comes first. Among equals, the tail that Phase I settled first leads towards the source.
    fn sort_key(&self) -> impl Ord + use<> {
        (FloatKey::new(self.arrival), self.tail_order, self.arc.edge)
    }
}

/// The earliest arrivals at a node.
struct EarliestArrivals {
    over_all_edges: f64,
    /// Over the edges of a hub that were left out because their tails have only a bound. Infinite if there are none.
    over_unsettled_edges: f64,
}

/// What the end of a list says about the edges that were left out.
struct ListEnd {
    /// None of those edges arrives earlier.
    arrival: f64,
    /// The frame in which that arrival is exact, or `NONE`.
    frame: FrameId,
}

/// All lists, one after another. An entry never moves, so a position stays valid for the whole query.
#[derive(Default)]
pub struct EdgeLists {
    entries: Vec<ListEntry>,
    /// Where each list that may be shared starts.
    starts: FxHashMap<ListName, u32>,
    /// A buffer for the list that is being made.
    candidates: Vec<ListCandidate>,
    /// A list is *flat* if even its second edge has no delay and comes from a node no nearer to the source. That
    /// happens among zero weights.
    num_flat_lists: usize,
}

impl EdgeLists {
    pub fn reset(&mut self) {
        self.entries.clear();
        self.num_flat_lists = 0;
        if self.starts.capacity() > MAX_SPARE_ROOM * self.starts.len().max(FEW_LISTS) {
            self.starts = FxHashMap::default();
        }
        self.starts.clear();
    }

    pub fn num_entries(&self) -> usize {
        self.entries.len()
    }

    /// The first entry from `position` on that makes no loop and is not `excluded_edge`. That may be the list's end.
    #[inline]
    pub fn first_usable(&self, mut position: u32, excluded_edge: u32, cursor: &Cursor) -> u32 {
        while cursor.holds(self[position].tail) || self[position].edge == excluded_edge {
            position += 1;
        }
        position
    }

    /// The position where the requested list starts. Its delays are measured from the node's present estimate.
    pub fn find_or_make(&mut self, view: &View, frames: &mut Frames, request: ListRequest) -> u32 {
        let ListRequest { frame, node, .. } = request;
        // In a frame that ignores the limit on spending, one list serves whatever amount is left.
        let left = if frames.respects_limit(frame) { request.left } else { UNLIMITED };
        let name = ListName { frame, node, left, is_longer: request.longer_len.is_some() };
        if request.may_reuse
            && let Some(&start) = self.starts.get(&name)
        {
            return start;
        }

        let distances = frames.distances(frame);
        let estimate = distances.estimate(node, left);
        let is_hub = view.into.at(node).len() > request.first_len;
        let earliest = self.gather_candidates(view, distances, node, left, is_hub);
        let mut end = ListEnd { arrival: earliest.over_unsettled_edges, frame: NONE };
        if is_hub {
            end = self.keep_best_candidates(request, end);
        }
        self.candidates.sort_unstable_by_key(ListCandidate::sort_key);

        // Some frames add floats in another order, so the earliest arrival can miss the node's distance by rounding.
        // The best edge's delay must be exactly zero all the same, or ties would be taken breadth first.
        let noise = NOISE * view.graph.rounding() * distances.scale(node, estimate);
        let is_within_rounding = earliest.over_all_edges <= estimate.distance + noise;
        let distance =
            if is_within_rounding { earliest.over_all_edges.max(estimate.distance) } else { estimate.distance };

        if self.are_candidates_flat(distance) {
            self.num_flat_lists += 1;
        }
        let start = self.entries.len() as u32;
        self.append_candidates(distance, frame);
        self.append_end(view, distance, end);
        // A bound on the node's distance will rise, so delays measured from it are of no use to later branches.
        if estimate.is_exact() {
            self.starts.insert(name, start);
        }
        start
    }

    /// Fills `candidates` with the usable edges into `node`. At a hub, edges whose tails have only a bound are left
    /// out, or each of them would become a bud.
    fn gather_candidates(
        &mut self,
        view: &View,
        distances: &mut dyn Distances,
        node: u32,
        left: u64,
        is_hub: bool,
    ) -> EarliestArrivals {
        let mut earliest = EarliestArrivals { over_all_edges: f64::INFINITY, over_unsettled_edges: f64::INFINITY };
        for &arc in view.into.at(node).iter().filter(|arc| view.can_use(arc)) {
            if !is_hub {
                // The dive is about to list one of these tails.
                view.into.prefetch(arc.node);
            }
            let Some(left_at_tail) = view.left_before(arc.node, arc.edge, left) else { continue };
            let tail = estimate_tail(view, distances, arc.node, left_at_tail);
            let arrival = tail.distance + arc.weight;
            earliest.over_all_edges = least(earliest.over_all_edges, arrival);
            if is_hub && !tail.is_exact() {
                earliest.over_unsettled_edges = least(earliest.over_unsettled_edges, arrival);
            } else if arrival < f64::INFINITY {
                self.candidates.push(ListCandidate { arrival, tail_order: tail.order, arc });
            }
        }
        earliest
    }

    /// Cuts a hub's candidates down to the requested length, by quickselect, and returns the end for that list.
    /// `unsettled` stands for the edges that are already left out.
    fn keep_best_candidates(&mut self, request: ListRequest, unsettled: ListEnd) -> ListEnd {
        // A list must be in order, so it cannot hold an edge that one of those left out might beat.
        self.candidates.retain(|candidate| candidate.arrival <= unsettled.arrival);
        let max_len = request.longer_len.unwrap_or(request.first_len);
        if self.candidates.len() <= max_len {
            return unsettled;
        }
        self.candidates.select_nth_unstable_by_key(max_len, ListCandidate::sort_key);
        let best_left_out = self.candidates[max_len];
        self.candidates.truncate(max_len);
        ListEnd { arrival: best_left_out.arrival, frame: request.frame }
    }

    /// Whether the sorted candidates make a flat list, at a node with this distance.
    fn are_candidates_flat(&self, distance: f64) -> bool {
        let Some(second) = self.candidates.get(1) else { return false };
        let tail_distance = second.arrival - second.arc.weight;
        tail_distance >= distance && second.arrival <= distance
    }

    /// Turns the sorted candidates into entries, for a node with this distance in `frame`.
    fn append_candidates(&mut self, distance: f64, frame: FrameId) {
        let entries = self.candidates.drain(..).map(|ListCandidate { arrival, tail_order, arc }| ListEntry {
            delay: (arrival - distance).max(0.0),
            weight: arc.weight,
            tail: arc.node,
            edge: arc.edge,
            tail_list: NONE,
            frame: if tail_order == NONE { NONE } else { frame },
        });
        self.entries.extend(entries);
    }

    /// Ends the list with a sentinel. Its tail is no real node, so the cursor never holds it.
    fn append_end(&mut self, view: &View, distance: f64, end: ListEnd) {
        let has_left_out_edges = end.arrival < f64::INFINITY;
        let delay = if has_left_out_edges { (end.arrival - distance).max(0.0) } else { f64::INFINITY };
        let tail = view.graph.num_nodes() as u32;
        self.entries.push(ListEntry { delay, weight: 0.0, tail, edge: NONE, tail_list: NONE, frame: end.frame });
    }

    /// The edges of the list that ends at position `end`.
    pub fn edges_before(&self, end: u32) -> impl Iterator<Item = u32> {
        let backwards = self.entries[..end as usize].iter().rev();
        backwards.take_while(|entry| !entry.is_end()).map(|entry| entry.edge)
    }

    /// Whether so many lists are flat that the walk must have come to a wide region of zero weights.
    pub fn has_met_zero_region(&self) -> bool {
        self.num_flat_lists > HARMLESS_FLAT_LISTS + self.starts.len() / LISTS_PER_HARMLESS_FLAT_LIST
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + BYTES_PER_LIST * self.starts.len()
    }
}

impl Index<u32> for EdgeLists {
    type Output = ListEntry;

    #[inline]
    fn index(&self, position: u32) -> &ListEntry {
        &self.entries[position as usize]
    }
}

impl IndexMut<u32> for EdgeLists {
    #[inline]
    fn index_mut(&mut self, position: u32) -> &mut ListEntry {
        &mut self.entries[position as usize]
    }
}
