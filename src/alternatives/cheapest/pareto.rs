//! The labels kept at each node, and the test of whether a new one adds anything to them.
//!
//! One label *dominates* another if it is at least as good in cost and in every usage. A set in which that is tested
//! is a Pareto set. Here a label is a *row* of numbers: its cost, and then its usage.
//!
//! A thinned set is small, and is scanned. Any other may grow very large, so its rows are kept in k-d trees. A k-d tree
//! cannot take new rows cheaply, so this uses Bentley and Saxe's logarithmic method: the rows are cut into *leaves* of
//! equal size, and there is a tree for each power of two in the binary count of the full leaves. When a leaf fills, the
//! trees that the carry passes through are built again as one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::local_ids::PerLocalId;
use super::zero_routes::NO_PREFIX;

/// A leaf is scanned whole. Larger leaves mean more rows to compare, and smaller ones more levels to go down.
const ROWS_PER_LEAF: usize = 16;
/// This many comparisons of two rows count as one step of work.
const COMPARISONS_PER_STEP: usize = 4;
/// To build a tree counts as this many comparisons for each row and level.
const COMPARISONS_TO_PLACE_ROW: usize = 4;
/// A number takes 8 bytes, and a vector is on average a third empty.
const BYTES_PER_NUMBER: usize = 12;

/// How a quick round keeps its sets small, by leaving out labels that are not dominated.
#[derive(Clone, Copy)]
pub struct Thinning {
    /// The most labels in one set.
    pub max_labels: usize,
    /// A label is also left out if a kept one uses at most this much more of each allowance, whatever the two cost.
    pub margin: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LabelFate {
    Kept,
    /// Another label is as good, so nothing is lost.
    Dominated,
    /// It is dropped although it might have led to the best route.
    LeftOut,
}

/// What became of a label, and the work that it took to tell.
pub struct LabelJudgement {
    pub fate: LabelFate,
    pub steps: usize,
}

/// A Pareto set for each node and each prefix of the routes of cost 0.
#[derive(Default)]
pub struct ParetoSets {
    /// The first `num_used` are in use. The others are kept for their room.
    sets: Vec<ParetoSet>,
    num_used: usize,
    /// The place of each node's set in `sets`, for the labels on no prefix. Most queries have no others.
    set_of_node: PerLocalId<Option<u32>>,
    set_of_node_and_prefix: FxHashMap<(usize, u32), Option<u32>>,
    /// The row of the label at hand.
    row: Vec<f64>,
    /// How many numbers all the sets' rows hold.
    num_numbers: usize,
}

impl ParetoSets {
    pub fn clear(&mut self) {
        for set in &mut self.sets[..self.num_used] {
            if set.minima.is_empty() {
                set.rows.clear();
            } else {
                // A large set gives its room back. It would else stay with whichever node comes next, uncounted.
                *set = ParetoSet::default();
            }
        }
        self.set_of_node.clear();
        self.set_of_node_and_prefix.clear();
        self.num_used = 0;
        self.num_numbers = 0;
    }

    /// The number of the set for the labels at the node `id` that have this prefix. A new set is empty.
    #[inline]
    pub fn set_at(&mut self, id: usize, prefix: u32) -> usize {
        let known = match prefix {
            NO_PREFIX => self.set_of_node.get_mut(id),
            _ => self.set_of_node_and_prefix.entry((id, prefix)).or_default(),
        };
        if let Some(set) = *known {
            return set as usize;
        }
        let set = self.num_used;
        *known = Some(set as u32);
        self.num_used += 1;
        if set == self.sets.len() {
            self.sets.push(ParetoSet::default());
        }
        set
    }

