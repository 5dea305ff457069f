//! Successive shortest paths: each round finds the cheapest augmenting path in the residual graph, and sends one more
//! unit of flow along it.
//!
//! The residual graph has the edges that carry no flow, and the reverse of each edge that does, at minus its weight.
//! To take a reversed edge is to take that edge away from an earlier path. Dijkstra's search needs weights that are
//! not negative, so it runs on *reduced* weights: the weight, plus the tail's potential, less the head's. Each round's
//! distances give the next round's potentials.
//!
//! Where paths may not share nodes, a node that carries flow is split into two *vertices*. Unused edges arrive at its
//! *entry*, from which the only way on is back along the flow. Unused edges leave from its *exit*, which has the
//! node's own number. Any other node is a single vertex, which counts as an exit.

use super::Disjoint;
use super::flow::UnitFlow;
use crate::NONE;
use crate::base::stamped::StampedArray;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Buckets, Item, Queue};
use crate::graph::{Arc, View};

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct VertexState {
    /// The reduced distance from the sources in this round.
    distance: f64,
    /// Unlike the other fields, the potential lasts from round to round.
    potential: f64,
    /// The vertex before this one on the cheapest path to it, or `NONE` at a source.
    parent: u32,
    /// The edge from the parent. It is `NONE` at a source, and for the step from a node's exit to its entry.
    edge: u32,
}

/// The vertex that the search is going on from.
#[derive(Clone, Copy)]
struct ScannedVertex {
    vertex: u32,
    distance: f64,
}

pub struct ResidualGraph<'a> {
    view: View<'a>,
    kind: Disjoint,
    /// The exits of all nodes come first, and then their entries if paths may not share nodes.
    vertices: StampedArray<VertexState>,
    /// The potential of an imagined vertex with an edge to every source. The targets keep the potential 0.
    start_potential: f64,
    queue: Buckets,
    /// The vertices that this round has settled before it came to a target.
    settled_in_round: Vec<u32>,
    pub flow: UnitFlow,
    /// How many vertices all rounds together have settled.
    pub num_settled: usize,
}

impl<'a> ResidualGraph<'a> {
    pub fn new(view: View<'a>, kind: Disjoint) -> Self {
        let num_nodes = view.graph.num_nodes();
        let num_vertices = match kind {
            Disjoint::Edges => num_nodes,
            Disjoint::Nodes => 2 * num_nodes,
        };
        // A new array is filled with zeros, so every potential starts at 0.
        let mut vertices = StampedArray::default();
        vertices.reset(num_vertices);
        Self {
            view,
            kind,
            vertices,
            start_potential: 0.0,
            queue: Buckets::default(),
            settled_in_round: Vec::new(),
            flow: UnitFlow::new(num_nodes),
            num_settled: 0,
        }
    }

    /// Sends `count` units of flow, or as many as there is room for, each at the least extra cost.
    pub fn send_units(&mut self, count: usize, watch: &mut Watch) -> Result<(), Stop> {
        for _ in 0..count {
            let Some(target) = self.search(watch)? else { break };
            self.update_potentials(target);
            let path = self.path_back_from(target);
            if self.kind == Disjoint::Nodes {
                self.prepare_entries(&path);
            }
            self.augment(&path);
        }
        Ok(())
    }

    /// Runs Dijkstra's search as far as the nearest target, and returns that target.
    fn search(&mut self, watch: &mut Watch) -> Result<Option<u32>, Stop> {
        let view = self.view;
        self.vertices.clear();
        self.settled_in_round.clear();
        self.queue.drain(|_| {});
        let start = ScannedVertex { vertex: NONE, distance: 0.0 };
        for source in view.sources() {
            self.relax(start, NONE, source.node, source.fee + self.start_potential);
        }
        while let Some(item) = self.queue.pop() {
            let vertex = item.node;
            if self.vertices.is_settled(vertex) {
                continue;
            }
            self.vertices.settle(vertex);
            self.num_settled += 1;
            let node = self.node_of(vertex);
            if view.is_target(node) {
                return Ok(Some(node));
            }
            self.settled_in_round.push(vertex);
            watch.tick(1 + view.out.at(node).len())?;
            self.scan(vertex, node);
        }
        Ok(None)
    }

    /// Relaxes the residual edges that leave `vertex`, which is the entry or the exit of `node`.
    #[inline]
    fn scan(&mut self, vertex: u32, node: u32) {
        let VertexState { distance, potential, .. } = *self.vertices.last_written(vertex);
        let from = ScannedVertex { vertex, distance };
        let is_exit = vertex == node;
        if is_exit && self.is_split(node) {
            // The flow passes from the entry to the exit, so the way back along it leads to the entry first.
            self.relax(from, NONE, self.entry_of(node), potential);
        } else {
            self.relax_reversed_edges(from, node, potential);
        }
        if is_exit {
            self.relax_unused_edges(from, node, potential);
        }
    }

