//! The arcs at each node, in compressed sparse row (CSR) form: all arcs in one array, grouped by node.

use std::ops::Range;

use crate::NONE;
use crate::base::memory::{large_zeroed, prefetch};
use crate::base::watch::{Stop, Watch};

/// How many edges ahead the build prefetches. Too few leave the memory no time to answer, and with too many the cache
/// drops the answers before they are used.
const PREFETCH_EDGES_AHEAD: usize = 16;
/// How many arcs fit in a cache line of 64 bytes.
const ARCS_PER_CACHE_LINE: usize = 64 / size_of::<Arc>();

/// One direction of an edge, seen from one of its ends.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub struct Arc {
    /// Never negative once the graph is built: see [`super::potential`].
    pub weight: f64,
    /// The other end.
    pub node: u32,
    pub edge: u32,
}

/// The edges that an adjacency is built from. `from` holds the tails for outgoing arcs, and the heads for incoming.
#[derive(Clone, Copy)]
pub(super) struct EdgeArrays<'a> {
    pub from: &'a [u32],
    pub to: &'a [u32],
    pub weights: &'a [f64],
}

/// One row of [`EdgeArrays`].
struct EdgeRow {
    edge: u32,
    from: u32,
    to: u32,
    weight: f64,
}

impl EdgeArrays<'_> {
    /// The edges of a block that a loopless path can use: all but self loops and edges of infinite weight.
    #[inline]
    fn usable(self, block: Range<usize>) -> impl Iterator<Item = EdgeRow> {
        let ends = self.from[block.clone()].iter().zip(&self.to[block.clone()]);
        let columns = ends.zip(&self.weights[block.clone()]).zip(block);
        let rows = columns.map(|(((&from, &to), &weight), edge)| EdgeRow { edge: edge as u32, from, to, weight });
        rows.filter(|row| row.from != row.to && row.weight < f64::INFINITY)
    }
}

