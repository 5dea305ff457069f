//! Turn costs and bans, by expanding the user's graph into its directed line graph.
//!
//! The cost of a turn depends on two edges, which an ordinary search cannot express. In the line graph each arc becomes
//! a node, and each allowed turn becomes an edge, so every search runs on it unchanged. The expanded graph has:
//!
//! - The user's nodes, with the same numbers. They are called *junctions*, and paths only start or end at them.
//! - After them, an *arc node* for each arc of the user's graph, in the order of its outgoing adjacency.
//! - An edge for each allowed turn, between two arc nodes. It weighs as much as the arc that it enters, plus the
//!   turn's cost.
//! - An edge from each junction to each arc node that leaves it, which weighs as much as that arc.
//! - An edge of weight 0 from each arc node to the junction where it ends.
//!
//! So the user's path a → b → c becomes: junction a, arc node ab, arc node bc, junction c.

use std::ops::Range;
use std::sync;

use super::{Arc, Closures, Graph, GraphError, GraphOptions, MAX_SIZE, Topology};
use crate::base::watch::{Stop, Watch};

/// The memory of one edge of the expanded graph: its two ends, its weight, and an arc in each adjacency.
const BYTES_PER_EDGE: usize = 2 * size_of::<u32>() + size_of::<f64>() + 2 * size_of::<Arc>();

/// The extra cost of going from edge `from` to edge `to` at node `at`. A cost of infinity bans the turn.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub at: u32,
    pub from: u32,
    pub to: u32,
    pub cost: f64,
}

#[derive(Clone, Debug, Default)]
pub struct TurnRules {
    /// The listed turns, each at most once. An unlisted turn is free, unless one of the two rules below bans it.
    pub rows: Vec<Turn>,
    /// At a node that has a listed turn, ban all unlisted turns.
    pub ban_unlisted: bool,
    /// Allow unlisted turns that go straight back to the previous node.
    pub u_turns: bool,
}

impl TurnRules {
    /// The cost of turning from an incoming arc to an outgoing one, at a junction with these sorted `listed` turns.
    #[inline]
    fn cost(&self, listed: &[Turn], from: &Arc, to: &Arc) -> f64 {
        if let Ok(row) = listed.binary_search_by_key(&(from.edge, to.edge), |turn| (turn.from, turn.to)) {
            return listed[row].cost;
        }
        let is_banned_as_unlisted = self.ban_unlisted && !listed.is_empty();
        let is_banned_as_u_turn = !self.u_turns && to.node == from.node;
        if is_banned_as_unlisted || is_banned_as_u_turn { f64::INFINITY } else { 0.0 }
    }
}

/// Translates between the expanded graph and the user's.
#[derive(Debug)]
pub struct LineGraph {
    user_graph: sync::Arc<Graph>,
    /// The turns at junction `v` are the expanded graph's edges `first_turn[v]..first_turn[v + 1]`.
    first_turn: Vec<u32>,
}

