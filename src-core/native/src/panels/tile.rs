//! The Galerkin entries between two patches.

use super::basis::{MAX_FUNCTIONS, with_count};
use super::cell::Orders;
use super::distant::{self, DistantBlocks};
use super::far::{LEVELS, Level, levels};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, ZERO, difference3, in_memory, splat, splat3, vectorised};
use super::layer::Layer;
use super::near::pair_moments;
use super::panel::Sample;
use super::patch::{Numbering, Patch, Slots};
use super::tensor;

/// Test or trial functions, with the rules for them.
pub struct Side<'a> {
    pub layer: &'a Layer,
    pub numbering: Numbering<'a>,
    pub levels: [Level; LEVELS],
}

impl<'a> Side<'a> {
    pub fn new<K: Kernel>(kernel: K, layer: &'a Layer, numbering: Numbering<'a>, tolerance: f64) -> Self {
        Self { layer, numbering, levels: levels(kernel, layer, tolerance) }
    }

    /// With its functions placed in `among`, or else by their unknowns.
    pub fn part(&self, panels: &[usize], among: Option<&[i32]>) -> Part {
        Part {
            patch: Patch::new(self.layer, &self.levels, panels),
            slots: self.numbering.slots(panels, among),
        }
    }
}

pub struct Part {
    pub patch: Patch,
    pub slots: Slots,
}

/// Where entries are added.
pub struct Tile<'a> {
    pub values: &'a mut [f64],
    pub rows: usize,
    pub stride: usize,
}

pub struct Assembly<'a, K> {
    pub kernel: K,
    pub test: &'a Side<'a>,
    pub trial: &'a Side<'a>,
    orders: Orders,
}

impl<'a, K: Kernel> Assembly<'a, K> {
    pub fn new(kernel: K, test: &'a Side, trial: &'a Side, tolerance: f64) -> Self {
        let (own, other) = (test.layer, trial.layer);
        assert!(own.coefficients.is_some() == other.coefficients.is_some() && own.channels == other.channels);
        let has_vectors =
            own.coefficients.is_some() && (K::DIMENSION..=K::DIMENSION + 1).contains(&own.channels);
        assert!(!K::IS_TENSOR || has_vectors, "a tensor needs a channel for each axis, and takes one more");
        Self { kernel, test, trial, orders: Orders::new(kernel, tolerance) }
    }

    /// With a `diagonal`, the place of the first test panel among the trial panels, only the pairs up to it are taken,
    /// and those on it halved.
    pub fn add(&self, test: &Part, trial: &Part, diagonal: Option<usize>, tile: Tile) {
        with_count!(self.trial.layer.basis, add_tile::<K>(self, test, trial, diagonal, tile));
    }

    /// Replaces the lanes that no fixed rule serves.
    #[inline(never)]
    fn add_near(&self, panel: usize, others: &[usize], lanes: u32, moments: &mut [Lanes], stride: usize) {
        let (test, columns) = (self.test.layer.element(panel), self.trial.layer.basis.count());
        let factor = self.trial.layer.factor::<K>();
        for (lane, &other) in others.iter().enumerate().filter(|(lane, _)| (lanes >> lane) & 1 == 1) {
            let exact = pair_moments(self.kernel, test, self.trial.layer.element(other), &self.orders);
            for (row, values) in moments.chunks_mut(stride).zip(exact.chunks(columns)) {
                row.iter_mut().zip(values).for_each(|(moment, &value)| moment.0[lane] = factor * value);
            }
        }
    }
}

/// For each block of trial panels, the test panels are summed into their unknowns while all is still in lanes.
/// N counts the trial basis.
fn add_tile<K: Kernel, const N: usize>(
    assembly: &Assembly<K>,
    own: &Part,
    other: &Part,
    diagonal: Option<usize>,
    tile: Tile,
) {
    let &Assembly { kernel, test, trial, .. } = assembly;
    let (count, channels, factor) =
        (test.layer.basis.count(), test.layer.channels, trial.layer.factor::<K>());
    let (functions, stride) = (test.numbering.per_panel, test.layer.stride());
    let mut sums = vec![[ZERO; N]; tile.rows * channels];
    let mut by_component = vec![[ZERO; N]; if K::IS_TENSOR { count * K::COMPONENTS } else { 0 }];
    let allows_singles = distant::serves::<K>(assembly.orders.tolerance);
    let end = diagonal.map_or(usize::MAX, |first| first + own.patch.panels.len());
    vectorised(
        #[inline(always)]
        || {
            let mut moments = [[ZERO; N]; MAX_FUNCTIONS];
            let moments = if K::IS_TENSOR { &mut by_component[..] } else { &mut moments[..count] };
            let (mut room, mut values) = (distant::room::<N>(), Vec::new());
            for (block, sources) in other.patch.blocks.iter().enumerate().take(end.div_ceil(WIDTH)) {
                let others = other.patch.members(block);
                for (own_block, targets) in own.patch.blocks.iter().enumerate() {
                    let for_all = sources.hull.choose(&targets.hull);
                    let apart =
                        DistantBlocks::new(&targets.hull, &sources.hull, factor).filter(|_| allows_singles);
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
                            apart.integrate::<K, N>(points, lane, samples, &mut room, moments);
                        } else {
                            let points = own.patch.samples(test.layer, &test.levels, own_level, own_block);
                            let samples = other.patch.samples(trial.layer, &trial.levels, level, block);
                            let rules = [(points, &test.levels[own_level]), (samples, &trial.levels[level])];
                            if K::IS_TENSOR {
                                in_components(kernel, rules, lane, factor, (&mut values, moments));
                            } else {
                                in_doubles(kernel, rules, lane, factor, moments);
                            }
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
                        for (function, slot) in slots.iter().enumerate() {
                            let Ok(row) = usize::try_from(slot[lane]) else { continue };
                            let Some(all) = &test.layer.coefficients else {
                                add_scaled(&mut sums[row], 1.0, &moments[function]);
                                continue;
                            };
                            let own =
                                &all[panel * stride + function * channels * count..][..channels * count];
                            let sums = &mut sums[row * channels..][..channels];
                            if K::IS_TENSOR {
                                tensor::add_function(kernel, sums, own, moments);
                                continue;
                            }
                            for (channel, sum) in sums.iter_mut().enumerate() {
                                let mut total = *sum;
                                for (&coefficient, terms) in own[channel * count..].iter().zip(&*moments) {
                                    add_scaled(&mut total, coefficient, terms);
                                }
                                *sum = total;
                            }
                        }
                    }
                }
                scatter(trial, other, block, &mut sums, tile.values, tile.stride);
            }
        },
    );
}

