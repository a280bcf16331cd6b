//! The moments between one test panel and eight trial panels, by fixed rules in either precision.

use super::values::Values;
use crate::panels::basis::MAX_FUNCTIONS;
use crate::panels::distant::{DistantBlocks, Rule};
use crate::panels::elementary::Wide;
use crate::panels::lanes::{Lanes, ZERO};
use crate::panels::panel::Sample;
use crate::panels::singles::Singles;

/// Test points whose kernel values are found in one go.
const BATCH: usize = 12;

/// A block's points, with the Lagrange functions at each.
type DoubleRule<'a> = (&'a [Sample], &'a [[f64; MAX_FUNCTIONS]]);

/// A kernel, and room to work in. Moments are by test function and component, for N trial functions.
pub struct FixedRules<'a, const N: usize> {
    kernel: &'a dyn Values,
    components: usize,
    doubles: Vec<Lanes>,
    singles: Vec<Singles>,
    rough: Vec<[Singles; N]>,
}

impl<'a, const N: usize> FixedRules<'a, N> {
    /// For this many test functions.
    pub fn new(kernel: &'a dyn Values, count: usize) -> Self {
        let components = kernel.components();
        Self {
            kernel,
            components,
            doubles: Vec::new(),
            singles: Vec::new(),
            rough: vec![[Singles::ZERO; N]; count * components],
        }
    }

    #[inline(always)]
    pub fn in_doubles(
        &mut self,
        (points, own_shapes): DoubleRule,
        lane: usize,
        (samples, shapes): DoubleRule,
        moments: &mut [[Lanes; N]],
    ) {
        let Self { kernel, components, doubles, .. } = self;
        doubles.resize(doubles.len().max(BATCH * *components * samples.len()), ZERO);
        moments.fill([ZERO; N]);
        for (points, own_shapes) in points.chunks(BATCH).zip(own_shapes.chunks(BATCH)) {
            let (mut at, mut weights) = ([[0.0; 3]; BATCH], [0.0; BATCH]);
            for (k, point) in points.iter().enumerate() {
                let [x, y, z] = &point.position;
                (at[k], weights[k]) = ([x.0[lane], y.0[lane], z.0[lane]], point.weight.0[lane]);
            }
            kernel.in_doubles(&at[..points.len()], samples, doubles);
            add_moments(moments, *components, doubles, &weights, [own_shapes, shapes]);
        }
    }

    #[inline(always)]
    pub fn in_singles(
        &mut self,
        apart: &DistantBlocks,
        (points, own_shapes): Rule,
        lane: usize,
        (samples, shapes): Rule,
        moments: &mut [[Lanes; N]],
    ) {
        let Self { kernel, components, singles, rough, .. } = self;
        singles.resize(singles.len().max(BATCH * *components * samples.len()), Singles::ZERO);
        rough.fill([Singles::ZERO; N]);
        for (points, own_shapes) in points.chunks(BATCH).zip(own_shapes.chunks(BATCH)) {
            let (mut at, mut weights) = ([apart.offset; BATCH], [0.0; BATCH]);
            for (k, point) in points.iter().enumerate() {
                let ([x, y, z], [a, b, c]) = (&point.position, apart.offset);
                (at[k], weights[k]) = ([x.0[lane] + a, y.0[lane] + b, z.0[lane] + c], point.weight.0[lane]);
            }
            let padded = points.len().next_multiple_of(3).min(points.len().next_multiple_of(4));
            kernel.in_singles(&at[..padded], samples, singles);
            add_moments(rough, *components, singles, &weights, [own_shapes, shapes]);
        }
        for (sums, wide) in rough.iter().zip(moments) {
            apart.widen(sums, wide);
        }
    }
}

/// Sums the kernel's values at some test points against the Lagrange functions of both sides.
#[inline(always)]
fn add_moments<T: Wide, const N: usize>(
    moments: &mut [[T; N]],
    components: usize,
    values: &[T],
    weights: &[T::Scalar; BATCH],
    [own_shapes, shapes]: [&[[T::Scalar; MAX_FUNCTIONS]]; 2],
) {
    let length = shapes.len();
    if N <= 3 && components == 2 && moments.len() == 2 * N {
        // All the sums fit in registers.
        for part in 0..2 {
            let mut sums: [[T; N]; N] = std::array::from_fn(|a| moments[2 * a + part]);
            for (point, (own, &weight)) in own_shapes.iter().zip(weights).enumerate() {
                let inner = over_sources(&values[(2 * point + part) * length..][..length], shapes);
                for a in 0..N {
                    add_scaled(&mut sums[a], T::spread(weight).times(T::spread(own[a])), &inner);
                }
            }
            for a in 0..N {
                moments[2 * a + part] = sums[a];
            }
        }
        return;
    }
    for (point, (own, &weight)) in own_shapes.iter().zip(weights).enumerate() {
        for component in 0..components {
            let inner = over_sources(&values[(point * components + component) * length..][..length], shapes);
            for (a, &shape) in own.iter().enumerate() {
                let Some(row) = moments.get_mut(a * components + component) else { break };
                add_scaled(row, T::spread(weight).times(T::spread(shape)), &inner);
            }
        }
    }
}

#[inline(always)]
fn over_sources<T: Wide, const N: usize>(values: &[T], shapes: &[[T::Scalar; MAX_FUNCTIONS]]) -> [T; N] {
    let mut sums = [T::all(0.0); N];
    for (value, shapes) in values.iter().zip(shapes) {
        for b in 0..N {
            sums[b] = value.fused(T::spread(shapes[b]), sums[b]);
        }
    }
    sums
}

#[inline(always)]
fn add_scaled<T: Wide, const N: usize>(sums: &mut [T; N], factor: T, terms: &[T; N]) {
    for b in 0..N {
        sums[b] = terms[b].fused(factor, sums[b]);
    }
}
