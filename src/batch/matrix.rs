//! The cost from each of many sources to each of many targets, without the paths.
//!
//! The matrix is filled a *line* at a time: one search from a source gives its row, or one search backwards from a
//! target gives its column. That search is Dijkstra's, or a sweep down the hierarchy if the graph has one.

use std::sync::Arc;

use super::BatchError;
use super::crew::Crew;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Dijkstra, Hierarchy, Lookup, Sweep};
use crate::graph::{Closures, Ends, Graph, View};
use crate::options::Options;
use crate::router::Router;

/// A search settles this many nodes before it looks again whether it has reached the end that it seeks. A smaller
/// number would look too often, and a larger one would go further than needed.
const SETTLED_BETWEEN_LOOKS: usize = 64;

#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    /// Each source is one node or several, and so is each target.
    pub sources: &'a [&'a [u32]],
    pub targets: &'a [&'a [u32]],
    /// A value for each edge. If given, a cell is the sum of these along a cheapest path, and not the path's cost.
    pub along: Option<&'a [f64]>,
    pub closures: &'a Closures,
    pub threads: usize,
}

/// Which cells of a matrix lie side by side in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellOrder {
    BySource,
    ByTarget,
}

impl Matrix<'_> {
    /// Whether a cell must be added up along its path, because it is not the distance that the search finds.
    ///
    /// With negative weights the search uses reduced ones. Taking large potentials off its distance again would lose
    /// the small weights to rounding.
    fn needs_sums(&self, graph: &Graph) -> bool {
        self.along.is_some() || graph.potential().is_some()
    }

    /// What an edge of the searched graph adds to a cell.
    fn value_of(&self, graph: &Graph, edge: u32) -> f64 {
        match self.along {
            Some(values) => graph.user_value(values, edge),
            None => graph.weights()[edge as usize],
        }
    }

    fn cell_without_path(&self) -> f64 {
        if self.along.is_some() { f64::NAN } else { f64::INFINITY }
    }

    fn options(&self) -> Options {
        Options { closures: self.closures.clone(), ..Options::default() }
    }
}

/// One thread's workspace, which fills one line after another.
struct LineFiller<'a> {
    router: &'a Router,
    matrix: Matrix<'a>,
    order: CellOrder,
    /// The ends that each search looks for, one for each cell of a line.
    far_ends: &'a [&'a [u32]],
    /// Present if the lines come from the hierarchy.
    sweep: Option<&'a Sweep<'a>>,
    /// The matrix's closures, in the nodes and edges that are searched.
    closures: &'a Closures,
    ends: Ends,
    search: Dijkstra,
    lookup: Lookup,
    /// A sum for each node, in the order in which Dijkstra's search settles them or the sweep visits them.
    sums: Vec<f64>,
}

impl Router {
    /// Fills `cells`, in whichever order takes less searching, and returns that order.
    ///
    /// `progress` is called on the calling thread with the number of cells done, and returns false to stop.
    pub fn cost_matrix(
        &self,
        matrix: Matrix,
        cells: &mut [f64],
        progress: &mut dyn FnMut(usize) -> bool,
    ) -> Result<CellOrder, BatchError> {
        let closures = &matrix.options().on(self.graph()).closures;
        // The hierarchy gives only distances, only in the whole graph, and only from sources.
        let is_plain = !matrix.needs_sums(self.graph()) && closures.is_empty();
        let hierarchy = self.hierarchy().filter(|_| is_plain);
        let rows_per_column = if hierarchy.is_some() { self.peers_worth_sharing() } else { 1 };
        let columns_are_cheaper = matrix.targets.len() * rows_per_column < matrix.sources.len();
        let order = if columns_are_cheaper { CellOrder::ByTarget } else { CellOrder::BySource };
        let (roots, far_ends) = match order {
            CellOrder::BySource => (matrix.sources, matrix.targets),
            CellOrder::ByTarget => (matrix.targets, matrix.sources),
        };
        let sweep = match (hierarchy, order) {
            (Some(hierarchy), CellOrder::BySource) => Some(Sweep::new(hierarchy, far_ends.concat().into_iter())),
            _ => None,
        };

        let lines = roots.iter().copied().zip(cells.chunks_mut(far_ends.len().max(1)));
        let work = |crew: &Crew<_>| {
            let mut filler = LineFiller {
                router: self,
                matrix,
                order,
                far_ends,
                sweep: sweep.as_ref(),
                closures,
                ends: Ends::default(),
                search: Dijkstra::default(),
                lookup: Lookup::default(),
                sums: Vec::new(),
            };
            while let Some((root, line)) = crew.next_task() {
                filler.fill(root, line, &mut || crew.must_stop()).map_err(|stop| match stop {
                    Stop::Memory => BatchError::TooLarge,
                    _ => BatchError::Interrupted,
                })?;
                crew.count_done(far_ends.len());
            }
            Ok(())
        };
        Crew::run(lines, matrix.threads, work, progress)?;
        Ok(order)
    }
}

