//! Dense Galerkin matrices, one test panel's rows at a time.

use super::cell::Orders;
use super::far::{Blocks, Work, spatial_order};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, ZERO, splat, vectorised};
use super::layer::Layer;
use super::near::pair_moments;
use super::panel::{MAX_FUNCTIONS, Moments};
use crate::algebra::dense::DenseMatrix;
use rayon::prelude::*;
use std::sync::Mutex;

pub struct Space<'a> {
    /// The functions, and then their image. Only a trial space's image counts.
    pub layers: Vec<Layer<'a>>,
    /// Local functions on a panel.
    pub per_panel: usize,
    /// By panel and function; negative for a function that is left out.
    pub dofs: &'a [i32],
    pub size: usize,
}

impl Space<'_> {
    #[inline(always)]
    fn dofs_of(&self, panel: usize) -> &[i32] {
        &self.dofs[panel * self.per_panel..][..self.per_panel]
    }
}

struct Side<'a> {
    space: &'a Space<'a>,
    layer: &'a Layer<'a>,
    blocks: Blocks,
    /// By block.
    coefficients: Vec<Lanes>,
}

impl<'a> Side<'a> {
    fn new<K: Kernel>(space: &'a Space, layer: &'a Layer, tolerance: f64) -> Self {
        let order = spatial_order(&space.layers[0].panels);
        let coefficients = layer.coefficients_by_block(&order);
        Self { space, layer, blocks: Blocks::new::<K>(layer, order, tolerance), coefficients }
    }
}

struct Assembly<'a> {
    test: &'a Side<'a>,
    trial: &'a Side<'a>,
    /// Whether only pairs up to the diagonal are taken, that one halved.
    symmetric: bool,
    orders: Orders,
}

