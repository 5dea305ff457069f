//! Distances to a fixed set of targets, for one source after another: the part of the hierarchy above the targets is
//! laid out once, from the top down, and each source's upward search ends with one pass over it.

use super::{Hierarchy, Lookup, Shortcut, Shortcuts};
use crate::NONE;
use crate::base::watch::{Stop, Watch};

pub struct Sweep<'a> {
    hierarchy: &'a Hierarchy,
    /// The hierarchy's place for each step, and the other way round.
    places: Vec<u32>,
    steps: Vec<u32>,
    /// Into each step from earlier ones.
    down: Shortcuts,
}

impl<'a> Sweep<'a> {
    pub fn new(hierarchy: &'a Hierarchy, targets: impl Iterator<Item = u32>) -> Self {
        let (mut places, mut steps) = (Vec::new(), vec![NONE; hierarchy.num_nodes()]);
        let (mut down, mut is_entered) = (Shortcuts { first: vec![0], arcs: Vec::new() }, vec![false; steps.len()]);
        // Each place with whether those above it are done.
        let mut stack: Vec<_> = targets.map(|node| (hierarchy.places[node as usize], false)).collect();
        while let Some((place, is_due)) = stack.pop() {
            let above = hierarchy.down.at(place).iter();
            if is_due {
                let arcs = above.map(|arc| Shortcut { node: steps[arc.node as usize], ..*arc });
                // Only a damaged hierarchy has an arc from a place that is not done.
                down.arcs.extend(arcs.filter(|arc| arc.node != NONE));
                down.first.push(down.arcs.len() as u32);
                steps[place as usize] = places.len() as u32;
                places.push(place);
            } else if !std::mem::replace(&mut is_entered[place as usize], true) {
                stack.push((place, true));
                stack.extend(above.map(|arc| (arc.node, false)));
            }
        }
        Self { hierarchy, places, steps, down }
    }

    /// Fills `distances` from the source that `lookup` has been started at.
    pub fn run(&self, lookup: &Lookup, distances: &mut Vec<f64>, watch: &mut Watch) -> Result<(), Stop> {
        distances.clear();
        distances.extend(self.places.iter().map(|&place| lookup.so_far(place)));
        watch.in_blocks(distances.len(), |steps| {
            for step in steps {
                let offers = self.down.at(step as u32).iter().map(|arc| distances[arc.node as usize] + arc.weight);
                distances[step] = offers.fold(distances[step], |best, offer| if offer < best { offer } else { best });
            }
        })
    }

    /// Where a target's distance is among them.
    pub fn step(&self, target: u32) -> usize {
        self.steps[self.hierarchy.places[target as usize] as usize] as usize
    }
}
