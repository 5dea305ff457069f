//! Paths that share no edge, or no inner node, at least total cost: successive shortest paths, after Suurballe.

mod flow;
mod residual;

use std::time::Instant;

use residual::Residual;

use crate::graph::{Ends, Graph, View};
use crate::options::Options;
use crate::paths::{Paths, Stats};
use crate::watch::{Stop, Watch};

/// What paths may not share. Those that share no inner node share no edge either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disjoint {
    Edges,
    Nodes,
}

/// Up to `k` paths, cheapest first, and why it stopped early, if it did. They are the best set of their number even
/// then. Of the options it reads the closures and the timeout. The graph must have no turns, and no node may be both
/// a source and a target unless it is the only one.
pub fn disjoint_paths(
    graph: &Graph,
    nodes: [&[u32]; 2],
    (k, kind): (usize, Disjoint),
    options: &Options,
    interrupted: &mut dyn FnMut() -> bool,
) -> (Paths, Stats, Option<Stop>) {
    let (began, mut paths, mut ends) = (Instant::now(), Paths::default(), Ends::default());
    ends.set(graph, nodes, &options.closures);
    if ends.is_void() || ends.sole_node().is_some() {
        ends.sole_node().into_iter().take(k).for_each(|node| paths.push_node(node));
        return (paths, Stats::default(), None);
    }
    let mut watch = Watch::new(options.timeout.and_then(|limit| began.checked_add(limit)), interrupted);
    let view = View::new(graph, &ends, &options.closures);
    let mut residual = Residual::new(view, kind);
    let stop = (0..k).map(|_| residual.add_path(&mut watch)).find(|added| *added != Ok(true)).and_then(Result::err);
    residual.flow.into_paths(&view, &mut paths);
    let phase1_seconds = began.elapsed().as_secs_f64();
    (paths, Stats { settled_nodes: residual.settled, phase1_seconds, ..Stats::default() }, stop)
}