/// Either the outgoing or the incoming arcs of every node. A node's arcs are in the order of their edges.
#[derive(Debug)]
pub struct Adjacency {
    /// The arcs of node `v` are `arcs[first[v]..first[v + 1]]`.
    first: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Adjacency {
    /// Gives each usable edge an arc at its `from` end, and another at its `to` end if it is two-way.
    ///
    /// This is a counting sort, which needs no array besides `first`:
    ///
    /// 1. The arcs of node `v` are counted in `first[v + 2]`.
    /// 2. After a running sum, `first[v + 1]` is where the arcs of `v` start.
    /// 3. Each arc of `v` goes to `first[v + 1]`, which then moves on. It ends up where the arcs of `v + 1` start.
    pub(super) fn new(
        num_nodes: usize,
        edges: EdgeArrays,
        is_two_way: impl Fn(u32) -> bool,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let num_edges = edges.weights.len();
        let mut first = large_zeroed::<u32>(num_nodes + 2);
        watch.in_blocks(num_edges, |block| {
            for row in edges.usable(block) {
                first[row.from as usize + 2] += 1;
                if is_two_way(row.edge) {
                    first[row.to as usize + 2] += 1;
                }
            }
        })?;

        for index in 2..first.len() {
            first[index] += first[index - 1];
        }

        let mut arcs = large_zeroed(first[num_nodes + 1] as usize);
        let next_slots = &mut first[1..];
        watch.in_blocks(num_edges, |block| {
            for EdgeRow { edge, from, to, weight } in edges.usable(block) {
                prefetch_slots(edges.from, edge, next_slots, &arcs);
                place_arc(Arc { weight, node: to, edge }, &mut next_slots[from as usize], &mut arcs);
                if is_two_way(edge) {
                    prefetch_slots(edges.to, edge, next_slots, &arcs);
                    place_arc(Arc { weight, node: from, edge }, &mut next_slots[to as usize], &mut arcs);
                }
            }
        })?;
        first.pop();
        Ok(Self { first, arcs })
    }

    /// The arcs of `node`.
    #[inline]
    pub fn at(&self, node: u32) -> &[Arc] {
        &self.arcs[self.range_of(node as usize)]
    }

    #[inline]
    fn range_of(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// The index of the first arc of `node` among all arcs.
    pub(super) fn first_index(&self, node: u32) -> u32 {
        self.first[node as usize]
    }

    /// The arc with this index among all arcs.
    #[inline]
    pub(super) fn get(&self, index: usize) -> &Arc {
        &self.arcs[index]
    }

    /// Prefetches the first four arcs of `node`, which may lie in two cache lines.
    #[inline]
    pub fn prefetch(&self, node: u32) {
        let first = self.first[node as usize] as usize;
        prefetch(&self.arcs, first);
        prefetch(&self.arcs, first + ARCS_PER_CACHE_LINE - 1);
    }

    pub fn num_nodes(&self) -> usize {
        self.first.len() - 1
    }

    pub fn num_arcs(&self) -> usize {
        self.arcs.len()
    }

    /// Of each group of parallel arcs, keeps only the cheapest, or the earliest if several are equally cheap. It takes
    /// the position of the group's first arc.
    pub(super) fn keep_cheapest(&mut self, watch: &mut Watch) -> Result<(), Stop> {
        let num_nodes = self.num_nodes();
        // For each neighbour, the index of the last arc to it that was kept, whichever node that arc belongs to.
        let mut last_kept_to = vec![NONE; num_nodes];
        let mut num_kept = 0;
        for node in 0..num_nodes {
            let old_range = self.range_of(node);
            let new_start = num_kept;
            self.first[node] = new_start;
            watch.tick(old_range.len())?;
            for index in old_range {
                let arc = self.arcs[index];
                let rival = last_kept_to[arc.node as usize];
                let is_parallel = (new_start..num_kept).contains(&rival);
                if !is_parallel {
                    last_kept_to[arc.node as usize] = num_kept;
                    self.arcs[num_kept as usize] = arc;
                    num_kept += 1;
                } else if arc.weight < self.arcs[rival as usize].weight {
                    self.arcs[rival as usize] = arc;
                }
            }
        }
        self.first[num_nodes] = num_kept;
        self.arcs.truncate(num_kept as usize);
        self.arcs.shrink_to_fit();
        Ok(())
    }

    /// Gives each arc a new weight. `weight_of` is told the node that the arc belongs to, and the arc.
    pub(super) fn reweigh(&mut self, watch: &mut Watch, weight_of: impl Fn(u32, Arc) -> f64) -> Result<(), Stop> {
        for node in 0..self.num_nodes() {
            let range = self.range_of(node);
            for arc in &mut self.arcs[range.clone()] {
                arc.weight = weight_of(node as u32, *arc);
            }
            watch.tick(range.len())?;
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.first[..]) + size_of_val(&self.arcs[..])
    }
}

/// Writes an arc to its node's next free slot, and moves that slot on.
#[inline]
fn place_arc(arc: Arc, next_slot: &mut u32, arcs: &mut [Arc]) {
    arcs[*next_slot as usize] = arc;
    *next_slot += 1;
}

/// Prefetches for the edges that come after `edge`, whose arcs belong to the nodes in `ends`.
///
/// If the edges are in no order, placing an arc misses the cache twice: to read its node's next slot, and to write
/// there. So the slot's number is fetched for an edge far ahead, and the slot itself for an edge half as far ahead.
#[inline]
fn prefetch_slots(ends: &[u32], edge: u32, next_slots: &[u32], arcs: &[Arc]) {
    let ahead = edge as usize + PREFETCH_EDGES_AHEAD;
    if let Some(&[sooner, .., later]) = ends.get(ahead..ahead + PREFETCH_EDGES_AHEAD) {
        prefetch(next_slots, later as usize);
        prefetch(arcs, next_slots[sooner as usize] as usize);
    }
}
