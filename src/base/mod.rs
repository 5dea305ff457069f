//! Small tools that know nothing of graphs.

pub mod bits;
pub mod both;
pub mod float_key;
pub mod memory;
pub mod rounding;
pub mod stamped;
pub mod watch;
