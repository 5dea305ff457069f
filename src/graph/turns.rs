//! A graph with turns, as an ordinary graph whose nodes are the ways of using an edge.
//!
//! The user's nodes keep their numbers and become *junctions*, which no path passes through. After them comes a
//! *lane* for each arc of the user's graph, in the order of its outgoing adjacency. A path runs from a junction along
//! lanes to a junction. Each of its edges bears the weight of the lane that it enters, plus the cost of the turn.

use std::ops::Range;
use std::sync;

use super::{Arc, Closures, Graph, GraphError, GraphOptions, MAX_SIZE, Topology};
use crate::base::watch::Watch;

/// The memory of one edge of the expanded graph.
const BYTES_PER_TURN: usize = 48;

/// The extra cost of going from one edge to another at a node. Infinity bans it.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub at: u32,
    pub from: u32,
    pub to: u32,
    pub cost: f64,
}

#[derive(Clone, Debug, Default)]
pub struct TurnRules {
    /// At most one for each turn.
    pub rows: Vec<Turn>,
    /// At a node that has a row, allow only the turns that have one.
    pub ban_unlisted: bool,
    /// Allow going straight back to the previous node without a row.
    pub u_turns: bool,
}

/// The way back from the expanded graph to the user's.
#[derive(Debug)]
pub struct Lanes {
    streets: sync::Arc<Graph>,
    /// The edges that turn at each junction have consecutive ids, from this one on.
    first_turn: Vec<u32>,
}

impl Graph {
    /// The graph whose paths are the legal routes of `streets`. It is refused if it would take over `max_bytes`.
    pub fn with_turns(
        streets: sync::Arc<Self>,
        mut rules: TurnRules,
        max_bytes: usize,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, GraphError> {
        let (out, junctions) = (streets.outgoing(), streets.num_nodes() as u32);
        let through = || (0..junctions).filter(|&node| !streets.is_zone(node));
        let turns: u64 = through().map(|node| (streets.incoming().at(node).len() * out.at(node).len()) as u64).sum();
        let (edges, most) = (turns + 2 * out.num_arcs() as u64, (max_bytes / BYTES_PER_TURN).min(MAX_SIZE));
        if edges > most as u64 || streets.num_nodes() + out.num_arcs() > MAX_SIZE {
            return Err(GraphError::TooManyTurns { turns, most: most.saturating_sub(2 * out.num_arcs()) });
        }
        rules.rows.sort_unstable_by_key(|turn| (turn.at, turn.from, turn.to));
        let mut expansion = Expansion::new(&streets, &rules, edges as usize);
        let (mut watch, mut first_turn) = (Watch::new(None, interrupted), Vec::with_capacity(junctions as usize + 1));
        for node in 0..junctions {
            first_turn.push(expansion.tails.len() as u32);
            expansion.add_turns(node, &mut watch)?;
        }
        first_turn.push(expansion.tails.len() as u32);
        for node in 0..junctions {
            for (lane, arc) in lanes_from(&streets, node) {
                expansion.add(node, lane, streets.weights[arc.edge as usize]);
                expansion.add(lane, arc.node, 0.0);
            }
        }
        let Expansion { tails, heads, weights, .. } = expansion;
        let ahead = |node| lanes_from(&streets, node).map(|(_, arc)| arc.node);
        let places = (0..junctions).chain((0..junctions).flat_map(ahead));
        let potential = streets.potential().map(|potential| places.map(|node| potential[node as usize]).collect());
        let topology = Topology::numbered(streets.num_nodes() + out.num_arcs(), tails, heads);
        let options = GraphOptions { no_through: (0..junctions).collect(), potential, ..GraphOptions::default() };
        let graph = Self::new_interruptible(topology.into(), weights, options, interrupted)?;
        Ok(Self { lanes: Some(Lanes { streets, first_turn }), ..graph })
    }
}

/// The lanes that leave a junction, each with its arc in the user's graph.
fn lanes_from(streets: &Graph, node: u32) -> impl Iterator<Item = (u32, &Arc)> {
    (streets.num_nodes() as u32 + streets.outgoing().first(node)..).zip(streets.outgoing().at(node))
}

/// The edges of the expanded graph, while they are made.
struct Expansion<'a> {
    streets: &'a Graph,
    rules: &'a TurnRules,
    /// The rows of the junctions still to come.
    rows: &'a [Turn],
    /// The lane along each edge, and the one against it.
    lanes_of: Vec<[u32; 2]>,
    tails: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<f64>,
}

