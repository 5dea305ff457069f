//! Where the target's tree comes from: a hierarchy, a search that a batch keeps, or a search for this pair alone.
//!
//! A search's tree does not depend on how far the search has gone, or on which useless nodes it has left out. So a pair
//! gets the same routes whether its search is its own or a kept one.
//!
//! The terms are listed at the end of docs/algorithm.md.

use super::tree::{ParentCache, ShortestPathTree};
use crate::NONE;
use crate::alternatives::limits::RouteLimits;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Dijkstra, Exact, Lookup};
use crate::graph::View;

/// Where a batch keeps the search from a target that later pairs will have too.
#[derive(Clone, Copy, PartialEq)]
pub struct TreeSlot {
    pub slot: usize,
    /// The target that the tree is for. Several targets use the slot in turn.
    pub target: u32,
    /// Whether the query runs backwards, so that its target is the user's source.
    pub reversed: bool,
}

/// A node of the target's tree, with the first edge of its path to the target.
#[derive(Clone, Copy)]
pub struct TargetTreeNode {
    /// The distance to the target.
    pub distance: f64,
    pub node: u32,
    /// The next node, its place in the list of these, and the edge to it. All three are `NONE` at a target, and at a
    /// node that the search did not go on from.
    pub next_node: u32,
    pub next_place: u32,
    pub edge: u32,
}

/// Dijkstra's search backwards from one query's targets, which can pause and go on.
#[derive(Default)]
pub struct TargetSearch {
    search: Dijkstra,
    /// The settled nodes, in order of distance.
    nodes: Vec<TargetTreeNode>,
    parents: ParentCache,
    kept_for: Option<TreeSlot>,
}

impl TargetSearch {
    /// The memory of one such search, for each node of the graph.
    pub const BYTES_PER_NODE: usize = 48;

    fn start(&mut self, reversed_view: &View, kept_for: Option<TreeSlot>) {
        self.search.start(reversed_view, &[]);
        self.nodes.clear();
        self.parents.forget();
        self.kept_for = kept_for;
    }

    /// Settles the nodes up to `radius`. It goes on only from those that `is_useful` accepts, given their distance.
    fn grow(
        &mut self,
        reversed_view: &View,
        radius: f64,
        mut is_useful: impl FnMut(u32, f64) -> bool,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let search = &mut self.search;
        while let Some(node) = search.front()
            && search.radius() <= radius
        {
            let distance = search.radius();
            let mut tree_node = TargetTreeNode { distance, node, next_node: NONE, next_place: NONE, edge: NONE };
            let mut steps = 1;
            if is_useful(node, distance) {
                steps += search.settle(reversed_view, node, |_, _| {});
                if let Some(arc) = search.last_arc(reversed_view, node) {
                    tree_node.next_node = arc.node;
                    tree_node.next_place = search.settled_estimate(arc.node).order;
                    tree_node.edge = arc.edge;
                }
            } else {
                search.settle_closed(node);
            }
            self.nodes.push(tree_node);
            watch.tick(steps)?;
        }
        Ok(())
    }
}

/// The target's tree as a hierarchy gives it.
#[derive(Default)]
struct TargetLookup {
    lookup: Lookup,
    parents: ParentCache,
}

#[derive(Default)]
pub struct TargetTrees {
    in_hierarchy: Option<Box<TargetLookup>>,
    /// A batch's searches, by slot.
    kept: Vec<TargetSearch>,
    /// The search for a pair that has no slot.
    own: TargetSearch,
}

impl TargetTrees {
    /// Grows the tree by a search, until it is exact for every route that costs up to `radius`. Returns its nodes.
    pub fn search(
        &mut self,
        limits: &RouteLimits,
        source_tree: &mut ShortestPathTree,
        radius: f64,
        watch: &mut Watch,
    ) -> Result<&[TargetTreeNode], Stop> {
        let reversed_view = limits.view.for_any_target().reversed();
        let slot = limits.target_tree;
        let is_kept = slot.is_some();
        let search = self.search_in(slot);
        if !is_kept || search.kept_for != slot {
            search.start(&reversed_view, slot);
        }
        // A kept search will serve other sources too, so it can leave nothing out.
        let is_useful = |node, to_target| is_kept || source_tree.distance(node) + to_target <= radius;
        search.grow(&reversed_view, radius, is_useful, watch)?;
        Ok(&search.nodes)
    }

    fn search_in(&mut self, slot: Option<TreeSlot>) -> &mut TargetSearch {
        let Some(TreeSlot { slot, .. }) = slot else { return &mut self.own };
        if slot >= self.kept.len() {
            self.kept.resize_with(slot + 1, TargetSearch::default);
        }
        &mut self.kept[slot]
    }

    /// The tree that `search` has grown.
    pub fn searched_tree<'a>(&'a mut self, limits: &RouteLimits<'a>) -> ShortestPathTree<'a> {
        let TargetSearch { search, parents, .. } = self.search_in(limits.target_tree);
        ShortestPathTree::new(&limits.view.reversed(), Exact::Search(search), parents)
    }

    /// Runs the upward search from the targets, in the hierarchy that `forward` uses for the source's tree.
    pub fn look_up(&mut self, limits: &RouteLimits, forward: &Lookup, watch: &mut Watch) -> Result<(), Stop> {
        let tree = self.in_hierarchy.get_or_insert_default();
        tree.parents.forget();
        tree.lookup.start_against(forward, &limits.view.reversed(), watch)
    }

    /// The tree that `look_up` has started.
    pub fn looked_up_tree<'a>(&'a mut self, limits: &RouteLimits<'a>) -> ShortestPathTree<'a> {
        let tree = self.in_hierarchy.get_or_insert_default();
        ShortestPathTree::new(&limits.view.reversed(), Exact::Index(&mut tree.lookup), &mut tree.parents)
    }

    /// Frees the searches that a batch kept.
    pub fn release(&mut self) {
        self.kept = Vec::new();
    }
}
