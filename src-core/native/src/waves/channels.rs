//! From a kernel's moments to the entries of functions with several channels. A row's sums are by part, then trial
//! channel, then the N trial Lagrange functions.

use super::tile::Tile;
use crate::panels::lanes::{Lanes, ZERO, in_memory, splat};
use crate::panels::layer::Layer;
use crate::panels::tile::{Part, Side, add_scaled};
use crate::panels::vector::{dot, unit};
use faer::c64;
use std::ops::Range;

/// Neighbouring channels that are alike.
pub struct Run {
    channels: Range<usize>,
    weight: c64,
    /// On each panel, as a linear function's curl is. It then needs only the total of the moments, in the first sum.
    pub is_constant: bool,
}

pub fn runs(layers: [&Layer; 2], weights: &[c64], factor: f64, components: usize) -> Vec<Run> {
    let is_constant = |layer: &Layer, channel: usize| {
        let functions = layer.coefficients.as_deref().unwrap_or_default().chunks_exact(layer.basis.count());
        functions.skip(channel).step_by(layer.channels).all(|own| own.iter().all(|&value| value == own[0]))
    };
    let may_gain = components == 2 && layers[1].basis.degree > 0;
    let mut runs: Vec<Run> = Vec::new();
    for (channel, weight) in weights.iter().map(|weight| weight * factor).enumerate() {
        let is_constant = may_gain && layers.iter().all(|layer| is_constant(layer, channel));
        match runs.last_mut() {
            Some(run) if run.weight == weight && run.is_constant == is_constant => run.channels.end += 1,
            _ => runs.push(Run { channels: channel..channel + 1, weight, is_constant }),
        }
    }
    runs
}

/// Whether each three channels lie in their panel, wherever that is flat.
pub fn is_tangential(layer: &Layer) -> bool {
    let (all, count) = (layer.coefficients.as_deref().unwrap_or_default(), layer.basis.count());
    layer.panels.iter().zip(all.chunks_exact(layer.stride())).filter(|(panel, _)| !panel.curved).all(
        |(panel, own)| {
            let (normal, size) =
                (unit(panel.flat_normal()), own.iter().fold(0.0, |most, value| value.abs().max(most)));
            let across = |function: &[f64], node: usize| {
                dot([0, 1, 2].map(|axis| function[axis * count + node]), normal)
            };
            own.chunks_exact(3 * count)
                .all(|function| (0..count).all(|node| across(function, node).abs() <= 1e-10 * size))
        },
    )
}

/// Of a scalar kernel's moments, by part.
#[inline(always)]
pub fn totals<const N: usize>(moments: &[[Lanes; N]]) -> [Lanes; 2] {
    let mut totals = [ZERO; 2];
    for (part, total) in totals.iter_mut().enumerate() {
        for both in moments.as_chunks::<2>().0 {
            let mut sum = *total;
            for &moment in &both[part] {
                sum += moment;
            }
            *total = sum;
            in_memory(total);
        }
    }
    totals
}

/// Adds a test function's moments to its row.
#[inline(always)]
pub fn add_function<const N: usize>(
    sums: &mut [[Lanes; N]],
    runs: &[Run],
    coefficients: &[f64],
    moments: &[[Lanes; N]],
    totals: &[Lanes; 2],
) {
    let (count, channels) = (moments.len() / 2, sums.len() / 2);
    for Run { channels: own, is_constant, .. } in runs {
        let coefficients = &coefficients[own.start * count..own.end * count];
        for part in 0..2 {
            let sums = &mut sums[part * channels..][own.clone()];
            if *is_constant {
                for (channel, sum) in sums.iter_mut().enumerate() {
                    sum[0] = totals[part].mul_add(splat(coefficients[channel * count]), sum[0]);
                }
            } else if N <= 3 && count == N {
                // Unrolled, with the moments in registers.
                let moments: [[Lanes; N]; N] = std::array::from_fn(|a| moments[2 * a + part]);
                for (sum, own) in sums.iter_mut().zip(coefficients.as_chunks::<N>().0) {
                    let mut total = *sum;
                    for a in 0..N {
                        add_scaled(&mut total, own[a], &moments[a]);
                    }
                    *sum = total;
                }
            } else {
                for (channel, sum) in sums.iter_mut().enumerate() {
                    let mut total = *sum;
                    for a in 0..count {
                        add_scaled(&mut total, coefficients[channel * count + a], &moments[2 * a + part]);
                    }
                    *sum = total;
                }
            }
        }
    }
}

/// The same for the gradient's moments. Each three channels give v · (∇G × u) = u · (v × ∇G).
#[inline(always)]
pub fn add_crossed<const N: usize>(sums: &mut [[Lanes; N]], coefficients: &[f64], moments: &[[Lanes; N]]) {
    let (count, channels) = (moments.len() / 6, sums.len() / 2);
    for part in 0..2 {
        for (channel, sum) in sums[part * channels..][..channels].iter_mut().enumerate() {
            let (first, next, last) = (channel - channel % 3, (channel + 1) % 3, (channel + 2) % 3);
            let mut total = *sum;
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
            *sum = total;
        }
    }
}

/// From the trial Lagrange basis to the local functions, summed over the channels with their weights, and on to their
/// columns. Leaves `sums` at zero.
#[inline(always)]
pub fn scatter<const N: usize>(
    Side { layer, numbering, .. }: &Side,
    runs: &[Run],
    part: &Part,
    block: usize,
    sums: &mut [[Lanes; N]],
    tile: &mut Tile,
) {
    let (count, channels, stride) = (layer.basis.count(), layer.channels, layer.stride());
    let width = tile.values.len() / tile.rows.max(1);
    let slots = &part.slots[block * numbering.per_panel..][..numbering.per_panel];
    let coefficients = &part.patch.coefficients[block * stride..][..stride];
    for index in 0..tile.rows {
        let (row, own) =
            (&mut tile.values[index * width..][..width], &mut sums[index * 2 * channels..][..2 * channels]);
        let (real, imaginary) = own.split_at_mut(channels);
        for (function, columns) in slots.iter().enumerate() {
            let mut entry = [ZERO; 2];
            for &Run { channels: ref run, weight, is_constant } in runs {
                let mut parts = [ZERO; 2];
                for channel in run.clone() {
                    let factors = &coefficients[(function * channels + channel) * count..][..count];
                    let terms = [&real[channel], &imaginary[channel]];
                    if is_constant {
                        add_products(&mut parts, terms, &factors[..1]);
                    } else if count == N {
                        add_products(&mut parts, terms, &factors[..N]);
                    } else {
                        add_products(&mut parts, terms, factors);
                    }
                }
                let [re, im] = parts;
                entry[0] = im.mul_add(splat(-weight.im), re.mul_add(splat(weight.re), entry[0]));
                entry[1] = re.mul_add(splat(weight.im), im.mul_add(splat(weight.re), entry[1]));
                in_memory(&mut entry);
            }
            for (lane, &column) in columns.iter().enumerate() {
                if let Some(target) = row.get_mut(column as usize) {
                    *target += c64::new(entry[0].0[lane], entry[1].0[lane]);
                }
            }
        }
        for sum in own {
            *sum = [ZERO; N];
        }
    }
}

#[inline(always)]
fn add_products<const N: usize>(
    sums: &mut [Lanes; 2],
    [real, imaginary]: [&[Lanes; N]; 2],
    factors: &[Lanes],
) {
    for ((re, im), &factor) in real.iter().zip(imaginary).zip(factors) {
        *sums = [re.mul_add(factor, sums[0]), im.mul_add(factor, sums[1])];
    }
}
