//! Layer potentials at points, as close to the panels as round-off allows.

use super::cell::Orders;
use super::far::{Blocks, LEVELS, Work};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, ZERO, vectorised};
use super::near::point_moments;
use super::panel::{Basis, Element, Panel};
use rayon::prelude::*;

pub struct Density<'a> {
    pub panels: Vec<Panel>,
    pub basis: Basis,
    pub channels: usize,
    /// In the Lagrange basis, by panel and channel.
    pub coefficients: &'a [f64],
}

pub fn evaluate<K: Kernel>(density: &Density, points: &[f64], tolerance: f64) -> Vec<f64> {
    let Density { ref panels, basis, channels, coefficients } = *density;
    let (count, stride) = (basis.count(), channels * basis.count());
    let blocks = Blocks::new::<K>(panels, basis, tolerance);
    let orders = Orders::new(tolerance, K::DERIVATIVES);
    let gather = |members: &[usize], k: usize| {
        Lanes(std::array::from_fn(|lane| {
            members.get(lane).map_or(0.0, |panel| coefficients[panel * stride + k])
        }))
    };
    let by_block: Vec<Lanes> =
        blocks.order.chunks(WIDTH).flat_map(|members| (0..stride).map(move |k| gather(members, k))).collect();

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
                        let exact =
                            point_moments::<K>(x, Element { panel: &panels[members[lane]], basis }, &orders);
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
        value.iter_mut().zip(sums).for_each(|(value, sum)| *value = sum.sum());
    });
    values
}
