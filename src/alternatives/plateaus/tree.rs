//! A tree of shortest paths, which is read off exact distances as far as it is asked for.
//!
//! Neither Dijkstra's search nor a hierarchy stores parents. A node's parent is the tail of a *tight* arc into it: one
//! whose weight is just the difference between the distances of its two ends.

use crate::NONE;
use crate::alternatives::partial_paths::NodeAndEdge;
use crate::base::rounding::NOISE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Distances, Exact};
use crate::graph::{Arc, UNLIMITED, View};

/// The parent of a root.
pub const NO_PARENT: NodeAndEdge = NodeAndEdge { node: NONE, edge: NONE };
/// The parent of a node that has not been asked about.
const UNKNOWN_PARENT: NodeAndEdge = NodeAndEdge { node: NONE, edge: 0 };

/// The parents that have been found in one tree.
#[derive(Default)]
pub struct ParentCache {
    /// For each node, the next node towards the root, and the edge between the two.
    parent_of_node: Vec<NodeAndEdge>,
    known_nodes: Vec<u32>,
    is_from_hierarchy: bool,
    /// See [`ShortestPathTree::has_failed`].
    has_failed: bool,
}

impl ParentCache {
    pub fn forget(&mut self) {
        self.has_failed = false;
        for node in self.known_nodes.drain(..) {
            self.parent_of_node[node as usize] = UNKNOWN_PARENT;
        }
    }
}

pub struct ShortestPathTree<'a> {
    /// Its sources are the tree's roots.
    view: View<'a>,
    pub distances: Exact<'a>,
    parents: &'a mut ParentCache,
}

impl<'a> ShortestPathTree<'a> {
    pub fn new(view: &View<'a>, distances: Exact<'a>, parents: &'a mut ParentCache) -> Self {
        let is_from_hierarchy = matches!(distances, Exact::Index(_));
        if parents.is_from_hierarchy != is_from_hierarchy {
            parents.is_from_hierarchy = is_from_hierarchy;
            parents.forget();
        }
        parents.parent_of_node.resize(view.graph.num_nodes(), UNKNOWN_PARENT);
        Self { view: view.for_any_target(), distances, parents }
    }

    /// Whether its hierarchy could not tell some node's parent, because of a closure or of zero weights.
    pub fn has_failed(&self) -> bool {
        self.parents.has_failed
    }

    /// Makes every distance up to `radius` exact. A hierarchy's distances all are.
    pub fn grow(&mut self, radius: f64, watch: &mut Watch) -> Result<(), Stop> {
        let Exact::Search(search) = &mut self.distances else { return Ok(()) };
        while let Some(node) = search.front()
            && search.radius() <= radius
        {
            let num_arcs = search.settle(&self.view, node, |_, _| {});
            watch.tick(1 + num_arcs)?;
        }
        Ok(())
    }

    /// If the tree comes from a hierarchy, adds the nodes that the upward search has reached by a shortest path.
    pub fn list_high_nodes(&mut self, nodes: &mut Vec<u32>) {
        if let Exact::Index(lookup) = &mut self.distances {
            lookup.list_reached(nodes);
        }
    }

    /// The node's distance from the root. Beyond the radius that the tree has grown to, it is some number above that.
    #[inline(always)]
    pub fn distance(&mut self, node: u32) -> f64 {
        match &mut self.distances {
            Exact::Search(search) => search.tentative(node),
            Exact::Index(lookup) => lookup.estimate(node, UNLIMITED).distance,
        }
    }

    /// The next node towards the root, and the edge to it. It is `None` at a root. The node's distance must be exact.
    #[inline]
    pub fn parent(&mut self, node: u32) -> Option<NodeAndEdge> {
        let parent = self.parent_or_none(node);
        (parent.node != NONE).then_some(parent)
    }

    /// The same without an `Option`, for loops that must not jump. Where there is no parent, its `node` is `NONE`.
    #[inline(always)]
    pub fn parent_or_none(&mut self, node: u32) -> NodeAndEdge {
        if self.parents.parent_of_node[node as usize] == UNKNOWN_PARENT {
            self.find_parent(node);
        }
        self.parents.parent_of_node[node as usize]
    }

    #[inline(never)]
    fn find_parent(&mut self, node: u32) {
        let arc = match &self.distances {
            Exact::Search(search) if !search.is_settled(node) => return,
            Exact::Search(search) => search.last_arc(&self.view, node),
            Exact::Index(_) if self.view.is_source(node) => None,
            Exact::Index(_) => {
                let arc = self.tight_arc(node, Self::is_safe_at_equal_distance);
                if arc.is_none() && self.distance(node) < f64::INFINITY {
                    self.parents.has_failed = true;
                }
                arc
            }
        };
        let parent = arc.map_or(NO_PARENT, |arc| NodeAndEdge { node: arc.node, edge: arc.edge });
        self.parents.parent_of_node[node as usize] = parent;
        self.parents.known_nodes.push(node);
    }

    /// Whether `tail` may be the parent of a node that is no farther from the root than itself.
    ///
    /// Two such steps in a row could be part of a cycle of zero weights. So `tail` must be a root, or have a parent
    /// that is strictly nearer.
    fn is_safe_at_equal_distance(&mut self, tail: u32) -> bool {
        self.view.is_source(tail) || self.tight_arc(tail, |_, _| false).is_some()
    }

    /// The tight arc into `node` whose tail is nearest to the root. A tail that is as far as `node` itself counts only
    /// if `accepts_equal` says so.
    fn tight_arc(&mut self, node: u32, accepts_equal: impl Fn(&mut Self, u32) -> bool) -> Option<&'a Arc> {
        let view = self.view;
        let distance = self.distance(node);
        let distance_with_noise = distance * (1.0 + NOISE * view.graph.rounding());
        let mut best_arc = None;
        let mut best_tail_distance = f64::INFINITY;
        for arc in view.into.at(node).iter().filter(|arc| view.can_use(arc)) {
            let tail_distance = self.distance(arc.node);
            let is_tight = tail_distance + arc.weight <= distance_with_noise && tail_distance <= distance;
            let is_better = is_tight && tail_distance < best_tail_distance;
            if is_better && (tail_distance < distance || accepts_equal(self, arc.node)) {
                best_arc = Some(arc);
                best_tail_distance = tail_distance;
            }
        }
        best_arc
    }
}
