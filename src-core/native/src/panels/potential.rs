//! Layer potentials at points, as close to the panels as round-off allows.

use super::cell::Orders;
use super::far::{Blocks, LEVELS, Work, spatial_order};
use super::kernel::Kernel;
use super::lanes::{ZERO, vectorised};
use super::layer::Layer;
use super::near::point_moments;
use rayon::prelude::*;

pub fn evaluate<K: Kernel>(density: &Layer, points: &[f64], tolerance: f64) -> Vec<f64> {
    let (count, channels, stride) = (density.basis.count(), density.channels, density.stride());
    assert!(
        density.panels.is_empty() || stride == channels * count,
        "a density is one function on each panel"
    );
    let blocks = Blocks::new::<K>(density, spatial_order(&density.panels), tolerance);
    let orders = Orders::new(tolerance, K::DERIVATIVES);
    let (by_block, factor) = (density.coefficients_by_block(&blocks.order), density.factor::<K>());

    let points = points.as_chunks::<3>().0;
    let mut values = vec![0.0; points.len() * channels * K::COMPONENTS];
    values.par_chunks_mut(channels * K::COMPONENTS).zip(points).for_each(|(value, &x)| {
        let (mut work, mut sums) = (Work::default(), vec![ZERO; value.len()]);
        vectorised(
            #[inline(always)]
            || {
                for (index, block) in blocks.blocks.iter().enumerate() {
                    let choice = block.choose(x, 0.0, &[f64::MIN; LEVELS]);
                    blocks.integrate::<K>(index, choice.level, x, &mut work);
                    let members = blocks.members(index);
                    for lane in (0..members.len()).filter(|lane| (choice.near >> lane) & 1 == 1) {
                        let exact = point_moments::<K>(x, density.element(members[lane]), &orders);
                        for (moment, value) in
                            work.moments.as_flattened_mut().iter_mut().zip(exact.as_flattened())
                        {
                            moment.0[lane] = *value;
                        }
                    }
                    for (k, sum) in sums.iter_mut().enumerate() {
                        let density = &by_block[index * stride + k / K::COMPONENTS * count..][..count];
                        for (moment, &coefficient) in work.moments[k % K::COMPONENTS].iter().zip(density) {
                            *sum = moment.mul_add(coefficient, *sum);
                        }
                    }
                }
            },
        );
        value.iter_mut().zip(sums).for_each(|(value, sum)| *value = factor * sum.sum());
    });
    values
}