/// The moments between the test panel in this lane and each trial panel of a block, by test function.
#[inline(always)]
fn in_doubles<K: Kernel, const N: usize>(
    kernel: K,
    [(points, own_level), (samples, level)]: [(&[Sample], &Level); 2],
    lane: usize,
    factor: f64,
    moments: &mut [[Lanes; N]],
) {
    let mut first = [ZERO; N];
    for row in &mut moments[1..] {
        *row = [ZERO; N];
    }
    for (point, shapes) in points.iter().zip(&own_level.shapes) {
        let ([x, y, z], weight) = (&point.position, factor * point.weight.0[lane]);
        let [inner] = level.integrate::<K, N, 1>(kernel, samples, [x.0[lane], y.0[lane], z.0[lane]]);
        add_scaled(&mut first, weight * shapes[0], &inner);
        for (row, shape) in moments[1..].iter_mut().zip(&shapes[1..]) {
            add_scaled(row, weight * shape, &inner);
        }
    }
    moments[0] = first;
}

/// The same by test function and then component. The kernel is kept at all trial points, so that the sums of
/// one component at a time stay in registers.
#[inline(always)]
fn in_components<K: Kernel, const N: usize>(
    kernel: K,
    [(points, own_level), (samples, level)]: [(&[Sample], &Level); 2],
    lane: usize,
    factor: f64,
    (values, moments): (&mut Vec<Lanes>, &mut [[Lanes; N]]),
) {
    moments.fill([ZERO; N]);
    values.resize(values.len().max(samples.len() * K::COMPONENTS), ZERO);
    for (point, own) in points.iter().zip(&own_level.shapes) {
        let ([x, y, z], weight) = (&point.position, factor * point.weight.0[lane]);
        let target = splat3([x.0[lane], y.0[lane], z.0[lane]]);
        for (source, kept) in samples.iter().zip(values.chunks_exact_mut(K::COMPONENTS)) {
            kept.copy_from_slice(
                &kernel.weighted(difference3(target, source.position), source)[..K::COMPONENTS],
            );
        }
        for component in 0..K::COMPONENTS {
            let mut inner = [ZERO; N];
            for (kept, shapes) in values.chunks_exact(K::COMPONENTS).zip(&level.shapes) {
                for b in 0..N {
                    inner[b] = kept[component].mul_add(splat(shapes[b]), inner[b]);
                }
            }
            in_memory(&mut inner);
            for (rows, shape) in moments.chunks_exact_mut(K::COMPONENTS).zip(own) {
                let mut total = rows[component];
                add_scaled(&mut total, weight * shape, &inner);
                rows[component] = total;
            }
        }
    }
}

/// From the trial Lagrange basis to the local functions, summed over the channels, and on to their columns.
/// Leaves `sums` at zero.
#[inline(always)]
fn scatter<const N: usize>(
    trial: &Side,
    part: &Part,
    block: usize,
    sums: &mut [[Lanes; N]],
    values: &mut [f64],
    row_stride: usize,
) {
    let (count, channels, stride) = (trial.layer.basis.count(), trial.layer.channels, trial.layer.stride());
    let slots = &part.slots[block * trial.numbering.per_panel..][..trial.numbering.per_panel];
    let coefficients = &part.patch.coefficients[block * stride..][..stride];
    for (index, own) in sums.chunks_exact_mut(channels).enumerate() {
        let row = &mut values[index * row_stride..][..row_stride];
        for (function, columns) in slots.iter().enumerate() {
            let mut entry = if stride == 0 { own[0][function] } else { ZERO };
            for (channel, terms) in own.iter().enumerate().filter(|_| stride > 0) {
                let factors = &coefficients[(function * channels + channel) * count..][..count];
                for (term, &factor) in terms.iter().zip(factors) {
                    entry = term.mul_add(factor, entry);
                }
            }
            for (value, &column) in entry.0.iter().zip(columns) {
                if let Some(target) = row.get_mut(column as usize) {
                    *target += value;
                }
            }
        }
        for sum in own {
            *sum = [ZERO; N];
        }
    }
}

#[inline(always)]
pub fn add_scaled<const N: usize>(sums: &mut [Lanes; N], factor: f64, terms: &[Lanes; N]) {
    for b in 0..N {
        sums[b] = terms[b].mul_add(splat(factor), sums[b]);
    }
}
