//! Each node's incoming edges in order of delay, worked out when the tree first comes to it.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::least;
use crate::NONE;
use crate::distances::{FrameId, Frames};
use crate::graph::View;

/// Two sums of the same weights differ by at most about this many roundings.
const NOISE: f64 = 64.0;

#[derive(Clone, Copy)]
pub struct Link {
    pub delay: f64,
    pub weight: f64,
    pub tail: u32,
    pub edge: u32,
    /// The tail's own list, once it has been looked up.
    pub onward: u32,
    /// The frame whose distances gave the delay, or `NONE` if it is only a lower bound.
    pub frame: FrameId,
}

/// Lists lie one after another. Each ends with a link of infinite delay, and never changes order.
#[derive(Default)]
pub struct Links {
    links: Vec<Link>,
    lists: FxHashMap<(FrameId, u32, u32), u32>,
    unsorted: Vec<(f64, u32, Link)>,
    /// Lists in which two links come from nodes no nearer to the source, at no delay.
    flat: usize,
}

impl Links {
    pub fn reset(&mut self) {
        self.links.clear();
        self.flat = 0;
        // Clearing costs as much as the table is large.
        if self.lists.capacity() > 64 * self.lists.len().max(64) {
            self.lists = FxHashMap::default();
        }
        self.lists.clear();
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// The first link from `link` on that makes no loop and is not `taken`.
    #[inline]
    pub fn next_usable(&self, mut link: u32, taken: u32, cursor: &Cursor) -> u32 {
        while cursor.holds(self[link].tail) || link == taken {
            link += 1;
        }
        link
    }

    /// The start of the list for `node`, with delays measured from its present estimate in `frame`.
    pub fn list(&mut self, view: &View, frames: &mut Frames, frame: FrameId, node: u32, hops_left: u32) -> u32 {
        let name = (frame, node, if frames.knows_hops(frame) { hops_left } else { 0 });
        if let Some(&list) = self.lists.get(&name) {
            return list;
        }
        let distances = frames.distances(frame);
        let own = distances.estimate(node, hops_left);
        let mut earliest = f64::INFINITY;
        for arc in view.into.at(node).iter().filter(|arc| view.can_leave(arc.node) && view.is_open(arc.edge)) {
            view.into.prefetch(arc.node);
            let tail = distances.estimate(arc.node, hops_left.saturating_sub(1));
            let arrival = tail.distance + arc.weight;
            if arrival < f64::INFINITY {
                let frame = if tail.is_exact() { frame } else { NONE };
                let link = Link { delay: 0.0, weight: arc.weight, tail: arc.node, edge: arc.edge, onward: NONE, frame };
                self.unsorted.push((arrival, tail.order, link));
                earliest = least(earliest, arrival);
            }
        }
        // Some frames add floats in another order. The best edge's delay must be exactly zero all the
        // same, or ties would be taken breadth first.
        let noise = NOISE * view.graph.rounding() * distances.scale(node, own);
        let reference = if earliest <= own.distance + noise { earliest.max(own.distance) } else { own.distance };
        self.unsorted.sort_unstable_by_key(|&(arrival, order, link)| (arrival.to_bits(), order, link.edge));
        let second = self.unsorted.get(1);
        self.flat += usize::from(
            second.is_some_and(|&(arrival, _, link)| arrival - link.weight >= reference && arrival <= reference),
        );
        let list = self.links.len() as u32;
        let delayed = |(arrival, _, link): (f64, u32, Link)| Link { delay: (arrival - reference).max(0.0), ..link };
        self.links.extend(self.unsorted.drain(..).map(delayed));
        let tail = view.graph.num_nodes() as u32;
        self.links.push(Link { delay: f64::INFINITY, weight: 0.0, tail, edge: NONE, onward: NONE, frame: NONE });
        if own.is_exact() {
            self.lists.insert(name, list);
        }
        list
    }

    /// Whether the walk has come to a wide region of zero weights.
    pub fn is_on_plateau(&self) -> bool {
        self.flat > 8 + self.lists.len() / 16
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.links[..]) + 32 * self.lists.len()
    }
}

impl Index<u32> for Links {
    type Output = Link;

    #[inline]
    fn index(&self, link: u32) -> &Link {
        &self.links[link as usize]
    }
}

impl IndexMut<u32> for Links {
    #[inline]
    fn index_mut(&mut self, link: u32) -> &mut Link {
        &mut self.links[link as usize]
    }
}
