//! The cost from each of many sources to each of many targets, without the paths.

use super::BatchError;
use super::crew::Crew;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Dijkstra, Lookup, Sweep};
use crate::graph::{Closures, Ends, Graph, View};
use crate::options::Options;
use crate::router::Router;

/// The nodes that a search settles before it looks again whether it has come to a target.
const STRIDE: usize = 64;

#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    /// Each is one node or several.
    pub sources: &'a [&'a [u32]],
    pub targets: &'a [&'a [u32]],
    /// A value for each edge, to add up along a cheapest path in place of its cost.
    pub along: Option<&'a [f64]>,
    pub closures: &'a Closures,
    pub threads: usize,
}

impl Matrix<'_> {
    /// Reduced weights would lose the small ones among large potentials, so there the true ones are added up.
    fn needs_sums(&self, graph: &Graph) -> bool {
        self.along.is_some() || graph.potential().is_some()
    }

    fn without_path(&self) -> f64 {
        if self.along.is_some() { f64::NAN } else { f64::INFINITY }
    }
}

/// One thread's searches.
struct Filler<'a> {
    router: &'a Router,
    matrix: Matrix<'a>,
    /// Whether each search starts at a target, and the ends that it looks for.
    reversed: bool,
    columns: &'a [&'a [u32]],
    sweep: Option<&'a Sweep<'a>>,
    /// In the graph that is searched.
    closures: &'a Closures,
    ends: Ends,
    search: Dijkstra,
    lookup: Lookup,
    /// In the order of settling, or of the sweep.
    sums: Vec<f64>,
}

impl Router {
    /// Fills `cells` with a row per source, or else per target if that takes fewer searches. Returns whether it did
    /// that. `progress` is called on the calling thread with the number of cells done, and returns false to stop.
    pub fn cost_matrix(
        &self,
        matrix: Matrix,
        cells: &mut [f64],
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<bool, BatchError> {
        let Matrix { sources, targets, .. } = matrix;
        let closures = &Options { closures: matrix.closures.clone(), ..Options::default() }.on(self.graph()).closures;
        // The index serves only searches from sources, and only plain ones.
        let hierarchy = self.hierarchy().filter(|_| !matrix.needs_sums(self.graph()) && closures.is_empty());
        let reversed = targets.len() * hierarchy.map_or(1, |_| self.peers_worth_sharing()) < sources.len();
        let (rows, columns) = if reversed { (targets, sources) } else { (sources, targets) };
        let sweep = hierarchy.filter(|_| !reversed).map(|index| Sweep::new(index, columns.concat().into_iter()));
        let rows = rows.iter().zip(cells.chunks_mut(columns.len().max(1)));
        let work = |crew: &Crew<_>| {
            let ((ends, search, lookup, sums), sweep) = (Default::default(), sweep.as_ref());
            let mut filler =
                Filler { router: self, matrix, reversed, columns, sweep, closures, ends, search, lookup, sums };
            while let Some((end, cells)) = crew.next_task() {
                let (end, cells): (&&[u32], &mut [f64]) = (end, cells);
                filler.fill(end, cells, &mut || crew.must_stop()).map_err(|stop| match stop {
                    Stop::Memory => BatchError::TooLarge,
                    _ => BatchError::Interrupted,
                })?;
                crew.count_done(cells.len());
            }
            Ok(())
        };
        Crew::run(rows, matrix.threads, work, progress).map(|_| reversed)
    }
}

impl Filler<'_> {
    fn fill(&mut self, end: &[u32], cells: &mut [f64], interrupted: &mut dyn FnMut() -> bool) -> Result<(), Stop> {
        let (graph, matrix) = (self.router.graph(), self.matrix);
        cells.fill(matrix.without_path());
        self.ends.set(graph, [end; 2], self.closures);
        if self.ends.is_void() {
            return Ok(());
        }
        let watch = &mut Watch::new(None, interrupted);
        let view = View::new(graph, &self.ends, self.closures).for_any_target();
        if let Some((hierarchy, sweep)) = self.router.hierarchy().zip(self.sweep) {
            self.lookup.start(hierarchy, &view, watch)?;
            sweep.run(&self.lookup, &mut self.sums, watch)?;
            for (cell, nodes) in cells.iter_mut().zip(self.columns) {
                *cell = nodes.iter().map(|&node| self.sums[sweep.step(node)]).fold(*cell, f64::min);
            }
            return Ok(());
        }

        let view = if self.reversed { view.reversed() } else { view };
        self.search.start(&view, &[]);
        self.sums.clear();
        for (cell, nodes) in cells.iter_mut().zip(self.columns) {
            if graph.potential().is_some() && end.len().max(nodes.len()) > 1 {
                let ends = if self.reversed { [nodes, end] } else { [end, nodes] };
                *cell = by_query(self.router, &matrix, ends, &mut || watch.look().is_err())?;
            } else if let Some(node) = nearest(&mut self.search, &view, nodes, self.closures, watch)? {
                *cell = if matrix.needs_sums(graph) {
                    extend_sums(&mut self.sums, &self.search, &view, matrix.along, node, watch)?
                } else {
                    self.search.tentative(node)
                };
            }
        }
        Ok(())
    }
}

