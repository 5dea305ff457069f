//! Distances on demand: one upward search, then a memoised minimum over arcs from higher nodes.

use std::sync::Arc;

use super::super::buckets::Buckets;
use super::super::queue::{Item, Queue};
use super::super::{Distances, Estimate};
use super::Hierarchy;
use crate::graph::View;
use crate::watch::{Stop, Watch};

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Memo {
    /// The upward search's distance until `known`, and the true distance after.
    distance: f64,
    known: bool,
}

const BLANK: Memo = Memo { distance: f64::INFINITY, known: false };

#[derive(Default)]
pub struct Lookup {
    hierarchy: Option<Arc<Hierarchy>>,
    memos: Vec<Memo>,
    touched: Vec<u32>,
    queue: Buckets,
    /// Nodes whose minimum is under way, each with the arcs it has taken in so far.
    stack: Vec<(u32, u32)>,
}

impl Lookup {
    /// Runs the upward search from the view's source. The view must not be reversed.
    pub fn start(&mut self, hierarchy: &Arc<Hierarchy>, view: &View, watch: &mut Watch) -> Result<(), Stop> {
        self.hierarchy.get_or_insert_with(|| Arc::clone(hierarchy));
        self.memos.resize(view.graph.num_nodes(), BLANK);
        self.touched.drain(..).for_each(|node| self.memos[node as usize] = BLANK);
        self.queue.drain(|_| {});
        self.offer(view.source, 0.0);
        if view.graph.is_zone(view.source) {
            view.out.at(view.source).iter().for_each(|arc| self.offer(arc.node, arc.weight + 0.0));
        }
        while let Some(item) = self.queue.pop() {
            if item.distance() == self.memos[item.node as usize].distance {
                let arcs = hierarchy.up.at(item.node);
                arcs.iter().for_each(|arc| self.offer(arc.node, item.distance() + arc.weight));
                watch.tick(arcs.len())?;
            }
        }
        Ok(())
    }

    #[inline]
    fn offer(&mut self, node: u32, distance: f64) {
        let memo = &mut self.memos[node as usize];
        if distance < memo.distance {
            if memo.distance == f64::INFINITY {
                self.touched.push(node);
            }
            memo.distance = distance;
            self.queue.push(Item::new(distance, node, 0));
        }
    }

    fn resolve(&mut self, node: u32) {
        let Some(hierarchy) = &self.hierarchy else { return };
        let memos = &mut self.memos[..];
        let mut pending = Some((node, 0));
        'nodes: while let Some((node, done)) = pending {
            // Marked at once, so that not even a damaged hierarchy can make this loop.
            memos[node as usize].known = true;
            let mut best = memos[node as usize].distance;
            for (arc, index) in hierarchy.down.at(node)[done as usize..].iter().zip(done..) {
                let above = memos[arc.node as usize];
                if !above.known {
                    memos[node as usize].distance = best;
                    self.stack.push((node, index));
                    pending = Some((arc.node, 0));
                    continue 'nodes;
                }
                let offer = above.distance + arc.weight;
                best = if offer < best { offer } else { best };
            }
            memos[node as usize].distance = best;
            self.touched.push(node);
            pending = self.stack.pop();
        }
    }
}

impl Distances for Lookup {
    #[inline]
    fn estimate(&mut self, node: u32, _hops_left: u32) -> Estimate {
        if !self.memos[node as usize].known {
            self.resolve(node);
        }
        let distance = self.memos[node as usize].distance;
        Estimate { distance, order: (distance as f32).to_bits() }
    }

    /// Every estimate is exact already.
    fn extend(&mut self, _view: &View, _least: usize, _watch: &mut Watch) -> Result<(), Stop> {
        Ok(())
    }

    fn settled(&self) -> usize {
        self.touched.len()
    }
}
