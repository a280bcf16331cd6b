//! The complex Galerkin entries between two patches. The kernel's moments against the Lagrange functions serve all
//! channels. With the gradient as kernel, each three channels give v · (∇G × u).

use super::values::Values;
use crate::panels::basis::MAX_FUNCTIONS;
use crate::panels::cell::Orders;
use crate::panels::distant::{self, DistantBlocks};
use crate::panels::elementary::Wide;
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, WIDTH, ZERO, splat, vectorised};
use crate::panels::singles::Singles;
use crate::panels::tile::{Part, Side, add_scaled};
use crate::panels::vector::distance;
use faer::c64;

/// Test points whose kernel values are found in one go.
const BATCH: usize = 8;

pub struct Assembly<'a> {
    kernel: Box<dyn Values>,
    pub test: &'a Side<'a>,
    pub trial: &'a Side<'a>,
    weights: Vec<c64>,
    orders: Orders,
    allows_singles: bool,
}

/// Where entries are added, by rows.
pub struct Tile<'a> {
    pub values: &'a mut [c64],
    pub rows: usize,
}

impl<'a> Assembly<'a> {
    pub fn new<K: Kernel>(kernel: K, [test, trial]: [&'a Side; 2], weights: &[c64], tolerance: f64) -> Self {
        Self {
            kernel: Box::new(kernel),
            test,
            trial,
            weights: weights.iter().map(|weight| weight * trial.layer.factor::<K>()).collect(),
            orders: Orders::new(kernel, tolerance),
            allows_singles: distant::serves::<K>(tolerance),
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

    /// Replaces the lanes that no fixed rule serves.
    #[inline(never)]
    fn add_near(&self, panel: usize, others: &[usize], lanes: u32, moments: &mut [Lanes], stride: usize) {
        let (test, columns) = (self.test.layer.element(panel), self.trial.layer.basis.count());
        for (lane, &other) in others.iter().enumerate().filter(|(lane, _)| (lanes >> lane) & 1 == 1) {
            let exact = self.kernel.moments(test, self.trial.layer.element(other), &self.orders);
            for (row, values) in moments.chunks_mut(stride).zip(exact.chunks(columns)) {
                row.iter_mut().zip(values).for_each(|(moment, &value)| moment.0[lane] = value);
            }
        }
    }
}

/// N counts the trial basis. Moments are by test function and component, and sums by row, channel and part.
fn add_tile<const N: usize>(
    assembly: &Assembly,
    own: &Part,
    other: &Part,
    diagonal: Option<usize>,
    tile: Tile,
) {
    let &Assembly { ref kernel, test, trial, .. } = assembly;
    let (count, channels, components) = (test.layer.basis.count(), test.layer.channels, kernel.components());
    let (functions, stride) = (test.numbering.per_panel, test.layer.stride());
    let coefficients = test.layer.coefficients.as_deref().expect("joined layers have coefficients");
    let mut sums = vec![[ZERO; N]; tile.rows * channels * 2];
    let (mut moments, mut rough) =
        (vec![[ZERO; N]; count * components], vec![[Singles::ZERO; N]; count * components]);
    let (mut doubles, mut singles) = (Vec::new(), Vec::new());
    let end = diagonal.map_or(usize::MAX, |first| first + own.patch.panels.len());
    vectorised(
        #[inline(always)]
        || {
            for (block, sources) in other.patch.blocks.iter().enumerate().take(end.div_ceil(WIDTH)) {
                let others = other.patch.members(block);
                for (own_block, targets) in own.patch.blocks.iter().enumerate() {
                    let for_all = sources.hull.choose(&targets.hull);
                    let apart = DistantBlocks::new(&targets.hull, &sources.hull, 1.0).filter(|_| {
                        assembly.allows_singles
                            && kernel.suits_singles(
                                distance(targets.hull.center, sources.hull.center),
                                assembly.orders.tolerance,
                            )
                    });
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
                            let (points, own_shapes) =
                                own.patch.in_singles(test.layer, &test.levels, own_level, own_block);
                            let (samples, shapes) =
                                other.patch.in_singles(trial.layer, &trial.levels, level, block);
                            singles
                                .resize(singles.len().max(BATCH * components * samples.len()), Singles::ZERO);
                            rough.fill([Singles::ZERO; N]);
                            for (points, own_shapes) in points.chunks(BATCH).zip(own_shapes.chunks(BATCH)) {
                                let (mut at, mut weights) = ([[0.0; 3]; BATCH], [0.0; BATCH]);
                                for (k, point) in points.iter().enumerate() {
                                    let ([x, y, z], [a, b, c]) = (&point.position, apart.offset);
                                    (at[k], weights[k]) =
                                        ([x.0[lane] + a, y.0[lane] + b, z.0[lane] + c], point.weight.0[lane]);
                                }
                                kernel.in_singles(&at[..points.len()], samples, &mut singles);
                                add_moments(&mut rough, components, &singles, &weights, [own_shapes, shapes]);
                            }
                            for (sums, wide) in rough.iter().zip(&mut moments) {
                                apart.widen(sums, wide);
                            }
                        } else {
                            let points = own.patch.samples(test.layer, &test.levels, own_level, own_block);
                            let samples = other.patch.samples(trial.layer, &trial.levels, level, block);
                            let (own_shapes, shapes) =
                                (&test.levels[own_level].shapes, &trial.levels[level].shapes);
                            doubles.resize(doubles.len().max(BATCH * components * samples.len()), ZERO);
                            moments.fill([ZERO; N]);
                            for (points, own_shapes) in points.chunks(BATCH).zip(own_shapes.chunks(BATCH)) {
                                let (mut at, mut weights) = ([[0.0; 3]; BATCH], [0.0; BATCH]);
                                for (k, point) in points.iter().enumerate() {
                                    let [x, y, z] = &point.position;
                                    (at[k], weights[k]) =
                                        ([x.0[lane], y.0[lane], z.0[lane]], point.weight.0[lane]);
                                }
                                kernel.in_doubles(&at[..points.len()], samples, &mut doubles);
                                add_moments(
                                    &mut moments,
                                    components,
                                    &doubles,
                                    &weights,
                                    [own_shapes, shapes],
                                );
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
                            let own = &coefficients[panel * stride + function * channels * count..]
                                [..channels * count];
                            add_function(
                                &mut sums[row * channels * 2..][..channels * 2],
                                own,
                                &moments,
                                components,
                            );
                        }
                    }
                }
                scatter(assembly, other, block, &mut sums, tile.values, tile.rows);
            }
        },
    );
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
    for (point, (own, &weight)) in own_shapes.iter().zip(weights).enumerate() {
        for component in 0..components {
            let mut inner = [T::all(0.0); N];
            for (value, shapes) in
                values[(point * components + component) * length..][..length].iter().zip(shapes)
            {
                for b in 0..N {
                    inner[b] = value.fused(T::spread(shapes[b]), inner[b]);
                }
            }
            let mut place = component;
            for &shape in own {
                let Some(row) = moments.get_mut(place) else { break };
                let factor = T::spread(weight).times(T::spread(shape));
                for b in 0..N {
                    row[b] = inner[b].fused(factor, row[b]);
                }
                place += components;
            }
        }
    }
}

/// Adds a test function's moments to its row, by trial channel. For the gradient, u's factor is v × ∇G.
#[inline(always)]
fn add_function<const N: usize>(
    sums: &mut [[Lanes; N]],
    coefficients: &[f64],
    moments: &[[Lanes; N]],
    components: usize,
) {
    let count = if components == 2 { moments.len() / 2 } else { moments.len() / 6 };
    for (index, sum) in sums.iter_mut().enumerate() {
        let (channel, part, mut total) = (index / 2, index % 2, *sum);
        if components == 2 {
            for a in 0..count {
                add_scaled(&mut total, coefficients[channel * count + a], &moments[2 * a + part]);
            }
        } else {
            let (first, next, last) = (channel - channel % 3, (channel + 1) % 3, (channel + 2) % 3);
            for a in 0..count {
                add_scaled(
                    &mut total,
                    coefficients[(first + next) * count + a],
                    &moments[6 * a + 2 * last + part],
                );
                add_scaled(
                    &mut total,
                    -coefficients[(first + last) * count + a],
                    &moments[6 * a + 2 * next + part],
                );
            }
        }
        *sum = total;
    }
}

/// From the trial Lagrange basis to the local functions, summed over the channels with their weights, and on to their
/// columns. Leaves `sums` at zero.
#[inline(always)]
fn scatter<const N: usize>(
    assembly: &Assembly,
    part: &Part,
    block: usize,
    sums: &mut [[Lanes; N]],
    values: &mut [c64],
    rows: usize,
) {
    let Side { layer, numbering, .. } = assembly.trial;
    let (count, channels, stride, width) =
        (layer.basis.count(), layer.channels, layer.stride(), values.len() / rows.max(1));
    let slots = &part.slots[block * numbering.per_panel..][..numbering.per_panel];
    let coefficients = &part.patch.coefficients[block * stride..][..stride];
    for index in 0..rows {
        let (row, own) =
            (&mut values[index * width..][..width], &mut sums[index * 2 * channels..][..2 * channels]);
        for (function, columns) in slots.iter().enumerate() {
            let mut entry = [ZERO; 2];
            for (channel, ([real, imaginary], weight)) in
                own.as_chunks::<2>().0.iter().zip(&assembly.weights).enumerate()
            {
                let (mut re, mut im) = (ZERO, ZERO);
                let factors = &coefficients[(function * channels + channel) * count..][..count];
                for ((a, b), &factor) in real.iter().zip(imaginary).zip(factors) {
                    (re, im) = (a.mul_add(factor, re), b.mul_add(factor, im));
                }
                entry = [re.mul_add(splat(weight.re), entry[0]), im.mul_add(splat(weight.re), entry[1])];
                if weight.im != 0.0 {
                    entry = [im.mul_add(splat(-weight.im), entry[0]), re.mul_add(splat(weight.im), entry[1])];
                }
            }
            for (lane, &column) in columns.iter().enumerate() {
                if let Some(target) = row.get_mut(column as usize) {
                    *target += c64::new(entry[0].0[lane], entry[1].0[lane]);
                }
            }
        }
        own.fill([ZERO; N]);
    }
}
