//! A tree of shortest paths, read off a search's distances or a hierarchy's as far as it is asked for.

use crate::NONE;
use crate::base::rounding::NOISE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Distances, Exact};
use crate::graph::{Arc, UNLIMITED, View};

/// The next node towards a tree's root, and the edge between the two.
pub type Parent = (u32, u32);

const UNKNOWN: Parent = (NONE, 0);
const ROOT: Parent = (NONE, NONE);

/// Those that have been asked for.
#[derive(Default)]
pub struct Parents {
    of_node: Vec<Parent>,
    known: Vec<u32>,
    /// Whether they come from a hierarchy, and whether that has failed to tell one.
    from_index: bool,
    is_lost: bool,
}

impl Parents {
    pub fn forget(&mut self) {
        self.is_lost = false;
        self.known.drain(..).for_each(|node| self.of_node[node as usize] = UNKNOWN);
    }
}

pub struct ShortestPathTree<'a> {
    /// With the roots as its sources.
    view: View<'a>,
    pub distances: Exact<'a>,
    parents: &'a mut Parents,
}

impl<'a> ShortestPathTree<'a> {
    pub fn new(view: &View<'a>, distances: Exact<'a>, parents: &'a mut Parents) -> Self {
        if std::mem::replace(&mut parents.from_index, matches!(distances, Exact::Index(_))) != parents.from_index {
            parents.forget();
        }
        parents.of_node.resize(view.graph.num_nodes(), UNKNOWN);
        Self { view: view.for_any_target(), distances, parents }
    }

    /// Whether its hierarchy could not tell the way, because of a closure or of zero weights.
    pub fn is_lost(&self) -> bool {
        self.parents.is_lost
    }

    /// Makes every distance up to `bound` exact.
    pub fn grow(&mut self, bound: f64, watch: &mut Watch) -> Result<(), Stop> {
        let Exact::Search(search) = &mut self.distances else { return Ok(()) };
        while let Some(node) = search.front().filter(|_| search.radius() <= bound) {
            watch.tick(1 + search.settle(&self.view, node, |_, _| {}))?;
        }
        Ok(())
    }

    /// Beyond what it has been grown to, this is some number above that bound.
    #[inline(always)]
    pub fn distance(&mut self, node: u32) -> f64 {
        match &mut self.distances {
            Exact::Search(search) => search.tentative(node),
            Exact::Index(lookup) => lookup.estimate(node, UNLIMITED).distance,
        }
    }

    /// `None` at a root. The node's distance must be exact.
    #[inline]
    pub fn parent(&mut self, node: u32) -> Option<Parent> {
        Some(self.parent_or_root(node)).filter(|parent| parent.0 != NONE)
    }

    /// The same with `NONE` for the node at a root.
    #[inline(always)]
    pub fn parent_or_root(&mut self, node: u32) -> Parent {
        if self.parents.of_node[node as usize] == UNKNOWN {
            self.find_parent(node);
        }
        self.parents.of_node[node as usize]
    }

    #[inline(never)]
    fn find_parent(&mut self, node: u32) {
        let arc = match &self.distances {
            Exact::Search(search) if !search.is_settled(node) => return,
            Exact::Search(search) => search.last_arc(&self.view, node),
            Exact::Index(_) if self.view.is_source(node) => None,
            Exact::Index(_) => {
                // Two steps in a row without progress could be part of a circle.
                let arc = self.last_arc(node, |tree, tail, is_nearer| {
                    is_nearer || tree.view.is_source(tail) || tree.last_arc(tail, |_, _, is_nearer| is_nearer).is_some()
                });
                self.parents.is_lost |= arc.is_none() && self.distance(node) < f64::INFINITY;
                arc
            }
        };
        self.parents.of_node[node as usize] = arc.map_or(ROOT, |arc| (arc.node, arc.edge));
        self.parents.known.push(node);
    }

    /// Of the arcs that end a shortest way to `node` and that `suits` accepts, the one from nearest to the root.
    fn last_arc(&mut self, node: u32, suits: fn(&mut Self, u32, bool) -> bool) -> Option<&'a Arc> {
        let (view, own) = (self.view, self.distance(node));
        let (mut least, mut last) = (f64::INFINITY, None);
        for arc in view.into.at(node).iter().filter(|arc| view.can_use(arc)) {
            let before = self.distance(arc.node);
            let is_shortest = before + arc.weight <= own * (1.0 + NOISE * view.graph.rounding());
            if is_shortest && before <= own && before < least && suits(self, arc.node, before < own) {
                (least, last) = (before, Some(arc));
            }
        }
        last
    }
}
