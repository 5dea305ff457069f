//! Finds the plateaus of two trees, and scores them.
//!
//! There are two ways. If a search has grown the target's tree, one sweep over it finds every plateau. If both trees
//! come from a hierarchy, it is much quicker to follow only the plateaus through its high nodes.
//!
//! The terms are listed at the end of docs/algorithm.md.

use std::hint::select_unpredictable;

use super::by_score::{Plateau, score};
use super::target_trees::TargetTreeNode;
use super::tree::{NO_PARENT, ShortestPathTree};
use crate::NONE;
use crate::alternatives::partial_paths::NodeAndEdge;
use crate::base::memory::prefetch;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Distances, Exact};
use crate::graph::{UNLIMITED, View};

/// How many nodes ahead the loops ask for memory: the one that scores nodes, and the much quicker one that lists them.
const SCORING_LOOKAHEAD: usize = 8;
const LISTING_LOOKAHEAD: usize = 64;
/// To follow a plateau along one edge, by look-ups in a hierarchy, counts as this many steps of work.
const STEPS_PER_FOLLOWED_EDGE: usize = 4;

/// The part of a plateau from one of its nodes to its end, which is the node nearest to the target.
#[derive(Clone, Copy, Default)]
struct PlateauPart {
    /// The distance from the plateau's end to the target.
    distance_at_end: f64,
    /// The plateau's score if it starts at this node. It is NaN once the plateau is known to start earlier.
    score: f64,
}

/// The room for the sweep. A *place* is a position in the list of the target's tree's nodes.
///
/// Its loops choose by arithmetic and not by `if`, since a jump would be mispredicted at every other node.
#[derive(Default)]
pub struct PlateauScan {
    /// The places that are still of interest come first.
    places: Vec<u32>,
    /// A part for each place, and a spare one after them.
    parts: Vec<PlateauPart>,
}

impl PlateauScan {
    /// Adds all plateaus whose routes cost at most `max_cost`. `target_nodes` must be in order of distance.
    pub fn through_all_nodes(
        &mut self,
        view: &View,
        source_tree: &mut ShortestPathTree,
        target_nodes: &[TargetTreeNode],
        max_cost: f64,
        plateaus: &mut Vec<Plateau>,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let nodes = &target_nodes[..target_nodes.partition_point(|node| node.distance <= max_cost)];
        if self.places.len() <= nodes.len() {
            self.places.resize(nodes.len() + 1, 0);
            self.parts.resize(nodes.len() + 1, PlateauPart::default());
        }
        // The kind of tree is told apart once here, and not for each node.
        let num_within = match &mut source_tree.distances {
            Exact::Search(search) => list_within(nodes, max_cost, &mut self.places, |node| search.tentative(node)),
            Exact::Index(lookup) => {
                list_within(nodes, max_cost, &mut self.places, |node| lookup.estimate(node, UNLIMITED).distance)
            }
        };
        self.score_parts(view, source_tree, nodes, num_within, watch)?;
        let num_starts = self.keep_starts(num_within);
        for &place in &self.places[..num_starts] {
            let start = nodes[place as usize].node;
            if is_passable(view, start) {
                plateaus.push(Plateau::new(self.parts[place as usize].score, start));
            }
        }
        Ok(())
    }