impl Assembly<'_> {
    /// Lagrange moments between the test panel at `place` in the spatial order and the first `wanted` of a block.
    #[inline(always)]
    fn moments<K: Kernel>(
        &self,
        place: usize,
        block: usize,
        wanted: usize,
        work: &mut Work,
        sums: &mut Moments<Lanes>,
    ) {
        let (test, trial, own_block, lane) = (self.test, self.trial, place / WIDTH, place % WIDTH);
        let element = test.layer.element(test.blocks.order[place]);
        let (rows, columns) = (test.layer.basis.count(), trial.layer.basis.count());
        let reach = test.blocks.blocks[own_block].reach.each_ref().map(|lanes| lanes.0[lane]);
        let choice = trial.blocks.blocks[block].choose(element.panel.center, element.panel.radius, &reach);
        let level = &test.blocks.levels[choice.other_level];
        for (node, (sample, shapes)) in level.samples(own_block).iter().zip(&level.shapes).enumerate() {
            let [x, y, z] = &sample.position;
            trial.blocks.integrate::<K>(block, choice.level, [x.0[lane], y.0[lane], z.0[lane]], work);
            for (row, shape) in sums.iter_mut().zip(shapes).take(rows) {
                let weight = splat(sample.weight.0[lane] * shape);
                for (sum, inner) in row.iter_mut().zip(&work.moments[0]).take(columns) {
                    *sum = inner.mul_add(weight, if node == 0 { ZERO } else { *sum });
                }
            }
        }
        if choice.near == 0 {
            return;
        }
        for other in (0..wanted).filter(|other| (choice.near >> other) & 1 == 1) {
            let exact = pair_moments::<K>(
                element,
                trial.layer.element(trial.blocks.members(block)[other]),
                &self.orders,
            );
            for (sum, value) in sums.as_flattened_mut().iter_mut().zip(exact.as_flattened()) {
                sum.0[other] = *value;
            }
        }
    }

    /// From the Lagrange basis to the local functions, summed over the channels.
    #[inline(always)]
    fn to_local(&self, own: &[f64], others: &[Lanes], sums: &mut Moments<Lanes>) {
        let (test, trial) = (self.test.layer, self.trial.layer);
        let (rows, columns, channels) = (test.basis.count(), trial.basis.count(), test.channels);
        let lagrange = *sums;
        let mut tested = [ZERO; 3 * MAX_FUNCTIONS];
        for (row, function) in sums.iter_mut().zip(own.chunks_exact(channels * rows)) {
            for (channel, coefficients) in function.chunks_exact(rows).enumerate() {
                for b in 0..columns {
                    let mut sum = ZERO;
                    for (moments, &coefficient) in lagrange.iter().zip(coefficients) {
                        sum = moments[b].mul_add(splat(coefficient), sum);
                    }
                    tested[channel * columns + b] = sum;
                }
            }
            for (entry, other) in row.iter_mut().zip(others.chunks_exact(channels * columns)) {
                let mut sum = ZERO;
                for (value, &coefficient) in tested.iter().zip(other) {
                    sum = value.mul_add(coefficient, sum);
                }
                *entry = sum;
            }
        }
    }

    /// Adds the rows of one test panel's local functions to `strip`.
    #[inline(always)]
    fn add_rows<K: Kernel>(&self, place: usize, strip: &mut [f64]) {
        let (test, trial) = (self.test, self.trial);
        let end = if self.symmetric { place + 1 } else { trial.layer.panels.len() };
        let (own_stride, stride, width) = (test.layer.stride(), trial.layer.stride(), trial.space.size);
        let own = test
            .layer
            .coefficients
            .as_ref()
            .map(|all| &all[test.blocks.order[place] * own_stride..][..own_stride]);
        let (mut work, mut sums) = (Work::default(), Moments::<Lanes>::default());
        for block in 0..end.div_ceil(WIDTH) {
            let wanted = WIDTH.min(end - block * WIDTH);
            self.moments::<K>(place, block, wanted, &mut work, &mut sums);
            if let Some(own) = own {
                self.to_local(own, &trial.coefficients[block * stride..][..stride], &mut sums);
            }
            if self.symmetric && block == place / WIDTH {
                sums.as_flattened_mut().iter_mut().for_each(|sum| sum.0[place % WIDTH] *= 0.5);
            }
            for (i, entries) in sums.iter().enumerate().take(test.space.per_panel) {
                let row = &mut strip[i * width..][..width];
                for (lane, &panel) in trial.blocks.members(block).iter().enumerate().take(wanted) {
                    for (entry, &dof) in entries.iter().zip(trial.space.dofs_of(panel)) {
                        if let Some(target) = row.get_mut(dof as usize) {
                            *target += entry.0[lane];
                        }
                    }
                }
            }
        }
    }

    fn add_to<K: Kernel>(&self, matrix: &mut DenseMatrix) {
        let (test, width, factor) = (self.test, self.trial.space.size, self.trial.layer.factor::<K>());
        let rows: Vec<_> = matrix.values.chunks_mut(width).map(Mutex::new).collect();
        let new_strip = || vec![0.0; test.space.per_panel * width];
        test.blocks.order.par_iter().enumerate().with_max_len(32).for_each_init(
            new_strip,
            |strip, (place, &panel)| {
                vectorised(
                    #[inline(always)]
                    || self.add_rows::<K>(place, strip),
                );
                for (local, &dof) in strip.chunks_mut(width).zip(test.space.dofs_of(panel)) {
                    if let Some(row) = rows.get(dof as usize) {
                        let mut row = row.lock().expect("another thread failed");
                        row.iter_mut().zip(local.iter()).for_each(|(sum, term)| *sum += factor * term);
                    }
                    local.fill(0.0);
                }
            },
        );
    }
}

pub fn assemble<K: Kernel>(test: &Space, trial: Option<&Space>, tolerance: f64) -> DenseMatrix {
    let (symmetric, trial) = (trial.is_none(), trial.unwrap_or(test));
    let mut matrix = DenseMatrix::zeros(test.size, trial.size);
    if matrix.values.is_empty() {
        return matrix;
    }
    let test = Side::new::<K>(test, &test.layers[0], tolerance);
    for layer in &trial.layers {
        assert!(
            layer.coefficients.is_some() == test.layer.coefficients.is_some()
                && layer.channels == test.layer.channels
        );
        let other = (!std::ptr::eq(layer, test.layer)).then(|| Side::new::<K>(trial, layer, tolerance));
        let orders = Orders::new(tolerance, K::DERIVATIVES);
        Assembly { test: &test, trial: other.as_ref().unwrap_or(&test), symmetric, orders }
            .add_to::<K>(&mut matrix);
    }
    if symmetric {
        matrix.add_own_transpose();
    }
    matrix
}
