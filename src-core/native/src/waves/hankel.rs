//! Hankel's functions as Macdonald's: (i/4) H₀⁽¹⁾(kr) = K₀(x)/2π with x = −ikr, whose real part is not negative.

use super::helmholtz::retardation;
use crate::panels::lanes::{Lanes, ZERO, splat, vectorised};
use crate::panels::wavenumber::Wavenumber;
use faer::c64;
use std::f64::consts::FRAC_PI_2;

/// The size of x up to which the series serves; its terms then cancel by five digits at most.
const SERIES_LIMIT: f64 = 6.0;
const EULER: f64 = 0.577_215_664_901_532_9;

type Pair = [Lanes; 2];

#[inline(always)]
fn times([a, b]: Pair, [c, d]: Pair) -> Pair {
    [a * c - b * d, a.mul_add(d, b * c)]
}

/// a + t·b.
#[inline(always)]
fn step(a: Pair, t: f64, b: Pair) -> Pair {
    [b[0].mul_add(splat(t), a[0]), b[1].mul_add(splat(t), a[1])]
}

/// K₀ = Σ (Hₘ − γ − ln(x/2)) (x²/4)ᵐ/m!², with the harmonic numbers Hₘ, and xK₁ = −x K₀′.
#[inline(always)]
fn by_series(k: Wavenumber, square: Lanes, slope: bool) -> Pair {
    let quarter = [square * (0.25 * (k.im * k.im - k.re * k.re)), square * (-0.5 * k.re * k.im)];
    let size = square * (0.25 * k.size() * k.size());
    let logarithm = [size.ln().mul_add(splat(0.5), splat(EULER)), splat(-k.re.atan2(k.im))];
    let (mut term, largest) = ([splat(1.0), ZERO], size.largest());
    let (mut plain, mut logarithmic) =
        if slope { (term, [ZERO; 2]) } else { ([ZERO; 2], [splat(-1.0), ZERO]) };
    let (mut m, mut harmonic, mut bound) = (0.0, 0.0, 1.0);
    while bound > 1e-15 {
        m += 1.0;
        let inverse = 1.0 / m;
        (harmonic, bound) = (harmonic + inverse, bound * largest * inverse * inverse);
        term = times(term, step([ZERO; 2], inverse * inverse, quarter));
        plain = step(plain, if slope { 1.0 - 2.0 * m * harmonic } else { harmonic }, term);
        logarithmic = step(logarithmic, if slope { 2.0 * m } else { -1.0 }, term);
    }
    step(plain, 1.0, times(logarithmic, logarithm))
}

/// Temme's (1975) backward recurrence for uₙ = U(n + ½, 1, 2x), normalised by Σ uₙ (½)ₙ²/n! = 1/√2x.
/// Then K₀ = √π exp(−x) u₀, and xK₁ = K₀ (x + ½ − u₁/4u₀).
#[inline(always)]
fn by_recurrence(k: Wavenumber, r: Lanes, slope: bool) -> Pair {
    let x = [r * k.im, r * -k.re];
    let steps = 5 + (140.0 * r.recip().largest() / k.size()) as usize;
    let (mut above, mut own) = ([ZERO; 2], [splat(1.0), ZERO]);
    let mut sum = own;
    for n in (1..=steps).rev().map(|n| n as f64) {
        let below = times([(x[0] + splat(n)) * 2.0, x[1] * 2.0], own);
        (above, own) = (own, step(below, -(n + 0.5) * (n + 0.5), above));
        sum = step(own, (n - 0.5) * (n - 0.5) / n, sum);
    }
    let top = if slope { step(times([x[0] + splat(0.5), x[1]], own), -0.25, above) } else { own };
    let scale = (sum[0].mul_add(sum[0], sum[1] * sum[1]) * r.sqrt()).recip();
    let root = (c64::new(k.im, k.re) * (FRAC_PI_2 / (k.size() * k.size()))).sqrt();
    let ratio = times(top, [sum[0] * scale, sum[1] * scale * -1.0]);
    times(times(ratio, [splat(root.re), splat(root.im)]), retardation::<Lanes, false>(k, r))
}

/// K₀(x), or with `slope` xK₁(x), from r².
#[inline(never)]
pub fn bessel_k(k: Wavenumber, &square: &Lanes, slope: bool) -> Pair {
    vectorised(
        #[inline(always)]
        || {
            let limit = (SERIES_LIMIT / k.size()).powi(2);
            let (mut near, mut far) = ([ZERO; 2], [ZERO; 2]);
            if square.0.iter().any(|&own| own < limit) {
                near = by_series(k, square.if_under(limit, square, splat(limit)), slope);
            }
            if square.largest() >= limit {
                far = by_recurrence(k, square.if_under(limit, splat(limit), square).sqrt(), slope);
            }
            [square.if_under(limit, near[0], far[0]), square.if_under(limit, near[1], far[1])]
        },
    )
}
