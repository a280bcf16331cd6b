//! Dense Galerkin matrices, one test panel's rows at a time.

use super::cell::Orders;
use super::far::{Blocks, Work};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, ZERO, splat, vectorised};
use super::near::pair_moments;
use super::panel::{Basis, Element, MAX_FUNCTIONS, Moments, Panel};
use crate::algebra::dense::DenseMatrix;
use rayon::prelude::*;
use std::sync::Mutex;

pub struct Space<'a> {
    pub panels: Vec<Panel>,
    pub basis: Basis,
    /// Local functions on a panel.
    pub per_panel: usize,
    pub channels: usize,
    /// Each local function in the Lagrange basis, by panel, function and channel; none if they are that basis.
    pub coefficients: Option<&'a [f64]>,
    /// By panel and function; negative for a function that is left out.
    pub dofs: &'a [i32],
    pub size: usize,
}

impl Space<'_> {
    fn element(&self, panel: usize) -> Element<'_> {
        Element { panel: &self.panels[panel], basis: self.basis }
    }

    #[inline(always)]
    fn dofs_of(&self, panel: usize) -> &[i32] {
        &self.dofs[panel * self.per_panel..][..self.per_panel]
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.per_panel * self.channels * self.basis.count()
    }
}

struct Assembly<'a> {
    test: &'a Space<'a>,
    trial: &'a Space<'a>,
    test_blocks: &'a Blocks,
    trial_blocks: &'a Blocks,
    /// The trial coefficients, by block.
    trial_coefficients: Vec<Lanes>,
    /// Whether only pairs up to the diagonal are taken, that one halved.
    symmetric: bool,
    orders: Orders,
}

impl Assembly<'_> {
    /// Lagrange moments between the test panel at `place` in the spatial order and a block, of which `wanted` lanes count.
    #[inline(always)]
    fn moments<K: Kernel>(
        &self,
        place: usize,
        block: usize,
        wanted: usize,
        work: &mut Work,
        sums: &mut Moments<Lanes>,
    ) {
        let (own_block, lane) = (place / WIDTH, place % WIDTH);
        let test = self.test.element(self.test_blocks.order[place]);
        let (rows, columns) = (self.test.basis.count(), self.trial.basis.count());
        let reach = self.test_blocks.blocks[own_block].reach.each_ref().map(|lanes| lanes.0[lane]);
        let choice = self.trial_blocks.blocks[block].choose(test.panel.center, test.panel.radius, &reach);
        let level = &self.test_blocks.levels[choice.other_level];
        for (node, (sample, shapes)) in level.samples(own_block).iter().zip(&level.shapes).enumerate() {
            let [x, y, z] = &sample.position;
            self.trial_blocks.integrate::<K>(block, choice.level, [x.0[lane], y.0[lane], z.0[lane]], work);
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
            let trial = self.trial.element(self.trial_blocks.members(block)[other]);
            let exact = pair_moments::<K>(test, trial, &self.orders);
            let share = if self.symmetric && block * WIDTH + other == place { 0.5 } else { 1.0 };
            for (sum, value) in sums.as_flattened_mut().iter_mut().zip(exact.as_flattened()) {
                sum.0[other] = share * value;
            }
        }
    }

    /// From the Lagrange basis to the local functions, summed over the channels.
    #[inline(always)]
    fn to_local(&self, own: &[f64], block: usize, sums: &mut Moments<Lanes>) {
        let (rows, columns, channels) =
            (self.test.basis.count(), self.trial.basis.count(), self.test.channels);
        let others = &self.trial_coefficients[block * self.trial.stride()..][..self.trial.stride()];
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
        let end = if self.symmetric { place + 1 } else { trial.panels.len() };
        let own = test
            .coefficients
            .map(|all| &all[self.test_blocks.order[place] * test.stride()..][..test.stride()]);
        let (mut work, mut sums) = (Work::default(), Moments::<Lanes>::default());
        for block in 0..end.div_ceil(WIDTH) {
            let wanted = WIDTH.min(end - block * WIDTH);
            self.moments::<K>(place, block, wanted, &mut work, &mut sums);
            if let Some(own) = own {
                self.to_local(own, block, &mut sums);
            }
            for (i, entries) in sums.iter().enumerate().take(test.per_panel) {
                let row = &mut strip[i * trial.size..][..trial.size];
                for (lane, &panel) in self.trial_blocks.members(block).iter().enumerate().take(wanted) {
                    for (entry, &dof) in entries.iter().zip(trial.dofs_of(panel)) {
                        if let Some(target) = row.get_mut(dof as usize) {
                            *target += entry.0[lane];
                        }
                    }
                }
            }
        }
    }
}

fn coefficients_by_block(space: &Space, blocks: &Blocks) -> Vec<Lanes> {
    let Some(all) = space.coefficients else { return Vec::new() };
    let gather = |members: &[usize], k: usize| {
        Lanes(std::array::from_fn(|lane| {
            members.get(lane).map_or(0.0, |panel| all[panel * space.stride() + k])
        }))
    };
    blocks
        .order
        .chunks(WIDTH)
        .flat_map(|members| (0..space.stride()).map(move |k| gather(members, k)))
        .collect()
}

pub fn assemble<K: Kernel>(test: &Space, trial: Option<&Space>, tolerance: f64) -> DenseMatrix {
    let own_blocks = trial.map(|trial| Blocks::new::<K>(&trial.panels, trial.basis, tolerance));
    let test_blocks = &Blocks::new::<K>(&test.panels, test.basis, tolerance);
    let (symmetric, trial_blocks) = (trial.is_none(), own_blocks.as_ref().unwrap_or(test_blocks));
    let trial = trial.unwrap_or(test);
    assert!(test.coefficients.is_some() == trial.coefficients.is_some() && test.channels == trial.channels);
    let trial_coefficients = coefficients_by_block(trial, trial_blocks);
    let orders = Orders::new(tolerance, K::DERIVATIVES);
    let assembly = Assembly { test, trial, test_blocks, trial_blocks, trial_coefficients, symmetric, orders };

    let mut matrix = DenseMatrix::zeros(test.size, trial.size);
    if matrix.values.is_empty() {
        return matrix;
    }
    let rows: Vec<_> = matrix.values.chunks_mut(trial.size).map(Mutex::new).collect();
    let new_strip = || vec![0.0; test.per_panel * trial.size];
    (0..test.panels.len()).into_par_iter().with_max_len(32).for_each_init(new_strip, |strip, place| {
        vectorised(
            #[inline(always)]
            || assembly.add_rows::<K>(place, strip),
        );
        for (local, &dof) in strip.chunks_mut(trial.size).zip(test.dofs_of(test_blocks.order[place])) {
            if let Some(row) = rows.get(dof as usize) {
                let mut row = row.lock().expect("another thread failed");
                row.iter_mut().zip(local.iter()).for_each(|(sum, term)| *sum += term);
            }
            local.fill(0.0);
        }
    });
    drop(rows);
    if symmetric {
        matrix.add_own_transpose();
    }
    matrix
}
