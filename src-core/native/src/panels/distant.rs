//! Blocks of panels that lie apart, in single precision, which holds twice as many lanes in a register.
//! Points are taken from their block's centre, and weights over its size, so rounding is relative to the distance.

use super::basis::MAX_FUNCTIONS;
use super::far::Ball;
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH};
use super::panel::Sample;
use super::singles::{self, Singles};
use super::vector::{distance, sub};
use std::array::from_fn;

/// Whether single precision's error is a small part of the tolerance, and the processor has what it takes.
pub fn serves<K: Kernel>(tolerance: f64) -> bool {
    K::HAS_SINGLES && tolerance >= 1e-5 && singles::are_available()
}

const ZERO: Singles = Singles::ZERO;

pub struct SingleSample {
    pub position: [Singles; 3],
    pub normal: [Singles; 3],
    pub weight: Singles,
}

impl SingleSample {
    pub fn new(sample: &Sample, hull: &Ball) -> Self {
        let shrunk = |lanes: Lanes| Singles(lanes.0.map(|value| (value / hull.radius.powi(2)) as f32));
        Self {
            position: from_fn(|axis| {
                Singles(sample.position[axis].0.map(|x| (x - hull.center[axis]) as f32))
            }),
            normal: sample.normal.map(shrunk),
            weight: shrunk(sample.weight),
        }
    }
}

/// A block's points, with the Lagrange functions at each.
pub type Rule<'a> = (&'a [SingleSample], &'a [[f32; MAX_FUNCTIONS]]);

pub struct DistantBlocks {
    /// From the sources' centre to the targets'.
    pub offset: [f32; 3],
    pub scale: f64,
}

impl DistantBlocks {
    /// None if they are too close.
    #[inline(always)]
    pub fn new(targets: &Ball, sources: &Ball, factor: f64) -> Option<Self> {
        let is_apart = distance(targets.center, sources.center) > 1.1 * (targets.radius + sources.radius);
        is_apart.then_some(Self::at_any_distance(targets, sources, factor))
    }

    #[inline(always)]
    pub fn at_any_distance(targets: &Ball, sources: &Ball, factor: f64) -> Self {
        let [x, y, z] = sub(targets.center, sources.center);
        let scale = factor * (targets.radius * sources.radius).powi(2) * (0.25 / std::f64::consts::PI);
        Self { offset: [x as f32, y as f32, z as f32], scale }
    }

    /// The moments between the target in this lane and each source, by test function, for N trial functions.
    #[inline(always)]
    pub fn integrate<K: Kernel, const N: usize>(
        &self,
        (points, own_shapes): Rule,
        lane: usize,
        (samples, shapes): Rule,
        room: &mut [[Singles; N]; MAX_FUNCTIONS],
        moments: &mut [[Lanes; N]],
    ) {
        let (mut first, rest) = ([ZERO; N], &mut room[1..moments.len()]);
        rest.fill([ZERO; N]);
        for (point, own) in points.iter().zip(own_shapes) {
            let [x, y, z] = &point.position;
            let target = |along: &Singles, axis: usize| Singles::splat(along.0[lane] + self.offset[axis]);
            let (x, y, z) = (target(x, 0), target(y, 1), target(z, 2));
            let mut inner = [ZERO; N];
            for (source, shapes) in samples.iter().zip(shapes) {
                let [a, b, c] = source.position;
                let value = K::in_singles([x.minus(a), y.minus(b), z.minus(c)], source);
                for b in 0..N {
                    inner[b] = value.mul_add(Singles::splat(shapes[b]), inner[b]);
                }
            }
            let weight = point.weight.0[lane];
            add_scaled(&mut first, weight * own[0], &inner);
            for (row, shape) in rest.iter_mut().zip(&own[1..]) {
                add_scaled(row, weight * shape, &inner);
            }
        }
        self.widen(&first, &mut moments[0]);
        for (row, sums) in moments[1..].iter_mut().zip(rest) {
            self.widen(sums, row);
        }
    }

    #[inline(always)]
    pub fn widen<const N: usize>(&self, sums: &[Singles; N], moments: &mut [Lanes; N]) {
        for b in 0..N {
            for lane in 0..WIDTH {
                moments[b].0[lane] = self.scale * f64::from(sums[b].0[lane]);
            }
        }
    }
}

pub const fn room<const N: usize>() -> [[Singles; N]; MAX_FUNCTIONS] {
    [[ZERO; N]; MAX_FUNCTIONS]
}

#[inline(always)]
fn add_scaled<const N: usize>(sums: &mut [Singles; N], factor: f32, terms: &[Singles; N]) {
    for b in 0..N {
        sums[b] = terms[b].mul_add(Singles::splat(factor), sums[b]);
    }
}