    /// Adds a label to a set, unless it is dominated or thinned out. All offers to one set must have the same
    /// `thinning`.
    #[inline]
    pub fn offer(&mut self, set: usize, cost: f64, usage: &[f64], thinning: Option<Thinning>) -> LabelJudgement {
        self.row.clear();
        self.row.push(cost);
        self.row.extend_from_slice(usage);
        let mut comparisons = 0;
        let fate = match thinning {
            Some(thinning) => self.sets[set].offer_thinned(&self.row, thinning, &mut comparisons),
            None => self.sets[set].offer_exactly(&self.row, &mut comparisons),
        };
        if fate == LabelFate::Kept {
            self.num_numbers += self.row.len();
        }
        LabelJudgement { fate, steps: comparisons / COMPARISONS_PER_STEP }
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_NUMBER * self.num_numbers + self.num_used * size_of::<ParetoSet>()
    }
}

#[derive(Default)]
struct ParetoSet {
    /// One row after another. Each subtree of a k-d tree is a range of leaves, and its halves are its children.
    rows: Vec<f64>,
    /// A row for each subtree, with the least value in each column. See [`minima_of`].
    minima: Vec<f64>,
}

impl ParetoSet {
    #[inline]
    fn offer_thinned(&mut self, row: &[f64], thinning: Thinning, comparisons: &mut usize) -> LabelFate {
        let num_rows = self.rows.len() / row.len();
        *comparisons += num_rows;
        let mut has_similar = false;
        for kept in self.rows.chunks_exact(row.len()) {
            let has_similar_usage = is_as_good(&kept[1..], &row[1..], thinning.margin);
            if has_similar_usage {
                if is_as_good(kept, row, 0.0) {
                    return LabelFate::Dominated;
                }
                has_similar = true;
            }
        }
        if has_similar || num_rows >= thinning.max_labels {
            return LabelFate::LeftOut;
        }
        self.rows.extend_from_slice(row);
        LabelFate::Kept
    }

    fn offer_exactly(&mut self, row: &[f64], comparisons: &mut usize) -> LabelFate {
        if self.dominates(row, comparisons) {
            return LabelFate::Dominated;
        }
        self.rows.extend_from_slice(row);
        let has_filled_leaf = self.rows.len().is_multiple_of(ROWS_PER_LEAF * row.len());
        if has_filled_leaf {
            self.rebuild_last_tree(row.len(), comparisons);
        }
        LabelFate::Kept
    }

    /// Whether some row dominates this one. It scans the leaf that is not full yet, and then asks each tree.
    fn dominates(&self, row: &[f64], comparisons: &mut usize) -> bool {
        let leaf_size = ROWS_PER_LEAF * row.len();
        let mut num_leaves = self.rows.len() / leaf_size;
        if any_dominates(&self.rows[num_leaves * leaf_size..], row, comparisons) {
            return true;
        }
        while num_leaves > 0 {
            let tree = last_tree(num_leaves);
            num_leaves = tree.start;
            if self.subtree_dominates(tree, row, comparisons) {
                return true;
            }
        }
        false
    }

    fn subtree_dominates(&self, leaves: Range<usize>, row: &[f64], comparisons: &mut usize) -> bool {
        // If even the least values of all its rows do not dominate, none of the rows does.
        *comparisons += 1;
        if !is_as_good(&self.minima[minima_of(&leaves, row.len())], row, 0.0) {
            return false;
        }
        let middle = leaves.start.midpoint(leaves.end);
        let is_one_leaf = middle == leaves.start;
        if is_one_leaf {
            let leaf_size = ROWS_PER_LEAF * row.len();
            return any_dominates(&self.rows[leaves.start * leaf_size..leaves.end * leaf_size], row, comparisons);
        }
        self.subtree_dominates(leaves.start..middle, row, comparisons)
            || self.subtree_dominates(middle..leaves.end, row, comparisons)
    }

