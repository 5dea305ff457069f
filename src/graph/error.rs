//! Why a graph could not be built.

use super::MAX_SIZE;
use crate::base::watch::Stop;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum GraphError {
    /// An array that should have an item for each edge has another length.
    #[error("there are {edges} edges but {found} {what}")]
    Length { what: &'static str, found: usize, edges: usize },
    #[error("a graph can have at most {MAX_SIZE} nodes and {MAX_SIZE} edges")]
    TooLarge,
    #[error("the nodes have {turns} turns between their edges, and there is room for {most}")]
    TooManyTurns { turns: u64, most: usize },
    /// A weight is NaN or minus infinity.
    #[error("edge {edge} has weight {weight}")]
    Weight { edge: usize, weight: f64 },
    #[error("the weights are so large that their sum overflows; use inf to close an edge")]
    Overflow,
    /// The named input, such as a stored hierarchy, is damaged or belongs to another graph.
    #[error("the {0} does not fit the graph")]
    Mismatch(&'static str),
    /// Holds the nodes of the cycle in order, each once.
    #[error("the graph has a negative cycle through nodes {0:?}")]
    NegativeCycle(Vec<u32>),
    #[error("interrupted")]
    Interrupted,
}

/// A build has no limit of time or memory, so only an interrupt can stop it.
impl From<Stop> for GraphError {
    fn from(_: Stop) -> Self {
        Self::Interrupted
    }
}
