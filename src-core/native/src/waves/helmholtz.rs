//! Helmholtz's kernels in D dimensions, from G = (i/4) H₀⁽¹⁾(kr) and G = exp(ikr)/4πr.

use super::hankel;
use crate::panels::elementary::Wide;
use crate::panels::kernel::{Components, Kernel, WAVE_COMPONENTS, components, squared};
use crate::panels::lanes::Lanes3;
use crate::panels::panel::Sample;
use crate::panels::ring::{DOUBLE, SINGLE, SINGLE_GRADIENT};
use crate::panels::wavenumber::Wavenumber;
use std::f64::consts::PI;

/// exp(ikr), or with `SLOPE` (1 − ikr) exp(ikr): by these G and −G′/r differ from Laplace's in space.
#[inline(always)]
pub fn retardation<T: Wide, const SLOPE: bool>(k: Wavenumber, r: T) -> [T; 2] {
    let phase = r.times(T::all(k.re));
    let [sin, cos] = phase.sin_cos();
    let [re, im] = if SLOPE { [phase.fused(sin, cos), phase.sine_excess([sin, cos])] } else { [cos, sin] };
    if k.im == 0.0 {
        return [re, im];
    }
    let (loss, decay) = (r.times(T::all(k.im)), r.times(T::all(-k.im)).exp());
    let [re, im] = if SLOPE { [loss.fused(cos, re), loss.fused(sin, im)] } else { [re, im] };
    [re.times(decay), im.times(decay)]
}

#[inline(always)]
fn dot<T: Wide>(a: [T; 3], b: [T; 3]) -> T {
    a[0].fused(b[0], a[1].fused(b[1], a[2].times(b[2])))
}

/// G, ∂G/∂n(y) or ∇ₓG, as `KIND` is `SINGLE`, `DOUBLE` or `SINGLE_GRADIENT`.
#[derive(Clone, Copy)]
pub struct Helmholtz<const D: usize, const KIND: u8>(pub Wavenumber);

impl<const D: usize, const KIND: u8> Helmholtz<D, KIND> {
    /// The kernel, where `wave` times `factor` is G for a single layer, and otherwise −G′/r.
    #[inline(always)]
    fn directed<T: Wide>(
        [re, im]: [T; 2],
        factor: T,
        offset: [T; 3],
        normal: [T; 3],
        weight: T,
    ) -> [T; WAVE_COMPONENTS] {
        let factor = factor.times(match KIND {
            SINGLE => weight,
            DOUBLE => dot(offset, normal),
            _ => weight.times(T::all(-1.0)),
        });
        let (re, im, zero, [x, y, z]) = (re.times(factor), im.times(factor), T::all(0.0), offset);
        match KIND {
            SINGLE_GRADIENT => [re.times(x), im.times(x), re.times(y), im.times(y), re.times(z), im.times(z)],
            _ => [re, im, zero, zero, zero, zero],
        }
    }

    /// From r², what `directed` takes in space, times 4π.
    #[inline(always)]
    fn in_space<T: Wide>(self, square: T) -> ([T; 2], T) {
        let inverse = square.inverse_root();
        let r = square.times(inverse);
        match KIND {
            SINGLE => (retardation::<T, false>(self.0, r), inverse),
            _ => (retardation::<T, true>(self.0, r), inverse.times(inverse).times(inverse)),
        }
    }
}

impl<const D: usize, const KIND: u8> Kernel for Helmholtz<D, KIND> {
    const DIMENSION: usize = D;
    const COMPONENTS: usize = if KIND == SINGLE_GRADIENT { 6 } else { 2 };
    const DERIVATIVES: usize = if KIND == SINGLE { 0 } else { 1 };
    const SYMMETRIC: bool = KIND == SINGLE;
    const LOGARITHMIC: bool = D == 2;
    const VANISHES_IN_PLANE: bool = KIND == DOUBLE;
    const USES_NORMAL: bool = KIND == DOUBLE;
    const IS_WAVE: bool = true;
    const HAS_SINGLES: bool = D == 3;

    type Green = Helmholtz<D, SINGLE>;
    fn green(self) -> Self::Green {
        Helmholtz(self.0)
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        let square = squared(offset);
        let (wave, factor) = match (D, KIND) {
            (3, _) => self.in_space(square),
            (_, SINGLE) => (hankel::bessel_k(self.0, &square, false), Wide::all(2.0)),
            _ => (hankel::bessel_k(self.0, &square, true), square.recip() * 2.0),
        };
        components(Self::directed(wave, factor * (0.25 / PI), offset, y.normal, y.weight))
    }

    #[inline(always)]
    fn wave_in<T: Wide>(self, offset: [T; 3], normal: [T; 3], weight: T) -> [T; WAVE_COMPONENTS] {
        let (wave, factor) = self.in_space(dot(offset, offset));
        Self::directed(wave, factor, offset, normal, weight)
    }

    #[inline(always)]
    fn wavenumber(self) -> Wavenumber {
        self.0
    }
}
