//! Finds the shortcuts that the removal of a node would need.

use super::super::queue::{Heap, Item, Queue};
use super::overlay::{Link, Overlay};

pub struct Witness {
    distance: Vec<f64>,
    reached: Vec<u32>,
    queue: Heap,
    /// The shortcuts from the current tail for which no other way is known yet.
    open: Vec<Link>,
    /// The result, as tails and links.
    pub shortcuts: Vec<(u32, Link)>,
}

impl Witness {
    pub fn new(num_nodes: usize) -> Self {
        let distance = vec![f64::INFINITY; num_nodes];
        Self { distance, reached: Vec::new(), queue: Heap::default(), open: Vec::new(), shortcuts: Vec::new() }
    }

    /// Each search looks at about `effort` arcs. One that gives up only costs a needless shortcut.
    pub fn find_shortcuts(&mut self, overlay: &mut Overlay, node: u32, effort: usize) {
        self.shortcuts.clear();
        let mut work = 0;
        for first in &overlay.into[node as usize] {
            let onward = overlay.out[node as usize].iter().filter(|second| second.node != first.node);
            self.open.extend(onward.map(|second| Link {
                weight: first.weight + second.weight,
                node: second.node,
                hops: first.hops.saturating_add(second.hops),
            }));
            work += self.open.len() + self.search(overlay, first.node, node, effort);
            self.shortcuts.extend(self.open.drain(..).map(|link| (first.node, link)));
        }
        overlay.work += work;
    }

    /// Drops from `open` what `tail` reaches as cheaply without `avoided`. Returns the work done.
    fn search(&mut self, overlay: &Overlay, tail: u32, avoided: u32, effort: usize) -> usize {
        self.open.sort_unstable_by(|a, b| a.weight.total_cmp(&b.weight));
        self.distance[tail as usize] = 0.0;
        self.reached.push(tail);
        self.queue.push(Item::new(0.0, tail, 0));
        let mut work = 0;
        while let Some(item) = self.queue.pop() {
            while self.open.last().is_some_and(|link| self.distance[link.node as usize] <= link.weight) {
                self.open.pop();
            }
            let Some(reach) = self.open.last().map(|link| link.weight) else { break };
            if item.distance() > reach || work > effort {
                break;
            }
            if item.distance() > self.distance[item.node as usize] {
                continue;
            }
            let links = &overlay.out[item.node as usize];
            work += links.len().min(effort) + 1;
            for link in links.iter().take(effort) {
                let distance = item.distance() + link.weight;
                if distance <= reach && distance < self.distance[link.node as usize] && link.node != avoided {
                    self.distance[link.node as usize] = distance;
                    self.reached.push(link.node);
                    self.queue.push(Item::new(distance, link.node, 0));
                }
            }
        }
        self.open.retain(|link| self.distance[link.node as usize] > link.weight);
        self.queue.drain(|_| {});
        self.reached.drain(..).for_each(|node| self.distance[node as usize] = f64::INFINITY);
        work
    }
}
