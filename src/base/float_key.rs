//! Quick comparisons of floats, and the key by which heaps and sorts order them.

/// A float that is neither negative nor NaN, with a total order.
///
/// The bits of such floats order as the floats do, so a comparison is one between integers. Note that -0.0 counts as
/// negative here: it would sort after every other key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct FloatKey(u64);

impl FloatKey {
    #[inline]
    pub fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    #[inline]
    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The lesser of two floats that are not NaN, or `second` if they are equal. It is one instruction, where [`f64::min`]
/// takes several to deal with NaN.
#[inline]
pub fn lesser(first: f64, second: f64) -> f64 {
    if first < second { first } else { second }
}
