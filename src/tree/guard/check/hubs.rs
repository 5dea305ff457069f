//! The best incoming edges of each hub, kept from check to check so that not every check has to scan them all.
//!
//! An edge's *arrival* is its weight plus Phase I's estimate for its tail (the paper's τ), and the best edges are those
//! that arrive earliest. Estimates only rise, so a lower bound on arrivals stays true.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashMap;

use super::CheckTask;
use crate::base::float_key::FloatKey;
use crate::distances::{Distances, FrameId};
use crate::graph::{Arc, UNLIMITED};

/// A hub's first shortlist has just over this fraction of the edges that make a node a hub.
const SHORTLIST_DIVISOR: usize = 4;
/// A longer shortlist has room for this many times the edges that are needed now, so that a hub needs few in all.
const SHORTLIST_GROWTH: usize = 2;
/// An estimate of the memory that one shortlist takes in the hash table.
const BYTES_PER_SHORTLIST: usize = 64;

/// The best edges into a hub, in no order.
#[derive(Default)]
pub struct Shortlist {
    pub arcs: Vec<Arc>,
    /// No other edge arrives earlier. It is infinite if there is no other.
    pub rest_arrival: f64,
}

#[derive(Clone, Copy)]
struct HubArc {
    arrival: f64,
    arc: Arc,
}

#[derive(Default)]
pub struct HubShortlists {
    /// A hub has a shortlist for each frame, since their distances differ.
    by_frame_and_hub: FxHashMap<(FrameId, u32), Shortlist>,
    /// The total length of the shortlists.
    num_arcs: usize,
    /// A buffer for the shortlist that is being made.
    candidates: Vec<HubArc>,
}

impl HubShortlists {
    pub fn reset(&mut self) {
        self.by_frame_and_hub = FxHashMap::default();
        self.num_arcs = 0;
    }

    /// The hub's shortlist, which is made by quickselect if there is none yet or if `must_lengthen`. The arcs scanned
    /// for that are added to `work`.
    pub fn shortlist(
        &mut self,
        task: &CheckTask,
        distances: &mut dyn Distances,
        hub: u32,
        must_lengthen: bool,
        work: &mut usize,
    ) -> &Shortlist {
        let list = self.by_frame_and_hub.entry((task.frame, hub)).or_default();
        let is_made = list.rest_arrival > 0.0 || !list.arcs.is_empty();
        if is_made && !must_lengthen {
            return list;
        }

        let arcs = task.view.into.at(hub);
        *work += arcs.len();
        for &arc in arcs.iter().filter(|arc| task.view.can_use(arc)) {
            let arrival = distances.estimate(arc.node, UNLIMITED).distance + arc.weight;
            self.candidates.push(HubArc { arrival, arc });
        }

        // The search has come as far as the old list's bound, so it needs every edge that arrives by then.
        let num_needed = self.candidates.iter().filter(|candidate| candidate.arrival <= list.rest_arrival).count();
        let first_len = task.hub_degree / SHORTLIST_DIVISOR + 1;
        let max_len = first_len + SHORTLIST_GROWTH * num_needed;
        list.rest_arrival = f64::INFINITY;
        if self.candidates.len() > max_len {
            let sort_key = |candidate: &HubArc| (FloatKey::new(candidate.arrival), candidate.arc.edge);
            self.candidates.select_nth_unstable_by_key(max_len, sort_key);
            list.rest_arrival = self.candidates[max_len].arrival;
            self.candidates.truncate(max_len);
        }

        self.num_arcs -= list.arcs.len();
        list.arcs = self.candidates.drain(..).map(|candidate| candidate.arc).collect();
        self.num_arcs += list.arcs.len();
        list
    }

    pub fn bytes(&self) -> usize {
        self.num_arcs * size_of::<Arc>() + BYTES_PER_SHORTLIST * self.by_frame_and_hub.len()
    }
}
