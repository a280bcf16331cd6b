//! Panels in nested clusters, and the pairs of clusters that are far apart.

use crate::panels::far::{LEVELS, Level};
use crate::panels::layer::Layer;
use crate::panels::patch::{sort_spatially, widest_axis};
use crate::panels::vector::{Vector, distance, midpoint, norm};
use std::ops::Range;

/// A cluster's far field starts at this many of its radii. Less means higher ranks, and more a larger near field.
const SEPARATION: f64 = 2.2;

/// In space a skeleton grows as the square of wavenumber times radius. Beyond this, it would cost more than it saves.
const MOST_PHASE: f64 = 10.0;

pub struct Cluster {
    /// In the tree's order.
    range: Range<usize>,
    pub children: Option<[usize; 2]>,
}

/// A cluster comes before its children, and the root first.
pub struct Tree {
    order: Vec<usize>,
    pub clusters: Vec<Cluster>,
}

/// Where a cluster lies.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    min: Vector,
    max: Vector,
    pub center: Vector,
    pub radius: f64,
    /// The distance from the centre beyond which its skeleton stands for it.
    pub clearance: f64,
}

impl Tree {
    pub fn new(layer: &Layer) -> Self {
        let mut tree = Self { order: (0..layer.panels.len()).collect(), clusters: Vec::new() };
        tree.split(layer, 0..layer.panels.len());
        tree
    }

    /// Halves boxes, not counts, which keeps separate bodies apart.
    fn split(&mut self, layer: &Layer, range: Range<usize>) -> usize {
        let (index, panels) = (self.clusters.len(), &layer.panels);
        self.clusters.push(Cluster { range: range.clone(), children: None });
        let members = &mut self.order[range.clone()];
        if members.len() <= (200 / layer.basis.count()).clamp(16, 48) {
            sort_spatially(panels, members);
            return index;
        }
        let (axis, middle) = widest_axis(panels, members);
        let below = members.iter().filter(|&&panel| panels[panel].center[axis] < middle).count();
        let half = if below == 0 { members.len() / 2 } else { below };
        members
            .select_nth_unstable_by(half, |&a, &b| panels[a].center[axis].total_cmp(&panels[b].center[axis]));
        let cut = range.start + half;
        self.clusters[index].children =
            Some([self.split(layer, range.start..cut), self.split(layer, cut..range.end)]);
        index
    }

    pub fn panels(&self, cluster: usize) -> &[usize] {
        &self.order[self.clusters[cluster].range.clone()]
    }

    pub fn is_leaf(&self, cluster: usize) -> bool {
        self.clusters[cluster].children.is_none()
    }

    /// Of the layer that it was made for, or of an image of that.
    pub fn extents(&self, layer: &Layer, levels: &[Level; LEVELS]) -> Vec<Extent> {
        let mut extents = vec![Extent::default(); self.clusters.len()];
        let bulges: Vec<f64> = layer.panels.iter().map(|panel| 1.4 * panel.greatest_sagitta()).collect();
        for (index, cluster) in self.clusters.iter().enumerate().rev() {
            let corners =
                || self.panels(index).iter().flat_map(|&k| layer.panels[k].corners.map(|x| (x, bulges[k])));
            let (mut min, mut max) = ([f64::MAX; 3], [f64::MIN; 3]);
            for (corner, bulge) in corners() {
                for axis in 0..3 {
                    (min[axis], max[axis]) =
                        (min[axis].min(corner[axis] - bulge), max[axis].max(corner[axis] + bulge));
                }
            }
            let center = midpoint(min, max);
            let radius =
                corners().map(|(corner, bulge)| distance(corner, center) + bulge).fold(0.0, f64::max);
            // The far field must be far for the children, and for the rules of the panels.
            let needed = match cluster.children {
                Some(both) => both
                    .map(|k| extents[k].clearance + distance(extents[k].center, center))
                    .into_iter()
                    .fold(0.0, f64::max),
                None => {
                    let panels = self.panels(index).iter().map(|&k| &layer.panels[k]);
                    panels
                        .map(|panel| levels[LEVELS - 1].reach(panel) + distance(panel.center, center))
                        .fold(0.0, f64::max)
                }
            };
            let is_too_large = layer.basis.dimension == 2
                && cluster.children.is_some()
                && levels[0].wavenumber.re.abs() * radius > MOST_PHASE;
            let clearance = if is_too_large { f64::INFINITY } else { needed.max(SEPARATION * radius) };
            extents[index] = Extent { min, max, center, radius, clearance };
        }
        extents
    }
}

impl Extent {
    fn is_clear_of(&self, other: &Extent) -> bool {
        let beyond = |k: usize| (other.min[k] - self.center[k]).max(self.center[k] - other.max[k]).max(0.0);
        let to_box = norm([beyond(0), beyond(1), beyond(2)]);
        to_box.max(distance(self.center, other.center) - other.radius) >= self.clearance
    }
}

/// Pairs of a test and a trial cluster that together cover a matrix, or its lower half.
#[derive(Default)]
pub struct Partition {
    pub far: Vec<[usize; 2]>,
    /// Of leaves.
    pub near: Vec<[usize; 2]>,
}

impl Partition {
    pub fn new(trees: [&Tree; 2], extents: [&[Extent]; 2], lower_half: bool) -> Self {
        let (mut partition, mut pending) = (Self::default(), vec![[0, 0]]);
        while let Some([t, s]) = pending.pop() {
            let (own, other) = (&extents[0][t], &extents[1][s]);
            if own.is_clear_of(other) && other.is_clear_of(own) {
                partition.far.push([t, s]);
                continue;
            }
            match (trees[0].clusters[t].children, trees[1].clusters[s].children) {
                (None, None) => partition.near.push([t, s]),
                (Some([a, b]), _) if lower_half && t == s => pending.extend([[a, a], [b, a], [b, b]]),
                (Some(both), others) if others.is_none() || own.clearance >= other.clearance => {
                    pending.extend(both.map(|child| [child, s]))
                }
                (_, both) => pending.extend(both.into_iter().flatten().map(|child| [t, child])),
            }
        }
        partition.far.sort_unstable();
        partition.near.sort_unstable();
        partition
    }
}
