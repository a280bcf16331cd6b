//! Layer potentials at points, as close to the panels as round-off allows.

use super::cell::Orders;
use super::far::{Ball, Blocks, LEVELS, spatial_order};
use super::kernel::Kernel;
use super::lanes::{Lanes, ZERO, vectorised};
use super::layer::Layer;
use super::near::point_moments;
use super::panel::with_count;
use super::vector::Vector;
use rayon::prelude::*;

struct Source<'a> {
    density: &'a Layer<'a>,
    blocks: Blocks,
    /// The density's, by block.
    coefficients: Vec<Lanes>,
    orders: Orders,
}

/// By channel, then component. N counts the basis.
fn at_point<K: Kernel, const N: usize>(source: &Source, x: Vector, values: &mut [f64]) {
    let Source { density, blocks, coefficients, orders } = source;
    let (point, mut sums) =
        (Ball { center: x, radius: 0.0, reach: [f64::MIN; LEVELS] }, vec![ZERO; values.len()]);
    vectorised(
        #[inline(always)]
        || {
            for (index, (block, own)) in
                blocks.blocks.iter().zip(coefficients.chunks_exact(density.channels * N)).enumerate()
            {
                let choice = block.choose(&point);
                let mut moments = blocks.levels[choice.level].integrate::<K, N>(index, x);
                if choice.near != 0 {
                    for (lane, &panel) in blocks
                        .members(index)
                        .iter()
                        .enumerate()
                        .filter(|(lane, _)| (choice.near >> lane) & 1 == 1)
                    {
                        for (row, exact) in
                            moments.iter_mut().zip(point_moments::<K>(x, density.element(panel), orders))
                        {
                            row.iter_mut().zip(exact).for_each(|(moment, value)| moment.0[lane] = value);
                        }
                    }
                }
                for (sums, channel) in sums.chunks_exact_mut(K::COMPONENTS).zip(own.chunks_exact(N)) {
                    for component in 0..K::COMPONENTS {
                        for b in 0..N {
                            sums[component] = moments[component][b].mul_add(channel[b], sums[component]);
                        }
                    }
                }
            }
        },
    );
    values.iter_mut().zip(sums).for_each(|(value, sum)| *value = density.factor::<K>() * sum.sum());
}

pub fn evaluate<K: Kernel>(density: &Layer, points: &[f64], tolerance: f64) -> Vec<f64> {
    let is_one_function = density.stride() == density.channels * density.basis.count();
    assert!(density.panels.is_empty() || is_one_function, "a density is one function on each panel");
    let blocks = Blocks::new::<K>(density, spatial_order(&density.panels), tolerance);
    let coefficients = density.coefficients_by_block(&blocks.order);
    let source = Source { density, blocks, coefficients, orders: Orders::new(tolerance, K::DERIVATIVES) };
    let (points, each) = (points.as_chunks::<3>().0, density.channels * K::COMPONENTS);
    let mut values = vec![0.0; points.len() * each];
    let rows = values.par_chunks_mut(each).zip(points);
    rows.for_each(|(row, &x)| with_count!(density.basis, at_point::<K>(&source, x, row)));
    values
}
