//! Routes of cost 0. They overlap nothing, so no budget keeps a search from finding them again.
//!
//! Any other path follows some of them along a *stem*, leaves, and never returns to the stem. Paths with
//! different stems therefore face different futures, and are not compared.

use rustc_hash::FxHashMap;

use super::chosen::Route;
use crate::NONE;

/// A tree of the routes' beginnings. Stem 0 is the source alone.
#[derive(Default)]
pub struct Stems {
    /// The last node and the parent of stems 1, 2 and so on.
    stems: Vec<(u32, u32)>,
    children: FxHashMap<(u32, u32), u32>,
}

/// Where a path stands in relation to the stems.
#[derive(Clone, Copy, Default)]
pub struct Stance {
    pub stem: u32,
    left: bool,
}

impl Stems {
    pub fn add(&mut self, route: &Route) {
        let mut stem = 0;
        for (&edge, &node) in route.edges.iter().zip(&route.nodes[1..]) {
            stem = *self.children.entry((stem, edge)).or_insert_with(|| {
                self.stems.push((node, stem));
                self.stems.len() as u32
            });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.stems.is_empty()
    }

    /// The stance after one more edge, which does not lead to the source. `None` if it returns to the stem.
    #[inline]
    pub fn step(&self, from: Stance, edge: u32, node: u32) -> Option<Stance> {
        if self.is_empty() {
            return Some(from);
        }
        if let Some(&stem) = self.children.get(&(if from.left { NONE } else { from.stem }, edge)) {
            return Some(Stance { stem, left: false });
        }
        let end = |stem: u32| self.stems.get(stem.checked_sub(1)? as usize);
        let mut passed = std::iter::successors(end(from.stem), |&&(_, parent)| end(parent));
        passed.all(|&(passed, _)| passed != node).then_some(Stance { left: true, ..from })
    }
}
