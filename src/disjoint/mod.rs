//! Paths that share no edge, or no inner node, at least total cost: successive shortest paths, after Suurballe.

mod flow;
mod residual;

use residual::Residual;

use crate::base::watch::{Stop, Watch};
use crate::graph::View;
use crate::paths::Paths;

/// What paths may not share. Those that share no inner node share no edge either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disjoint {
    Edges,
    Nodes,
}

/// Appends up to `k` paths, cheapest first. They are the best set of their number even after a stop.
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
    let mut residual = Residual::new(view, kind);
    let last = (0..k).map(|_| residual.add_path(watch)).find(|added| *added != Ok(true));
    residual.flow.into_paths(&view, out);
    *settled = residual.settled;
    last.transpose().map(drop)
}