    /// Builds the tree that ends with the leaf which has just been filled. A row has `width` numbers.
    fn rebuild_last_tree(&mut self, width: usize, comparisons: &mut usize) {
        let leaf_size = ROWS_PER_LEAF * width;
        let leaves = last_tree(self.rows.len() / leaf_size);
        self.minima.resize(2 * leaves.end * width, 0.0);
        let old_rows = self.rows.split_off(leaves.start * leaf_size);
        let mut rows: Vec<&[f64]> = old_rows.chunks_exact(width).collect();
        build_tree(&mut rows, leaves.clone(), &mut self.minima);
        for row in &rows {
            self.rows.extend_from_slice(row);
        }
        let num_levels = 1 + leaves.len().ilog2() as usize;
        *comparisons += COMPARISONS_TO_PLACE_ROW * rows.len() * num_levels;
    }
}

/// The leaves of the last tree. Their count is the lowest bit of `num_leaves`.
fn last_tree(num_leaves: usize) -> Range<usize> {
    let without_lowest_bit = num_leaves & (num_leaves - 1);
    without_lowest_bit..num_leaves
}

/// Where the minima of a subtree are stored. The subtrees are numbered from left to right, each between its children.
#[inline]
fn minima_of(leaves: &Range<usize>, width: usize) -> Range<usize> {
    let number = leaves.start + leaves.end - 1;
    number * width..(number + 1) * width
}

/// Whether `kept` is at most `margin` above `row` in every column. The loop has no early exit, so that it needs no jump
/// for each column.
#[inline]
fn is_as_good(kept: &[f64], row: &[f64], margin: f64) -> bool {
    let mut is_as_good = true;
    for (&kept_value, value) in kept.iter().zip(row) {
        is_as_good &= kept_value <= value + margin;
    }
    is_as_good
}

#[inline]
fn any_dominates(rows: &[f64], row: &[f64], comparisons: &mut usize) -> bool {
    *comparisons += rows.len() / row.len();
    rows.chunks_exact(row.len()).any(|kept| is_as_good(kept, row, 0.0))
}

/// Orders the rows of these leaves as a k-d tree, by splitting them at the median of the column that varies most.
fn build_tree(rows: &mut [&[f64]], leaves: Range<usize>, minima: &mut [f64]) {
    let width = rows[0].len();
    let mut widest_column = 0;
    let mut widest_spread = 0.0;
    for (column, minimum) in minima[minima_of(&leaves, width)].iter_mut().enumerate() {
        let mut least = f64::INFINITY;
        let mut most: f64 = 0.0;
        for row in rows.iter() {
            least = least.min(row[column]);
            most = most.max(row[column]);
        }
        *minimum = least;
        if most - least > widest_spread {
            widest_spread = most - least;
            widest_column = column;
        }
    }
    if leaves.len() > 1 {
        let half = rows.len() / 2;
        let middle = leaves.start.midpoint(leaves.end);
        rows.select_nth_unstable_by(half, |a, b| a[widest_column].total_cmp(&b[widest_column]));
        build_tree(&mut rows[..half], leaves.start..middle, minima);
        build_tree(&mut rows[half..], middle..leaves.end, minima);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trees_give_the_fates_of_a_scan_for_less_work() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sets = ParetoSets::default();
        let set = sets.set_at(0, NO_PREFIX);
        let mut all_rows = Vec::new();
        let mut num_kept = 0;
        let mut tree_comparisons = 0;
        let mut scan_comparisons = 0;
        for _ in 0..8000 {
            let usage = [random.u8(..), random.u8(..)].map(f64::from);
            let cost = 600.0 - usage[0] - usage[1] + f64::from(random.u8(..8));
            let row = [cost, usage[0], usage[1]];

            let judgement = sets.offer(set, cost, &usage, None);
            tree_comparisons += COMPARISONS_PER_STEP * judgement.steps;
            if any_dominates(&all_rows, &row, &mut scan_comparisons) {
                assert_eq!(judgement.fate, LabelFate::Dominated);
            } else {
                assert_eq!(judgement.fate, LabelFate::Kept);
                num_kept += 1;
            }
            all_rows.extend(row);
        }
        assert!((2000..7000).contains(&num_kept), "{num_kept} kept");
        assert!(10 * tree_comparisons < scan_comparisons, "{tree_comparisons} against {scan_comparisons}");
    }
}
