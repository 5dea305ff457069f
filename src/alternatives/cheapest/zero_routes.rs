//! Routes of cost 0. They overlap nothing, so no allowance keeps a search from finding them again.
//!
//! They are kept in a trie. Any other path follows some of them along a *prefix*, then leaves, and never comes back to
//! a node of that prefix, as in Yen's algorithm. Paths with different prefixes may go on in different ways, so one of
//! them never dominates the other.
//!
//! The terms are listed at the end of docs/algorithm.md.

use rustc_hash::FxHashMap;

use crate::alternatives::route::Route;

/// The prefix of a path from a source at which no route of cost 0 starts. The real prefixes are numbered from 1.
pub const NO_PREFIX: u32 = 0;

/// The first `num_edges` edges of the route with the number `route`.
#[derive(Clone, Copy)]
struct RoutePrefix {
    route: u32,
    num_edges: u32,
}

#[derive(Default)]
pub struct ZeroRoutes {
    /// The prefix with the number `n` is at place `n - 1`.
    prefixes: Vec<RoutePrefix>,
    /// For a source, the prefix that is that node alone.
    roots: FxHashMap<u32, u32>,
    /// For a prefix and an edge, the prefix that is longer by that edge.
    children: FxHashMap<(u32, u32), u32>,
    /// For a route and one of its nodes, how many edges come before that node.
    depths: FxHashMap<(u32, u32), u32>,
    num_routes: u32,
}

/// How a path stands to the routes of cost 0.
#[derive(Clone, Copy)]
pub struct PrefixState {
    /// The longest beginning that it shares with any of them.
    pub prefix: u32,
    /// Whether the path goes on beyond that prefix.
    has_left: bool,
}

impl ZeroRoutes {
    pub fn add(&mut self, route: &Route) {
        let number = self.num_routes;
        self.num_routes += 1;
        for (depth, &node) in route.nodes.iter().enumerate() {
            self.depths.insert((number, node), depth as u32);
        }
        let mut add_prefix = |num_edges: usize| {
            self.prefixes.push(RoutePrefix { route: number, num_edges: num_edges as u32 });
            self.prefixes.len() as u32
        };
        let mut prefix = *self.roots.entry(route.nodes[0]).or_insert_with(|| add_prefix(0));
        for (place, &edge) in route.edges.iter().enumerate() {
            prefix = *self.children.entry((prefix, edge)).or_insert_with(|| add_prefix(place + 1));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.prefixes.is_empty()
    }

    /// The state of the path that is just this source.
    pub fn start(&self, source: u32) -> PrefixState {
        let prefix = self.roots.get(&source).copied().unwrap_or(NO_PREFIX);
        PrefixState { prefix, has_left: false }
    }

    /// The state after one more edge, which leads to `head`. It is `None` if the path would come back to its prefix.
    #[inline]
    pub fn step(&self, state: PrefixState, edge: u32, head: u32) -> Option<PrefixState> {
        if state.prefix == NO_PREFIX {
            return Some(state);
        }
        if !state.has_left
            && let Some(&prefix) = self.children.get(&(state.prefix, edge))
        {
            return Some(PrefixState { prefix, has_left: false });
        }
        if self.is_on_prefix(head, state.prefix) {
            return None;
        }
        Some(PrefixState { prefix: state.prefix, has_left: true })
    }

    fn is_on_prefix(&self, node: u32, prefix: u32) -> bool {
        let RoutePrefix { route, num_edges } = self.prefixes[prefix as usize - 1];
        self.depths.get(&(route, node)).is_some_and(|&depth| depth <= num_edges)
    }
}
