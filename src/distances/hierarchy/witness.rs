//! Finds the shortcuts that the removal of a node would need.

use super::super::queue::{Heap, Item, Queue};
use super::overlay::{Link, Overlay};
use crate::base::memory::prefetch;
use crate::graph::Graph;

/// A shortcut for which no other way is known yet.
struct Open {
    link: Link,
    /// A witness's last node but one is at most this far.
    reach: f64,
}

pub struct Witness {
    distance: Vec<f64>,
    /// Applied to a witness's weights, so that one does not fail by rounding alone.
    shrink: f64,
    reached: Vec<u32>,
    queue: Heap,
    open: Vec<Open>,
    /// For each arc out of the node, the cheapest other arc into the same head.
    last_steps: Vec<f64>,
    /// The result, as tails and links.
    pub shortcuts: Vec<(u32, Link)>,
}

impl Witness {
    pub fn new(graph: &Graph) -> Self {
        let (distance, shrink) = (vec![f64::INFINITY; graph.num_nodes()], 1.0 - 2.0 * graph.rounding());
        let (reached, queue, open, last_steps, shortcuts) = Default::default();
        Self { distance, shrink, reached, queue, open, last_steps, shortcuts }
    }

    /// Each search looks at about `effort` arcs. One that gives up only costs a needless shortcut.
    pub fn find_shortcuts(&mut self, overlay: &mut Overlay, node: u32, effort: usize) {
        let onward = &overlay.out[node as usize];
        let mut work = 0;
        self.last_steps.clear();
        self.last_steps.extend(onward.iter().map(|second| {
            let rivals = &overlay.into[second.node as usize];
            work += if rivals.len() > effort { 1 } else { rivals.len() };
            let weights = rivals.iter().filter(|link| link.node != node).map(|link| link.weight);
            if rivals.len() > effort { 0.0 } else { weights.fold(f64::INFINITY, f64::min) * self.shrink }
        }));
        self.shortcuts.clear();
        for first in &overlay.into[node as usize] {
            let pairs = onward.iter().zip(&self.last_steps).filter(|(second, _)| second.node != first.node);
            self.open.extend(pairs.map(|(second, last_step)| {
                let (weight, hops) = (first.weight + second.weight, first.hops.saturating_add(second.hops));
                Open { link: Link { weight, node: second.node, hops }, reach: weight - last_step }
            }));
            work += self.open.len() + self.search(overlay, first.node, node, effort);
            self.shortcuts.extend(self.open.drain(..).map(|open| (first.node, open.link)));
        }
        overlay.work += work;
    }

    /// Drops from `open` what `tail` reaches as cheaply without `avoided`. Returns the work done.
    fn search(&mut self, overlay: &Overlay, tail: u32, avoided: u32, effort: usize) -> usize {
        let distances = &mut self.distance[..];
        let is_needed = |open: &Open, distances: &[f64]| distances[open.link.node as usize] > open.link.weight;
        self.open.sort_unstable_by(|a, b| a.reach.total_cmp(&b.reach));
        (distances[tail as usize], distances[avoided as usize]) = (0.0, 0.0);
        self.reached.extend([tail, avoided]);
        self.queue.push(Item::new(0.0, tail, 0));
        let mut work = 0;
        while let Some(item) = self.queue.pop() {
            while self.open.pop_if(|open| !is_needed(open, distances)).is_some() {}
            let Some(reach) = self.open.last().map(|open| open.reach) else { break };
            if item.distance() > reach || work > effort {
                break;
            }
            if item.distance() > distances[item.node as usize] {
                continue;
            }
            let links = &overlay.out[item.node as usize];
            // A hub would use up all the effort.
            let links = if links.len() > effort { &[] } else { &links[..] };
            work += links.len() + 1;
            for link in links {
                let distance = item.distance() + link.weight * self.shrink;
                if distance < distances[link.node as usize] {
                    distances[link.node as usize] = distance;
                    self.reached.push(link.node);
                    if distance <= reach {
                        prefetch(&overlay.out[link.node as usize], 0);
                        self.queue.push(Item::new(distance, link.node, item.tag + 1));
                    }
                }
            }
        }
        self.open.retain(|open| is_needed(open, distances));
        self.queue.drain(|_| {});
        self.reached.drain(..).for_each(|node| distances[node as usize] = f64::INFINITY);
        work
    }
}
