//! The halves that routes are made of: ways from the source, and ways to the target.

use super::tree::{Parent, ShortestPathTree};
use crate::NONE;
use crate::alternatives::RouteLimits;
use crate::alternatives::chosen::ChosenRoutes;
use crate::alternatives::partial_paths::PartialPaths;
use crate::alternatives::route::Route;
use crate::graph::{Endpoint, Graph, View};
use crate::options::Method;

/// The ways in one tree that have been traced.
#[derive(Default)]
pub struct HalfPaths {
    pub partials: PartialPaths,
    pub of_node: Vec<u32>,
    climb: Vec<Parent>,
}

impl HalfPaths {
    fn reset(&mut self, graph: &Graph, roots: &[Endpoint], chosen: &ChosenRoutes) {
        self.of_node.resize(graph.num_nodes(), NONE);
        (0..self.partials.len() as u32).for_each(|way| self.of_node[self.partials.get(way).node as usize] = NONE);
        self.partials.reset(roots, chosen);
        roots.iter().zip(0..).for_each(|(root, way)| self.of_node[root.node as usize] = way);
    }

    /// `None` if the tree is lost.
    pub fn trace(&mut self, tree: &mut ShortestPathTree, mut node: u32) -> Option<u32> {
        self.climb.clear();
        while self.of_node[node as usize] == NONE {
            let (parent, edge) = tree.parent(node)?;
            self.climb.push((node, edge));
            node = parent;
        }
        let mut way = self.of_node[node as usize];
        for &(node, edge) in self.climb.iter().rev() {
            way = self.partials.add(way, edge, node, 0.0);
            self.of_node[node as usize] = way;
        }
        Some(way)
    }
}

#[derive(Default)]
pub struct Halves {
    pub heads: HalfPaths,
    pub tails: HalfPaths,
    /// For each of the user's nodes, the last half that passed it. Halves are numbered through all candidates.
    passed_by: Vec<u32>,
    numbered: u32,
    /// Since it was last taken.
    pub work: usize,
    /// The nodes of the loops that have been found since the reset.
    pub looped: usize,
}

impl Halves {
    pub fn reset(&mut self, view: &View, chosen: &ChosenRoutes) {
        self.looped = 0;
        self.heads.reset(view.graph, view.sources(), chosen);
        self.tails.reset(view.graph, view.targets(), chosen);
    }

    /// Must follow any change of the allowances.
    pub fn forget_usages(&mut self, chosen: &ChosenRoutes) {
        self.heads.partials.forget_usages(chosen);
        self.tails.partials.forget_usages(chosen);
    }

    /// Whether two halves together keep within the allowances.
    #[inline]
    pub fn are_allowed(&mut self, graph: &Graph, chosen: &ChosenRoutes, [head, tail]: [u32; 2]) -> bool {
        chosen
            .allows_both(self.heads.partials.usage(head, graph, chosen), self.tails.partials.usage(tail, graph, chosen))
    }

    /// The route of two halves that end at one node, if the query's ends allow it. A natural route must have no loop,
    /// and any other has its loop cut out.
    pub fn join(&mut self, limits: &RouteLimits, [head, tail]: [u32; 2]) -> Option<Route> {
        let view = &limits.view;
        if !matches!(limits.method, Method::Cheapest(_)) && self.make_a_loop(view.graph, [head, tail]) {
            return None;
        }
        let route = self.heads.partials.join(head, &self.tails.partials, tail, view.graph);
        self.work += route.edges.len() / 4;
        view.allows(&route.nodes, &route.edges).then_some(route)
    }

    /// Goes outwards along both, since most loops are small. With turns, to pass a junction again counts as a loop.
    fn make_a_loop(&mut self, graph: &Graph, [head, tail]: [u32; 2]) -> bool {
        if self.passed_by.is_empty() || self.numbered > u32::MAX - 4 {
            (self.passed_by, self.numbered) = (vec![0; graph.user_graph().num_nodes()], 0);
        }
        self.numbered += 2;
        let work_before = self.work;
        let mut ways = [head, self.tails.partials.get(tail).parent];
        while ways != [NONE; 2] {
            for ((way, half), number) in ways.iter_mut().zip([&self.heads, &self.tails]).zip(self.numbered..) {
                if *way == NONE {
                    continue;
                }
                let step = half.partials.get(*way);
                (*way, self.work) = (step.parent, self.work + 1);
                let place =
                    graph.line_graph().map_or(Some(step.node), |lanes| lanes.arc(step.node).map(|arc| arc.node));
                if place.is_some_and(|at| std::mem::replace(&mut self.passed_by[at as usize], number) == number ^ 1) {
                    self.looped += self.work - work_before;
                    return true;
                }
            }
        }
        false
    }

    pub fn len(&self) -> usize {
        self.heads.partials.len() + self.tails.partials.len()
    }

    pub fn bytes(&self) -> usize {
        self.heads.partials.bytes() + self.tails.partials.bytes()
    }

    pub fn reserved_bytes(&self) -> usize {
        self.heads.partials.reserved_bytes() + self.tails.partials.reserved_bytes()
    }
}
