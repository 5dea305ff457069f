//! Routes of cost 0. They overlap nothing, so no allowance keeps a search from finding them again.
//!
//! Any other path follows some of them along a *prefix*, leaves, and never returns to the prefix. Paths with
//! different prefixes therefore face different futures, and are not compared.

use rustc_hash::FxHashMap;

use crate::NONE;
use crate::alternatives::route::Route;

/// A tree of the routes' beginnings. Prefix 0 is any source where none of them starts.
#[derive(Default)]
pub struct ZeroRoutes {
    /// For prefixes 1, 2 and so on: a route that begins so, and the prefix's number of edges.
    prefixes: Vec<(u32, u32)>,
    /// The prefix that is a source alone.
    roots: FxHashMap<u32, u32>,
    children: FxHashMap<(u32, u32), u32>,
    /// After how many edges each route comes to each of its nodes.
    depths: FxHashMap<(u32, u32), u32>,
    routes: u32,
}

/// Where a path stands in relation to the prefixes.
#[derive(Clone, Copy)]
pub struct PrefixState {
    pub prefix: u32,
    left: bool,
}

impl ZeroRoutes {
    pub fn add(&mut self, route: &Route) {
        self.depths.insert((self.routes, route.nodes[0]), 0);
        let mut prefix = *self.roots.entry(route.nodes[0]).or_insert_with(|| {
            self.prefixes.push((self.routes, 0));
            self.prefixes.len() as u32
        });
        for ((&edge, &node), depth) in route.edges.iter().zip(&route.nodes[1..]).zip(1..) {
            self.depths.insert((self.routes, node), depth);
            prefix = *self.children.entry((prefix, edge)).or_insert_with(|| {
                self.prefixes.push((self.routes, depth));
                self.prefixes.len() as u32
            });
        }
        self.routes += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.prefixes.is_empty()
    }

    pub fn start(&self, source: u32) -> PrefixState {
        PrefixState { prefix: self.roots.get(&source).copied().unwrap_or(0), left: false }
    }

    /// The state after one more edge. `None` if it returns to the prefix.
    #[inline]
    pub fn step(&self, from: PrefixState, edge: u32, node: u32) -> Option<PrefixState> {
        if self.is_empty() {
            return Some(from);
        }
        if let Some(&prefix) = self.children.get(&(if from.left { NONE } else { from.prefix }, edge)) {
            return Some(PrefixState { prefix, left: false });
        }
        let passed =
            |&(route, length): &(u32, u32)| self.depths.get(&(route, node)).is_some_and(|&depth| depth <= length);
        let returns = from.prefix > 0 && passed(&self.prefixes[from.prefix as usize - 1]);
        (!returns).then_some(PrefixState { left: true, ..from })
    }
}
