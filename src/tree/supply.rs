//! Where the tree draws on Phase I: which frame to ask, when to make it go on, and the limit on spending.

use super::Context;
use super::store::{Request, Tree};
use crate::NONE;
use crate::base::watch::{Stop, Watch};
use crate::distances::{BASE, Base, FrameId, Frames};

#[derive(Default)]
pub struct Supply {
    pub frames: Frames,
    is_hopeless: bool,
    candidates: Vec<FrameId>,
    /// Buds that have had to wait for Phase I since it last went on.
    waiting: usize,
}

impl Supply {
    pub fn start(&mut self, context: &Context, base: Base, watch: &mut Watch) -> Result<(), Stop> {
        self.waiting = 0;
        self.frames.reset();
        let view = &context.view;
        self.is_hopeless =
            view.spending.is_limited() && !self.frames.try_limit(view, test_arcs(context, base), watch)?;
        // A search that others share must be started even so.
        if !self.is_hopeless || matches!(base, Base::Fresh) {
            self.frames.start(view, base, watch)?;
        }
        Ok(())
    }

    /// Whether it has turned out that no path is within the limit on spending.
    pub fn is_hopeless(&self) -> bool {
        self.is_hopeless
    }

    /// Finds the frame with the sharpest exact distance for the bud at the cursor, and the bud's key in it.
    /// `None` if the bud no longer holds the least key, or if Phase I had to go on first.
    pub fn choose_frame(
        &mut self,
        tree: &mut Tree,
        context: &Context,
        watch: &mut Watch,
    ) -> Result<Option<(FrameId, f64)>, Stop> {
        let (node, left) = (tree.step().node, context.left(tree));
        let (mut chosen, mut unfinished) = ((0.0, BASE), None);
        self.frames.applicable(|node| tree.holds(node), &mut self.candidates);
        for &frame in &self.candidates {
            let estimate = self.frames.distances(frame).estimate(node, left);
            if (estimate.distance, frame) > chosen {
                chosen = (estimate.distance, frame);
            }
            if !estimate.is_exact() {
                unfinished = Some(frame);
            }
        }
        let (key, frame) = (tree.branch().cost + chosen.0, chosen.1);
        self.frames.mark_used(frame);
        if key > tree.offer() {
            tree.set_offer(key);
            if !tree.is_best(context.bound) {
                self.waiting += usize::from(unfinished.is_some());
                return Ok(None);
            }
        }
        match unfinished {
            Some(frame) => self.extend(frame, 0, context, watch).map(|()| None),
            None => Ok(Some((frame, key))),
        }
    }

    /// Every stride has all waiting buds looked at again, so it is at least as much work as that, and as `more`.
    fn extend(&mut self, frame: FrameId, more: usize, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        let stride = context.tuning.stride + 4 * std::mem::take(&mut self.waiting) + more;
        self.frames.extend(frame, &context.view, stride, watch)
    }

    /// The list in `frame` of `node`, which the cursor has just come to with this much `left` to spend.
    pub fn list(
        &mut self,
        tree: &mut Tree,
        context: &Context,
        frame: FrameId,
        (node, left): (u32, u64),
        watch: &mut Watch,
    ) -> Result<u32, Stop> {
        let view = &context.view;
        if !context.guarded {
            // The paper's walk knows every delay exactly, and never makes a branch on a mere bound.
            for arc in view.into.at(node) {
                let Some(left) = view.left_before(arc.node, arc.edge, left) else { continue };
                while !self.frames.distances(frame).estimate(arc.node, left).is_exact() {
                    self.frames.extend(frame, view, context.tuning.stride, watch)?;
                    if self.bytes_with(tree) > context.max_bytes {
                        return Err(Stop::Memory);
                    }
                }
            }
        }
        let list = tree.list(
            view,
            &mut self.frames,
            Request { frame, node, left, short: context.tuning.short_list, longer: None, anew: false },
        );
        // A hierarchy cannot tell which way leads across a plateau, so a dive would wander all over it.
        if self.frames.is_hierarchy(frame) && tree.is_on_plateau() {
            self.frames.replace_base(view);
        }
        Ok(list)
    }

    /// Gives the branch at the cursor, which has used all of a list with edges left out, a list in the frame that
    /// is now the sharpest. If that has no more to offer either, Phase I goes on.
    pub fn renew(&mut self, tree: &mut Tree, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        let Some((frame, key)) = self.choose_frame(tree, context, watch)? else { return Ok(()) };
        let (node, offer, short) = (tree.step().node, tree.offer(), context.tuning.short_list);
        let longer = Some(short + 2 * tree.retire_list());
        tree.branch_mut().key = key;
        for anew in [false, true] {
            let request = Request { frame, node, left: context.left(tree), short, longer, anew };
            let list = tree.list(&context.view, &mut self.frames, request);
            tree.set_sprout(list);
            if !tree.is_spent() || tree.offer() > offer {
                return Ok(());
            }
        }
        tree.set_offer(offer);
        if tree.link(tree.branch().sprout).frame == NONE {
            self.extend(frame, context.view.into.at(node).len() / 16, context, watch)?;
        }
        Ok(())
    }

    /// From now on, draws on distances that know the limit on spending.
    pub fn learn_limit(&mut self, context: &Context, watch: &mut Watch) -> Result<(), Stop> {
        if !self.frames.limit_matters() {
            self.is_hopeless = !self.frames.heed_limit(&context.view, watch)?;
        }
        Ok(())
    }

    /// All memory that grows with the search.
    pub fn bytes_with(&self, tree: &Tree) -> usize {
        tree.bytes() + self.frames.bytes()
    }
}

/// How far to search for the least spending before anything else: a small part of what the query would cost anyway.
fn test_arcs(context: &Context, base: Base) -> usize {
    let hops = if context.view.spending.counts_hops() { context.view.spending.limit as usize } else { 0 };
    let (arcs, area) = (context.view.into.num_arcs(), hops.saturating_pow(2));
    // On a map the nodes within h hops are about h². Unless that is all of them, Phase I would cost more.
    let on_a_map = if matches!(base, Base::Alone) && context.bound == f64::MAX && area <= arcs { 8 * area } else { 0 };
    (arcs / 64).min(8 * area.min(arcs) + 4096).max(on_a_map).max(256)
}
