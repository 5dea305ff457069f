//! Phase I's tree from one source, with each node's other incoming edges by delay. All targets of the source share it.
//!
//! Only the nodes that some path comes to are in it, so short trips on a large graph do not pay for the rest.

use crate::NONE;
use crate::distances::Dijkstra;
use crate::graph::View;

/// The list of every joint that has none of its own yet, and that of the source.
const UNLISTED: usize = 0;
const EMPTY: usize = 1;

/// A node of the tree.
#[derive(Clone, Copy)]
pub struct Joint {
    pub node: u32,
    /// The joint before it on the shortest way from the source, which itself has `NONE`.
    pub parent: u32,
    /// The edge from the parent, and its weight.
    pub edge: u32,
    pub weight: f64,
    /// Its place in the order of settling, which falls towards the source.
    pub rank: u32,
    /// For the walk's loop test.
    pub mark: u64,
    /// Where its list starts in the sides, and how many nodes were settled when that was made.
    first_side: usize,
    pub listed_at: u32,
}

/// An edge into a joint from another node than its parent, or the end of a list of them.
#[derive(Clone, Copy)]
pub struct Side {
    /// At the end of a list, no edge that was left out has less.
    pub delay: f64,
    pub weight: f64,
    pub tail: u32,
    pub edge: u32,
}

impl Side {
    fn end(delay: f64) -> Self {
        Self { delay, weight: 0.0, tail: NONE, edge: NONE }
    }

    pub fn is_end(&self) -> bool {
        self.tail == NONE
    }

    /// Whether it ends a list that may yet get longer.
    pub fn leaves_out_edges(&self) -> bool {
        self.is_end() && self.delay < f64::INFINITY
    }
}

#[derive(Default)]
pub struct Ways {
    pub joints: Vec<Joint>,
    /// Lists, starting with [`UNLISTED`] and [`EMPTY`].
    sides: Vec<Side>,
    /// By the order of settling.
    joint_at_rank: Vec<u32>,
}

impl Ways {
    pub fn clear(&mut self) {
        self.joints.clear();
        self.joint_at_rank.clear();
        self.sides.clear();
        self.sides.extend([Side::end(0.0), Side::end(f64::INFINITY)]);
    }

    /// The joint of a settled node. It is made if need be, and so are those on its way from the source.
    pub fn joint(&mut self, view: &View, search: &Dijkstra, node: u32) -> u32 {
        self.joint_at_rank.resize(search.num_settled(), NONE);
        let rank = |node: u32| search.settled_estimate(node).order;
        let (mut next, mut child) = (Some(node), None::<usize>);
        while let Some(node) = next.take() {
            let rank = rank(node);
            let joint = &mut self.joint_at_rank[rank as usize];
            let is_new = *joint == NONE;
            if is_new {
                *joint = self.joints.len() as u32;
                let arc = search.last_arc(view, node);
                let (edge, weight, first_side) = arc.map_or((NONE, 0.0, EMPTY), |arc| (arc.edge, arc.weight, UNLISTED));
                self.joints.push(Joint { node, parent: NONE, edge, weight, rank, mark: 0, first_side, listed_at: 0 });
                next = arc.map(|arc| arc.node);
            }
            if let Some(child) = child.replace(*joint as usize) {
                self.joints[child].parent = *joint;
            }
        }
        self.joint_at_rank[rank(node) as usize]
    }

    /// Passes the sides that turn back, as one does on every two-way road, and returns the next.
    #[inline]
    pub fn next_side(&self, joint: &Joint, passed: &mut u32, behind: u32) -> &Side {
        // Passing the first without a jump spares a misprediction.
        *passed += u32::from(self.sides[joint.first_side + *passed as usize].tail == behind);
        loop {
            let side = &self.sides[joint.first_side + *passed as usize];
            if side.tail != behind {
                return side;
            }
            *passed += 1;
        }
    }

    /// Lists a joint's sides as far as `search` can tell their order. An earlier list is the start of this one.
    /// Returns the arcs scanned.
    pub fn list(&mut self, view: &View, search: &Dijkstra, joint: u32) -> usize {
        let joint = &mut self.joints[joint as usize];
        (joint.first_side, joint.listed_at) = (self.sides.len(), search.num_settled() as u32);
        let (arcs, here) = (view.into.at(joint.node), search.tentative(joint.node));
        let mut horizon = f64::INFINITY;
        for arc in arcs.iter().filter(|arc| arc.edge != joint.edge && view.can_use(arc)) {
            if search.is_settled(arc.node) {
                let delay = search.tentative(arc.node) + arc.weight - here;
                self.sides.push(Side { delay, weight: arc.weight, tail: arc.node, edge: arc.edge });
            } else {
                horizon = horizon.min(search.radius() + arc.weight - here);
            }
        }
        let listed = &mut self.sides[joint.first_side..];
        listed.sort_by(|a, b| a.delay.total_cmp(&b.delay));
        let certain = listed.partition_point(|side| side.delay < horizon);
        self.sides.truncate(joint.first_side + certain);
        self.sides.push(Side::end(horizon));
        arcs.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.joints[..]) + size_of_val(&self.sides[..]) + size_of_val(&self.joint_at_rank[..])
    }
}
