//! The complex Galerkin entries between two patches. The kernel's moments against the Lagrange functions serve all
//! channels.

use super::channels::{Run, add_crossed, add_function, is_tangential, runs, scatter, totals};
use super::fixed::FixedRules;
use super::values::Values;
use crate::panels::basis::MAX_FUNCTIONS;
use crate::panels::cell::Orders;
use crate::panels::distant::{self, DistantBlocks};
use crate::panels::elementary::MOST_SINGLE_EXPONENT;
use crate::panels::far::Block;
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, WIDTH, ZERO, vectorised};
use crate::panels::tile::{Part, Side};
use crate::panels::vector::distance;
use faer::c64;
use std::ops::Range;

pub struct Assembly<'a> {
    kernel: Box<dyn Values>,
    pub test: &'a Side<'a>,
    pub trial: &'a Side<'a>,
    runs: Vec<Run>,
    orders: Orders,
    /// If single precision may serve, the distances at which it does.
    single_range: Option<Range<f64>>,
    /// Whether it is a curl of tangential functions, and so zero between panels in one plane.
    vanishes_in_plane: bool,
}

/// Where entries are added, by rows.
pub struct Tile<'a> {
    pub values: &'a mut [c64],
    pub rows: usize,
}

/// Nearer, an imaginary part would be lost beside the real one; farther, the phase would be, or the decay too strong.
fn single_range<K: Kernel>(kernel: K, tolerance: f64) -> Range<f64> {
    let (k, least) = (kernel.wavenumber(), if K::DERIVATIVES > 0 { 0.15 } else { 1e-3 });
    least / k.size()..(3e6 * tolerance / k.size()).min(MOST_SINGLE_EXPONENT / k.im)
}

