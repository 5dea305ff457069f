//! [`Router`], through which every query on a graph is asked. This file has the single queries, and `batch` the jobs.
//!
//! A query needs arrays as large as the graph, and allocating them can take longer than the search. So a router keeps
//! the workspaces of finished queries, and lends them to later ones.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};

use crate::base::watch::{Stop, Watch};
use crate::distances::{Base, Hierarchy, QueueKind, all_distances};
use crate::engine::{Engine, Query, Quota};
use crate::graph::{Ends, Graph};
use crate::options::Options;
use crate::paths::{Paths, Stats};

/// The most idle workspaces that a router keeps: one for each thread of a large machine.
const MAX_IDLE: usize = 16;
/// The work that [`Search::look_ahead`] spends on paths that nobody has asked for yet: about a millisecond.
const LOOK_AHEAD_STEPS: usize = 1 << 17;
/// An idle workspace gives up its buffer of paths if that is larger than this, so one huge query holds no memory after.
const MAX_IDLE_PATH_BYTES: usize = 64 << 20;

/// Answers queries on one graph, from any number of threads. Clones share everything.
///
/// Nodes are given by number, as [`crate::Topology::locate`] returns them. A number out of range causes a panic.
#[derive(Clone)]
pub struct Router {
    graph: Arc<Graph>,
    hierarchy: Option<Arc<Hierarchy>>,
    idle: Arc<Mutex<Vec<Workspace>>>,
}

/// All the memory that one query works in.
#[derive(Default)]
pub struct Workspace {
    pub engine: Engine,
    pub ends: Ends,
    /// What a single query's last call found. A job's collectors have stores of their own.
    paths: Paths,
}

/// A workspace that goes back to its router when dropped.
///
/// Nobody waits for the lock on the idle workspaces: whoever finds it taken makes a new workspace, or drops the old
/// one. So a lock that was held when the process forked cannot hang the child.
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

    /// An idle workspace, or else a new one.
    pub(crate) fn lease(&self) -> Lease {
        let reused = match self.idle.try_lock() {
            Ok(mut idle) => idle.pop(),
            Err(_) => None,
        };
        Lease { workspace: Some(reused.unwrap_or_default()), idle: Arc::clone(&self.idle) }
    }

    /// A query that does no work until paths are taken from it. They run from any of the sources to any of the
    /// targets, with none of either in between.
    pub fn search(&self, sources: &[u32], targets: &[u32], options: Options) -> Search {
        let options = options.on(&self.graph);
        let mut workspace = self.lease();
        workspace.engine.reset(&options);
        workspace.ends.set(&self.graph, [sources, targets], &options.closures);
        Search { router: self.clone(), options, workspace }
    }

    /// The `k` cheapest loopless paths, or all that exist if they are fewer.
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
        let graph = self.router.graph();
        let options = &self.options;
        let base = match self.router.hierarchy() {
            Some(hierarchy) => Base::Hierarchy(hierarchy),
            None if options.may_search_bidirectionally() => Base::Alone,
            None => Base::Fresh,
        };
        let Workspace { engine, ends, paths } = &mut *self.workspace;
        let query = Query { graph, options, ends, reversed: false, base, target_tree: None };
        paths.clear();
        engine.take(&query, quota, paths, interrupted)
    }

    /// What the last call found, even if it ended in an error.
    pub fn paths(&self) -> &Paths {
        &self.workspace.paths
    }

    /// Whether the paths so far are an exact answer. If a call found fewer than it asked for, no more exist.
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
        if self.paths.bytes() > MAX_IDLE_PATH_BYTES {
            self.paths = Paths::default();
        }
        self.paths.clear();
        if let Ok(mut idle) = self.idle.try_lock()
            && idle.len() < MAX_IDLE
            && let Some(workspace) = self.workspace.take()
        {
            idle.push(workspace);
        }
    }
}
