//! Routes of cost 0. They overlap nothing, so no budget keeps a search from finding them again.
//!
//! Any other path follows some of them along a *stem*, leaves, and never returns to the stem. Paths with
//! different stems therefore face different futures, and are not compared.

use rustc_hash::FxHashMap;

use super::chosen::Route;
use crate::NONE;

/// A tree of the routes' beginnings. Stem 0 is any source where none of them starts.
#[derive(Default)]
pub struct Stems {
    /// For stems 1, 2 and so on: a route that begins so, and the stem's number of edges.
    stems: Vec<(u32, u32)>,
    /// The stem that is a source alone.
    roots: FxHashMap<u32, u32>,
    children: FxHashMap<(u32, u32), u32>,
    /// After how many edges each route comes to each of its nodes.
    depths: FxHashMap<(u32, u32), u32>,
    routes: u32,
}

/// Where a path stands in relation to the stems.
#[derive(Clone, Copy)]
pub struct Stance {
    pub stem: u32,
    left: bool,
}

impl Stems {
    pub fn add(&mut self, route: &Route) {
        self.depths.insert((self.routes, route.nodes[0]), 0);
        let mut stem = *self.roots.entry(route.nodes[0]).or_insert_with(|| {
            self.stems.push((self.routes, 0));
            self.stems.len() as u32
        });
        for ((&edge, &node), depth) in route.edges.iter().zip(&route.nodes[1..]).zip(1..) {
            self.depths.insert((self.routes, node), depth);
            stem = *self.children.entry((stem, edge)).or_insert_with(|| {
                self.stems.push((self.routes, depth));
                self.stems.len() as u32
            });
        }
        self.routes += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.stems.is_empty()
    }

    pub fn start(&self, source: u32) -> Stance {
        Stance { stem: self.roots.get(&source).copied().unwrap_or(0), left: false }
    }

    /// The stance after one more edge. `None` if it returns to the stem.
    #[inline]
    pub fn step(&self, from: Stance, edge: u32, node: u32) -> Option<Stance> {
        if self.is_empty() {
            return Some(from);
        }
        if let Some(&stem) = self.children.get(&(if from.left { NONE } else { from.stem }, edge)) {
            return Some(Stance { stem, left: false });
        }
        let passed =
            |&(route, length): &(u32, u32)| self.depths.get(&(route, node)).is_some_and(|&depth| depth <= length);
        let returns = from.stem > 0 && passed(&self.stems[from.stem as usize - 1]);
        (!returns).then_some(Stance { left: true, ..from })
    }
}