impl<'a> Assembly<'a> {
    pub fn new<K: Kernel>(kernel: K, [test, trial]: [&'a Side; 2], weights: &[c64], tolerance: f64) -> Self {
        Self {
            kernel: Box::new(kernel),
            test,
            trial,
            runs: runs([test.layer, trial.layer], weights, trial.layer.factor::<K>(), K::COMPONENTS),
            orders: Orders::new(kernel, tolerance),
            single_range: distant::serves::<K>(tolerance).then(|| single_range(kernel, tolerance)),
            vanishes_in_plane: K::COMPONENTS > 2 && is_tangential(test.layer) && is_tangential(trial.layer),
        }
    }

    /// With a `diagonal`, the place of the first test panel among the trial panels, only the pairs up to it are taken,
    /// and those on it halved.
    pub fn add(&self, test: &Part, trial: &Part, diagonal: Option<usize>, tile: Tile) {
        match self.trial.layer.basis.count() {
            1 => add_tile::<1>(self, test, trial, diagonal, tile),
            2..=3 => add_tile::<3>(self, test, trial, diagonal, tile),
            4..=6 => add_tile::<6>(self, test, trial, diagonal, tile),
            7..=10 => add_tile::<10>(self, test, trial, diagonal, tile),
            _ => add_tile::<MAX_FUNCTIONS>(self, test, trial, diagonal, tile),
        }
    }

    /// None if single precision does not serve. Fixed rules keep points about a panel's radius apart, at the least.
    #[inline(always)]
    fn in_singles(&self, targets: &Block, sources: &Block) -> Option<DistantBlocks> {
        let (range, radii) = (self.single_range.as_ref()?, targets.hull.radius + sources.hull.radius);
        let apart = distance(targets.hull.center, sources.hull.center);
        let (nearest, farthest) = ((apart - radii).max(targets.finest.min(sources.finest)), apart + radii);
        let serves = nearest > range.start && farthest < range.end.min(2e6 * self.orders.tolerance * nearest);
        serves.then_some(DistantBlocks::at_any_distance(&targets.hull, &sources.hull, 1.0))
    }

    /// Replaces the lanes that no fixed rule serves.
    #[inline(never)]
    fn add_near(&self, panel: usize, others: &[usize], lanes: u32, moments: &mut [Lanes], stride: usize) {
        let (test, columns) = (self.test.layer.element(panel), self.trial.layer.basis.count());
        for (lane, &other) in others.iter().enumerate().filter(|(lane, _)| (lanes >> lane) & 1 == 1) {
            let trial = self.trial.layer.element(other);
            if self.vanishes_in_plane && trial.panel.is_coplanar_with(test.panel) {
                moments.iter_mut().for_each(|moment| moment.0[lane] = 0.0);
                continue;
            }
            let exact = self.kernel.moments(test, trial, &self.orders);
            for (row, values) in moments.chunks_mut(stride).zip(exact.chunks(columns)) {
                row.iter_mut().zip(values).for_each(|(moment, &value)| moment.0[lane] = value);
            }
        }
    }
}

/// N counts the trial basis. Moments are by test function and component, and sums by row, part and channel.
fn add_tile<const N: usize>(
    assembly: &Assembly,
    own: &Part,
    other: &Part,
    diagonal: Option<usize>,
    mut tile: Tile,
) {
    let &Assembly { ref kernel, ref runs, test, trial, .. } = assembly;
    let (count, channels, components) = (test.layer.basis.count(), test.layer.channels, kernel.components());
    let (functions, stride) = (test.numbering.per_panel, test.layer.stride());
    let coefficients = test.layer.coefficients.as_deref().expect("joined layers have coefficients");
    let mut sums = vec![[ZERO; N]; tile.rows * channels * 2];
    let (mut moments, mut rules) = (vec![[ZERO; N]; count * components], FixedRules::new(&**kernel, count));
    let has_constants = runs.iter().any(|run| run.is_constant);
    let end = diagonal.map_or(usize::MAX, |first| first + own.patch.panels.len());
    vectorised(
        #[inline(always)]
        || {
            for (block, sources) in other.patch.blocks.iter().enumerate().take(end.div_ceil(WIDTH)) {
                let others = other.patch.members(block);
                for (own_block, targets) in own.patch.blocks.iter().enumerate() {
                    let for_all = sources.hull.choose(&targets.hull);
                    let apart = assembly.in_singles(targets, sources);
                    let slots = &own.slots[own_block * functions..][..functions];
                    for (lane, &panel) in own.patch.members(own_block).iter().enumerate() {
                        let place = diagonal.map_or(usize::MAX, |first| first + own_block * WIDTH + lane);
                        let Some(last) = place.checked_sub(block * WIDTH) else { continue };
                        let choice = match for_all {
                            Some(choice) if choice.level + choice.other_level == 0 => choice,
                            _ => sources.choose(&targets.ball(lane)),
                        };
                        let (own_level, level) = (choice.other_level, choice.level);
                        if let Some(apart) = &apart {
                            let points = own.patch.in_singles(test.layer, &test.levels, own_level, own_block);
                            let samples = other.patch.in_singles(trial.layer, &trial.levels, level, block);
                            rules.in_singles(apart, points, lane, samples, &mut moments);
                        } else {
                            let points = own.patch.samples(test.layer, &test.levels, own_level, own_block);
                            let samples = other.patch.samples(trial.layer, &trial.levels, level, block);
                            let (own_shapes, shapes) =
                                (&test.levels[own_level].shapes, &trial.levels[level].shapes);
                            rules.in_doubles((points, own_shapes), lane, (samples, shapes), &mut moments);
                        }
                        if choice.near != 0 {
                            let wanted = &others[..others.len().min(last.saturating_add(1))];
                            assembly.add_near(panel, wanted, choice.near, moments.as_flattened_mut(), N);
                        }
                        if last < WIDTH {
                            for moment in moments.as_flattened_mut() {
                                moment.0[last] *= 0.5;
                                moment.0[last + 1..].fill(0.0);
                            }
                        }
                        let totals = if has_constants { totals(&moments) } else { [ZERO; 2] };
                        for (function, slot) in slots.iter().enumerate() {
                            let Ok(row) = usize::try_from(slot[lane]) else { continue };
                            let own = &coefficients[panel * stride + function * channels * count..]
                                [..channels * count];
                            let sums = &mut sums[row * channels * 2..][..channels * 2];
                            if components == 2 {
                                add_function(sums, runs, own, &moments, &totals)
                            } else {
                                add_crossed(sums, own, &moments)
                            }
                        }
                    }
                }
                scatter(trial, runs, other, block, &mut sums, &mut tile);
            }
        },
    );
}
