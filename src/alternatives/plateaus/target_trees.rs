//! Where the tree from the target comes from: a hierarchy, a search that a batch keeps, or one for this pair alone.
//!
//! A search's tree does not depend on how far it has gone, or on what it has left out beyond the bound. So a pair gets
//! the same routes whether the search is its own or kept.

use super::tree::{Parents, ShortestPathTree};
use crate::NONE;
use crate::alternatives::RouteLimits;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Dijkstra, Exact, Lookup};
use crate::graph::View;

/// Where a batch keeps the search of a target that later pairs will have too.
#[derive(Clone, Copy, PartialEq)]
pub struct TreeSlot {
    pub slot: usize,
    /// Tells the targets that use the slot apart.
    pub target: (bool, u32),
}

/// A node of the tree, with its way on to the target.
#[derive(Clone, Copy)]
pub struct TargetTreeNode {
    pub distance: f64,
    pub node: u32,
    /// The next node and the place of its branch, and the edge to it. All are `NONE` at a root.
    pub next: u32,
    pub parent: u32,
    pub edge: u32,
}

#[derive(Default)]
pub struct TargetSearch {
    search: Dijkstra,
    /// In the order of settling.
    branches: Vec<TargetTreeNode>,
    parents: Parents,
    kept_for: Option<TreeSlot>,
}

impl TargetSearch {
    /// The memory of one, for each node of the graph.
    pub const BYTES_PER_NODE: usize = 48;

    /// Settles the nodes up to `bound`, and goes on from those that `is_useful` accepts with their distance.
    fn grow(
        &mut self,
        view: &View,
        bound: f64,
        mut is_useful: impl FnMut(u32, f64) -> bool,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let search = &mut self.search;
        while let Some(node) = search.front().filter(|_| search.radius() <= bound) {
            let mut branch = TargetTreeNode { distance: search.radius(), node, next: NONE, parent: NONE, edge: NONE };
            let mut work = 1;
            if is_useful(node, branch.distance) {
                work += search.settle(view, node, |_, _| {});
                if let Some(arc) = search.last_arc(view, node) {
                    (branch.next, branch.parent, branch.edge) =
                        (arc.node, search.settled_estimate(arc.node).order, arc.edge);
                }
            } else {
                search.settle_closed(node);
            }
            self.branches.push(branch);
            watch.tick(work)?;
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct TargetTrees {
    index: Option<Box<(Lookup, Parents)>>,
    kept: Vec<TargetSearch>,
    own: TargetSearch,
}

impl TargetTrees {
    /// A search's tree, which is exact for every route of up to `bound`.
    pub fn search(
        &mut self,
        limits: &RouteLimits,
        from_source: &mut ShortestPathTree,
        bound: f64,
        watch: &mut Watch,
    ) -> Result<&[TargetTreeNode], Stop> {
        let (view, slot) = (&limits.view.for_any_target().reversed(), limits.target_tree);
        let target = self.search_for(slot);
        if slot.is_none() || target.kept_for != slot {
            target.search.start(view, &[]);
            target.branches.clear();
            target.parents.forget();
            target.kept_for = slot;
        }
        target.grow(view, bound, |node, ahead| slot.is_some() || from_source.distance(node) + ahead <= bound, watch)?;
        Ok(&target.branches)
    }

    fn search_for(&mut self, slot: Option<TreeSlot>) -> &mut TargetSearch {
        let Some(TreeSlot { slot, .. }) = slot else { return &mut self.own };
        self.kept.resize_with(self.kept.len().max(slot + 1), TargetSearch::default);
        &mut self.kept[slot]
    }

    /// Starts a tree in the hierarchy that the other comes from.
    pub fn look_up(&mut self, limits: &RouteLimits, forward: &Lookup, watch: &mut Watch) -> Result<(), Stop> {
        let (lookup, parents) = &mut **self.index.get_or_insert_default();
        parents.forget();
        lookup.start_against(forward, &limits.view.reversed(), watch)
    }

    /// The last tree from a hierarchy, or else from a search.
    pub fn tree<'a>(&'a mut self, limits: &RouteLimits<'a>, from_index: bool) -> ShortestPathTree<'a> {
        let view = &limits.view.reversed();
        if from_index {
            let (lookup, parents) = &mut **self.index.get_or_insert_default();
            return ShortestPathTree::new(view, Exact::Index(lookup), parents);
        }
        let TargetSearch { search, parents, .. } = self.search_for(limits.target_tree);
        ShortestPathTree::new(view, Exact::Search(search), parents)
    }

    pub fn release(&mut self) {
        self.kept = Vec::new();
    }
}
