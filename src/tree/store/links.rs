//! Each node's incoming edges in order of delay, worked out when the tree first comes to it.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::least;
use crate::NONE;
use crate::base::rounding::NOISE;
use crate::distances::{FrameId, Frames, estimate_tail};
use crate::graph::{Arc, UNLIMITED, View};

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

impl Link {
    /// Whether it ends its list. Its delay is then a bound for the edges left out, and infinite if there are none.
    /// Its frame is `NONE` if the best of them waits for Phase I.
    #[inline]
    pub fn is_end(&self) -> bool {
        self.edge == NONE
    }
}

/// Lists lie one after another, and never change order.
#[derive(Default)]
pub struct Links {
    links: Vec<Link>,
    lists: FxHashMap<(FrameId, u32, u64, bool), u32>,
    unsorted: Vec<Arrival>,
    /// Lists in which two links come from nodes no nearer to the source, at no delay.
    flat: usize,
}

/// An edge on its way into a list.
#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    order: u32,
    arc: Arc,
}

impl Arrival {
    fn rank(&self) -> (u64, u32, u32) {
        (self.cost.to_bits(), self.order, self.arc.edge)
    }
}

/// Which list is wanted.
#[derive(Clone, Copy)]
pub struct Request {
    pub frame: FrameId,
    pub node: u32,
    pub left: u64,
    /// The most links in a first list.
    pub short: usize,
    /// How many links a new one may have, for a branch that has used up a list. Such lists are kept apart from
    /// first ones, so that other branches soon come to an end, and can change to a sharper frame there.
    pub longer: Option<usize>,
    /// Do not take one that has been made before.
    pub anew: bool,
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

    /// The first link from `link` on that makes no loop and is not of the edge `taken`.
    #[inline]
    pub fn next_usable(&self, mut link: u32, taken: u32, cursor: &Cursor) -> u32 {
        while cursor.holds(self[link].tail) || self[link].edge == taken {
            link += 1;
        }
        link
    }

    /// The start of a node's list, with delays measured from the node's present estimate.
    pub fn list(&mut self, view: &View, frames: &mut Frames, request: Request) -> u32 {
        let Request { frame, node, left, short, longer, anew } = request;
        let left = if frames.knows_limit(frame) { left } else { UNLIMITED };
        let name = (frame, node, left, longer.is_some());
        if let Some(&list) = self.lists.get(&name).filter(|_| !anew) {
            return list;
        }
        let distances = frames.distances(frame);
        let (own, arcs) = (distances.estimate(node, left), view.into.at(node));
        // In a long list, edges that wait for Phase I are left out, or each would become a bud.
        let (is_long, mut earliest, mut waiting) = (arcs.len() > short, f64::INFINITY, f64::INFINITY);
        for &arc in arcs.iter().filter(|arc| view.can_use(arc)) {
            if !is_long {
                view.into.prefetch(arc.node);
            }
            let Some(left) = view.left_before(arc.node, arc.edge, left) else { continue };
            let tail = estimate_tail(view, distances, arc.node, left);
            let cost = tail.distance + arc.weight;
            earliest = least(earliest, cost);
            if is_long && !tail.is_exact() {
                waiting = least(waiting, cost);
            } else if cost < f64::INFINITY {
                self.unsorted.push(Arrival { cost, order: tail.order, arc });
            }
        }
        // Some frames add floats in another order. The best edge's delay must be exactly zero all the
        // same, or ties would be taken breadth first.
        let noise = NOISE * view.graph.rounding() * distances.scale(node, own);
        let reference = if earliest <= own.distance + noise { earliest.max(own.distance) } else { own.distance };
        let mut end = (waiting, NONE);
        if is_long {
            self.unsorted.retain(|arrival| arrival.cost <= waiting);
            let most = longer.unwrap_or(short);
            if self.unsorted.len() > most {
                end = (self.unsorted.select_nth_unstable_by_key(most, Arrival::rank).1.cost, frame);
                self.unsorted.truncate(most);
            }
        }
        self.unsorted.sort_unstable_by_key(Arrival::rank);
        let is_flat = |second: &Arrival| second.cost - second.arc.weight >= reference && second.cost <= reference;
        self.flat += usize::from(self.unsorted.get(1).is_some_and(is_flat));
        let list = self.links.len() as u32;
        let link = |cost: f64, Arc { weight, node, edge }, frame| Link {
            delay: (cost - reference).max(0.0),
            weight,
            tail: node,
            edge,
            onward: NONE,
            frame,
        };
        let links = self.unsorted.drain(..);
        self.links.extend(
            links.map(|Arrival { cost, order, arc }| link(cost, arc, if order == NONE { NONE } else { frame })),
        );
        let nowhere = Arc { weight: 0.0, node: view.graph.num_nodes() as u32, edge: NONE };
        let delay = if end.0 < f64::INFINITY { (end.0 - reference).max(0.0) } else { end.0 };
        self.links.push(Link { delay, ..link(0.0, nowhere, end.1) });
        if own.is_exact() {
            self.lists.insert(name, list);
        }
        list
    }

    /// The edges of the list that ends at `end`.
    pub fn edges_before(&self, end: u32) -> impl Iterator<Item = u32> {
        self.links[..end as usize].iter().rev().take_while(|link| !link.is_end()).map(|link| link.edge)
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
