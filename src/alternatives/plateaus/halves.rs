//! The two halves of a plateau route: a path from the source to some node, and a path from there to the target.
//!
//! Many routes share most of a half. So the halves are kept as partial paths, and the usage of each is added up once.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::tree::ShortestPathTree;
use crate::NONE;
use crate::alternatives::chosen::ChosenRoutes;
use crate::alternatives::limits::RouteLimits;
use crate::alternatives::partial_paths::{NodeAndEdge, PartialPaths};
use crate::alternatives::route::Route;
use crate::base::stamped::StampedArray;
use crate::graph::{Endpoint, Graph, View};
use crate::options::Method;

/// To join this many edges into a route counts as one step of work.
const JOINED_EDGES_PER_STEP: usize = 4;

/// The halves that start at one end of the query.
#[derive(Default)]
pub struct HalfPaths {
    pub partials: PartialPaths,
    /// The partial path that ends at each node, or `NONE` if there is none yet.
    pub path_of_node: Vec<u32>,
    /// Room for `trace`: the nodes that have no path yet, each with the edge to its parent.
    untraced: Vec<NodeAndEdge>,
}

impl HalfPaths {
    fn reset(&mut self, graph: &Graph, roots: &[Endpoint], chosen: &ChosenRoutes) {
        self.path_of_node.resize(graph.num_nodes(), NONE);
        for partial in 0..self.partials.len() as u32 {
            self.path_of_node[self.partials.get(partial).node as usize] = NONE;
        }
        self.partials.reset(roots, chosen);
        for (partial, root) in roots.iter().enumerate() {
            self.path_of_node[root.node as usize] = partial as u32;
        }
    }

    /// The partial path along `tree` from its root to `node`. It is `None` if the tree has failed.
    ///
    /// Nothing reads the costs of traced paths, so they are left at 0.
    pub fn trace(&mut self, tree: &mut ShortestPathTree, node: u32) -> Option<u32> {
        self.untraced.clear();
        let mut ancestor = node;
        while self.path_of_node[ancestor as usize] == NONE {
            let parent = tree.parent(ancestor)?;
            self.untraced.push(NodeAndEdge { node: ancestor, edge: parent.edge });
            ancestor = parent.node;
        }
        let mut partial = self.path_of_node[ancestor as usize];
        for step in self.untraced.iter().rev() {
            partial = self.partials.add(partial, step.edge, step.node, 0.0);
            self.path_of_node[step.node as usize] = partial;
        }
        Some(partial)
    }
}

/// Two partial paths that end at the same node: the first from the source, and the second from the target.
#[derive(Clone, Copy)]
pub struct HalfPair {
    pub first: u32,
    pub second: u32,
}

#[derive(Clone, Copy, PartialEq, bytemuck::Zeroable)]
#[repr(u8)]
enum WhichHalf {
    First = 0,
    Second = 1,
}

#[derive(Default)]
pub struct Halves {
    pub from_source: HalfPaths,
    pub from_target: HalfPaths,
    /// While a pair is tested for a loop, the half that has passed each of the user's nodes.
    passed_by: StampedArray<WhichHalf>,
    /// Work that has not been reported to the watch yet.
    pub steps: usize,
    /// How many nodes it has taken to find all the loops of this pass.
    pub num_loop_nodes: usize,
}

impl Halves {
    /// Begins a pass.
    pub fn reset(&mut self, view: &View, chosen: &ChosenRoutes) {
        self.num_loop_nodes = 0;
        self.from_source.reset(view.graph, view.sources(), chosen);
        self.from_target.reset(view.graph, view.targets(), chosen);
    }

    /// Must follow any change of the allowances.
    pub fn forget_usages(&mut self, chosen: &ChosenRoutes) {
        self.from_source.partials.forget_usages(chosen);
        self.from_target.partials.forget_usages(chosen);
    }

    /// The work done since the last call.
    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    /// Whether two halves together keep within the allowances.
    #[inline]
    pub fn are_allowed(&mut self, graph: &Graph, chosen: &ChosenRoutes, pair: HalfPair) -> bool {
        let first_usage = self.from_source.partials.usage(pair.first, graph, chosen);
        let second_usage = self.from_target.partials.usage(pair.second, graph, chosen);
        chosen.allows_both(first_usage, second_usage)
    }

    /// The route of two halves, if the query's ends allow it.
    ///
    /// Halves that cross each other make no alternative, and no route of a choice set. Where the cheapest routes are
    /// wanted, the loop is cut out instead.
    pub fn join(&mut self, limits: &RouteLimits, pair: HalfPair) -> Option<Route> {
        let view = &limits.view;
        let may_cut_loop = matches!(limits.method, Method::Cheapest(_));
        if !may_cut_loop && self.has_loop(view.graph, pair) {
            return None;
        }
        let route = self.from_source.partials.join(pair.first, &self.from_target.partials, pair.second, view.graph);
        self.steps += route.edges.len() / JOINED_EDGES_PER_STEP;
        view.allows(&route.nodes, &route.edges).then_some(route)
    }

    /// Whether the halves share a node other than the one where they meet. Most loops are small, so it goes outwards
    /// from there along both halves in turn.
    fn has_loop(&mut self, graph: &Graph, pair: HalfPair) -> bool {
        self.passed_by.reset(graph.user_graph().num_nodes());
        let steps_before = self.steps;
        let mut first = pair.first;
        let mut second = self.from_target.partials.get(pair.second).parent;
        while first != NONE || second != NONE {
            let is_loop = self.step_meets_other_half(graph, WhichHalf::First, &mut first)
                || self.step_meets_other_half(graph, WhichHalf::Second, &mut second);
            if is_loop {
                self.num_loop_nodes += self.steps - steps_before;
                return true;
            }
        }
        false
    }

    /// Marks the last node of `partial`, and moves `partial` to its parent. Returns whether the other half has been
    /// there.
    #[inline(always)]
    fn step_meets_other_half(&mut self, graph: &Graph, half: WhichHalf, partial: &mut u32) -> bool {
        if *partial == NONE {
            return false;
        }
        let path = match half {
            WhichHalf::First => self.from_source.partials.get(*partial),
            WhichHalf::Second => self.from_target.partials.get(*partial),
        };
        *partial = path.parent;
        self.steps += 1;
        let Some(node) = user_node(graph, path.node) else { return false };
        let is_met = self.passed_by.get(node).is_some_and(|earlier| earlier != half);
        self.passed_by.set(node, half);
        is_met
    }

    /// How many partial paths this pass has made.
    pub fn len(&self) -> usize {
        self.from_source.partials.len() + self.from_target.partials.len()
    }

    pub fn bytes(&self) -> usize {
        self.from_source.partials.bytes() + self.from_target.partials.bytes()
    }

    pub fn reserved_bytes(&self) -> usize {
        self.from_source.partials.reserved_bytes() + self.from_target.partials.reserved_bytes()
    }
}

/// With turns, a route has a loop if it passes a junction twice, even by different edges. So an arc node stands for the
/// junction that it leads to. The route's two ends, which are junctions themselves, stand for nothing.
#[inline]
fn user_node(graph: &Graph, node: u32) -> Option<u32> {
    match graph.line_graph() {
        Some(line_graph) => line_graph.arc(node).map(|arc| arc.node),
        None => Some(node),
    }
}
