//! Paths that share no edge, or no inner node, at the least total cost.
//!
//! Such paths are a minimum-cost flow in which each edge carries at most one unit. The flow is built a unit at a time
//! by successive shortest paths, as in Suurballe's algorithm. `residual` finds each augmenting path, and `flow` holds
//! the edges in use and decomposes them into paths at the end.

mod flow;
mod residual;

use residual::ResidualGraph;

use crate::base::watch::{Stop, Watch};
use crate::graph::View;
use crate::paths::Paths;

/// What paths may not share. Paths that share no inner node share no edge either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disjoint {
    Edges,
    Nodes,
}

/// Appends up to `k` disjoint paths to `out`, cheapest first, and writes to `settled` how many nodes were settled.
///
/// After a stop, the paths found so far are still appended. No other set of that many paths costs less in total.
pub fn disjoint_paths(
    view: View,
    k: usize,
    kind: Disjoint,
    out: &mut Paths,
    settled: &mut usize,
    watch: &mut Watch,
) -> Result<(), Stop> {
    if view.targets().iter().any(|target| view.is_source(target.node)) {
        return Err(Stop::SharedEnd);
    }
    let mut residual = ResidualGraph::new(view, kind);
    let result = residual.send_units(k, watch);
    *settled = residual.num_settled;
    residual.flow.decompose(&view, out);
    result
}