    /// Works out the parts of the first `count` places. Each node comes after the next one on its path to the target.
    ///
    /// If the edge between the two is in the source's tree too, the node carries on that one's plateau. Otherwise a new
    /// plateau ends at the node.
    fn score_parts(
        &mut self,
        view: &View,
        source_tree: &mut ShortestPathTree,
        nodes: &[TargetTreeNode],
        count: usize,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let places = &self.places[..count];
        let parts = &mut self.parts[..];
        let spare_place = nodes.len();
        watch.in_blocks(count, |block| {
            for index in block {
                let later_place = places[(index + SCORING_LOOKAHEAD).min(count - 1)];
                view.into.prefetch(nodes[later_place as usize].node);

                let place = places[index] as usize;
                let TargetTreeNode { distance, node, next_node, next_place, edge } = nodes[place];
                let before_next = if next_place == NONE { NO_PARENT } else { source_tree.parent_or_none(next_node) };
                let is_in_both_trees = (before_next.node == node) & (before_next.edge == edge);

                // Where the plateau does not carry on, the spare part takes the write.
                let next_part = &mut parts[select_unpredictable(is_in_both_trees, next_place as usize, spare_place)];
                let distance_at_end = select_unpredictable(is_in_both_trees, next_part.distance_at_end, distance);
                next_part.score = f64::NAN;
                let route_cost = source_tree.distance(node) + distance;
                parts[place] = PlateauPart { distance_at_end, score: score(route_cost, distance - distance_at_end) };
            }
        })
    }

    /// Of the first `count` places, moves those at which a plateau starts to the front, and counts them.
    fn keep_starts(&mut self, count: usize) -> usize {
        let mut num_starts = 0;
        for index in 0..count {
            let place = self.places[index];
            self.places[num_starts] = place;
            let is_start = !self.parts[place as usize].score.is_nan();
            num_starts += usize::from(is_start);
        }
        num_starts
    }
}

/// Writes the places of the nodes whose routes cost at most `max_cost` to the front of `places`, and counts them.
#[inline(never)]
fn list_within(
    nodes: &[TargetTreeNode],
    max_cost: f64,
    places: &mut [u32],
    mut distance_from_source: impl FnMut(u32) -> f64,
) -> usize {
    let mut count = 0;
    for (place, tree_node) in nodes.iter().enumerate() {
        prefetch(nodes, place + LISTING_LOOKAHEAD);
        places[count] = place as u32;
        let is_within = distance_from_source(tree_node.node) + tree_node.distance <= max_cost;
        count += usize::from(is_within);
    }
    count
}

/// Adds the plateaus through the nodes that an upward search from either end has reached, if their routes cost at most
/// `max_cost`. Both trees must come from a hierarchy.
pub fn through_high_nodes(
    view: &View,
    source_tree: &mut ShortestPathTree,
    target_tree: &mut ShortestPathTree,
    max_cost: f64,
    plateaus: &mut Vec<Plateau>,
    watch: &mut Watch,
) -> Result<(), Stop> {
    let mut high_nodes = Vec::new();
    source_tree.list_high_nodes(&mut high_nodes);
    target_tree.list_high_nodes(&mut high_nodes);
    high_nodes
        .retain(|&node| is_passable(view, node) && source_tree.distance(node) + target_tree.distance(node) <= max_cost);

    let mut starts = Vec::with_capacity(high_nodes.len());
    for node in high_nodes {
        starts.push(follow_plateau(source_tree, target_tree, node, watch)?);
    }
    starts.sort_unstable();
    starts.dedup();

    for start in starts {
        let end = follow_plateau(target_tree, source_tree, start, watch)?;
        let route_cost = source_tree.distance(start) + target_tree.distance(start);
        let plateau_cost = target_tree.distance(start) - target_tree.distance(end);
        plateaus.push(Plateau::new(score(route_cost, plateau_cost), start));
    }
    Ok(())
}

/// Goes from `node` towards the root of `tree` for as long as the edges are in `other_tree` too, and returns the last
/// node.
fn follow_plateau(
    tree: &mut ShortestPathTree,
    other_tree: &mut ShortestPathTree,
    mut node: u32,
    watch: &mut Watch,
) -> Result<u32, Stop> {
    while let Some(parent) = tree.parent(node) {
        let is_in_both_trees = other_tree.parent(parent.node) == Some(NodeAndEdge { node, edge: parent.edge });
        if !is_in_both_trees {
            break;
        }
        node = parent.node;
        watch.tick(STEPS_PER_FOLLOWED_EDGE)?;
    }
    Ok(node)
}

/// Whether a route can have this node, if only by starting or ending there.
fn is_passable(view: &View, node: u32) -> bool {
    view.can_leave(node) || view.is_target(node)
}
