//! Which allowances each edge draws on, and what it pays when the allowances have prices.
//!
//! Edges that draw on the same allowances form a *group*, so an edge needs only its group's number, and prices are
//! added up once for each group. A new route splits every group that it touches, as in partition refinement: its own
//! edges move to a child of their group. So a group and its ancestors name all the allowances of its edges.
//!
//! The terms are listed at the end of docs/algorithm.md.

use crate::graph::{Arc, Graph};

/// The group of the edges that lie on no route. It is the ancestor of all others.
const ON_NO_ROUTE: u32 = 0;

/// The edges that draw on `allowance`, and on all the allowances of the group `parent`.
#[derive(Clone, Copy)]
struct EdgeGroup {
    allowance: u32,
    parent: u32,
    /// What each edge draws on `allowance`, if that is not its weight.
    fixed_draw: Option<f64>,
}

/// What the edges of a group pay on top of their weight, under some prices.
#[derive(Clone, Copy)]
pub struct GroupRate {
    per_weight: f64,
    per_edge: f64,
}

/// All that is needed to work out an edge's priced weight, under any prices.
#[derive(Clone, Copy)]
pub struct EdgeTerms {
    group: u32,
    weight: f64,
    /// The part of the weight that counts as overlap. The cost of a turn does not.
    shared_weight: f64,
}

impl EdgeTerms {
    /// The edge's weight, plus the price of all that it draws on the allowances.
    #[inline]
    pub fn priced_weight(self, rates: &[GroupRate]) -> f64 {
        let rate = rates[self.group as usize];
        self.weight + self.shared_weight * rate.per_weight + rate.per_edge
    }
}

#[derive(Default)]
pub struct EdgeGroups {
    group_of_edge: Vec<u32>,
    /// A group comes after its parent.
    groups: Vec<EdgeGroup>,
}

impl EdgeGroups {
    /// Gets ready for a query. The allowances of the last one must all have been removed.
    pub fn reset(&mut self, num_edges: usize) {
        self.group_of_edge.resize(num_edges, ON_NO_ROUTE);
        self.groups.clear();
        self.groups.push(EdgeGroup { allowance: 0, parent: ON_NO_ROUTE, fixed_draw: None });
    }

    /// Makes `edges` draw on a new allowance: each its weight, or else `fixed_draw`.
    pub fn add_allowance(&mut self, allowance: usize, edges: &[u32], fixed_draw: Option<f64>) {
        let mut child_of_group = vec![None; self.groups.len()];
        for &edge in edges {
            let group = &mut self.group_of_edge[edge as usize];
            let parent = *group;
            *group = *child_of_group[parent as usize].get_or_insert_with(|| {
                self.groups.push(EdgeGroup { allowance: allowance as u32, parent, fixed_draw });
                self.groups.len() as u32 - 1
            });
        }
    }

    /// Undoes the last `add_allowance`, which had these edges.
    pub fn remove_last_allowance(&mut self, edges: &[u32]) {
        let mut first_new_group = self.groups.len();
        for &edge in edges {
            let group = &mut self.group_of_edge[edge as usize];
            first_new_group = first_new_group.min(*group as usize);
            *group = self.groups[*group as usize].parent;
        }
        self.groups.truncate(first_new_group);
    }

    #[inline]
    pub fn is_on_a_route(&self, edge: u32) -> bool {
        self.group_of_edge[edge as usize] != ON_NO_ROUTE
    }

    /// Adds what the edge draws on each route's allowance to `usage`.
    #[inline]
    pub fn add_usage(&self, graph: &Graph, edge: u32, usage: &mut [f64]) {
        let mut group = self.group_of_edge[edge as usize];
        while group != ON_NO_ROUTE {
            let EdgeGroup { allowance, parent, fixed_draw } = self.groups[group as usize];
            usage[allowance as usize] += fixed_draw.unwrap_or_else(|| graph.user_weight(edge));
            group = parent;
        }
    }

    #[inline]
    pub fn edge_terms(&self, graph: &Graph, arc: &Arc) -> EdgeTerms {
        let group = self.group_of_edge[arc.edge as usize];
        // An edge on no route pays nothing by weight, so it can do without the look-up.
        let must_leave_out_turn = graph.line_graph().is_some() && group != ON_NO_ROUTE;
        let shared_weight = if must_leave_out_turn { graph.user_weight(arc.edge) } else { arc.weight };
        EdgeTerms { group, weight: arc.weight, shared_weight }
    }

    /// Writes each group's rate, given a price for each route's allowance and what every edge pays for being a hop.
    pub fn write_rates(&self, prices: &[f64], price_of_hop: f64, rates: &mut Vec<GroupRate>) {
        rates.clear();
        rates.push(GroupRate { per_weight: 0.0, per_edge: price_of_hop });
        for group in &self.groups[1..] {
            let price = prices[group.allowance as usize];
            let mut rate = rates[group.parent as usize];
            match group.fixed_draw {
                Some(draw) => rate.per_edge += price * draw,
                None => rate.per_weight += price,
            }
            rates.push(rate);
        }
    }
}