impl<'a> Expansion<'a> {
    fn new(streets: &'a Graph, rules: &'a TurnRules, edges: usize) -> Self {
        let mut lanes_of = vec![[0; 2]; streets.weights.len()];
        for node in 0..streets.num_nodes() as u32 {
            for (lane, arc) in lanes_from(streets, node) {
                lanes_of[arc.edge as usize][usize::from(streets.topology.tails()[arc.edge as usize] != node)] = lane;
            }
        }
        let (tails, heads, weights) = (Vec::with_capacity(edges), Vec::with_capacity(edges), Vec::with_capacity(edges));
        Self { streets, rules, rows: &rules.rows, lanes_of, tails, heads, weights }
    }

    fn add(&mut self, tail: u32, head: u32, weight: f64) {
        self.tails.push(tail);
        self.heads.push(head);
        self.weights.push(weight);
    }

    /// Must be called for each junction in rising order.
    fn add_turns(&mut self, node: u32, watch: &mut Watch) -> Result<(), GraphError> {
        let (streets, rules) = (self.streets, self.rules);
        let own;
        (own, self.rows) = self.rows.split_at(self.rows.iter().take_while(|turn| turn.at == node).count());
        let allows_unlisted = own.is_empty() || !rules.ban_unlisted;
        for from in streets.incoming().at(node).iter().filter(|_| !streets.is_zone(node)) {
            watch.tick(streets.outgoing().at(node).len())?;
            let is_against = streets.topology.tails()[from.edge as usize] != from.node;
            for (lane, to) in lanes_from(streets, node) {
                let cost = match own.binary_search_by_key(&(from.edge, to.edge), |turn| (turn.from, turn.to)) {
                    Ok(row) => own[row].cost,
                    Err(_) if allows_unlisted && (rules.u_turns || to.node != from.node) => 0.0,
                    Err(_) => f64::INFINITY,
                };
                if cost < f64::INFINITY {
                    let weight = (streets.weights[to.edge as usize] + cost).min(f64::MAX);
                    self.add(self.lanes_of[from.edge as usize][usize::from(is_against)], lane, weight);
                }
            }
        }
        Ok(())
    }
}

impl Lanes {
    pub fn streets(&self) -> &sync::Arc<Graph> {
        &self.streets
    }

    /// The user's edge that a lane runs along, and the junction that it leads to. `None` for a junction.
    #[inline]
    pub fn arc(&self, lane: u32) -> Option<&Arc> {
        (lane as usize).checked_sub(self.streets.num_nodes()).map(|place| self.streets.outgoing().get(place))
    }

    /// The one or two lanes along one of the user's edges, if it is in use.
    pub fn along(&self, edge: u32) -> impl Iterator<Item = u32> {
        let ends = [self.streets.topology.tails(), self.streets.topology.heads()].map(|ends| ends[edge as usize]);
        let lanes = ends.into_iter().flat_map(|node| lanes_from(&self.streets, node));
        lanes.filter(move |(_, arc)| arc.edge == edge).map(|(lane, _)| lane)
    }

    /// The edges that turn at a junction.
    pub(super) fn turns_at(&self, node: u32) -> Range<u32> {
        self.first_turn[node as usize]..self.first_turn[node as usize + 1]
    }

    /// The same closures in the expanded graph.
    pub fn close(&self, closures: &Closures) -> Closures {
        let mut nodes = closures.nodes.clone();
        let leaving = closures.nodes.members().flat_map(|node| lanes_from(&self.streets, node).map(|(lane, _)| lane));
        leaving.chain(closures.edges.members().flat_map(|edge| self.along(edge))).for_each(|lane| nodes.insert(lane));
        Closures { nodes, ..Closures::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.streets.bytes() + size_of_val(&self.first_turn[..])
    }
}
