//! Single queries on a graph, with workspaces reused from one to the next.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};

use crate::base::watch::{Stop, Watch};
use crate::distances::{Base, Hierarchy, QueueKind, all_distances};
use crate::engine::{Engine, Query, Quota};
use crate::graph::{Ends, Graph};
use crate::options::Options;
use crate::paths::{Paths, Stats};

/// Idle workspaces kept per graph.
const MAX_IDLE: usize = 16;
/// The work that [`Search::look_ahead`] spends on paths nobody has asked for: about a millisecond.
const LOOK_AHEAD_STEPS: usize = 1 << 17;
/// An output buffer is kept for the next query up to this size.
const KEEP_OUTPUT: usize = 64 << 20;

/// Answers queries on one graph, from any number of threads. Clones share everything.
///
/// Nodes are given by number, as [`crate::Topology::locate`] returns them; one out of range panics.
#[derive(Clone)]
pub struct Router {
    graph: Arc<Graph>,
    hierarchy: Option<Arc<Hierarchy>>,
    idle: Arc<Mutex<Vec<Workspace>>>,
}

#[derive(Default)]
pub struct Workspace {
    pub engine: Engine,
    pub ends: Ends,
    out: Paths,
}

/// A workspace that goes back to its router when dropped.
///
/// The pool is never waited for, so a lock that was held when the process forked cannot hang the child.
pub struct Lease {
    workspace: Option<Workspace>,
    idle: Arc<Mutex<Vec<Workspace>>>,
}

impl Router {
    pub fn new(graph: Graph) -> Self {
        Self { graph: Arc::new(graph), hierarchy: None, idle: Arc::default() }
    }

    /// The same graph, answering from a hierarchy that was built for it.
    pub fn with_hierarchy(&self, hierarchy: Option<Hierarchy>) -> Self {
        Self { graph: Arc::clone(&self.graph), hierarchy: hierarchy.map(Arc::new), idle: Arc::default() }
    }

    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    pub fn hierarchy(&self) -> Option<&Arc<Hierarchy>> {
        self.hierarchy.as_ref()
    }

    pub(crate) fn lease(&self) -> Lease {
        let workspace = self.idle.try_lock().ok().and_then(|mut idle| idle.pop());
        Lease { workspace: Some(workspace.unwrap_or_default()), idle: Arc::clone(&self.idle) }
    }

    /// A query that does no work until paths are taken from it. They run from any of the sources to any of the
    /// targets, with none of either in between.
    pub fn search(&self, sources: &[u32], targets: &[u32], options: Options) -> Search {
        let (mut workspace, options) = (self.lease(), options.on(&self.graph));
        workspace.engine.reset(&options);
        workspace.ends.set(&self.graph, [sources, targets], &options.closures);
        Search { router: self.clone(), options, workspace }
    }

    pub fn k_shortest_paths(&self, source: u32, target: u32, k: usize, options: Options) -> Result<Paths, Stop> {
        let mut search = self.search(&[source], &[target], options);
        search.take(k, &mut || false)?;
        Ok(search.paths().clone())
    }

    /// The whole of Phase I: every node's distance from `source`.
    pub fn distances(
        &self,
        source: u32,
        queue: QueueKind,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Vec<f64>, Stop> {
        all_distances(&self.graph, source, queue, &mut Watch::new(None, interrupted))
    }
}

/// The paths of one query, cheapest first.
pub struct Search {
    router: Router,
    options: Options,
    workspace: Lease,
}

impl Search {
    /// Finds the next `count` paths, or all that are left.
    pub fn take(&mut self, count: usize, interrupted: &mut dyn FnMut() -> bool) -> Result<(), Stop> {
        self.run(Quota::exactly(count), interrupted)
    }

    /// Finds the next path, and up to `count` in all if they come quickly.
    pub fn look_ahead(&mut self, count: usize, interrupted: &mut dyn FnMut() -> bool) -> Result<(), Stop> {
        self.run(Quota { needed: 1, welcome: count, spare_steps: LOOK_AHEAD_STEPS }, interrupted)
    }

    fn run(&mut self, quota: Quota, interrupted: &mut dyn FnMut() -> bool) -> Result<(), Stop> {
        let own = if self.options.allows_both_ends() { Base::Alone } else { Base::Fresh };
        let base = self.router.hierarchy().map_or(own, Base::Hierarchy);
        let (graph, options) = (self.router.graph(), &self.options);
        let Workspace { engine, ends, out } = &mut *self.workspace;
        let query = Query { graph, options, ends, reversed: false, base, target_tree: None };
        out.clear();
        engine.take(&query, quota, out, interrupted)
    }

    /// What the last call found, even if it ended in an error.
    pub fn paths(&self) -> &Paths {
        &self.workspace.out
    }

    /// Whether the paths so far are an exact answer, down to there being no more if a call came up short.
    pub fn is_proven(&self) -> bool {
        self.workspace.engine.is_proven()
    }

    pub fn stats(&self) -> Stats {
        self.workspace.engine.stats()
    }

    pub fn graph(&self) -> &Graph {
        self.router.graph()
    }
}

impl Deref for Lease {
    type Target = Workspace;

    fn deref(&self) -> &Workspace {
        self.workspace.as_ref().expect("present until dropped")
    }
}

impl DerefMut for Lease {
    fn deref_mut(&mut self) -> &mut Workspace {
        self.workspace.as_mut().expect("present until dropped")
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.engine.trim();
        if self.out.bytes() > KEEP_OUTPUT {
            self.out = Paths::default();
        }
        self.out.clear();
        if let Ok(mut idle) = self.idle.try_lock()
            && idle.len() < MAX_IDLE
        {
            idle.extend(self.workspace.take());
        }
    }
}
