//! Deadlines and interruption for long loops.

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

/// Elementary steps between two looks at the clock: a fraction of a millisecond.
const STEPS_PER_LOOK: usize = 1 << 14;

/// Counts work, and now and then asks whether to go on.
pub struct Watch<'a> {
    deadline: Option<Instant>,
    interrupted: &'a mut dyn FnMut() -> bool,
    steps: usize,
    next_look: usize,
}

impl<'a> Watch<'a> {
    pub fn new(deadline: Option<Instant>, interrupted: &'a mut dyn FnMut() -> bool) -> Self {
        Self { deadline, interrupted, steps: 0, next_look: 0 }
    }

    #[inline]
    pub fn tick(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps += steps;
        if self.steps < self.next_look { Ok(()) } else { self.look() }
    }

    /// Does `0..length` a range at a time, with a look between them.
    #[inline]
    pub fn in_blocks(&mut self, length: usize, mut work: impl FnMut(Range<usize>)) -> Result<(), Stop> {
        (0..length).step_by(STEPS_PER_LOOK).try_for_each(|start| {
            let end = length.min(start + STEPS_PER_LOOK);
            work(start..end);
            self.tick(end - start)
        })
    }

    /// The work counted so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Asks now whether to go on.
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
