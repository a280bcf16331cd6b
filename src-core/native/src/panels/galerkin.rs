//! Dense Galerkin matrices, one test panel's rows at a time.

use super::cell::Orders;
use super::far::{Ball, Blocks, Level, spatial_order};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, ZERO, splat, vectorised};
use super::layer::Layer;
use super::near::pair_moments;
use super::panel::{MAX_FUNCTIONS, Moments, Panel, Sample, with_count};
use super::vector::Vector;
use crate::algebra::dense::{DenseMatrix, add_multiple};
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
    /// By block and local function.
    dofs: Vec<[i32; WIDTH]>,
}

impl<'a> Side<'a> {
    fn new<K: Kernel>(space: &'a Space, layer: &'a Layer, tolerance: f64) -> Self {
        let order = spatial_order(&space.layers[0].panels);
        let coefficients = layer.coefficients_by_block(&order);
        let gather = |members: &[usize], k: usize| {
            std::array::from_fn(|lane| members.get(lane).map_or(-1, |&panel| space.dofs_of(panel)[k]))
        };
        let dofs = order
            .chunks(WIDTH)
            .flat_map(|members| (0..space.per_panel).map(move |k| gather(members, k)))
            .collect();
        Self { space, layer, blocks: Blocks::new::<K>(layer, order, tolerance), coefficients, dofs }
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
    /// Replaces the lanes that no fixed rule serves.
    fn add_near<K: Kernel>(&self, place: usize, block: usize, lanes: u32, sums: &mut Moments<Lanes>) {
        let test = self.test.layer.element(self.test.blocks.order[place]);
        for (lane, &panel) in
            self.trial.blocks.members(block).iter().enumerate().filter(|(lane, _)| (lanes >> lane) & 1 == 1)
        {
            let exact = pair_moments::<K>(test, self.trial.layer.element(panel), &self.orders);
            for (sum, value) in sums.as_flattened_mut().iter_mut().zip(exact.as_flattened()) {
                sum.0[lane] = *value;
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

    fn add_to<K: Kernel>(&self, matrix: &mut DenseMatrix) {
        let (test, width, factor) = (self.test, self.trial.space.size, self.trial.layer.factor::<K>());
        let rows: Vec<_> = matrix.values.chunks_mut(width).map(Mutex::new).collect();
        let new_strip = || vec![0.0; test.space.per_panel * width];
        test.blocks.order.par_iter().enumerate().with_max_len(32).for_each_init(
            new_strip,
            |strip, (place, &panel)| {
                with_count!(self.trial.layer.basis, add_rows::<K>(self, place, strip));
                for (local, &dof) in strip.chunks_mut(width).zip(test.space.dofs_of(panel)) {
                    if let Some(row) = rows.get(dof as usize) {
                        let mut row = row.lock().expect("another thread failed");
                        add_multiple(&mut row, factor, local);
                    }
                    local.fill(0.0);
                }
            },
        );
    }
}

/// A test panel's quadrature point, with its weight times each Lagrange function.
type Target = (Vector, [f64; MAX_FUNCTIONS]);

fn targets(level: &Level, place: usize) -> Vec<Target> {
    let lane = place % WIDTH;
    let target = |(sample, shapes): (&Sample, &[f64; MAX_FUNCTIONS])| {
        (sample.position.map(|axis| axis.0[lane]), shapes.map(|shape| shape * sample.weight.0[lane]))
    };
    level.samples(place / WIDTH).iter().zip(&level.shapes).map(target).collect()
}

/// Adds to `strip` the rows of the test panel at `place` in the spatial order. N counts the trial basis.
fn add_rows<K: Kernel, const N: usize>(assembly: &Assembly, place: usize, strip: &mut [f64]) {
    let &Assembly { test, trial, symmetric, .. } = assembly;
    let (panel, rows) = (test.blocks.order[place], test.layer.basis.count());
    let end = if symmetric { place + 1 } else { trial.layer.panels.len() };
    let (own_stride, stride, width) = (test.layer.stride(), trial.layer.stride(), trial.space.size);
    let own = test.layer.coefficients.as_ref().map(|all| &all[panel * own_stride..][..own_stride]);
    let Panel { center, radius, .. } = test.layer.panels[panel];
    let reach = test.blocks.blocks[place / WIDTH].reach.map(|lanes| lanes.0[place % WIDTH]);
    let ball = Ball { center, radius, reach };
    let targets: Vec<_> = test.blocks.levels.iter().map(|level| targets(level, place)).collect();
    let mut sums = Moments::<Lanes>::default();
    vectorised(
        #[inline(always)]
        || {
            for block in 0..end.div_ceil(WIDTH) {
                let wanted = WIDTH.min(end - block * WIDTH);
                let choice = trial.blocks.blocks[block].choose(&ball);
                let level = &trial.blocks.levels[choice.level];
                if rows == 1 {
                    let mut row = [ZERO; N];
                    for (x, weights) in &targets[choice.other_level] {
                        add_scaled(&mut row, weights[0], &level.integrate::<K, N>(block, *x)[0]);
                    }
                    sums[0][..N].copy_from_slice(&row);
                } else {
                    sums[..rows].iter_mut().for_each(|row| row[..N].fill(ZERO));
                    for (x, weights) in &targets[choice.other_level] {
                        let [inner, ..] = level.integrate::<K, N>(block, *x);
                        for (row, &weight) in sums[..rows].iter_mut().zip(weights) {
                            add_scaled(row, weight, &inner);
                        }
                    }
                }
                if choice.near != 0 {
                    assembly.add_near::<K>(place, block, choice.near & ((1 << wanted) - 1), &mut sums);
                }
                if let Some(own) = own {
                    assembly.to_local(own, &trial.coefficients[block * stride..][..stride], &mut sums);
                }
                if symmetric && block == place / WIDTH {
                    sums.as_flattened_mut().iter_mut().for_each(|sum| sum.0[place % WIDTH] *= 0.5);
                }
                let dofs = &trial.dofs[block * trial.space.per_panel..][..trial.space.per_panel];
                for (i, entries) in sums[..test.space.per_panel].iter().enumerate() {
                    let row = &mut strip[i * width..][..width];
                    for (entry, columns) in entries.iter().zip(dofs) {
                        for (value, &dof) in entry.0[..wanted].iter().zip(columns) {
                            if let Some(target) = row.get_mut(dof as usize) {
                                *target += value;
                            }
                        }
                    }
                }
            }
        },
    );
}

#[inline(always)]
fn add_scaled<const N: usize>(sums: &mut [Lanes], factor: f64, terms: &[Lanes; N]) {
    for (sum, term) in sums[..N].iter_mut().zip(terms) {
        *sum = term.mul_add(splat(factor), *sum);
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
