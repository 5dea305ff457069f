//! Which edge joins which nodes, and the numbering of the user's integer ids.

use rustc_hash::FxHashMap;

use super::{GraphError, MAX_SIZE, both};
use crate::memory::large_vec;

/// The user's ids in rising order. A node's number is its position here.
#[derive(Debug)]
enum Ids {
    Consecutive { first: i64 },
    Listed(Vec<i64>),
}

/// A graph without its weights.
#[derive(Debug)]
pub struct Shape {
    num_nodes: usize,
    ids: Ids,
    tails: Vec<u32>,
    heads: Vec<u32>,
}

impl Shape {
    /// Numbers every id that occurs in `tails`, `heads` or `isolated`.
    pub fn new(tails: &[i64], heads: &[i64], isolated: &[i64]) -> Result<Self, GraphError> {
        if tails.len() != heads.len() {
            return Err(GraphError::Length { what: "heads", found: heads.len(), edges: tails.len() });
        }
        let all = || tails.iter().chain(heads).chain(isolated).copied();
        let mentions = 2 * tails.len() + isolated.len();
        if tails.len() > MAX_SIZE || isolated.len() > MAX_SIZE {
            return Err(GraphError::TooLarge);
        }
        let widen = |(low, high): (i64, i64), &id: &i64| (low.min(id), high.max(id));
        let range = |ids: &[i64]| ids.iter().chain(isolated).fold((i64::MAX, i64::MIN), widen);
        let (of_tails, of_heads) = both(tails.len(), || range(tails), || range(heads));
        let (low, high) = (of_tails.0.min(of_heads.0), of_tails.1.max(of_heads.1));
        let span = high.abs_diff(low);
        let shape = if span < (2 * mentions).min(MAX_SIZE) as u64 {
            Self::from_narrow_range([tails, heads, isolated], low, span as usize + 1)
        } else {
            Self::from_any_range(tails, heads, all())
        };
        if shape.num_nodes > MAX_SIZE { Err(GraphError::TooLarge) } else { Ok(shape) }
    }

    /// Numbers nodes by their offset from `first`, and then closes any gaps.
    fn from_narrow_range([tails, heads, isolated]: [&[i64]; 3], first: i64, width: usize) -> Self {
        let offsets = |ids: &[i64]| {
            let mut present = vec![false; width];
            let offsets = ids.iter().map(|&id| (id - first) as u32);
            (large_vec(offsets.inspect(|&offset| present[offset as usize] = true)), present)
        };
        let ((mut tails, mut present), (mut heads, as_head)) = both(tails.len(), || offsets(tails), || offsets(heads));
        present.iter_mut().zip(as_head).for_each(|(here, as_head)| *here |= as_head);
        isolated.iter().for_each(|&id| present[(id - first) as usize] = true);
        if present.iter().all(|&here| here) {
            return Self { num_nodes: width, ids: Ids::Consecutive { first }, tails, heads };
        }
        let mut ids = Vec::new();
        let mut numbers = vec![0; width];
        for offset in (0..width).filter(|&offset| present[offset]) {
            numbers[offset] = ids.len() as u32;
            ids.push(first + offset as i64);
        }
        ids.shrink_to_fit();
        tails.iter_mut().chain(&mut heads).for_each(|end| *end = numbers[*end as usize]);
        Self { num_nodes: ids.len(), ids: Ids::Listed(ids), tails, heads }
    }

    fn from_any_range(tails: &[i64], heads: &[i64], all: impl Iterator<Item = i64>) -> Self {
        let mut numbers = FxHashMap::default();
        for id in all {
            numbers.insert(id, 0);
        }
        let mut ids: Vec<i64> = numbers.keys().copied().collect();
        ids.sort_unstable();
        for (number, &id) in ids.iter().enumerate() {
            numbers.insert(id, number as u32);
        }
        let convert = |ends: &[i64]| large_vec(ends.iter().map(|id| numbers[id]));
        let (tails, heads) = both(tails.len(), || convert(tails), || convert(heads));
        Self { num_nodes: ids.len(), ids: Ids::Listed(ids), tails, heads }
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

    /// The number of the node with this id.
    pub fn locate(&self, id: i64) -> Option<u32> {
        let number = match &self.ids {
            Ids::Consecutive { first } => usize::try_from(id.checked_sub(*first)?).ok()?,
            Ids::Listed(ids) => ids.binary_search(&id).ok()?,
        };
        (number < self.num_nodes).then_some(number as u32)
    }

    /// Writes the id of each of `nodes` to `out`.
    pub fn write_ids(&self, nodes: &[u32], out: &mut [i64]) {
        let pairs = out.iter_mut().zip(nodes);
        match &self.ids {
            Ids::Consecutive { first } => pairs.for_each(|(id, &node)| *id = first + i64::from(node)),
            Ids::Listed(ids) => pairs.for_each(|(id, &node)| *id = ids[node as usize]),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let ids = if let Ids::Listed(ids) = &self.ids { size_of_val(&ids[..]) } else { 0 };
        ids + 2 * size_of_val(&self.tails[..])
    }
}
