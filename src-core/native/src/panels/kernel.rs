//! Laplace's kernels in D dimensions, from G = −ln r / 2π and G = 1 / 4πr.

use super::flat::{self, FlatTriangle};
use super::lanes::{Lanes, Lanes3, ZERO, dot3, splat};
use super::panel::Sample;
use super::vector::Vector;
use std::f64::consts::PI;

pub trait Kernel {
    const COMPONENTS: usize = 1;
    /// How many times G is differentiated; each makes a rule's error larger.
    const DERIVATIVES: usize;
    const SYMMETRIC: bool = false;
    const LOGARITHMIC: bool = false;
    const VANISHES_IN_PLANE: bool = false;
    /// Whether it is linear in the normal at y.
    const USES_NORMAL: bool = false;

    /// k(x, y) times the weight of y, where `offset` is x − y.
    fn weighted(offset: Lanes3, y: &Sample) -> Lanes3;

    /// The kernel's integrals over a flat triangle in closed form, where there is one.
    fn over_flat(_triangle: &FlatTriangle, _x: Vector) -> Option<flat::PolarMoments> {
        None
    }
}

/// r², kept from zero so that a point on a point gives a number; no caller uses that number.
#[inline(always)]
fn squared(d: Lanes3) -> Lanes {
    d[0].mul_add(d[0], d[1].mul_add(d[1], d[2].mul_add(d[2], splat(1e-36))))
}

/// −G′(r)/r.
#[inline(always)]
fn slope<const D: usize>(offset: Lanes3) -> Lanes {
    if D == 2 {
        return squared(offset).recip() * (0.5 / PI);
    }
    let inverse = squared(offset).inverse_sqrt();
    inverse * inverse * (inverse * (0.25 / PI))
}

/// G(x, y).
pub struct SingleLayer<const D: usize>;

impl<const D: usize> Kernel for SingleLayer<D> {
    const DERIVATIVES: usize = 0;
    const SYMMETRIC: bool = true;
    const LOGARITHMIC: bool = D == 2;

    #[inline(always)]
    fn weighted(offset: Lanes3, y: &Sample) -> Lanes3 {
        let value = if D == 2 { squared(offset).ln() * -1.0 } else { squared(offset).inverse_sqrt() };
        [value * (y.weight * (0.25 / PI)), ZERO, ZERO]
    }

    fn over_flat(triangle: &FlatTriangle, x: Vector) -> Option<flat::PolarMoments> {
        (D == 3).then(|| triangle.seen_from(x).single_layer())
    }
}

/// ∂G/∂n(y).
pub struct DoubleLayer<const D: usize>;

impl<const D: usize> Kernel for DoubleLayer<D> {
    const DERIVATIVES: usize = 1;
    const VANISHES_IN_PLANE: bool = true;
    const USES_NORMAL: bool = true;

    #[inline(always)]
    fn weighted(offset: Lanes3, y: &Sample) -> Lanes3 {
        [slope::<D>(offset) * dot3(offset, y.normal), ZERO, ZERO]
    }

    fn over_flat(triangle: &FlatTriangle, x: Vector) -> Option<flat::PolarMoments> {
        (D == 3).then(|| triangle.seen_from(x).double_layer())
    }
}

/// ∇ₓG.
pub struct SingleLayerGradient<const D: usize>;

impl<const D: usize> Kernel for SingleLayerGradient<D> {
    const COMPONENTS: usize = 3;
    const DERIVATIVES: usize = 1;

    #[inline(always)]
    fn weighted(offset: Lanes3, y: &Sample) -> Lanes3 {
        let factor = slope::<D>(offset) * (y.weight * -1.0);
        [offset[0] * factor, offset[1] * factor, offset[2] * factor]
    }
}
