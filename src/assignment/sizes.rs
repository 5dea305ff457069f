//! Path size: how much of a path is its own, within a set of paths.

#[derive(Default)]
pub struct Sizes {
    /// For each edge: how many paths of one set use it, and the number of the last.
    uses: Vec<[u32; 2]>,
    /// Paths are numbered from 1, through all sets.
    numbered: u32,
}

impl Sizes {
    /// Appends the size of each path of one set, given by its cost and its edges.
    pub fn measure<'a>(
        &mut self,
        weights: &[f64],
        paths: impl Iterator<Item = (f64, &'a [u32])> + Clone,
        sizes: &mut Vec<f64>,
    ) {
        if self.uses.len() != weights.len() || self.numbered > u32::MAX / 2 {
            (self.uses, self.numbered) = (vec![[0; 2]; weights.len()], 0);
        }
        let before = self.numbered;
        for (_, edges) in paths.clone() {
            let path = self.numbered + 1;
            for &edge in edges {
                // With turns, one path may use a two-way edge twice.
                let [count, last] = self.uses[edge as usize];
                self.uses[edge as usize] = [count * u32::from(last > before) + u32::from(last != path), path];
            }
            self.numbered = path;
        }
        let share = |&edge: &u32| weights[edge as usize] / f64::from(self.uses[edge as usize][0]);
        sizes.extend(paths.map(|(cost, edges)| {
            // Only rounding can make it more than 1.
            if cost > 0.0 { (edges.iter().fold(0.0, |sum, edge| sum + share(edge)) / cost).min(1.0) } else { 1.0 }
        }));
    }
}
