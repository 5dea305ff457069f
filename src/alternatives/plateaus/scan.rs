//! Finds the plateaus of two trees, and ranks them.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use super::target_trees::TargetTreeNode;
use super::tree::ShortestPathTree;
use crate::NONE;
use crate::base::memory::prefetch;
use crate::base::watch::{Stop, Watch};
use crate::distances::{Distances, Exact};
use crate::graph::{UNLIMITED, View};

/// A route is ranked by its cost less this part of its plateau's.
const DISCOUNT: f64 = 0.5;

/// Its route runs along the source's tree as far as its `start`, and along the target's tree from there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Plateau {
    /// The bits of what it is ranked by, with the least first.
    rank: Reverse<u64>,
    pub start: u32,
}

/// Whether a route can pass this node, if only by starting or ending there.
fn is_passable(view: &View, node: u32) -> bool {
    view.can_leave(node) || view.is_target(node)
}

/// What is known of the plateau through one branch of the target's tree, from there to the target.
#[derive(Clone, Copy, Default)]
struct Stretch {
    /// The distance to the target where it ends.
    at_end: f64,
    /// NaN once the plateau has turned out to start earlier.
    rank: f64,
}

#[derive(Default)]
pub struct Scan {
    places: Vec<u32>,
    stretches: Vec<Stretch>,
}

impl Scan {
    /// Adds all plateaus whose routes cost at most `high`, in one sweep over the target's tree.
    pub fn sweep(
        &mut self,
        view: &View,
        from_source: &mut ShortestPathTree,
        branches: &[TargetTreeNode],
        high: f64,
        found: &mut Vec<Plateau>,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let Self { places, stretches } = self;
        let branches = &branches[..branches.partition_point(|branch| branch.distance <= high)];
        // These loops choose by arithmetic, since jumps would be mispredicted at every other node.
        places.resize(places.len().max(branches.len() + 1), 0);
        let count = match &mut from_source.distances {
            Exact::Search(search) => list_within(branches, high, places, |node| search.tentative(node)),
            Exact::Index(lookup) => {
                list_within(branches, high, places, |node| lookup.estimate(node, UNLIMITED).distance)
            }
        };
        let spare = branches.len();
        stretches.resize(stretches.len().max(spare + 1), Stretch::default());
        watch.in_blocks(count, |block| {
            for index in block {
                let (place, later) = (places[index], places[(index + 8).min(count - 1)]);
                view.into.prefetch(branches[later as usize].node);
                let TargetTreeNode { distance, node, parent, next, edge } = branches[place as usize];
                let way_in = if parent == NONE { (NONE, NONE) } else { from_source.parent_or_root(next) };
                let goes_on = (way_in.0 == node) & (way_in.1 == edge);
                let onward = &mut stretches[select_unpredictable(goes_on, parent as usize, spare)];
                let at_end = select_unpredictable(goes_on, onward.at_end, distance);
                onward.rank = f64::NAN;
                let rank = from_source.distance(node) + distance - DISCOUNT * (distance - at_end);
                stretches[place as usize] = Stretch { at_end, rank };
            }
        })?;
        let mut starts = 0;
        for index in 0..count {
            places[starts] = places[index];
            starts += usize::from(!stretches[places[index] as usize].rank.is_nan());
        }
        let plateaus = places[..starts].iter().map(|&place| Plateau {
            rank: Reverse(stretches[place as usize].rank.to_bits()),
            start: branches[place as usize].node,
        });
        found.extend(plateaus.filter(|plateau| is_passable(view, plateau.start)));
        Ok(())
    }
}

/// Writes the places of the branches whose routes cost at most `high`, and counts them.
#[inline(never)]
fn list_within(
    branches: &[TargetTreeNode],
    high: f64,
    places: &mut [u32],
    mut from_source: impl FnMut(u32) -> f64,
) -> usize {
    let mut count = 0;
    for (branch, place) in branches.iter().zip(0..) {
        prefetch(branches, place as usize + 64);
        places[count] = place;
        count += usize::from(from_source(branch.node) + branch.distance <= high);
    }
    count
}

/// Adds only the plateaus through a node that an upward search has reached. Both trees must come from a hierarchy.
pub fn follow(
    view: &View,
    [from_source, from_target]: [&mut ShortestPathTree; 2],
    high: f64,
    found: &mut Vec<Plateau>,
    watch: &mut Watch,
) -> Result<(), Stop> {
    let mut starts = Vec::new();
    for tree in [&mut *from_source, &mut *from_target] {
        if let Exact::Index(lookup) = &mut tree.distances {
            lookup.list_reached(&mut starts);
        }
    }
    starts.retain(|&node| is_passable(view, node) && from_source.distance(node) + from_target.distance(node) <= high);
    for node in &mut starts {
        *node = end_of_plateau([from_source, from_target], *node, watch)?;
    }
    starts.sort_unstable();
    starts.dedup();
    for start in starts {
        let end = end_of_plateau([from_target, from_source], start, watch)?;
        let [before, after, at_end] =
            [from_source.distance(start), from_target.distance(start), from_target.distance(end)];
        found.push(Plateau { rank: Reverse((before + after - DISCOUNT * (after - at_end)).to_bits()), start });
    }
    Ok(())
}

/// Goes towards the root of one tree, for as long as the edges are in the other too.
fn end_of_plateau([one, other]: [&mut ShortestPathTree; 2], mut node: u32, watch: &mut Watch) -> Result<u32, Stop> {
    while let Some((next, _)) = one.parent(node).filter(|&(next, edge)| other.parent(next) == Some((node, edge))) {
        node = next;
        watch.tick(4)?;
    }
    Ok(node)
}
