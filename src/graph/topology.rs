//! Which edge joins which nodes, and the numbering of the nodes.
//!
//! The user calls nodes by *ids*, which can be any integers. The searches call them by *numbers* from 0 up, in the
//! order of their ids. So the ids 7, 10 and 500 get the numbers 0, 1 and 2.

use rustc_hash::FxHashMap;

use super::{GraphError, MAX_SIZE};
use crate::NONE;
use crate::base::both::both;
use crate::base::memory::large_zeroed;
use crate::base::watch::{Stop, Watch};

/// Ids are numbered by a table over their whole range if that has fewer than this many cells for each id in the input,
/// repeats included. Otherwise a hash map numbers them, which is slower, but whose memory does not depend on the range.
const MAX_CELLS_PER_MENTION: usize = 2;
/// A sort of fewer ids than this ends soon enough that it need not be interruptible.
const SORT_AT_ONCE_BELOW: usize = 1 << 22;

/// The user's ids in rising order. A node's number is its position here.
#[derive(Debug)]
enum Ids {
    /// The ids have no gaps, so they need no list.
    Consecutive {
        first: i64,
    },
    Listed(Vec<i64>),
}

/// The least and the greatest of some ids.
#[derive(Clone, Copy)]
struct IdRange {
    low: i64,
    high: i64,
}

impl IdRange {
    const EMPTY: Self = Self { low: i64::MAX, high: i64::MIN };

    fn of(ids: &[i64]) -> Self {
        ids.iter().fold(Self::EMPTY, |range, &id| range.union(Self { low: id, high: id }))
    }

    fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// A graph without its weights.
#[derive(Debug)]
pub struct Topology {
    num_nodes: usize,
    ids: Ids,
    /// The number of the node where each edge starts.
    tails: Vec<u32>,
    /// The number of the node where each edge ends.
    heads: Vec<u32>,
}

impl Topology {
    /// Numbers every id that occurs in `tails`, `heads` or `isolated`.
    pub fn new(tails: &[i64], heads: &[i64], isolated: &[i64]) -> Result<Self, GraphError> {
        Self::new_interruptible([tails, heads], isolated, &mut || false)
    }

