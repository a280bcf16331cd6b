//! Layer potentials at points, as close to the panels as round-off allows. Far clusters act through their skeletons.

use super::layout::{GRADIENT_SHARE, SLACK};
use super::nested::{Clustered, upwards};
use super::skeleton::{Skeleton, add_multiple};
use super::tree::{Extent, Tree};
use crate::panels::basis::with_count;
use crate::panels::cell::Orders;
use crate::panels::far::{Ball, LEVELS, Level, levels};
use crate::panels::kernel::{Kernel, with_room};
use crate::panels::lanes::{Lanes, WIDTH, ZERO, difference3, splat3, vectorised};
use crate::panels::layer::Layer;
use crate::panels::near::point_moments;
use crate::panels::patch::Patch;
use crate::panels::vector::{Vector, distance};
use rayon::prelude::*;
use std::sync::OnceLock;

/// Skeletons cost about as much as this many points do without them.
const WORTHWHILE: usize = 600;

/// The surface curls of a vector's components.
const MAX_CHANNELS: usize = 9;

pub trait Field: Send {
    /// Numbers at each point: by channel, then component.
    fn width(&self) -> usize;
    fn add_to(&mut self, values: &mut [f64], points: &[Vector]);
}

pub struct Source<K> {
    kernel: K,
    density: Layer,
    levels: [Level; LEVELS],
    orders: Orders,
    tree: Tree,
    /// By cluster, for the leaves that points have come near.
    patches: Vec<OnceLock<Patch>>,
    /// By cluster, with the strengths by channel. Empty until enough points were asked for.
    far: Vec<(Extent, Skeleton, Vec<Lanes>)>,
    asked: usize,
}

impl<K: Kernel> Source<K> {
    pub fn new(kernel: K, density: Layer, tolerance: f64) -> Self {
        let is_one_function = density.stride() == density.channels * density.basis.count();
        assert!(density.panels.is_empty() || is_one_function, "a density is one function on each panel");
        let (tree, levels) = (Tree::new(&density), levels(kernel, &density, tolerance));
        let (patches, orders) =
            (tree.clusters.iter().map(|_| OnceLock::new()).collect(), Orders::new(kernel, tolerance));
        Self { kernel, density, levels, orders, tree, patches, far: Vec::new(), asked: 0 }
    }

    fn skeletons(&self) -> Vec<(Extent, Skeleton, Vec<Lanes>)> {
        let tolerance = SLACK * self.orders.tolerance;
        // The gradient's own skeletons would take three times as long to find.
        if K::DERIVATIVES > 0 && !K::USES_NORMAL {
            return self.skeletons_for(self.kernel.green(), tolerance * GRADIENT_SHARE);
        }
        self.skeletons_for(self.kernel, tolerance)
    }

    fn skeletons_for(&self, kernel: impl Kernel, tolerance: f64) -> Vec<(Extent, Skeleton, Vec<Lanes>)> {
        let Self { density: layer, levels, tree, .. } = self;
        let extents = tree.extents(layer, levels);
        let side = Clustered { layer, levels, tree, extents: &extents };
        upwards(tree, &|cluster, children: Option<[&(Extent, Skeleton, Vec<Lanes>); 2]>| {
            let (skeleton, rows) = match children {
                _ if extents[cluster].clearance.is_infinite() => {
                    return (extents[cluster], Skeleton::default(), Vec::new());
                }
                Some([first, second]) => side.parent(kernel, cluster, [&first.1, &second.1], tolerance),
                None => side.leaf(kernel, cluster, tolerance),
            };
            let length = skeleton.samples.len();
            let (mut strengths, mut rows) =
                (vec![ZERO; layer.channels * length], rows.chunks_exact(length.max(1)));
            for (_, child, own) in children.into_iter().flatten() {
                for (k, row) in (0..child.rank).zip(rows.by_ref()) {
                    for (sums, channel) in strengths
                        .chunks_exact_mut(length.max(1))
                        .zip(own.chunks_exact(child.samples.len().max(1)))
                    {
                        add_multiple(sums, channel[k / WIDTH].0[k % WIDTH], row);
                    }
                }
            }
            for (k, row) in rows.enumerate() {
                add_multiple(&mut strengths[k % layer.channels * length..][..length], 1.0, row);
            }
            (extents[cluster], skeleton, strengths)
        })
    }

