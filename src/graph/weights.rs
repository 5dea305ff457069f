//! The check of a graph's weights, and what it learns about them for the searches.

use super::GraphError;
use crate::base::float_key::lesser;

/// The sum of all weights' sizes must stay below this, and so must the size of a potential. That leaves room to add
/// several such numbers without overflow.
pub const MAX_MAGNITUDE: f64 = f64::MAX / 8.0;

/// A float has 52 bits after its leading one, so the floats from 2^52 to 2^53 are exactly the integers.
const SPACED_BY_ONE: f64 = (1u64 << 52) as f64;
/// Likewise, the floats from 2^42 to 2^43 are exactly the multiples of 1/1024.
const SPACED_BY_1024TH: f64 = (1u64 << 42) as f64;
/// Every integer below this is a float.
const EXACT_INTEGERS_BELOW: f64 = (1u64 << 53) as f64;

/// Facts about a graph's finite weights.
#[derive(Clone, Copy, Debug)]
pub struct WeightSummary {
    /// All are integers, and small enough for every sum of them to be exact.
    pub are_whole: bool,
    /// The relative error of one addition. It is 0 if every weight [adds exactly](adds_exactly).
    pub rounding: f64,
    /// The least weight, or `f64::MAX` if none is finite.
    pub least: f64,
    /// The sum of their absolute values.
    pub total: f64,
}

impl WeightSummary {
    /// Checks the weights and sums them up. A weight of infinity is allowed, and closes its edge.
    pub fn of(weights: &[f64]) -> Result<Self, GraphError> {
        let mut all_add_exactly = true;
        let mut all_are_integers = true;
        let mut least = f64::MAX;
        let mut total = 0.0;
        for (edge, &weight) in weights.iter().enumerate() {
            if weight.is_finite() {
                let size = weight.abs();
                least = lesser(weight, least);
                all_add_exactly &= adds_exactly(size);
                all_are_integers &= survives_rounding(size, SPACED_BY_ONE);
                total += size;
            } else if weight != f64::INFINITY {
                return Err(GraphError::Weight { edge, weight });
            }
        }
        if total >= MAX_MAGNITUDE {
            return Err(GraphError::Overflow);
        }
        let are_whole = all_are_integers && total < EXACT_INTEGERS_BELOW;
        let rounding = if all_add_exactly { 0.0 } else { f64::EPSILON };
        Ok(Self { are_whole, rounding, least, total })
    }
}

/// Whether a number that is not negative is a multiple of 1/1024, as 3 and 0.25 are and 0.1 is not. Sums of such
/// numbers have no rounding error while they stay below 2^43.
#[inline]
pub fn adds_exactly(size: f64) -> bool {
    survives_rounding(size, SPACED_BY_1024TH)
}

/// Whether `size` is a multiple of the gap between the floats just above `power_of_two`. Adding that power and taking
/// it away again rounds a smaller number to such a multiple, and a larger number is one already.
#[inline]
fn survives_rounding(size: f64, power_of_two: f64) -> bool {
    size >= power_of_two || (size + power_of_two) - power_of_two == size
}
