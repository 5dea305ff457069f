//! Distances to a fixed set of targets, from one source after another: RPHAST (Delling, Goldberg and Werneck).
//!
//! The part of the hierarchy above the targets is laid out once, from the top down. Each node of that part is a *step*
//! of the sweep. After a source's upward search, one pass over the steps gives the distances of all targets.

use super::{Hierarchy, Lookup, Shortcut, Shortcuts};
use crate::NONE;
use crate::base::float_key::lesser;
use crate::base::watch::{Stop, Watch};

/// The part of a hierarchy from which downward arcs lead to some targets, in topological order.
pub struct Sweep<'a> {
    hierarchy: &'a Hierarchy,
    /// Each step's place in the hierarchy.
    place_of_step: Vec<u32>,
    /// The inverse of that. It is `NONE` for a place that is not in the sweep.
    step_of_place: Vec<u32>,
    /// The arcs into each step, which all come from earlier steps.
    down: Shortcuts,
}

/// A task of the depth-first search that puts the steps in order.
enum SweepTask {
    /// Visit the places above this one, unless that has been done.
    Enter(u32),
    /// The places above this one have their steps, so it becomes the next step.
    Append(u32),
}

impl<'a> Sweep<'a> {
    pub fn new(hierarchy: &'a Hierarchy, targets: impl Iterator<Item = u32>) -> Self {
        let mut sweep = Self {
            hierarchy,
            place_of_step: Vec::new(),
            step_of_place: vec![NONE; hierarchy.num_nodes()],
            down: Shortcuts { first: vec![0], arcs: Vec::new() },
        };
        let mut is_entered = vec![false; hierarchy.num_nodes()];
        let mut stack: Vec<_> = targets.map(|node| SweepTask::Enter(hierarchy.place_of(node))).collect();
        while let Some(task) = stack.pop() {
            match task {
                SweepTask::Enter(place) if is_entered[place as usize] => {}
                SweepTask::Enter(place) => {
                    is_entered[place as usize] = true;
                    stack.push(SweepTask::Append(place));
                    stack.extend(hierarchy.down.at(place).iter().map(|arc| SweepTask::Enter(arc.node)));
                }
                SweepTask::Append(place) => sweep.append_step(place),
            }
        }
        sweep
    }

    fn append_step(&mut self, place: u32) {
        for arc in self.hierarchy.down.at(place) {
            let step_above = self.step_of_place[arc.node as usize];
            // Only a damaged hierarchy has an arc from a place that has no step yet.
            if step_above != NONE {
                self.down.arcs.push(Shortcut { node: step_above, weight: arc.weight });
            }
        }
        self.down.first.push(self.down.arcs.len() as u32);
        self.step_of_place[place as usize] = self.place_of_step.len() as u32;
        self.place_of_step.push(place);
    }

    /// Fills `distances` with each step's distance from the source at which `lookup` has been started.
    pub fn run(&self, lookup: &Lookup, distances: &mut Vec<f64>, watch: &mut Watch) -> Result<(), Stop> {
        distances.clear();
        distances.extend(self.place_of_step.iter().map(|&place| lookup.known_distance(place)));
        watch.in_blocks(distances.len(), |steps| {
            for step in steps {
                let mut best = distances[step];
                for arc in self.down.at(step as u32) {
                    best = lesser(distances[arc.node as usize] + arc.weight, best);
                }
                distances[step] = best;
            }
        })
    }

    /// The index of a target in the distances that [`Sweep::run`] gives.
    pub fn step(&self, target: u32) -> usize {
        self.step_of_place[self.hierarchy.place_of(target) as usize] as usize
    }
}
