//! The queries for the cheapest paths, which one of the two walks answers.

use super::ledger::Ledger;
use super::{Engine, Query, Quota, StartedSearch};
use crate::base::watch::{Stop, Watch};
use crate::distances::Base;
use crate::paths::Paths;
use crate::tree::{SharedOutcome, WalkOutcome};

impl Engine {
    /// Writes out the next cheapest paths, by whichever walk suits the query.
    pub(super) fn find_cheapest(
        &mut self,
        query: &Query,
        quota: Quota,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        if query.suits_shared_walk() {
            self.run_shared_walk(query, quota, out, watch)
        } else {
            self.run_guarded_walk(query, quota, out, watch)
        }
    }

    /// Drops what the searches have derived from the last Phase I. Call it before a new one starts.
    fn forget_phase_one(&mut self) {
        self.alternatives.forget_phase_one();
        self.shared_walk.forget_source();
    }

    /// Answers the whole query. If the shared walk gives it up, the guarded walk starts it again.
    fn run_shared_walk(&mut self, query: &Query, quota: Quota, out: &mut Paths, watch: &mut Watch) -> Result<(), Stop> {
        let mut context = query.walk_context(self.ledger.key_bound(query));
        let paths_before = out.len();
        let bytes_before = out.bytes();

        // The guarded walk owns the shared Phase I, so that it can go on with it.
        self.walk.frames().reset();
        if matches!(query.base, Base::Fresh) {
            self.forget_phase_one();
            self.walk.frames().shared_search().start(&context.view, &[]);
        }
        let search = self.walk.frames().shared_search();
        self.shared_walk.start();
        self.started = Some(StartedSearch::SharedWalk);

        while self.ledger.num_paths < quota.needed && !self.ledger.is_finished {
            context.max_bytes = query.bytes_left(out.bytes() - bytes_before);
            context.bound = self.ledger.key_bound(query);
            match self.shared_walk.advance(&context, search, watch)? {
                SharedOutcome::Found => self.ledger.record_path(query, self.shared_walk.path(), out),
                SharedOutcome::Exhausted => self.ledger.is_finished = true,
                SharedOutcome::GivenUp => {
                    out.truncate(paths_before);
                    self.started = None;
                    self.ledger = Ledger::new(query.options);
                    let on_same_phase_one = Query { base: Base::Shared, ..*query };
                    return self.run_guarded_walk(&on_same_phase_one, quota, out, watch);
                }
            }
        }
        Ok(())
    }

    /// Writes out the guarded walk's next paths. The query's first call starts the walk, and later ones go on with it.
    pub(super) fn run_guarded_walk(
        &mut self,
        query: &Query,
        quota: Quota,
        out: &mut Paths,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        let mut context = query.walk_context(self.ledger.key_bound(query));
        if self.started.is_none() {
            if !matches!(query.base, Base::Shared) {
                self.forget_phase_one();
            }
            self.walk.start(&context, query.base, watch)?;
            self.started = Some(StartedSearch::GuardedWalk);
        }

        let bytes_before = out.bytes();
        let mut pause_at = usize::MAX;
        for num_written in 0..quota.welcome {
            if num_written == quota.needed {
                pause_at = watch.steps() + quota.spare_steps;
            }
            context.max_bytes = query.bytes_left(out.bytes() - bytes_before);
            match self.walk.advance(&context, pause_at, watch)? {
                WalkOutcome::Found => self.ledger.record_path(query, self.walk.path(), out),
                WalkOutcome::Exhausted => self.ledger.is_finished = true,
                WalkOutcome::Paused => break,
            }
            if self.ledger.is_finished {
                break;
            }
            context.bound = self.ledger.key_bound(query);

            // Writing a path out is work too. But a call that has all its paths must not end in a timeout.
            let wants_more = num_written + 1 < quota.welcome;
            if wants_more {
                watch.tick(self.walk.path().num_nodes)?;
            }
        }
        Ok(())
    }
}
