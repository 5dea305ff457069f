//! Phase I's shortest-path tree from one source, which all targets of that source share.
//!
//! Each node has one *tree edge*, by which its shortest path arrives. Its other incoming edges are its *sidetracks*, as
//! Eppstein calls them, and are listed in order of delay. A node is added only when some path comes to it, and its
//! sidetracks are listed only when one of them might be next. So short trips do not pay for the rest of a large graph.
//!
//! The terms are listed at the end of docs/algorithm.md.

use crate::NONE;
use crate::distances::Dijkstra;
use crate::graph::View;

/// The position of the list that a node has until its own is made. It holds only an end, with a bound of 0.
const UNMADE_LIST: usize = 0;
/// The position of the source's list. It holds only an end, and leaves nothing out.
const EMPTY_LIST: usize = 1;

/// A node of the graph, with its place in the shortest-path tree.
#[derive(Clone, Copy)]
pub struct SourceTreeNode {
    pub node: u32,
    /// The index of the node before this one on its shortest path, or `NONE` at the source.
    pub parent: u32,
    /// The tree edge, which comes from the parent.
    pub edge: u32,
    pub weight: f64,
    /// The node's place in the order in which Phase I settled the nodes. A parent's is less than its child's.
    pub order: u32,
    /// The walk's flag for the loop test. It is set if it equals the walk's present stamp.
    pub flag_stamp: u64,
    /// The position where the node's list of sidetracks starts.
    list: usize,
    /// How many nodes Phase I had settled when that list was made.
    settled_when_listed: u32,
}

impl SourceTreeNode {
    /// Whether Phase I has gone on since the node's list was made, so that a new list might be longer.
    pub fn has_stale_list(&self, search: &Dijkstra) -> bool {
        (self.settled_when_listed as usize) < search.num_settled()
    }
}

/// An incoming edge other than the tree edge, or the mark that ends a list of them.
#[derive(Clone, Copy)]
pub struct Sidetrack {
    /// At the end of a list, this is a lower bound for the edges left out, and infinite if there are none.
    pub delay: f64,
    pub weight: f64,
    pub tail: u32,
    pub edge: u32,
}

impl Sidetrack {
    fn end(delay: f64) -> Self {
        Self { delay, weight: 0.0, tail: NONE, edge: NONE }
    }

    pub fn is_end(&self) -> bool {
        self.tail == NONE
    }

    /// Whether this ends a list that may yet get longer.
    pub fn leaves_out_edges(&self) -> bool {
        self.is_end() && self.delay < f64::INFINITY
    }
}

#[derive(Default)]
pub struct SourceTree {
    /// In the order in which they were added. A node's *index* is its place here.
    pub nodes: Vec<SourceTreeNode>,
    /// All lists, one after another.
    sidetracks: Vec<Sidetrack>,
    /// For each settled node, in Phase I's order, its index or `NONE`.
    index_by_order: Vec<u32>,
}

impl SourceTree {
    /// Empties the tree, for another source. This must also come before the first use.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.index_by_order.clear();
        self.sidetracks.clear();
        // These are `UNMADE_LIST` and `EMPTY_LIST`.
        self.sidetracks.push(Sidetrack::end(0.0));
        self.sidetracks.push(Sidetrack::end(f64::INFINITY));
    }

    /// The index of a settled node. If the node is new, it is added with all new nodes on its shortest path.
    pub fn find_or_add(&mut self, view: &View, search: &Dijkstra, node: u32) -> u32 {
        self.index_by_order.resize(search.num_settled(), NONE);
        if let Some(index) = self.find(search, node) {
            return index;
        }

        let first_index = self.nodes.len() as u32;
        let mut next = Some(node);
        while let Some(node) = next {
            next = self.add(view, search, node);
        }
        first_index
    }

    fn find(&self, search: &Dijkstra, node: u32) -> Option<u32> {
        let index = self.index_by_order[search.settled_estimate(node).order as usize];
        if index == NONE { None } else { Some(index) }
    }

    /// Adds one node. If its parent is new too, returns the parent, which must be the next to be added.
    fn add(&mut self, view: &View, search: &Dijkstra, node: u32) -> Option<u32> {
        let index = self.nodes.len() as u32;
        let order = search.settled_estimate(node).order;
        self.index_by_order[order as usize] = index;
        let as_source = SourceTreeNode {
            node,
            parent: NONE,
            edge: NONE,
            weight: 0.0,
            order,
            flag_stamp: 0,
            list: EMPTY_LIST,
            settled_when_listed: 0,
        };
        let Some(arc) = search.last_arc(view, node) else {
            self.nodes.push(as_source);
            return None;
        };

        let known_parent = self.find(search, arc.node);
        let parent = known_parent.unwrap_or(index + 1);
        self.nodes.push(SourceTreeNode { parent, edge: arc.edge, weight: arc.weight, list: UNMADE_LIST, ..as_source });
        if known_parent.is_some() { None } else { Some(arc.node) }
    }

    /// The first of a node's sidetracks, after the `num_passed` first, that does not come from `next_node`. Those that
    /// do would turn straight back, as one does on every two-way road. They are added to `num_passed`.
    #[inline]
    pub fn next_sidetrack(&self, node: &SourceTreeNode, num_passed: &mut u32, next_node: u32) -> &Sidetrack {
        // The processor cannot predict whether the first turns back, so it is skipped by arithmetic and not by a jump.
        let turns_back = self.sidetracks[node.list + *num_passed as usize].tail == next_node;
        *num_passed += u32::from(turns_back);
        loop {
            let sidetrack = &self.sidetracks[node.list + *num_passed as usize];
            if sidetrack.tail != next_node {
                return sidetrack;
            }
            *num_passed += 1;
        }
    }

    /// Makes a new list of a node's sidetracks, as far as `search` can tell their order. Returns the arcs scanned.
    ///
    /// The node's old list is a prefix of the new one, so a branch's count of the sidetracks passed stays right.
    pub fn list_sidetracks(&mut self, view: &View, search: &Dijkstra, index: u32) -> usize {
        let start = self.sidetracks.len();
        let head = &mut self.nodes[index as usize];
        head.list = start;
        head.settled_when_listed = search.num_settled() as u32;

        let arcs = view.into.at(head.node);
        let head_distance = search.tentative(head.node);
        // No edge whose tail is unsettled has less delay than this.
        let mut unsettled_delay = f64::INFINITY;
        for arc in arcs.iter().filter(|arc| arc.edge != head.edge && view.can_use(arc)) {
            if search.is_settled(arc.node) {
                let delay = search.tentative(arc.node) + arc.weight - head_distance;
                self.sidetracks.push(Sidetrack { delay, weight: arc.weight, tail: arc.node, edge: arc.edge });
            } else {
                unsettled_delay = unsettled_delay.min(search.radius() + arc.weight - head_distance);
            }
        }

        // Keep only the edges that no unsettled one can come before.
        let list = &mut self.sidetracks[start..];
        list.sort_by(|a, b| a.delay.total_cmp(&b.delay));
        let num_certain = list.partition_point(|sidetrack| sidetrack.delay < unsettled_delay);
        self.sidetracks.truncate(start + num_certain);
        self.sidetracks.push(Sidetrack::end(unsettled_delay));
        arcs.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.sidetracks[..]) + size_of_val(&self.index_by_order[..])
    }
}
