//! Compressed adjacency: the arcs at each node, side by side.

use std::ops::Range;

use crate::NONE;
use crate::base::memory::{large_zeroed, prefetch};
use crate::base::watch::{Stop, Watch};

/// How many edges ahead the build fetches the place of an arc.
const AHEAD: usize = 16;

/// One direction of an edge, seen from one end.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub struct Arc {
    /// Never negative once the graph is built: see [`super::potential`].
    pub weight: f64,
    /// The other end.
    pub node: u32,
    pub edge: u32,
}

#[derive(Debug)]
pub struct Adjacency {
    first: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Adjacency {
    /// Files each edge under its `from` end, and under its `to` end as well if it is `two_way`.
    /// Self loops and closed edges are left out.
    pub fn new(
        num_nodes: usize,
        [from, to]: [&[u32]; 2],
        weights: &[f64],
        two_way: impl Fn(u32) -> bool,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let edges = |block: Range<usize>| {
            let ends = from[block.clone()].iter().zip(&to[block.clone()]).zip(&weights[block.clone()]).zip(block);
            ends.map(|(((&from, &to), &weight), edge)| (edge as u32, from, to, weight))
                .filter(|&(_, from, to, weight)| from != to && weight < f64::INFINITY)
        };
        // Counts go two places up, so that filling turns the array into the offsets.
        let mut first = large_zeroed::<u32>(num_nodes + 2);
        watch.in_blocks(weights.len(), |block| {
            for (edge, from, to, _) in edges(block) {
                first[from as usize + 2] += 1;
                if two_way(edge) {
                    first[to as usize + 2] += 1;
                }
            }
        })?;
        for node in 2..first.len() {
            first[node] += first[node - 1];
        }
        let mut arcs = large_zeroed(first[num_nodes + 1] as usize);
        watch.in_blocks(weights.len(), |block| {
            for (edge, tail, head, weight) in edges(block) {
                let mut file = |ends: &[u32], at: u32, node: u32| {
                    // Edges in no order would wait for memory twice each.
                    if let Some(&[soon, .., later]) = ends.get(edge as usize + AHEAD..edge as usize + 2 * AHEAD) {
                        prefetch(&first, later as usize + 1);
                        prefetch(&arcs, first[soon as usize + 1] as usize);
                    }
                    let slot = &mut first[at as usize + 1];
                    arcs[*slot as usize] = Arc { weight, node, edge };
                    *slot += 1;
                };
                file(from, tail, head);
                if two_way(edge) {
                    file(to, head, tail);
                }
            }
        })?;
        first.pop();
        Ok(Self { first, arcs })
    }

    #[inline]
    pub fn at(&self, node: u32) -> &[Arc] {
        &self.arcs[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }

    /// The place of the first arc of `node` among all.
    pub(super) fn first(&self, node: u32) -> u32 {
        self.first[node as usize]
    }

    #[inline]
    pub(super) fn get(&self, place: usize) -> &Arc {
        &self.arcs[place]
    }

    /// Starts to fetch the first arcs of `node`.
    #[inline]
    pub fn prefetch(&self, node: u32) {
        let first = self.first[node as usize] as usize;
        prefetch(&self.arcs, first);
        prefetch(&self.arcs, first + 3);
    }

    pub fn num_nodes(&self) -> usize {
        self.first.len() - 1
    }

    pub fn num_arcs(&self) -> usize {
        self.arcs.len()
    }

    /// Keeps the cheapest arc between two nodes, and of equally cheap ones the earliest.
    pub(super) fn keep_cheapest(&mut self, watch: &mut Watch) -> Result<(), Stop> {
        let mut kept_at = vec![NONE; self.num_nodes()];
        let mut kept = 0;
        for node in 0..self.num_nodes() {
            let old = self.first[node] as usize..self.first[node + 1] as usize;
            self.first[node] = kept;
            watch.tick(old.len())?;
            for index in old {
                let arc = self.arcs[index];
                let rival = &mut kept_at[arc.node as usize];
                if !(self.first[node]..kept).contains(rival) {
                    *rival = kept;
                    self.arcs[kept as usize] = arc;
                    kept += 1;
                } else if arc.weight < self.arcs[*rival as usize].weight {
                    self.arcs[*rival as usize] = arc;
                }
            }
        }
        self.first[kept_at.len()] = kept;
        self.arcs.truncate(kept as usize);
        self.arcs.shrink_to_fit();
        Ok(())
    }

    pub(super) fn reweigh(&mut self, watch: &mut Watch, weight_of: impl Fn(u32, Arc) -> f64) -> Result<(), Stop> {
        self.first.windows(2).zip(0..).try_for_each(|(range, node)| {
            let arcs = &mut self.arcs[range[0] as usize..range[1] as usize];
            arcs.iter_mut().for_each(|arc| arc.weight = weight_of(node, *arc));
            watch.tick(arcs.len())
        })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.first[..]) + size_of_val(&self.arcs[..])
    }
}
