//! A limit on what a path may *spend* along its edges, apart from its cost.
//!
//! With a budget, each edge spends the value that the user gave it, such as a toll. With a limit on hops, each edge
//! spends 1. Amounts are integers, so they add up to the same sum in any order. A budget's values are converted to
//! integers in a unit that is tiny beside its limit.

use std::sync::Arc;

use super::weights::adds_exactly;
use super::{Graph, GraphError};

/// What is left to spend where there is no limit.
pub const UNLIMITED: u64 = u64::MAX;
/// The unit is chosen so that the limit is between 2^60 and 2^61 units. That is finer than a float's 53 bits, and a few
/// such amounts can still be added in a `u64`.
const LIMIT_BITS: i32 = 60;
/// A path may exceed the limit by one part in 2^45, unless the values add exactly. So values of 0.1 and 0.2 are within
/// a limit of 0.3, although their floats add up to a little more.
const FORGIVEN_BITS: u32 = 45;

/// A value for each of the user's edges, and the most that a path's values may add up to.
#[derive(Clone, Debug)]
pub struct Budget {
    values: Arc<[f64]>,
    /// A power of two, so that dividing by it is exact.
    unit: f64,
    /// In units.
    limit: u64,
}

impl Budget {
    /// The limit must be finite. Neither it nor any value may be negative or NaN.
    pub fn new(values: &[f64], limit: f64) -> Result<Self, GraphError> {
        let is_valid = (0.0..=f64::MAX).contains(&limit) && values.iter().all(|&value| value >= 0.0);
        if !is_valid {
            return Err(GraphError::Mismatch("budget"));
        }
        let least_positive_float = 0f64.next_up();
        let unit = (power_of_two_below(limit) * 2f64.powi(-LIMIT_BITS)).max(least_positive_float);
        let mut limit_in_units = (limit / unit) as u64;
        if !values.iter().all(|&value| adds_exactly(value)) {
            limit_in_units += limit_in_units >> FORGIVEN_BITS;
        }
        Ok(Self { values: values.into(), unit, limit: limit_in_units })
    }
}

/// The greatest power of two that is at most `value`, or 0 if `value` is 0 or subnormal.
fn power_of_two_below(value: f64) -> f64 {
    const EXPONENT_BITS: u64 = f64::INFINITY.to_bits();
    f64::from_bits(value.to_bits() & EXPONENT_BITS)
}

/// What one query's paths may spend, and what each edge spends.
#[derive(Clone, Copy)]
pub struct Spending<'a> {
    pub limit: u64,
    /// `None` if the limit is on hops.
    budget: Option<&'a Budget>,
}

impl<'a> Spending<'a> {
    /// No limit at all.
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

    /// A lower bound on what any edge spends.
    #[inline]
    pub fn least(&self) -> u64 {
        if self.counts_hops() { 1 } else { 0 }
    }

    /// What one edge spends. An amount over the limit is cut to one unit over it, so that sums cannot overflow.
    #[inline]
    pub fn on(&self, graph: &Graph, edge: u32) -> u64 {
        let Some(budget) = self.budget else { return 1 };
        let value = graph.user_value(&budget.values, edge);
        let amount = (value / budget.unit) as u64;
        amount.min(self.limit + 1)
    }
}