impl Graph {
    /// The expanded graph, whose paths are the routes in `user_graph` that obey the rules. It is refused if its edges
    /// could take more than `max_bytes`.
    pub fn with_turns(
        user_graph: sync::Arc<Self>,
        mut rules: TurnRules,
        max_bytes: usize,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, GraphError> {
        let max_edges = count_edges_if_they_fit(&user_graph, max_bytes)?;
        rules.rows.sort_unstable_by_key(|turn| (turn.at, turn.from, turn.to));
        let mut expansion = Expansion::new(&user_graph, &rules, max_edges);
        let first_turn = expansion.add_turns(&mut Watch::new(None, interrupted))?;
        expansion.add_starts_and_ends();

        let Expansion { tails, heads, weights, .. } = expansion;
        let num_nodes = user_graph.num_nodes() + user_graph.outgoing().num_arcs();
        let topology = Topology::already_numbered(num_nodes, tails, heads);
        let options = GraphOptions {
            no_through: junctions(&user_graph).collect(),
            potential: expanded_potential(&user_graph),
            ..GraphOptions::default()
        };
        let graph = Self::new_interruptible(topology.into(), weights, options, interrupted)?;
        Ok(Self { line_graph: Some(LineGraph { user_graph, first_turn }), ..graph })
    }
}

fn junctions(user_graph: &Graph) -> Range<u32> {
    0..user_graph.num_nodes() as u32
}

/// The arc nodes that leave a junction, each with its arc in the user's graph.
fn arc_nodes_from(user_graph: &Graph, junction: u32) -> impl Iterator<Item = (u32, &Arc)> {
    let first_arc_node = user_graph.num_nodes() as u32 + user_graph.outgoing().first_index(junction);
    (first_arc_node..).zip(user_graph.outgoing().at(junction))
}

/// How many edges the expanded graph has if no turn is banned. It is an error if that graph would be too large.
fn count_edges_if_they_fit(user_graph: &Graph, max_bytes: usize) -> Result<usize, GraphError> {
    let mut turns = 0;
    for junction in junctions(user_graph) {
        if !user_graph.is_zone(junction) {
            turns += (user_graph.incoming().at(junction).len() * user_graph.outgoing().at(junction).len()) as u64;
        }
    }
    let num_arc_nodes = user_graph.outgoing().num_arcs();
    let starts_and_ends = 2 * num_arc_nodes;
    let num_edges = turns + starts_and_ends as u64;
    let room_for_edges = (max_bytes / BYTES_PER_EDGE).min(MAX_SIZE);
    if num_edges > room_for_edges as u64 || user_graph.num_nodes() + num_arc_nodes > MAX_SIZE {
        return Err(GraphError::TooManyTurns { turns, most: room_for_edges.saturating_sub(starts_and_ends) });
    }
    Ok(num_edges as usize)
}

/// A potential for the expanded graph, if the user's graph has one. Each arc node takes that of the junction where it
/// ends.
fn expanded_potential(user_graph: &Graph) -> Option<Vec<f64>> {
    let at_junctions = user_graph.potential()?;
    let mut potential = at_junctions.to_vec();
    for junction in junctions(user_graph) {
        let arcs = user_graph.outgoing().at(junction);
        potential.extend(arcs.iter().map(|arc| at_junctions[arc.node as usize]));
    }
    Some(potential)
}

/// The arc nodes of one of the user's edges. Only a two-way edge has both.
#[derive(Clone, Copy, Default)]
struct ArcNodesOfEdge {
    from_tail: u32,
    from_head: u32,
}

/// Collects the edges of the expanded graph.
struct Expansion<'a> {
    user_graph: &'a Graph,
    /// Its rows are sorted by junction and edges.
    rules: &'a TurnRules,
    arc_nodes: Vec<ArcNodesOfEdge>,
    tails: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<f64>,
}

impl<'a> Expansion<'a> {
    fn new(user_graph: &'a Graph, rules: &'a TurnRules, max_edges: usize) -> Self {
        let mut arc_nodes = vec![ArcNodesOfEdge::default(); user_graph.weights.len()];
        for junction in junctions(user_graph) {
            for (arc_node, arc) in arc_nodes_from(user_graph, junction) {
                let edge = arc.edge as usize;
                if user_graph.topology.tails()[edge] == junction {
                    arc_nodes[edge].from_tail = arc_node;
                } else {
                    arc_nodes[edge].from_head = arc_node;
                }
            }
        }
        Self {
            user_graph,
            rules,
            arc_nodes,
            tails: Vec::with_capacity(max_edges),
            heads: Vec::with_capacity(max_edges),
            weights: Vec::with_capacity(max_edges),
        }
    }

    fn add_edge(&mut self, tail: u32, head: u32, weight: f64) {
        self.tails.push(tail);
        self.heads.push(head);
        self.weights.push(weight);
    }

