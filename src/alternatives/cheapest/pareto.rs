//! The labels kept at each node, and whether a new one adds anything to them.

use rustc_hash::FxHashMap;

use super::local_ids::PerSlot;

/// A set without a cap is indexed in runs of this many rows, times a power of two.
const LEAF: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Kept,
    /// Another is as good, so nothing is lost.
    Beaten,
    LeftOut,
}

/// Rows of a cost and then a usage.
///
/// In a set without a cap, the full leaves form runs whose lengths are the powers of two in their count. A run
/// is a k-d tree: halving it again and again gives parts that lie close together.
#[derive(Default)]
struct ParetoSet {
    rows: Vec<f64>,
    /// For each part of a run, the least value in each column. A part of the leaves `a..b` has place `a + b - 1`.
    floors: Vec<f64>,
}

#[derive(Default)]
pub struct ParetoSets {
    /// The first `used` are in use.
    sets: Vec<ParetoSet>,
    used: usize,
    /// One more than the set of each slot, for prefix 0, and of each slot and other prefix.
    plain: PerSlot<u32>,
    on_prefixes: FxHashMap<(usize, u32), u32>,
    row: Vec<f64>,
    cells: usize,
}

impl ParetoSets {
    pub fn clear(&mut self) {
        for set in &mut self.sets[..self.used] {
            // A large set's room would stay with whichever node comes next, uncounted.
            if set.floors.is_empty() { set.rows.clear() } else { *set = ParetoSet::default() }
        }
        self.plain.clear();
        self.on_prefixes.clear();
        (self.used, self.cells) = (0, 0);
    }

    #[inline]
    pub fn of(&mut self, slot: usize, prefix: u32) -> usize {
        let number =
            if prefix == 0 { self.plain.at(slot) } else { self.on_prefixes.entry((slot, prefix)).or_default() };
        if *number == 0 {
            self.used += 1;
            self.sets.resize_with(self.used.max(self.sets.len()), ParetoSet::default);
            *number = self.used as u32;
        }
        *number as usize - 1
    }

    /// Returns what became of the label, and the work done. Without a cap, `slack` is ignored.
    #[inline]
    pub fn offer(&mut self, set: usize, cost: f64, usage: &[f64], cap: usize, slack: f64) -> (Fate, usize) {
        let (set, row, mut work) = (&mut self.sets[set], &mut self.row, 0);
        row.clear();
        row.push(cost);
        row.extend_from_slice(usage);
        let fate = if cap < usize::MAX {
            work = set.rows.len() / row.len();
            set.judge(row, if work < cap { Fate::Kept } else { Fate::LeftOut }, slack)
        } else if set.beats(row, &mut work) {
            Fate::Beaten
        } else {
            Fate::Kept
        };
        if fate == Fate::Kept {
            set.rows.extend_from_slice(row);
            self.cells += row.len();
            if cap == usize::MAX {
                work += set.index_last_run(row.len());
            }
        }
        (fate, work / 4)
    }

    pub fn bytes(&self) -> usize {
        // Vectors are on average a third empty.
        12 * self.cells + self.used * size_of::<ParetoSet>()
    }
}

#[inline]
fn is_as_good(kept: &[f64], row: &[f64], slack: f64) -> bool {
    kept.iter().zip(row).fold(true, |all, (&kept, new)| all & (kept <= new + slack))
}

impl ParetoSet {
    #[inline]
    fn judge(&self, row: &[f64], mut fate: Fate, slack: f64) -> Fate {
        for kept in self.rows.chunks_exact(row.len()).filter(|kept| is_as_good(&kept[1..], &row[1..], slack)) {
            if is_as_good(kept, row, 0.0) {
                return Fate::Beaten;
            }
            fate = Fate::LeftOut;
        }
        fate
    }

