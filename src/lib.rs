//! The k shortest loopless paths in a network, after Sugimoto and Katoh.
//!
//! This crate is the core of the `kpaths` Python package, whose interface is the stable one.
//!
//! ```
//! use kpaths::{Graph, GraphOptions, Options, Router, Topology};
//!
//! let topology = Topology::new(&[0, 1, 0], &[1, 2, 2], &[])?;
//! let graph = Graph::new(topology.into(), vec![1.0, 1.0, 5.0], GraphOptions::default())?;
//! let paths = Router::new(graph).k_shortest_paths(0, 2, 10, Options::default())?;
//! assert_eq!(paths.costs(), [2.0, 5.0]);
//! assert_eq!(paths.nodes(0), [0, 1, 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alternatives;
mod assignment;
mod base;
mod batch;
mod disjoint;
mod distances;
mod engine;
pub mod files;
mod graph;
mod options;
mod paths;
#[cfg(feature = "python")]
mod python;
mod router;
mod tree;

pub use alternatives::MAX_ROUTES;
pub use assignment::{Choice, Loads, Logit, Sizes, Trips};
pub use base::watch::Stop;
pub use batch::{Batch, BatchError, CellOrder, Job, Matrix, Pair, Status};
pub use disjoint::Disjoint;
pub use distances::{Hierarchy, QueueKind, Shortcuts};
pub use graph::{Budget, Closures, Graph, GraphError, GraphOptions, Topology, Turn, TurnRules, join};
pub use options::{Effort, Options, Overlap, Routes};
pub use paths::{Paths, Stats};
pub use router::{Router, Search};
pub use tree::Tuning;

/// Marks an absent node, edge or index.
const NONE: u32 = u32::MAX;
