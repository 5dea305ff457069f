//! Small tools that know nothing of graphs.

pub mod bits;
pub mod both;
pub mod memory;
pub mod rounding;
pub mod watch;