    /// Whether some row is as good in every column.
    fn beats(&self, row: &[f64], work: &mut usize) -> bool {
        let mut end = self.rows.len() / (LEAF * row.len());
        let mut beaten = scan(&self.rows[end * LEAF * row.len()..], row, work);
        while end > 0 && !beaten {
            let start = end & (end - 1);
            (beaten, end) = (self.part_beats(start, end, row, work), start);
        }
        beaten
    }

    fn part_beats(&self, start: usize, end: usize, row: &[f64], work: &mut usize) -> bool {
        let (width, middle) = (row.len(), start.midpoint(end));
        *work += 1;
        is_as_good(&self.floors[(start + end - 1) * width..][..width], row, 0.0)
            && if middle == start {
                scan(&self.rows[start * LEAF * width..end * LEAF * width], row, work)
            } else {
                self.part_beats(start, middle, row, work) || self.part_beats(middle, end, row, work)
            }
    }

    /// If a leaf has just been filled, makes the run that it ends. Returns the work done.
    fn index_last_run(&mut self, width: usize) -> usize {
        if !self.rows.len().is_multiple_of(LEAF * width) {
            return 0;
        }
        let end = self.rows.len() / (LEAF * width);
        let start = end & (end - 1);
        self.floors.resize(2 * end * width, 0.0);
        let run = self.rows.split_off(start * LEAF * width);
        let mut rows: Vec<&[f64]> = run.chunks_exact(width).collect();
        arrange(&mut rows, start, &mut self.floors);
        rows.iter().for_each(|row| self.rows.extend_from_slice(row));
        4 * rows.len() * (1 + (end - start).ilog2() as usize)
    }
}

#[inline]
fn scan(rows: &[f64], row: &[f64], work: &mut usize) -> bool {
    *work += rows.len() / row.len();
    rows.chunks_exact(row.len()).any(|kept| is_as_good(kept, row, 0.0))
}

/// Makes a k-d tree of the leaves from `start` on, always halving along the widest column.
fn arrange(rows: &mut [&[f64]], start: usize, floors: &mut [f64]) {
    let (width, leaves) = (rows[0].len(), rows.len() / LEAF);
    let mut widest = (0.0, 0);
    for (column, floor) in floors[(2 * start + leaves - 1) * width..][..width].iter_mut().enumerate() {
        let values = rows.iter().map(|row| row[column]);
        let (least, most) = values.fold((f64::INFINITY, 0.0f64), |(least, most), x| (least.min(x), most.max(x)));
        *floor = least;
        if most - least > widest.0 {
            widest = (most - least, column);
        }
    }
    if leaves > 1 {
        let half = rows.len() / 2;
        rows.select_nth_unstable_by(half, |a, b| a[widest.1].total_cmp(&b[widest.1]));
        arrange(&mut rows[..half], start, floors);
        arrange(&mut rows[half..], start + leaves / 2, floors);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_gives_the_fates_of_a_scan_for_less_work() {
        let (mut random, mut sets, mut work) = (fastrand::Rng::with_seed(1), ParetoSets::default(), [0, 0]);
        let (indexed, scanned) = (sets.of(0, 0), sets.of(0, 1));
        let mut kept = 0;
        for _ in 0..8000 {
            let usage = [random.u8(..), random.u8(..)].map(f64::from);
            let cost = 600.0 - usage[0] - usage[1] + f64::from(random.u8(..8));
            let quick = sets.offer(indexed, cost, &usage, usize::MAX, 0.0);
            let beaten = scan(&sets.sets[scanned].rows, &[cost, usage[0], usage[1]], &mut work[1]);
            assert_eq!(quick.0, if beaten { Fate::Beaten } else { Fate::Kept });
            sets.sets[scanned].rows.extend([cost, usage[0], usage[1]]);
            (kept, work[0]) = (kept + usize::from(!beaten), work[0] + 4 * quick.1);
        }
        assert!((2000..7000).contains(&kept) && 10 * work[0] < work[1], "{kept} kept, work {work:?}");
    }
}
