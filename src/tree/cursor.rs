//! The suffix that the walk stands on, with a flag on each of its nodes.

use super::least;
use super::links::Link;

/// One branch on the way from the root to the cursor.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub node: u32,
    /// The edge from `node` towards the target.
    pub edge: u32,
    /// The reduced cost from `node` to the target.
    pub cost: f64,
    pub(super) branch: u32,
    /// The least key outside this branch.
    pub(super) best_elsewhere: f64,
}

#[derive(Default)]
pub struct Cursor {
    steps: Vec<Step>,
    /// One flag more than there are nodes: that of the link that ends every list.
    flags: Vec<bool>,
}

impl Cursor {
    pub fn reset(&mut self, num_nodes: usize) {
        self.flags.resize(num_nodes + 1, false);
        self.steps.drain(..).for_each(|step| self.flags[step.node as usize] = false);
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The number of nodes on the suffix.
    #[inline]
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    pub fn top(&self) -> Step {
        self.steps[self.steps.len() - 1]
    }

    #[inline]
    pub fn holds(&self, node: u32) -> bool {
        self.flags[node as usize]
    }

    #[inline]
    pub fn push(&mut self, step: Step) {
        self.flags[step.node as usize] = true;
        self.steps.push(step);
    }

    /// Goes from `top` to its `child` over `link`. `rest` is the least key below `top` but not below `child`.
    #[inline]
    pub fn step_down(&mut self, top: Step, child: u32, link: &Link, rest: f64) -> Step {
        let (cost, best_elsewhere) = (top.cost + link.weight, least(top.best_elsewhere, rest));
        let step = Step { node: link.tail, edge: link.edge, cost, branch: child, best_elsewhere };
        self.push(step);
        step
    }

    /// Goes from `top` to its parent.
    #[inline]
    pub fn step_up(&mut self, top: Step) -> Step {
        self.flags[top.node as usize] = false;
        self.steps.pop();
        self.top()
    }
}
