//! Deadlines and interruption for long loops.
//!
//! Every long loop reports its work to a [`Watch`], and ends with `?` when that returns a [`Stop`].

use std::ops::Range;
use std::time::Instant;

/// Why a search gave up before it had all its paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the time limit was reached")]
    Timeout,
    #[error("the memory limit was reached")]
    Memory,
    #[error("interrupted")]
    Interrupted,
    #[error("a stretch is undefined because the best path's cost is negative")]
    NegativeStretch,
    #[error("overlap is undefined because some weights are negative")]
    NegativeOverlap,
    #[error("the most routes that a limit on overlap allows have been found")]
    Routes,
    #[error("disjoint paths need sets with no node in common")]
    SharedEnd,
}

/// How many steps pass between two looks at the clock. A step is a small piece of work, such as scanning one arc, so
/// this many take a fraction of a millisecond.
const STEPS_PER_LOOK: usize = 1 << 14;

/// Counts steps of work, and now and then checks the deadline and asks the caller whether to stop.
pub struct Watch<'a> {
    deadline: Option<Instant>,
    /// Returns true if the work should stop, as after Ctrl-C.
    interrupted: &'a mut dyn FnMut() -> bool,
    steps: usize,
    /// The count of steps at which the next look is due. It starts at 0, so the first tick looks.
    next_look: usize,
}

impl<'a> Watch<'a> {
    pub fn new(deadline: Option<Instant>, interrupted: &'a mut dyn FnMut() -> bool) -> Self {
        Self { deadline, interrupted, steps: 0, next_look: 0 }
    }

    /// Counts some steps, and [looks](Self::look) if that is due.
    #[inline]
    pub fn tick(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps += steps;
        if self.steps < self.next_look { Ok(()) } else { self.look() }
    }

    /// Cuts `0..length` into blocks, calls `work` on each, and ticks after each. That spares a tight loop a tick for
    /// every item.
    #[inline]
    pub fn in_blocks(&mut self, length: usize, mut work: impl FnMut(Range<usize>)) -> Result<(), Stop> {
        for start in (0..length).step_by(STEPS_PER_LOOK) {
            let end = length.min(start + STEPS_PER_LOOK);
            work(start..end);
            self.tick(end - start)?;
        }
        Ok(())
    }

    /// The work counted so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Checks at once whether the deadline has passed or the caller has interrupted.
    #[cold]
    pub fn look(&mut self) -> Result<(), Stop> {
        self.next_look = self.steps + STEPS_PER_LOOK;
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Timeout)
        } else if (self.interrupted)() {
            Err(Stop::Interrupted)
        } else {
            Ok(())
        }
    }
}
