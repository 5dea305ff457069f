//! The graph that every search runs on. It is checked when it is built, and never changes afterwards.
//!
//! An *edge* is one of the user's, and is known by its position in their arrays. An *arc* is one direction in which
//! an edge can be used, so a two-way edge has two. A *zone* is a node where a path may start or end, but which it may
//! not pass through.
//!
//! A query adds its [`Ends`], [`Closures`] and [`Spending`] to the graph, and searches see them all as one [`View`].

mod adjacency;
mod budget;
mod closures;
mod components;
mod ends;
mod error;
mod potential;
mod topology;
mod turns;
mod view;
mod weights;

use std::sync;

pub use adjacency::{Adjacency, Arc};
pub use budget::{Budget, Spending, UNLIMITED};
pub use closures::Closures;
pub use components::join;
pub use ends::{Endpoint, Ends};
pub use error::GraphError;
pub use topology::Topology;
pub use turns::{LineGraph, Turn, TurnRules};
pub use view::View;

use adjacency::EdgeArrays;
use weights::{MAX_MAGNITUDE, WeightSummary};

use crate::base::bits::Bits;
use crate::base::both::both;
use crate::base::watch::{Stop, Watch};

/// The most nodes, and the most edges, in a graph. It leaves room in `u32` for two arcs per edge.
pub const MAX_SIZE: usize = 1_000_000_000;

#[derive(Clone, Debug, Default)]
pub struct GraphOptions {
    /// Every edge can be used both ways.
    pub undirected: bool,
    /// Edges of a directed graph that can be used both ways.
    pub two_way: Vec<u32>,
    /// Use only the cheapest of parallel edges.
    pub cheapest_only: bool,
    /// The zones: nodes where a path may start or end but not pass.
    pub no_through: Vec<u32>,
    /// The [`Graph::potential`] of an earlier build, to use again. A stored hierarchy is valid only with that one.
    pub potential: Option<Vec<f64>>,
}

#[derive(Debug)]
pub struct Graph {
    /// Graphs that differ only in their weights share this.
    topology: sync::Arc<Topology>,
    /// Each edge's weight as given. The arcs hold reduced weights instead if there is a potential.
    weights: Vec<f64>,
    summary: WeightSummary,
    outgoing: Adjacency,
    /// Absent in an undirected graph, where it would equal `outgoing`.
    incoming: Option<Adjacency>,
    zones: Bits,
    potential: Option<Vec<f64>>,
    /// Present if this graph was made by [`Graph::with_turns`].
    line_graph: Option<LineGraph>,
}

impl Graph {
    pub fn new(topology: sync::Arc<Topology>, weights: Vec<f64>, options: GraphOptions) -> Result<Self, GraphError> {
        Self::new_interruptible(topology, weights, options, &mut || false)
    }

