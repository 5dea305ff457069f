//! A limit on what a path may spend along its edges. A limit on hops is one in which every edge spends 1.
//!
//! Amounts are whole numbers of a tiny unit, so they add up to the same sum in any order.

use std::sync::Arc;

use super::{Graph, GraphError};

/// What is left to spend where there is no limit.
pub const UNLIMITED: u64 = u64::MAX;
/// A limit is about 2 to this power in units.
const BITS: i32 = 60;
/// Unless the values add up exactly as floats, a path may pass the limit by 2 to minus this power of it.
const FORGIVEN_BITS: u32 = 45;

/// A value for each of the user's edges, and the most that those of a path may add up to.
#[derive(Clone, Debug)]
pub struct Budget {
    values: Arc<[f64]>,
    unit: f64,
    limit: u64,
}

impl Budget {
    /// The limit must be finite, and neither it nor any value negative.
    pub fn new(values: &[f64], limit: f64) -> Result<Self, GraphError> {
        if !(0.0..=f64::MAX).contains(&limit) || !values.iter().all(|&value| value >= 0.0) {
            return Err(GraphError::Mismatch("budget"));
        }
        let magnitude = f64::from_bits(limit.to_bits() & f64::INFINITY.to_bits());
        let unit = (magnitude * 2f64.powi(-BITS)).max(0f64.next_up());
        let (limit, add_exactly) = ((limit / unit) as u64, values.iter().all(|&value| super::adds_exactly(value)));
        Ok(Self { values: values.into(), unit, limit: limit + if add_exactly { 0 } else { limit >> FORGIVEN_BITS } })
    }
}

/// What one query's paths may spend.
#[derive(Clone, Copy)]
pub struct Spending<'a> {
    pub limit: u64,
    /// Without one, hops are counted.
    budget: Option<&'a Budget>,
}

impl<'a> Spending<'a> {
    pub const FREE: Self = Self::hops(UNLIMITED);

    pub const fn hops(limit: u64) -> Self {
        Self { limit, budget: None }
    }

    pub fn within(budget: &'a Budget) -> Self {
        Self { limit: budget.limit, budget: Some(budget) }
    }

    #[inline]
    pub fn is_limited(&self) -> bool {
        self.limit != UNLIMITED
    }

    #[inline]
    pub fn counts_hops(&self) -> bool {
        self.budget.is_none()
    }

    /// No edge spends less.
    #[inline]
    pub fn least(&self) -> u64 {
        self.counts_hops().into()
    }

    /// What one edge spends, or just over the limit if that is less.
    #[inline]
    pub fn on(&self, graph: &Graph, edge: u32) -> u64 {
        let Some(budget) = self.budget else { return 1 };
        let value = graph.street_edge(edge).map_or(0.0, |edge| budget.values[edge as usize]);
        ((value / budget.unit) as u64).min(self.limit + 1)
    }
}