/// Goes on with the search until it has settled one of these nodes that is open, and returns the first that it did.
fn nearest(
    search: &mut Dijkstra,
    view: &View,
    nodes: &[u32],
    closures: &Closures,
    watch: &mut Watch,
) -> Result<Option<u32>, Stop> {
    let open = || nodes.iter().copied().filter(|&node| !closures.has_node(node));
    loop {
        let first = open().min_by_key(|&node| search.settled_estimate(node).order);
        if first.is_none_or(|node| search.is_settled(node)) {
            return Ok(first);
        }
        if search.radius() == f64::INFINITY {
            return Ok(None);
        }
        search.settle_ahead(view, STRIDE + nodes.len(), watch)?;
    }
}

/// Adds up the values, or else the weights, on the way to each node settled up to `node`. Returns that one's sum.
fn extend_sums(
    sums: &mut Vec<f64>,
    search: &Dijkstra,
    view: &View,
    along: Option<&[f64]>,
    node: u32,
    watch: &mut Watch,
) -> Result<f64, Stop> {
    let rank = |node: u32| search.settled_estimate(node).order as usize;
    while sums.len() <= rank(node) {
        let next = search.settled_nodes()[sums.len()];
        let sum = search.last_arc(view, next).map(|arc| sums[rank(arc.node)] + value(view.graph, along, arc.edge));
        sums.push(sum.unwrap_or(0.0));
        watch.tick(view.into.at(next).len())?;
    }
    Ok(sums[rank(node)])
}

fn value(graph: &Graph, along: Option<&[f64]>, edge: u32) -> f64 {
    match along {
        Some(values) => graph.street_edge(edge).map_or(0.0, |edge| values[edge as usize]),
        None => graph.weights()[edge as usize],
    }
}

/// No path may have another node of either set in between. With negative weights that can change the least cost,
/// so such a cell takes a query of its own.
fn by_query(
    router: &Router,
    matrix: &Matrix,
    [sources, targets]: [&[u32]; 2],
    interrupted: &mut dyn FnMut() -> bool,
) -> Result<f64, Stop> {
    let mut search =
        router.search(sources, targets, Options { closures: matrix.closures.clone(), ..Options::default() });
    search.take(1, interrupted)?;
    let paths = search.paths();
    Ok(match (paths.costs().first(), matrix.along) {
        (None, _) => matrix.without_path(),
        (Some(&cost), None) => cost,
        (Some(_), Some(values)) => paths.edges(0).iter().fold(0.0, |sum, &edge| sum + values[edge as usize]),
    })
}
