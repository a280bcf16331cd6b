//! Helmholtz's kernels of bodies of revolution: Laplace's rings, plus the bounded rest by quadrature round the axis.

use super::helmholtz::retardation;
use crate::panels::elementary::Wide;
use crate::panels::kernel::{Components, Kernel, components};
use crate::panels::lanes::{Lanes, Lanes3, ZERO, splat, vectorised};
use crate::panels::panel::Sample;
use crate::panels::ring::{CURRENT, CURRENT_GRADIENT, DOUBLE, Rings, SINGLE, SINGLE_GRADIENT};
use crate::panels::rules::{MAX_POINTS, gauss};
use crate::panels::wavenumber::Wavenumber;
use std::f64::consts::PI;

/// The change of phase that one Gauss rule follows to ten digits.
const PHASE_PER_RULE: f64 = 20.0;

/// `KIND` is `SINGLE`, `DOUBLE` or `SINGLE_GRADIENT`.
#[derive(Clone, Copy)]
pub struct WaveRing<const KIND: u8> {
    pub wavenumber: Wavenumber,
    /// Whether the source runs round the axis, so that its kernel has the weight cos φ.
    pub is_current: bool,
    /// Whether x goes round the axis too, as in a Galerkin matrix.
    pub is_tested: bool,
}

/// Sums over the angle, in R² = d² + 4rr′ sin²(φ/2).
struct Rest {
    wavenumber: Wavenumber,
    /// d² and 4rr′.
    squares: [Lanes; 2],
    /// Real and imaginary.
    parts: [Rings; 2],
}

impl Rest {
    #[inline(always)]
    fn add(&mut self, half_sine: Lanes, weight: Lanes, is_slope: bool) {
        let sine_squared = half_sine * half_sine;
        let square = sine_squared.mul_add(self.squares[1], self.squares[0]);
        let inverse = square.inverse_root();
        let (r, versine, factor) = (square * inverse, sine_squared * 2.0, weight * inverse * (0.5 / PI));
        if is_slope {
            let [re, im] = retardation::<Lanes, true>(self.wavenumber, r);
            for (part, wave) in self.parts.iter_mut().zip([re - splat(1.0), im]) {
                let value = wave * factor * inverse * inverse;
                part.slope = [part.slope[0] + value, value.mul_add(versine, part.slope[1])];
            }
        } else {
            let [re, im] = retardation::<Lanes, false>(self.wavenumber, r);
            for (part, wave) in self.parts.iter_mut().zip([re - splat(1.0), im]) {
                let value = wave * factor;
                part.green = [part.green[0] + value, value.mul_add(splat(1.0) - versine, part.green[1])];
            }
        }
    }
}

/// The real and imaginary parts of `green`, or of `slope`. R bends sharply within φ ≈ d/√rr′ = ε, so the first
/// interval takes φ = ε sinh t.
#[inline(never)]
fn wave_rings(wavenumber: Wavenumber, &offset: &Lanes3, y: &Sample, is_slope: bool) -> [Rings; 2] {
    vectorised(
        #[inline(always)]
        || {
            let laplace = Rings::between(offset, y);
            let (radii, near) =
                (laplace.radii, offset[0].mul_add(offset[0], offset[1].mul_add(offset[1], splat(1e-36))));
            let product = radii[0] * radii[1];
            let parts = [laplace, Rings { radii, green: [ZERO; 2], slope: [ZERO; 2] }];
            let mut rest = Rest { wavenumber, squares: [near, product * 4.0], parts };
            let longest = PHASE_PER_RULE / (wavenumber.size() * product.largest().sqrt());
            let bend = (near * (product + near * 1e-4).recip()).sqrt();
            let mut start = 0.0;
            let sharpest = 1.0 / bend.recip().largest();
            if sharpest < (0.3 * longest).min(1.0) {
                start = (0.15 * longest).min(0.6);
                let bend = bend.if_under(1e-4 * start, splat(1e-4 * start), bend);
                let end = bend.recip() * start;
                let span = (end + end.mul_add(end, splat(1.0)).sqrt()).ln();
                for &(t, weight) in gauss(MAX_POINTS) {
                    let rising = (span * t).exp();
                    let falling = rising.recip();
                    let [half_sine, _] = ((rising - falling) * bend * 0.25).sin_cos();
                    rest.add(half_sine, (rising + falling) * bend * span * (0.5 * weight), is_slope);
                }
            }
            while start < PI {
                let end = (start + longest.min(6.0 * sharpest.max(start))).min(PI);
                for &(t, weight) in gauss(MAX_POINTS) {
                    let [half_sine, _] = splat(0.5 * (start + t * (end - start))).sin_cos();
                    rest.add(half_sine, splat(weight * (end - start)), is_slope);
                }
                start = end;
            }
            rest.parts
        },
    )
}

impl<const KIND: u8> Kernel for WaveRing<KIND> {
    const DIMENSION: usize = 2;
    const COMPONENTS: usize = if KIND == SINGLE_GRADIENT { 6 } else { 2 };
    const DERIVATIVES: usize = if KIND == SINGLE { 0 } else { 1 };
    const SYMMETRIC: bool = KIND == SINGLE;
    const LOGARITHMIC: bool = true;
    const USES_NORMAL: bool = KIND == DOUBLE;
    const REVOLVED: bool = true;
    const IS_WAVE: bool = true;
    type Green = Self;

    fn green(self) -> Self {
        self
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        let kind = match (KIND, self.is_current) {
            (SINGLE, true) => CURRENT,
            (SINGLE_GRADIENT, true) => CURRENT_GRADIENT,
            _ => KIND,
        };
        let [re, im] = wave_rings(self.wavenumber, &offset, y, KIND != SINGLE);
        let (re, im) =
            (re.kernel(kind, self.is_tested, offset, y), im.kernel(kind, self.is_tested, offset, y));
        components([re[0], im[0], re[1], im[1]])
    }

    fn wavenumber(self) -> Wavenumber {
        self.wavenumber
    }
}