    /// Replaces the lanes that no fixed rule serves.
    #[inline(never)]
    fn add_near<const N: usize, const C: usize>(
        &self,
        x: Vector,
        panels: &[usize],
        lanes: u32,
        moments: &mut [[Lanes; N]; C],
    ) {
        for (lane, &panel) in panels.iter().enumerate().filter(|(lane, _)| (lanes >> lane) & 1 == 1) {
            for (row, exact) in moments[..K::COMPONENTS].iter_mut().zip(point_moments::<K, C>(
                self.kernel,
                x,
                self.density.element(panel),
                &self.orders,
            )) {
                row.iter_mut().zip(exact).for_each(|(moment, value)| moment.0[lane] = value);
            }
        }
    }
}

/// N counts the basis.
fn at_point<K: Kernel, const N: usize>(source: &Source<K>, x: Vector, values: &mut [f64]) {
    with_room!(K, |C| add_at::<K, N, C>(source, x, values));
}

fn add_at<K: Kernel, const N: usize, const C: usize>(source: &Source<K>, x: Vector, values: &mut [f64]) {
    let Source { kernel, density, levels, tree, .. } = source;
    let (count, stride) = (density.basis.count(), density.stride());
    let (point, mut pending) = (Ball { center: x, radius: 0.0, reach: [f64::MIN; LEVELS] }, vec![0]);
    vectorised(
        #[inline(always)]
        || {
            let mut sums = [[ZERO; C]; MAX_CHANNELS];
            let sums = &mut sums[..density.channels];
            while let Some(cluster) = pending.pop() {
                let far = source
                    .far
                    .get(cluster)
                    .filter(|(extent, ..)| distance(x, extent.center) >= extent.clearance);
                if let Some((_, Skeleton { samples, .. }, strengths)) = far {
                    for (k, y) in samples.iter().enumerate() {
                        let value = kernel.weighted(difference3(splat3(x), y.position), y);
                        for (channel, sum) in sums.iter_mut().enumerate() {
                            for component in 0..K::COMPONENTS {
                                sum[component] = value[component]
                                    .mul_add(strengths[channel * samples.len() + k], sum[component]);
                            }
                        }
                    }
                    continue;
                }
                if let Some(children) = tree.clusters[cluster].children {
                    pending.extend(children);
                    continue;
                }
                let patch =
                    source.patches[cluster].get_or_init(|| Patch::new(density, levels, tree.panels(cluster)));
                for (index, block) in patch.blocks.iter().enumerate() {
                    let choice = block.choose(&point);
                    let samples = patch.samples(density, levels, choice.level, index);
                    let mut moments = levels[choice.level].integrate::<K, N, C>(*kernel, samples, x);
                    if choice.near != 0 {
                        source.add_near(x, patch.members(index), choice.near, &mut moments);
                    }
                    for (sum, own) in
                        sums.iter_mut().zip(patch.coefficients[index * stride..].chunks_exact(count))
                    {
                        for component in 0..K::COMPONENTS {
                            for (moment, &coefficient) in moments[component].iter().zip(own) {
                                sum[component] = moment.mul_add(coefficient, sum[component]);
                            }
                        }
                    }
                }
            }
            for (k, value) in values.iter_mut().enumerate() {
                *value += density.factor::<K>() * sums[k / K::COMPONENTS][k % K::COMPONENTS].sum();
            }
        },
    );
}

impl<K: Kernel> Field for Source<K> {
    fn width(&self) -> usize {
        self.density.channels * K::COMPONENTS
    }

    fn add_to(&mut self, values: &mut [f64], points: &[Vector]) {
        self.asked += points.len();
        if !K::REVOLVED && self.far.is_empty() && self.asked > WORTHWHILE && self.tree.clusters.len() > 16 {
            self.far = self.skeletons();
            self.patches.iter_mut().for_each(|patch| drop(patch.take()));
        }
        let (source, rows) = (&*self, values.par_chunks_mut(self.width()).zip(points));
        rows.for_each(|(row, &x)| with_count!(source.density.basis, at_point::<K>(source, x, row)));
    }
}
