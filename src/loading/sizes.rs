//! Path size: how much of a path is its own, within a set of paths.

#[derive(Default)]
pub struct Sizes {
    /// For each edge: how many paths of the set use it, and the last of them, counted from 1. Zeros between calls.
    uses: Vec<[u32; 2]>,
}

impl Sizes {
    /// Appends the size of each path of one set, given by its cost and its edges.
    pub fn measure<'a>(
        &mut self,
        weights: &[f64],
        paths: impl Iterator<Item = (f64, &'a [u32])> + Clone,
        sizes: &mut Vec<f64>,
    ) {
        if self.uses.len() != weights.len() {
            self.uses = vec![[0; 2]; weights.len()];
        }
        for ((_, edges), path) in paths.clone().zip(1..) {
            for &edge in edges {
                // With turns, one path may use a two-way edge twice.
                let [count, last] = &mut self.uses[edge as usize];
                *count += u32::from(std::mem::replace(last, path) != path);
            }
        }
        let share = |&edge: &u32| weights[edge as usize] / f64::from(self.uses[edge as usize][0]);
        sizes.extend(paths.clone().map(|(cost, edges)| {
            // Only rounding can make it more than 1.
            if cost > 0.0 { (edges.iter().fold(0.0, |sum, edge| sum + share(edge)) / cost).min(1.0) } else { 1.0 }
        }));
        paths.flat_map(|(_, edges)| edges).for_each(|&edge| self.uses[edge as usize] = [0; 2]);
    }
}
