//! The immutable, validated graph.

mod adjacency;
mod budget;
mod closures;
mod ends;
mod pieces;
mod potential;
mod topology;
mod turns;
mod view;

use std::sync;

pub use adjacency::{Adjacency, Arc};
pub use budget::{Budget, Spending, UNLIMITED};
pub use closures::Closures;
pub use ends::{Ends, Gate};
pub use pieces::join;
pub use topology::Topology;
pub use turns::{Lanes, Turn, TurnRules};
pub use view::View;

use crate::base::bits::Bits;
use crate::base::both::both;
use crate::base::watch::{Stop, Watch};

/// The most nodes, and the most edges, in a graph. It leaves room in `u32` for two arcs per edge.
pub const MAX_SIZE: usize = 1_000_000_000;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum GraphError {
    #[error("there are {edges} edges but {found} {what}")]
    Length { what: &'static str, found: usize, edges: usize },
    #[error("a graph can have at most {MAX_SIZE} nodes and {MAX_SIZE} edges")]
    TooLarge,
    #[error("the nodes have {turns} turns between their edges, and there is room for {most}")]
    TooManyTurns { turns: u64, most: usize },
    #[error("edge {edge} has weight {weight}")]
    Weight { edge: usize, weight: f64 },
    #[error("the weights are so large that their sum overflows; use inf to close an edge")]
    Overflow,
    #[error("the {0} does not fit the graph")]
    Mismatch(&'static str),
    /// The nodes of the cycle in order, each once.
    #[error("the graph has a negative cycle through nodes {0:?}")]
    NegativeCycle(Vec<u32>),
    #[error("interrupted")]
    Interrupted,
}

/// A build has no limit of time or memory.
impl From<Stop> for GraphError {
    fn from(_: Stop) -> Self {
        Self::Interrupted
    }
}

#[derive(Clone, Debug, Default)]
pub struct GraphOptions {
    pub undirected: bool,
    /// Edges of a directed graph that can be used both ways.
    pub two_way: Vec<u32>,
    /// Use only the cheapest of parallel edges.
    pub cheapest_only: bool,
    /// Nodes where a path may start or end but not pass.
    pub no_through: Vec<u32>,
    /// The [`Graph::potential`] of an earlier build, which a stored hierarchy depends on.
    pub potential: Option<Vec<f64>>,
}

#[derive(Debug)]
pub struct Graph {
    topology: sync::Arc<Topology>,
    weights: Vec<f64>,
    outgoing: Adjacency,
    /// Absent in an undirected graph, where it equals `outgoing`.
    incoming: Option<Adjacency>,
    zones: Bits,
    potential: Option<Vec<f64>>,
    survey: Survey,
    /// Present if it was expanded from a graph with turns.
    lanes: Option<Lanes>,
}

/// What holds for all finite weights.
#[derive(Clone, Copy, Debug)]
struct Survey {
    whole: bool,
    rounding: f64,
    least: f64,
    /// Of their sizes.
    total: f64,
}

impl Graph {
    pub fn new(topology: sync::Arc<Topology>, weights: Vec<f64>, options: GraphOptions) -> Result<Self, GraphError> {
        Self::new_interruptible(topology, weights, options, &mut || false)
    }

    /// As [`Graph::new`], asking `interrupted` now and then.
    pub fn new_interruptible(
        topology: sync::Arc<Topology>,
        weights: Vec<f64>,
        options: GraphOptions,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, GraphError> {
        let num_nodes = topology.num_nodes();
        if weights.len() != topology.num_edges() {
            return Err(GraphError::Length { what: "weights", found: weights.len(), edges: topology.num_edges() });
        }
        if options.no_through.iter().any(|&node| node as usize >= num_nodes) {
            return Err(GraphError::Mismatch("list of no-through nodes"));
        }
        let survey = survey(&weights)?;
        let watch = &mut Watch::new(None, interrupted);
        let (outgoing, incoming) = adjacencies(&topology, &weights, &options, watch)?;
        let zones = Bits::of(&options.no_through);
        let mut graph = Self { topology, weights, outgoing, incoming, zones, potential: None, survey, lanes: None };
        if survey.least < 0.0 {
            let potential = match options.potential {
                Some(given) if given.len() == num_nodes && given.iter().all(|p| p.abs() < f64::MAX / 8.0) => given,
                Some(_) => return Err(GraphError::Mismatch("potential")),
                None => potential::find(&graph.outgoing, 8.0 * survey.rounding, watch)?,
            };
            graph.reduce_weights(potential, watch)?;
        }
        Ok(graph)
    }

    fn reduce_weights(&mut self, potential: Vec<f64>, watch: &mut Watch) -> Result<(), Stop> {
        let reduced = |edge: u32, tail: u32, head: u32| {
            let weight = self.weights[edge as usize] + (potential[tail as usize] - potential[head as usize]);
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

    /// The weights as given.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Present when some weight is negative.
    pub fn potential(&self) -> Option<&[f64]> {
        self.potential.as_deref()
    }

    pub fn bytes(&self) -> usize {
        self.topology.bytes()
            + size_of_val(&self.weights[..])
            + self.outgoing.bytes()
            + self.incoming.as_ref().map_or(0, Adjacency::bytes)
            + self.potential().map_or(0, size_of_val)
            + self.lanes().map_or(0, Lanes::bytes)
    }

    #[inline]
    pub(crate) fn lanes(&self) -> Option<&Lanes> {
        self.lanes.as_ref()
    }

    /// The graph that the user made, in whose nodes and edges queries and results are.
    pub fn streets(&self) -> &Self {
        self.lanes().map_or(self, |lanes| lanes.streets())
    }

    /// An edge's weight without the cost of any turn.
    #[inline]
    pub(crate) fn street_weight(&self, edge: u32) -> f64 {
        self.street_edge(edge).map_or(0.0, |edge| self.streets().weights[edge as usize])
    }

    /// The user's edge that an edge runs along. With turns, the last edge of a path has none.
    #[inline]
    pub(crate) fn street_edge(&self, edge: u32) -> Option<u32> {
        let Some(lanes) = self.lanes() else { return Some(edge) };
        lanes.arc(self.topology.heads()[edge as usize]).map(|arc| arc.edge)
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

    /// What turns the reduced cost of a path between these nodes into its true cost.
    pub(crate) fn offset(&self, source: u32, target: u32) -> f64 {
        self.potential().map_or(0.0, |p| p[target as usize] - p[source as usize])
    }

    /// The relative error of one addition: zero when the weights add exactly.
    pub(crate) fn rounding(&self) -> f64 {
        self.survey.rounding
    }

    /// Whether all weights are integers, and small enough for every sum of them to be exact.
    pub(crate) fn has_whole_weights(&self) -> bool {
        self.survey.whole
    }

    /// No arc is lighter.
    pub(crate) fn least_weight(&self) -> f64 {
        self.survey.least.clamp(0.0, self.survey.total)
    }

    /// The sum of the sizes of all finite weights.
    pub(crate) fn total_weight(&self) -> f64 {
        self.survey.total
    }
}

/// Whether a number that is not negative is a multiple of 1/1024.
#[inline]
fn adds_exactly(size: f64) -> bool {
    // Adding and taking away 2^42 rounds a smaller number to such a multiple.
    const COARSE: f64 = (1u64 << 42) as f64;
    size >= COARSE || (size + COARSE) - COARSE == size
}

/// Validates the weights.
fn survey(weights: &[f64]) -> Result<Survey, GraphError> {
    // Adding and taking away 2^52 rounds a smaller number to an integer.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let (mut exact, mut whole, mut total) = (true, true, 0.0);
    let mut least = f64::MAX;
    for (edge, &weight) in weights.iter().enumerate() {
        if weight.is_finite() {
            let size = weight.abs();
            least = if weight < least { weight } else { least };
            exact &= adds_exactly(size);
            whole &= size >= WHOLE || (size + WHOLE) - WHOLE == size;
            total += size;
        } else if weight != f64::INFINITY {
            return Err(GraphError::Weight { edge, weight });
        }
    }
    if total >= f64::MAX / 8.0 {
        return Err(GraphError::Overflow);
    }
    let whole = whole && total < 2.0 * WHOLE;
    Ok(Survey { least, whole, rounding: if exact { 0.0 } else { f64::EPSILON }, total })
}

fn adjacencies(
    topology: &Topology,
    weights: &[f64],
    options: &GraphOptions,
    watch: &mut Watch,
) -> Result<(Adjacency, Option<Adjacency>), Stop> {
    let listed = Bits::of(&options.two_way);
    let two_way = |edge| options.undirected || listed.contains(edge);
    let ends = [topology.tails(), topology.heads()];
    let build = |side: usize, watch: &mut Watch| {
        let mut adjacency =
            Adjacency::new(topology.num_nodes(), [ends[side], ends[1 - side]], weights, two_way, watch)?;
        if options.cheapest_only {
            adjacency.keep_cheapest(watch)?;
        }
        Ok(adjacency)
    };
    if options.undirected {
        return Ok((build(0, watch)?, None));
    }
    both(weights.len(), watch, build).map(|[outgoing, incoming]| (outgoing, Some(incoming)))
}
