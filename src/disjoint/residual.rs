//! The search for one more path, which may take edges back from those before it.
//!
//! Where paths may not share nodes, a node that one passes is two *vertices*: its *entry*, which leads only back
//! along that path, and the node itself, from which the other edges leave. Any other node is one vertex.

use super::Disjoint;
use super::flow::Flow;
use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};
use crate::graph::{Arc, View};

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Label {
    distance: f64,
    /// Keeps the weights of the next round from being negative.
    potential: f64,
    /// That of the round that last reached it, plus 1 once it is settled.
    stamp: u32,
    parent: u32,
    /// The edge from the parent, or `NONE` within a node.
    edge: u32,
}

pub struct Residual<'a> {
    view: View<'a>,
    kind: Disjoint,
    /// Those of the nodes, and then of their entries.
    labels: Vec<Label>,
    /// That of a node before all sources. One after all targets keeps the potential 0.
    start_potential: f64,
    queue: Buckets,
    /// The vertices settled in this round.
    order: Vec<u32>,
    stamp: u32,
    pub flow: Flow,
    pub settled: usize,
}

impl<'a> Residual<'a> {
    pub fn new(view: View<'a>, kind: Disjoint) -> Self {
        let num_nodes = view.graph.num_nodes();
        let labels = bytemuck::zeroed_vec(if kind == Disjoint::Nodes { 2 * num_nodes } else { num_nodes });
        let (queue, order, flow) = (Buckets::default(), Vec::new(), Flow::new(num_nodes));
        Self { view, kind, labels, start_potential: 0.0, queue, order, stamp: 0, flow, settled: 0 }
    }

    /// Adds a path at the least extra cost. False if there is no room for one.
    pub fn add_path(&mut self, watch: &mut Watch) -> Result<bool, Stop> {
        let Some(target) = self.search(watch)? else { return Ok(false) };
        let farthest = self.labels[target as usize].distance;
        for &vertex in &self.order {
            let label = &mut self.labels[vertex as usize];
            label.potential += label.distance - farthest;
        }
        self.start_potential -= farthest;
        let parent = |&vertex: &u32| Some(self.labels[vertex as usize].parent).filter(|&parent| parent != NONE);
        let way: Vec<u32> = std::iter::successors(Some(target), parent).collect();
        for &vertex in &way {
            if self.kind == Disjoint::Nodes && vertex == self.node(vertex) && !self.is_split(vertex) {
                let entry = self.entry(vertex);
                self.labels[entry as usize].potential = self.labels[vertex as usize].potential;
            }
        }
        for step in way.windows(2) {
            let (head, tail, edge) = (self.node(step[0]), self.node(step[1]), self.labels[step[0] as usize].edge);
            if edge != NONE {
                let forward = self.view.into.at(head).iter().find(|arc| arc.edge == edge);
                self.flow.send(Arc { node: tail, edge, weight: forward.map_or(0.0, |arc| arc.weight) }, head);
            }
        }
        Ok(true)
    }

    /// Dijkstra's search as far as the first target, which it returns.
    fn search(&mut self, watch: &mut Watch) -> Result<Option<u32>, Stop> {
        let view = self.view;
        self.stamp += 2;
        self.order.clear();
        self.queue.drain(|_| {});
        for source in view.sources() {
            self.offer(source.node, 0.0, source.fee + self.start_potential, (NONE, NONE));
        }
        while let Some(item) = self.queue.pop() {
            let (vertex, node) = (item.node, self.node(item.node));
            if std::mem::replace(&mut self.labels[vertex as usize].stamp, self.stamp + 1) != self.stamp {
                continue;
            }
            self.settled += 1;
            if view.is_target(node) {
                return Ok(Some(node));
            }
            self.order.push(vertex);
            watch.tick(1 + view.out.at(node).len())?;
            self.scan(vertex, node);
        }
        Ok(None)
    }

    #[inline]
    fn scan(&mut self, vertex: u32, node: u32) {
        let (view, Label { distance, potential, .. }) = (self.view, self.labels[vertex as usize]);
        if vertex == node && self.is_split(node) {
            self.offer(self.entry(node), distance, potential, (vertex, NONE));
        } else {
            for place in 0..self.flow.entering(node).len() {
                let arc = self.flow.entering(node)[place];
                if !view.is_source(arc.node) {
                    self.offer(arc.node, distance, potential - arc.weight, (vertex, arc.edge));
                }
            }
        }
        let is_on_a_path = view.is_source(node) || !self.flow.entering(node).is_empty();
        for arc in view.out.at(node).iter().filter(|arc| vertex == node && view.is_open(arc.edge)) {
            if view.is_source(arc.node) || is_on_a_path && self.flow.uses([node, arc.node], arc.edge) {
                continue;
            }
            if view.is_target(arc.node) {
                let fee = view.reversed().fee(arc.node).unwrap_or(0.0);
                self.offer(arc.node, distance, potential + arc.weight + fee, (vertex, arc.edge));
            } else if view.can_leave(arc.node) {
                let head = if self.is_split(arc.node) { self.entry(arc.node) } else { arc.node };
                view.out.prefetch(arc.node);
                self.offer(head, distance, potential + arc.weight, (vertex, arc.edge));
            }
        }
    }

    /// `weight` includes the parent's potential.
    #[inline]
    fn offer(&mut self, vertex: u32, from: f64, weight: f64, (parent, edge): (u32, u32)) {
        let label = &mut self.labels[vertex as usize];
        // Only rounding makes it negative.
        let distance = from + (weight - label.potential).max(0.0);
        if label.stamp < self.stamp || label.stamp == self.stamp && distance < label.distance {
            *label = Label { distance, stamp: self.stamp, parent, edge, ..*label };
            self.queue.push(Item::new(distance, vertex, 0));
        }
    }

    #[inline]
    fn is_split(&self, node: u32) -> bool {
        self.kind == Disjoint::Nodes && !self.flow.entering(node).is_empty()
    }

    fn entry(&self, node: u32) -> u32 {
        node + self.view.graph.num_nodes() as u32
    }

    #[inline]
    fn node(&self, vertex: u32) -> u32 {
        vertex.checked_sub(self.view.graph.num_nodes() as u32).unwrap_or(vertex)
    }
}
