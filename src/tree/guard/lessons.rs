//! What earlier checks have proved, for other suffixes that start at the same node.
//!
//! A check's bound rests only on the nodes that blocked its cheaper ways. It holds for every suffix with those.

use rustc_hash::FxHashMap;

use crate::tree::store::PathTree;

/// Per node. The oldest gives way.
const MAX_LESSONS: usize = 8;
/// A lesson with more blockers seldom applies again.
const MAX_BLOCKERS: usize = 32;

struct Lesson {
    /// No way from the source that avoids the blockers costs less.
    distance: f64,
    blockers: Vec<u32>,
}

#[derive(Default)]
pub struct Lessons(FxHashMap<u32, Vec<Lesson>>);

impl Lessons {
    pub fn reset(&mut self) {
        self.0 = FxHashMap::default();
    }

    pub fn add(&mut self, node: u32, distance: f64, mut blockers: Vec<u32>) {
        blockers.sort_unstable();
        blockers.dedup();
        if blockers.len() <= MAX_BLOCKERS {
            let lessons = self.0.entry(node).or_default();
            lessons.retain(|old| old.blockers != blockers || old.distance > distance);
            if lessons.len() == MAX_LESSONS {
                lessons.remove(0);
            }
            blockers.shrink_to_fit();
            lessons.push(Lesson { distance, blockers });
        }
    }

    /// At most this much.
    pub fn bytes(&self) -> usize {
        self.0.len() * MAX_LESSONS * (size_of::<Lesson>() + 4 * MAX_BLOCKERS)
    }

    /// Raises the offer of the bud at the cursor as far as the lessons allow, and says whether it rose.
    pub fn raise(&self, tree: &mut PathTree) -> bool {
        let lessons = self.0.get(&tree.step().node).into_iter().flatten();
        let applying = lessons.filter(|lesson| lesson.blockers.iter().all(|&node| tree.holds(node)));
        let key = tree.branch().cost + applying.map(|lesson| lesson.distance).fold(0.0, f64::max);
        let risen = key > tree.offer();
        if risen {
            tree.set_offer(key);
        }
        risen
    }
}
