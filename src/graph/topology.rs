//! Which edge joins which nodes, and the numbering of the user's integer ids.

use rustc_hash::FxHashMap;

use super::{GraphError, MAX_SIZE};
use crate::base::both::both;
use crate::base::memory::large_zeroed;
use crate::base::watch::{Stop, Watch};

/// The user's ids in rising order. A node's number is its position here.
#[derive(Debug)]
enum Ids {
    Consecutive { first: i64 },
    Listed(Vec<i64>),
}

/// A graph without its weights.
#[derive(Debug)]
pub struct Topology {
    num_nodes: usize,
    ids: Ids,
    tails: Vec<u32>,
    heads: Vec<u32>,
}

impl Topology {
    /// Numbers every id that occurs in `tails`, `heads` or `isolated`.
    pub fn new(tails: &[i64], heads: &[i64], isolated: &[i64]) -> Result<Self, GraphError> {
        Self::new_interruptible([tails, heads], isolated, &mut || false)
    }

    /// As [`Topology::new`], asking `interrupted` now and then.
    pub fn new_interruptible(
        ends: [&[i64]; 2],
        isolated: &[i64],
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Self, GraphError> {
        let (edges, watch) = (ends[0].len(), &mut Watch::new(None, interrupted));
        if ends[1].len() != edges {
            return Err(GraphError::Length { what: "heads", found: ends[1].len(), edges });
        }
        if edges > MAX_SIZE || isolated.len() > MAX_SIZE {
            return Err(GraphError::TooLarge);
        }
        let widen = |(low, high): (i64, i64), &id: &i64| (low.min(id), high.max(id));
        let range = |ids: &[i64]| ids.iter().chain(isolated).fold((i64::MAX, i64::MIN), widen);
        let [of_tails, of_heads] = both(edges, watch, |side, _| Ok::<_, Stop>(range(ends[side])))?;
        let (low, high) = (of_tails.0.min(of_heads.0), of_tails.1.max(of_heads.1));
        let (span, mentions) = (high.abs_diff(low), 2 * edges + isolated.len());
        let topology = if span < (2 * mentions).min(MAX_SIZE) as u64 {
            Self::from_narrow_range(ends, isolated, low, span as usize + 1, watch)?
        } else {
            Self::from_any_range(ends, isolated, watch)?
        };
        if topology.num_nodes > MAX_SIZE { Err(GraphError::TooLarge) } else { Ok(topology) }
    }

    /// For nodes whose ids are their numbers.
    pub(super) fn numbered(num_nodes: usize, tails: Vec<u32>, heads: Vec<u32>) -> Self {
        Self { num_nodes, ids: Ids::Consecutive { first: 0 }, tails, heads }
    }

    /// Numbers nodes by their offset from `first`, and then closes any gaps.
    fn from_narrow_range(
        ends: [&[i64]; 2],
        isolated: &[i64],
        first: i64,
        width: usize,
        watch: &mut Watch,
    ) -> Result<Self, Stop> {
        let [(mut tails, mut present), (mut heads, as_head)] = both(ends[0].len(), watch, |side, watch| {
            let mut present = vec![false; width];
            let offsets = convert(ends[side], watch, |id| {
                present[(id - first) as usize] = true;
                (id - first) as u32
            })?;
            Ok::<_, Stop>((offsets, present))
        })?;
        present.iter_mut().zip(as_head).for_each(|(here, as_head)| *here |= as_head);
        isolated.iter().for_each(|&id| present[(id - first) as usize] = true);
        if present.iter().all(|&here| here) {
            return Ok(Self { num_nodes: width, ids: Ids::Consecutive { first }, tails, heads });
        }
        let mut ids = Vec::new();
        let mut numbers = vec![0; width];
        watch.in_blocks(width, |block| {
            for offset in block.filter(|&offset| present[offset]) {
                numbers[offset] = ids.len() as u32;
                ids.push(first + offset as i64);
            }
        })?;
        ids.shrink_to_fit();
        for side in [&mut tails, &mut heads] {
            watch
                .in_blocks(side.len(), |block| side[block].iter_mut().for_each(|end| *end = numbers[*end as usize]))?;
        }
        Ok(Self { num_nodes: ids.len(), ids: Ids::Listed(ids), tails, heads })
    }

    fn from_any_range(ends: [&[i64]; 2], isolated: &[i64], watch: &mut Watch) -> Result<Self, Stop> {
        let mut numbers = FxHashMap::default();
        for ids in [ends[0], ends[1], isolated] {
            watch.in_blocks(ids.len(), |block| ids[block].iter().for_each(|&id| _ = numbers.insert(id, 0)))?;
        }
        let mut ids: Vec<i64> = numbers.keys().copied().collect();
        sort(&mut ids, watch)?;
        watch.in_blocks(ids.len(), |block| block.for_each(|number| _ = numbers.insert(ids[number], number as u32)))?;
        let [tails, heads] = both(ends[0].len(), watch, |side, watch| convert(ends[side], watch, |id| numbers[&id]))?;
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

fn convert(ids: &[i64], watch: &mut Watch, mut number: impl FnMut(i64) -> u32) -> Result<Vec<u32>, Stop> {
    let mut numbers = large_zeroed(ids.len());
    watch.in_blocks(ids.len(), |block| {
        numbers[block.clone()].iter_mut().zip(&ids[block]).for_each(|(slot, &id)| *slot = number(id));
    })?;
    Ok(numbers)
}

/// Sorts in pieces, since one call on many millions could not be interrupted.
fn sort(ids: &mut [i64], watch: &mut Watch) -> Result<(), Stop> {
    watch.tick(ids.len())?;
    if ids.len() < 1 << 22 {
        ids.sort_unstable();
        return Ok(());
    }
    let (lower, _, upper) = ids.select_nth_unstable(ids.len() / 2);
    sort(lower, watch).and_then(|()| sort(upper, watch))
}