    /// As [`Graph::new`], but it calls `interrupted` now and then, and gives up if that returns true.
    pub fn new_interruptible(
        topology: sync::Arc<Topology>,
        weights: Vec<f64>,
        options: GraphOptions,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, GraphError> {
        if weights.len() != topology.num_edges() {
            return Err(GraphError::Length { what: "weights", found: weights.len(), edges: topology.num_edges() });
        }
        if options.no_through.iter().any(|&node| node as usize >= topology.num_nodes()) {
            return Err(GraphError::Mismatch("list of no-through nodes"));
        }
        let summary = WeightSummary::of(&weights)?;
        let watch = &mut Watch::new(None, interrupted);
        let (outgoing, incoming) = build_adjacencies(&topology, &weights, &options, watch)?;
        let zones = Bits::of(&options.no_through);
        let mut graph =
            Self { topology, weights, summary, outgoing, incoming, zones, potential: None, line_graph: None };
        if summary.least < 0.0 {
            let potential = match options.potential {
                Some(given) => graph.check_potential(given)?,
                None => potential::find(&graph.outgoing, summary.rounding, watch)?,
            };
            graph.reduce_weights(potential, watch)?;
        }
        Ok(graph)
    }

    /// Refuses a potential of the wrong length, or with values that could overflow. It may come from a damaged file.
    fn check_potential(&self, potential: Vec<f64>) -> Result<Vec<f64>, GraphError> {
        let fits = potential.len() == self.num_nodes() && potential.iter().all(|value| value.abs() < MAX_MAGNITUDE);
        if fits { Ok(potential) } else { Err(GraphError::Mismatch("potential")) }
    }

    /// Johnson's reweighting: gives every arc its reduced weight, which is not negative.
    fn reduce_weights(&mut self, potential: Vec<f64>, watch: &mut Watch) -> Result<(), Stop> {
        let reduced = |edge: u32, tail: u32, head: u32| {
            let weight = self.weights[edge as usize] + (potential[tail as usize] - potential[head as usize]);
            // Rounding can leave the sum a little below 0.
            weight.max(0.0)
        };
        self.outgoing.reweigh(watch, |tail, arc| reduced(arc.edge, tail, arc.node))?;
        if let Some(incoming) = &mut self.incoming {
            incoming.reweigh(watch, |head, arc| reduced(arc.edge, arc.node, head))?;
        }
        self.potential = Some(potential);
        Ok(())
    }

    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    pub fn num_nodes(&self) -> usize {
        self.topology.num_nodes()
    }

    /// Each edge's weight as given.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The value at each node by which the weights were reduced. It is present only if some weight is negative.
    pub fn potential(&self) -> Option<&[f64]> {
        self.potential.as_deref()
    }

    /// The memory that the graph takes.
    pub fn bytes(&self) -> usize {
        self.topology.bytes()
            + size_of_val(&self.weights[..])
            + self.outgoing.bytes()
            + self.incoming.as_ref().map_or(0, Adjacency::bytes)
            + self.potential().map_or(0, size_of_val)
            + self.line_graph().map_or(0, LineGraph::bytes)
    }

    /// How this graph's nodes and edges map to the user's, if it was expanded for turns.
    #[inline]
    pub(crate) fn line_graph(&self) -> Option<&LineGraph> {
        self.line_graph.as_ref()
    }

    /// The graph that the user made: this one, unless it was expanded for turns. Queries and results are always in the
    /// nodes and edges of the user's graph.
    pub fn user_graph(&self) -> &Self {
        self.line_graph().map_or(self, |line_graph| line_graph.user_graph())
    }

    /// An edge's weight without the cost of any turn.
    #[inline]
    pub(crate) fn user_weight(&self, edge: u32) -> f64 {
        self.user_value(&self.user_graph().weights, edge)
    }

    /// An edge's value, given one for each of the user's edges. An edge that stands for none of those has 0.
    #[inline]
    pub(crate) fn user_value(&self, values: &[f64], edge: u32) -> f64 {
        self.user_edge(edge).map_or(0.0, |user_edge| values[user_edge as usize])
    }

    /// The user's edge that an edge of this graph stands for. With turns, the last edge of a path stands for none.
    #[inline]
    fn user_edge(&self, edge: u32) -> Option<u32> {
        let Some(line_graph) = self.line_graph() else { return Some(edge) };
        let head = self.topology.heads()[edge as usize];
        line_graph.arc(head).map(|arc| arc.edge)
    }

    pub(crate) fn outgoing(&self) -> &Adjacency {
        &self.outgoing
    }

    pub(crate) fn incoming(&self) -> &Adjacency {
        self.incoming.as_ref().unwrap_or(&self.outgoing)
    }

    #[inline]
    pub(crate) fn is_zone(&self, node: u32) -> bool {
        self.zones.contains(node)
    }

    /// What to add to the reduced cost of a path between these nodes, to get its true cost.
    pub(crate) fn offset(&self, source: u32, target: u32) -> f64 {
        self.potential().map_or(0.0, |potential| potential[target as usize] - potential[source as usize])
    }

    /// The relative error of one addition of weights. It is 0 when they add exactly.
    pub(crate) fn rounding(&self) -> f64 {
        self.summary.rounding
    }

    /// Whether all weights are integers, and small enough for every sum of them to be exact.
    pub(crate) fn has_whole_weights(&self) -> bool {
        self.summary.are_whole
    }

    /// A lower bound on the weight of every arc. It is 0 if the weights were reduced, or if no edge is open.
    pub(crate) fn least_weight(&self) -> f64 {
        self.summary.least.clamp(0.0, self.summary.total)
    }

    /// The sum of the absolute values of all finite weights.
    pub(crate) fn total_weight(&self) -> f64 {
        self.summary.total
    }
}

/// Builds the outgoing arcs, and the incoming arcs unless the graph is undirected.
fn build_adjacencies(
    topology: &Topology,
    weights: &[f64],
    options: &GraphOptions,
    watch: &mut Watch,
) -> Result<(Adjacency, Option<Adjacency>), Stop> {
    let two_way_edges = Bits::of(&options.two_way);
    let is_two_way = |edge| options.undirected || two_way_edges.contains(edge);
    let build = |edges: EdgeArrays, watch: &mut Watch| -> Result<Adjacency, Stop> {
        let mut adjacency = Adjacency::new(topology.num_nodes(), edges, is_two_way, watch)?;
        if options.cheapest_only {
            adjacency.keep_cheapest(watch)?;
        }
        Ok(adjacency)
    };
    let forward = EdgeArrays { from: topology.tails(), to: topology.heads(), weights };
    if options.undirected {
        return Ok((build(forward, watch)?, None));
    }
    let backward = EdgeArrays { from: topology.heads(), to: topology.tails(), weights };
    let directions = [forward, backward];
    let [outgoing, incoming] = both(weights.len(), watch, |half, watch| build(directions[half], watch))?;
    Ok((outgoing, Some(incoming)))
}