    /// As [`Topology::new`], with the tails and the heads as `ends`. It calls `interrupted` now and then, and gives up
    /// if that returns true.
    pub fn new_interruptible(
        ends: [&[i64]; 2],
        isolated: &[i64],
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, GraphError> {
        let [tails, heads] = ends;
        let num_edges = tails.len();
        if heads.len() != num_edges {
            return Err(GraphError::Length { what: "heads", found: heads.len(), edges: num_edges });
        }
        if num_edges > MAX_SIZE || isolated.len() > MAX_SIZE {
            return Err(GraphError::TooLarge);
        }
        let watch = &mut Watch::new(None, interrupted);
        let [tail_range, head_range] = for_tails_and_heads(ends, watch, |ids, _| Ok(IdRange::of(ids)))?;
        let range = tail_range.union(head_range).union(IdRange::of(isolated));
        let span = range.high.abs_diff(range.low);
        let mentions = 2 * num_edges + isolated.len();
        let max_cells = (MAX_CELLS_PER_MENTION * mentions).min(MAX_SIZE);
        let topology = if span < max_cells as u64 {
            Self::numbered_by_table(ends, isolated, range, watch)?
        } else {
            Self::numbered_by_hash_map(ends, isolated, watch)?
        };
        if topology.num_nodes > MAX_SIZE { Err(GraphError::TooLarge) } else { Ok(topology) }
    }

    /// A topology whose nodes' ids are their numbers.
    pub(super) fn already_numbered(num_nodes: usize, tails: Vec<u32>, heads: Vec<u32>) -> Self {
        Self { num_nodes, ids: Ids::Consecutive { first: 0 }, tails, heads }
    }

    /// Numbers the nodes by their offset from the least id, and then closes any gaps.
    fn numbered_by_table(ends: [&[i64]; 2], isolated: &[i64], range: IdRange, watch: &mut Watch) -> Result<Self, Stop> {
        let first = range.low;
        let width = (range.high - first) as usize + 1;
        let [(mut tails, is_tail), (mut heads, is_head)] = for_tails_and_heads(ends, watch, |ids, watch| {
            let mut occurs = vec![false; width];
            let offsets = map_ids(ids, watch, |id| {
                let offset = id - first;
                occurs[offset as usize] = true;
                offset as u32
            })?;
            Ok((offsets, occurs))
        })?;
        let mut is_node = is_tail;
        for (is_node, is_head) in is_node.iter_mut().zip(is_head) {
            *is_node |= is_head;
        }
        for &id in isolated {
            is_node[(id - first) as usize] = true;
        }
        let has_gaps = is_node.contains(&false);
        if !has_gaps {
            return Ok(Self { num_nodes: width, ids: Ids::Consecutive { first }, tails, heads });
        }

        let mut ids = Vec::new();
        let mut number_at_offset = vec![0; width];
        watch.in_blocks(width, |block| {
            for offset in block.filter(|&offset| is_node[offset]) {
                number_at_offset[offset] = ids.len() as u32;
                ids.push(first + offset as i64);
            }
        })?;
        ids.shrink_to_fit();
        for column in [&mut tails, &mut heads] {
            watch.in_blocks(column.len(), |block| {
                for end in &mut column[block] {
                    *end = number_at_offset[*end as usize];
                }
            })?;
        }
        Ok(Self { num_nodes: ids.len(), ids: Ids::Listed(ids), tails, heads })
    }

    /// Collects the distinct ids in a hash map, sorts them, and then maps each to its position.
    fn numbered_by_hash_map(ends: [&[i64]; 2], isolated: &[i64], watch: &mut Watch) -> Result<Self, Stop> {
        let [tail_ids, head_ids] = ends;
        let mut numbers = FxHashMap::default();
        for column in [tail_ids, head_ids, isolated] {
            watch.in_blocks(column.len(), |block| {
                for &id in &column[block] {
                    numbers.insert(id, NONE);
                }
            })?;
        }
        let mut ids: Vec<i64> = numbers.keys().copied().collect();
        sort_interruptibly(&mut ids, watch)?;
        watch.in_blocks(ids.len(), |block| {
            for number in block {
                numbers.insert(ids[number], number as u32);
            }
        })?;
        let [tails, heads] = for_tails_and_heads(ends, watch, |ids, watch| map_ids(ids, watch, |id| numbers[&id]))?;
        Ok(Self { num_nodes: ids.len(), ids: Ids::Listed(ids), tails, heads })
    }

    pub fn num_nodes(&self) -> usize {
        self.num_nodes
    }

    pub fn num_edges(&self) -> usize {
        self.tails.len()
    }

    pub fn tails(&self) -> &[u32] {
        &self.tails
    }

    pub fn heads(&self) -> &[u32] {
        &self.heads
    }

    /// The number of the node with this id, if there is such a node.
    pub fn locate(&self, id: i64) -> Option<u32> {
        let number = match &self.ids {
            Ids::Consecutive { first } => usize::try_from(id.checked_sub(*first)?).ok()?,
            Ids::Listed(ids) => ids.binary_search(&id).ok()?,
        };
        (number < self.num_nodes).then_some(number as u32)
    }

    /// Writes the id of each of `nodes` to `out`.
    pub fn write_ids(&self, nodes: &[u32], out: &mut [i64]) {
        for (id, &node) in out.iter_mut().zip(nodes) {
            *id = match &self.ids {
                Ids::Consecutive { first } => first + i64::from(node),
                Ids::Listed(ids) => ids[node as usize],
            };
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let id_bytes = match &self.ids {
            Ids::Consecutive { .. } => 0,
            Ids::Listed(ids) => size_of_val(&ids[..]),
        };
        id_bytes + size_of_val(&self.tails[..]) + size_of_val(&self.heads[..])
    }
}

/// Does the same work on the tails' ids and on the heads' ids, on two threads if there are many.
fn for_tails_and_heads<T: Send>(
    ends: [&[i64]; 2],
    watch: &mut Watch,
    work: impl Fn(&[i64], &mut Watch) -> Result<T, Stop> + Sync,
) -> Result<[T; 2], Stop> {
    let [tails, _] = ends;
    both(tails.len(), watch, |half, watch| work(ends[half], watch))
}

/// Applies `number_of` to each id.
fn map_ids(ids: &[i64], watch: &mut Watch, mut number_of: impl FnMut(i64) -> u32) -> Result<Vec<u32>, Stop> {
    let mut numbers = large_zeroed(ids.len());
    watch.in_blocks(ids.len(), |block| {
        for (number, &id) in numbers[block.clone()].iter_mut().zip(&ids[block]) {
            *number = number_of(id);
        }
    })?;
    Ok(numbers)
}

/// Splits the ids at their median, as quicksort does, until the parts are small. One call of the library's sort on many
/// millions could not be interrupted.
fn sort_interruptibly(ids: &mut [i64], watch: &mut Watch) -> Result<(), Stop> {
    watch.tick(ids.len())?;
    if ids.len() < SORT_AT_ONCE_BELOW {
        ids.sort_unstable();
        return Ok(());
    }
    let (lower, _median, upper) = ids.select_nth_unstable(ids.len() / 2);
    sort_interruptibly(lower, watch)?;
    sort_interruptibly(upper, watch)
}
