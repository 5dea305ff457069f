//! The path size factor of Ben-Akiva and Bierlaire: how much of a path is its own, within a set of paths.

use crate::base::stamped::StampedArray;

/// How the paths of one set use an edge.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct EdgeUse {
    num_paths: u32,
    /// The last path that was counted. With turns, a path may use a two-way edge twice, and it counts once.
    last_path: u32,
}

/// A workspace for measuring one set of paths after another.
#[derive(Default)]
pub struct Sizes {
    uses: StampedArray<EdgeUse>,
}

impl Sizes {
    /// Appends the size of each path of one set, given by its cost and its edges.
    pub fn measure<'a>(
        &mut self,
        weights: &[f64],
        paths: impl Iterator<Item = (f64, &'a [u32])> + Clone,
        sizes: &mut Vec<f64>,
    ) {
        self.uses.reset(weights.len());
        for ((_, edges), path) in paths.clone().zip(0..) {
            for &edge in edges {
                self.count_use(edge, path);
            }
        }
        sizes.extend(paths.map(|(cost, edges)| self.size_of(weights, cost, edges)));
    }

    #[inline]
    fn count_use(&mut self, edge: u32, path: u32) {
        let num_paths = match self.uses.get(edge) {
            None => 1,
            Some(known) if known.last_path == path => return,
            Some(known) => known.num_paths + 1,
        };
        self.uses.set(edge, EdgeUse { num_paths, last_path: path });
    }

    /// Each edge's weight is shared evenly among the paths that use it. The size is a path's shares over its cost.
    fn size_of(&self, weights: &[f64], cost: f64, edges: &[u32]) -> f64 {
        if cost <= 0.0 {
            return 1.0;
        }
        let mut own_cost = 0.0;
        for &edge in edges {
            own_cost += weights[edge as usize] / f64::from(self.uses.last_written(edge).num_paths);
        }
        // Only rounding can make it more than 1.
        (own_cost / cost).min(1.0)
    }
}