impl LineFiller<'_> {
    /// Fills the line of one source, or of one target.
    fn fill(&mut self, root: &[u32], line: &mut [f64], interrupted: &mut dyn FnMut() -> bool) -> Result<(), Stop> {
        line.fill(self.matrix.cell_without_path());
        self.ends.set(self.router.graph(), [root; 2], self.closures);
        if self.ends.lacks_source_or_target() {
            return Ok(());
        }
        let watch = &mut Watch::new(None, interrupted);
        match self.router.hierarchy().zip(self.sweep) {
            Some((hierarchy, sweep)) => self.fill_by_sweep(hierarchy, sweep, line, watch),
            None => self.fill_by_dijkstra(root, line, watch),
        }
    }

    fn fill_by_sweep(
        &mut self,
        hierarchy: &Arc<Hierarchy>,
        sweep: &Sweep,
        line: &mut [f64],
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let view = View::new(self.router.graph(), &self.ends, self.closures).for_any_target();
        self.lookup.start(hierarchy, &view, watch)?;
        sweep.run(&self.lookup, &mut self.sums, watch)?;
        for (cell, far_end) in line.iter_mut().zip(self.far_ends) {
            for &node in *far_end {
                *cell = cell.min(self.sums[sweep.step(node)]);
            }
        }
        Ok(())
    }

    /// The search goes only as far as the farthest of the ends that it looks for.
    fn fill_by_dijkstra(&mut self, root: &[u32], line: &mut [f64], watch: &mut Watch) -> Result<(), Stop> {
        let graph = self.router.graph();
        let mut view = View::new(graph, &self.ends, self.closures).for_any_target();
        if self.order == CellOrder::ByTarget {
            view = view.reversed();
        }
        self.search.start(&view, &[]);
        self.sums.clear();
        for (cell, &far_end) in line.iter_mut().zip(self.far_ends) {
            // A path may not pass through another node of either set. With negative weights, that rule can change the
            // least cost, and this search does not know it.
            let has_set = root.len() > 1 || far_end.len() > 1;
            if has_set && graph.potential().is_some() {
                *cell = self.cell_by_query(root, far_end, watch)?;
                continue;
            }
            let Some(node) = settle_nearest(&mut self.search, &view, far_end, self.closures, watch)? else { continue };
            *cell = if self.matrix.needs_sums(graph) {
                sum_on_way_to(node, &mut self.sums, &self.search, &view, &self.matrix, watch)?
            } else {
                self.search.tentative(node)
            };
        }
        Ok(())
    }

    /// One cell from a query of its own.
    fn cell_by_query(&self, root: &[u32], far_end: &[u32], watch: &mut Watch) -> Result<f64, Stop> {
        let mut search = match self.order {
            CellOrder::BySource => self.router.search(root, far_end, self.matrix.options()),
            CellOrder::ByTarget => self.router.search(far_end, root, self.matrix.options()),
        };
        search.take(1, &mut || watch.look().is_err())?;
        let paths = search.paths();
        if paths.is_empty() {
            return Ok(self.matrix.cell_without_path());
        }
        Ok(match self.matrix.along {
            Some(values) => paths.edges(0).iter().fold(0.0, |sum, &edge| sum + values[edge as usize]),
            None => paths.costs()[0],
        })
    }
}

/// Goes on with the search until it has settled one of these nodes that is not closed, and returns the nearest such.
fn settle_nearest(
    search: &mut Dijkstra,
    view: &View,
    nodes: &[u32],
    closures: &Closures,
    watch: &mut Watch,
) -> Result<Option<u32>, Stop> {
    loop {
        let open_nodes = nodes.iter().copied().filter(|&node| !closures.has_node(node));
        // A node that is not settled yet comes last in this order.
        let Some(nearest) = open_nodes.min_by_key(|&node| search.settled_estimate(node).order) else {
            return Ok(None);
        };
        if search.is_settled(nearest) {
            return Ok(Some(nearest));
        }
        let is_exhausted = search.radius() == f64::INFINITY;
        if is_exhausted {
            return Ok(None);
        }
        // Each look goes through all of `nodes`, so settling as many more pays for it.
        search.settle_ahead(view, SETTLED_BETWEEN_LOOKS + nodes.len(), watch)?;
    }
}

/// The sum of the matrix's values along the search's path to `node`, which must be settled.
///
/// `sums` has the same for the nodes that were settled first, and is extended as far as `node`. A node is settled after
/// its parent, so each sum is the parent's plus one edge.
fn sum_on_way_to(
    node: u32,
    sums: &mut Vec<f64>,
    search: &Dijkstra,
    view: &View,
    matrix: &Matrix,
    watch: &mut Watch,
) -> Result<f64, Stop> {
    let order_of = |node: u32| search.settled_estimate(node).order as usize;
    while sums.len() <= order_of(node) {
        let next = search.settled_nodes()[sums.len()];
        let sum = match search.last_arc(view, next) {
            Some(arc) => sums[order_of(arc.node)] + matrix.value_of(view.graph, arc.edge),
            None => 0.0,
        };
        sums.push(sum);
        watch.tick(view.into.at(next).len())?;
    }
    Ok(sums[order_of(node)])
}
