//! Paths that share their beginnings, each with its cost and its usage of the allowances.

use rustc_hash::FxHashMap;

use super::chosen::{ChosenRoutes, Route};
use crate::NONE;
use crate::graph::{Endpoint, Graph};

/// The path from a root to `node`: that of `parent`, and then `edge`.
#[derive(Clone, Copy)]
pub struct PartialPath {
    pub cost: f64,
    pub node: u32,
    pub edge: u32,
    pub parent: u32,
    /// Which row of `usages` is its own, or `NONE` until that is asked for.
    row: u32,
}

impl PartialPath {
    /// Whether it has no edges.
    #[inline]
    pub fn is_root(&self) -> bool {
        self.parent == NONE
    }
}

#[derive(Default)]
pub struct PartialPaths {
    partials: Vec<PartialPath>,
    /// An edge that draws on no allowance shares its parent's row.
    usages: Vec<f64>,
    width: usize,
    /// The partial paths that have a row, other than the roots.
    tallied: Vec<u32>,
    /// Room for `join`: the nodes and edges of both parts, and the place of each node of the last part.
    joining: (Vec<(u32, u32)>, FxHashMap<u32, usize>),
}

impl PartialPaths {
    /// Partial path `i` is then the root at `roots[i]`.
    pub fn reset(&mut self, roots: &[Endpoint], chosen: &ChosenRoutes) {
        self.partials.clear();
        self.tallied.clear();
        self.partials.extend(roots.iter().map(|root| PartialPath {
            cost: 0.0,
            node: root.node,
            edge: NONE,
            parent: NONE,
            row: 0,
        }));
        self.forget_usages(chosen);
    }

    /// Must follow any change of the allowances.
    pub fn forget_usages(&mut self, chosen: &ChosenRoutes) {
        self.tallied.drain(..).for_each(|partial| self.partials[partial as usize].row = NONE);
        self.width = chosen.allowances().len();
        self.usages.clear();
        self.usages.resize(self.width, 0.0);
    }

    #[inline]
    pub fn add(&mut self, parent: u32, edge: u32, node: u32, cost: f64) -> u32 {
        self.partials.push(PartialPath { cost, node, edge, parent, row: NONE });
        self.partials.len() as u32 - 1
    }

    #[inline]
    pub fn get(&self, partial: u32) -> PartialPath {
        self.partials[partial as usize]
    }

    pub fn len(&self) -> usize {
        self.partials.len()
    }

    #[inline]
    pub fn usage(&mut self, partial: u32, graph: &Graph, chosen: &ChosenRoutes) -> &[f64] {
        if self.partials[partial as usize].row == NONE {
            self.tally(partial, graph, chosen);
        }
        &self.usages[self.partials[partial as usize].row as usize * self.width..][..self.width]
    }

    fn tally(&mut self, mut partial: u32, graph: &Graph, chosen: &ChosenRoutes) {
        let first = self.tallied.len();
        while self.partials[partial as usize].row == NONE {
            self.tallied.push(partial);
            partial = self.partials[partial as usize].parent;
        }
        let mut row = self.partials[partial as usize].row as usize;
        for &partial in self.tallied[first..].iter().rev() {
            let partial = &mut self.partials[partial as usize];
            if chosen.draws_on_allowance(partial.edge) {
                let end = self.usages.len();
                self.usages.extend_from_within(row * self.width..(row + 1) * self.width);
                chosen.add_usage(graph, partial.edge, &mut self.usages[end..]);
                row = end / self.width;
            }
            partial.row = row as u32;
        }
    }

    /// The partial path and all before it, down to the root.
    fn back_from(&self, partial: u32) -> impl Iterator<Item = PartialPath> {
        std::iter::successors(Some(self.get(partial)), |partial| self.partials.get(partial.parent as usize).copied())
    }

    /// The route along a partial path from the target, whose node is the source.
    pub fn route_from(&self, partial: u32) -> Route {
        let (nodes, mut edges): (_, Vec<_>) =
            self.back_from(partial).map(|partial| (partial.node, partial.edge)).unzip();
        edges.pop();
        Route { cost: self.get(partial).cost, nodes, edges }
    }

    /// The route along one of these partial paths from the source, and then along one from the target to the same
    /// node. Any loop is cut out, which raises neither the cost nor any usage.
    pub fn join(&mut self, head: u32, from_target: &Self, tail: u32, graph: &Graph) -> Route {
        let (mut steps, mut places) = std::mem::take(&mut self.joining);
        steps.clear();
        places.clear();
        steps.extend(from_target.back_from(tail).map(|partial| (partial.node, partial.edge)));
        places.extend(steps.iter().map(|step| step.0).zip(0..));
        let tail_length = steps.len();
        steps.extend(self.back_from(head).map(|partial| (partial.node, partial.edge)));
        let (onward, back) = steps.split_at(tail_length);
        let meets = |(skipped, step): (usize, &(u32, u32))| places.get(&step.0).map(|&place| (skipped, place));
        let (skipped, place) = back.iter().enumerate().rev().find_map(meets).unwrap_or_default();
        let nodes = back[skipped + 1..].iter().rev().chain(&onward[place..]).map(|step| step.0).collect();
        let edges = back[skipped..back.len() - 1].iter().rev().chain(&onward[place..tail_length - 1]);
        let edges: Vec<u32> = edges.map(|step| step.1).collect();
        self.joining = (steps, places);
        Route { cost: edges.iter().rev().fold(0.0, |cost, &edge| cost + graph.weights()[edge as usize]), nodes, edges }
    }

    /// The memory that it holds on to, which is at least what it has ever used at once.
    pub fn reserved(&self) -> usize {
        self.partials.capacity() * size_of::<PartialPath>() + self.usages.capacity() * size_of::<f64>()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.partials[..]) + size_of_val(&self.usages[..]) + size_of_val(&self.tallied[..])
    }
}
