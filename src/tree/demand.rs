//! Where the walk draws on Phase I: which frame to ask, and when to make it go on.

use super::frames::{BASE, FrameId};
use super::walk::{Context, Walk};
use crate::watch::{Stop, Watch};

impl Walk {
    /// Finds the frame with the sharpest exact distance for the bud at the cursor, and the bud's key in it.
    /// `None` if the bud no longer holds the least key, or if Phase I had to go on first.
    pub(super) fn choose_frame(
        &mut self,
        context: &Context,
        watch: &mut Watch,
    ) -> Result<Option<(FrameId, f64)>, Stop> {
        let (node, hops_left) = (self.step().node, self.hops_left(context));
        let (mut chosen, mut unfinished) = ((0.0, BASE), None);
        self.frames.applicable(&self.cursor, &mut self.candidates);
        for &frame in &self.candidates {
            let estimate = self.frames.distances(frame).estimate(node, hops_left);
            if (estimate.distance, frame) > chosen {
                chosen = (estimate.distance, frame);
            }
            if !estimate.is_exact() {
                unfinished = Some(frame);
            }
        }
        let (key, frame) = (self.cost_and_length().0 + chosen.0, chosen.1);
        self.frames.mark_used(frame);
        let offer = &mut self.arena.offers[self.cursor.branch()];
        let risen = key > *offer;
        *offer = offer.max(key);
        if risen && !self.is_best(context) {
            return Ok(None);
        }
        match unfinished {
            Some(frame) => self.frames.extend(frame, &context.view, context.tuning.stride, watch).map(|()| None),
            None => Ok(Some((frame, key))),
        }
    }

    /// The list in `frame` of `node`, which the cursor has just come to.
    pub(super) fn list(
        &mut self,
        context: &Context,
        frame: FrameId,
        node: u32,
        watch: &mut Watch,
    ) -> Result<u32, Stop> {
        let (view, hops_left) = (&context.view, self.hops_left(context));
        if !context.guarded {
            // The paper's walk knows every delay exactly, and never makes a branch on a mere bound.
            for arc in view.into.at(node) {
                while !self.frames.distances(frame).estimate(arc.node, hops_left - 1).is_exact() {
                    self.frames.extend(frame, view, context.tuning.stride, watch)?;
                    if self.bytes() > context.max_bytes {
                        return Err(Stop::Memory);
                    }
                }
            }
        }
        let before = self.links.len();
        let list = self.links.list(view, &mut self.frames, frame, node, hops_left);
        self.unreported += self.links.len() - before;
        // A hierarchy cannot tell which way leads across a plateau, so a dive would wander all over it.
        if self.frames.is_hierarchy(frame) && self.links.is_on_plateau() {
            self.frames.replace_base(view);
        }
        Ok(list)
    }

    /// The edges that may still be put in front of the cursor's suffix: at least one.
    pub(super) fn hops_left(&self, context: &Context) -> u32 {
        context.max_hops - (self.cursor.len() as u32 - 1)
    }

    /// From now on, draws on distances that know the hop limit.
    pub(super) fn learn_hops(&mut self, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        if !self.frames.hops_matter {
            if !self.hops_measured {
                self.measure_hops(context, watch)?;
            }
            self.frames.measure_costs(&context.view, watch)?;
            self.frames.hops_matter = true;
            self.frames.replace_base(&context.view);
        }
        Ok(())
    }

    /// Whether a path within the hop limit exists at all.
    pub(super) fn measure_hops(&mut self, context: &Context, watch: &mut Watch) -> Result<bool, Stop> {
        let possible = self.frames.measure_hops(&context.view, context.max_hops, watch)?;
        self.hops_measured = true;
        Ok(possible)
    }
}