    /// Adds the allowed turns, one junction after another. Returns [`LineGraph::first_turn`].
    fn add_turns(&mut self, watch: &mut Watch) -> Result<Vec<u32>, Stop> {
        let mut first_turn = Vec::with_capacity(self.user_graph.num_nodes() + 1);
        let mut rows_left = &self.rules.rows[..];
        for junction in junctions(self.user_graph) {
            first_turn.push(self.tails.len() as u32);
            let num_listed = rows_left.iter().take_while(|turn| turn.at == junction).count();
            let (listed, later_rows) = rows_left.split_at(num_listed);
            rows_left = later_rows;
            if !self.user_graph.is_zone(junction) {
                self.add_turns_at(junction, listed, watch)?;
            }
        }
        first_turn.push(self.tails.len() as u32);
        Ok(first_turn)
    }

    fn add_turns_at(&mut self, junction: u32, listed: &[Turn], watch: &mut Watch) -> Result<(), Stop> {
        let user_graph = self.user_graph;
        for from in user_graph.incoming().at(junction) {
            watch.tick(user_graph.outgoing().at(junction).len())?;
            let from_arc_node = self.arc_node_of_incoming(from);
            for (to_arc_node, to) in arc_nodes_from(user_graph, junction) {
                let cost = self.rules.cost(listed, from, to);
                if cost < f64::INFINITY {
                    // A sum that overflows must stay finite, to be refused as too large and not taken for a ban.
                    let weight = (user_graph.weights[to.edge as usize] + cost).min(f64::MAX);
                    self.add_edge(from_arc_node, to_arc_node, weight);
                }
            }
        }
        Ok(())
    }

    /// The arc node of an incoming arc, whose `node` is where it starts.
    fn arc_node_of_incoming(&self, arc: &Arc) -> u32 {
        let of_edge = self.arc_nodes[arc.edge as usize];
        let starts_at_tail = self.user_graph.topology.tails()[arc.edge as usize] == arc.node;
        if starts_at_tail { of_edge.from_tail } else { of_edge.from_head }
    }

    /// Adds the edges by which a path starts on each arc node, and ends after it.
    fn add_starts_and_ends(&mut self) {
        let user_graph = self.user_graph;
        for junction in junctions(user_graph) {
            for (arc_node, arc) in arc_nodes_from(user_graph, junction) {
                self.add_edge(junction, arc_node, user_graph.weights[arc.edge as usize]);
                self.add_edge(arc_node, arc.node, 0.0);
            }
        }
    }
}

impl LineGraph {
    pub fn user_graph(&self) -> &sync::Arc<Graph> {
        &self.user_graph
    }

    /// The arc of the user's graph that an arc node stands for. Returns `None` if the node is a junction.
    #[inline]
    pub fn arc(&self, node: u32) -> Option<&Arc> {
        let index = (node as usize).checked_sub(self.user_graph.num_nodes())?;
        Some(self.user_graph.outgoing().get(index))
    }

    /// The arc nodes of one of the user's edges: one, or two if it is two-way, or none if it has no arc.
    pub fn along(&self, edge: u32) -> impl Iterator<Item = u32> {
        let tail = self.user_graph.topology.tails()[edge as usize];
        let head = self.user_graph.topology.heads()[edge as usize];
        let candidates = [tail, head].into_iter().flat_map(|junction| arc_nodes_from(&self.user_graph, junction));
        candidates.filter(move |(_, arc)| arc.edge == edge).map(|(arc_node, _)| arc_node)
    }

    /// The expanded graph's edges that are turns at a junction.
    pub(super) fn turns_at(&self, junction: u32) -> Range<u32> {
        self.first_turn[junction as usize]..self.first_turn[junction as usize + 1]
    }

    /// Translates closures to the expanded graph. A closed node closes its junction and the arc nodes that leave it,
    /// and a closed edge closes its arc nodes.
    pub fn close(&self, closures: &Closures) -> Closures {
        let mut nodes = closures.nodes.clone();
        for junction in closures.nodes.members() {
            for (arc_node, _) in arc_nodes_from(&self.user_graph, junction) {
                nodes.insert(arc_node);
            }
        }
        for edge in closures.edges.members() {
            for arc_node in self.along(edge) {
                nodes.insert(arc_node);
            }
        }
        Closures { nodes, ..Closures::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.user_graph.bytes() + size_of_val(&self.first_turn[..])
    }
}