    /// Goes back along each edge on which flow enters `node`.
    #[inline]
    fn relax_reversed_edges(&mut self, from: ScannedVertex, node: u32, potential: f64) {
        for place in 0..self.flow.entering(node).len() {
            let arc = self.flow.entering(node)[place];
            if !self.view.is_source(arc.node) {
                self.relax(from, arc.edge, arc.node, potential - arc.weight);
            }
        }
    }

    /// Goes along each open edge that leaves `node` and carries no flow.
    #[inline]
    fn relax_unused_edges(&mut self, from: ScannedVertex, node: u32, potential: f64) {
        let view = self.view;
        let may_carry_flow = view.is_source(node) || !self.flow.entering(node).is_empty();
        for arc in view.out.at(node) {
            let head = arc.node;
            if !view.is_open(arc.edge) || view.is_source(head) {
                continue;
            }
            if may_carry_flow && self.flow.uses(arc.edge, node, head) {
                continue;
            }
            if view.is_target(head) {
                let fee = view.reversed().fee(head).unwrap_or(0.0);
                self.relax(from, arc.edge, head, potential + arc.weight + fee);
            } else if view.can_leave(head) {
                let vertex = if self.is_split(head) { self.entry_of(head) } else { head };
                view.out.prefetch(head);
                self.relax(from, arc.edge, vertex, potential + arc.weight);
            }
        }
    }

    /// Reaches `vertex` by `edge`, if that is the cheapest way to it so far.
    ///
    /// `weight_and_potential` is the edge's weight plus the potential of `from`. A settled vertex needs no test of its
    /// own, because it is no farther than `from`.
    #[inline]
    fn relax(&mut self, from: ScannedVertex, edge: u32, vertex: u32, weight_and_potential: f64) {
        let potential = self.vertices.last_written(vertex).potential;
        // Only rounding can make a reduced weight negative.
        let reduced_weight = (weight_and_potential - potential).max(0.0);
        let distance = from.distance + reduced_weight;
        let is_nearer = self.vertices.get(vertex).is_none_or(|known| distance < known.distance);
        if is_nearer {
            self.vertices.set(vertex, VertexState { distance, potential, parent: from.vertex, edge });
            self.queue.push(Item::new(distance, vertex, 0));
        }
    }

    /// Adds this round's distances to the potentials, which keeps the next round's reduced weights from being negative.
    ///
    /// A vertex that was not settled counts as being as far as `target`. That distance is taken off all potentials,
    /// which changes no reduced weight, so that only the settled vertices need to be visited.
    fn update_potentials(&mut self, target: u32) {
        let target_distance = self.vertices.last_written(target).distance;
        for &vertex in &self.settled_in_round {
            let state = self.vertices.last_written_mut(vertex);
            state.potential += state.distance - target_distance;
        }
        self.start_potential -= target_distance;
    }

    /// The vertices of the augmenting path, from `target` back to a source.
    fn path_back_from(&self, target: u32) -> Vec<u32> {
        let mut path = Vec::new();
        let mut vertex = target;
        while vertex != NONE {
            path.push(vertex);
            vertex = self.vertices.last_written(vertex).parent;
        }
        path
    }

    /// The path's nodes are about to be split, unless they already are. Each new entry takes its node's potential.
    fn prepare_entries(&mut self, path: &[u32]) {
        for &vertex in path {
            let is_exit = vertex == self.node_of(vertex);
            if is_exit && !self.is_split(vertex) {
                let potential = self.vertices.last_written(vertex).potential;
                let entry = self.entry_of(vertex);
                self.vertices.last_written_mut(entry).potential = potential;
            }
        }
    }

    /// Sends one unit along each edge of the augmenting path.
    fn augment(&mut self, path: &[u32]) {
        for &vertex in path {
            let VertexState { parent, edge, .. } = *self.vertices.last_written(vertex);
            if edge == NONE {
                continue;
            }
            let (tail, head) = (self.node_of(parent), self.node_of(vertex));
            // A step against a one-way edge has no arc. It only cancels flow, so its weight is never read.
            let forward_arc = self.view.into.at(head).iter().find(|arc| arc.edge == edge);
            let weight = forward_arc.map_or(0.0, |arc| arc.weight);
            self.flow.send(Arc { node: tail, edge, weight }, head);
        }
    }

    /// Whether the node has an entry apart from its exit.
    #[inline]
    fn is_split(&self, node: u32) -> bool {
        self.kind == Disjoint::Nodes && !self.flow.entering(node).is_empty()
    }

    fn entry_of(&self, node: u32) -> u32 {
        node + self.view.graph.num_nodes() as u32
    }

    /// The node of which `vertex` is the entry or the exit.
    #[inline]
    fn node_of(&self, vertex: u32) -> u32 {
        let num_nodes = self.view.graph.num_nodes() as u32;
        if vertex < num_nodes { vertex } else { vertex - num_nodes }
    }
}
