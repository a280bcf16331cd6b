//! Kernels with the dyad H = −r ∇ₓG, where r = x − y: r rᵀ/4πr³ in space, and r rᵀ/2πr² in the plane. Those of Lamé's
//! and Stokes's equations are sums of G I and H. A symmetric tensor's components have rising indices, in lexical order.

use super::kernel::{Components, Kernel, MAX_COMPONENTS, squared};
use super::lanes::{Lanes, Lanes3, ZERO, dot3, in_memory, splat};
use super::panel::Sample;
use super::tile::add_scaled;
use std::f64::consts::PI;

/// One for each axis, and one more.
pub const TENSOR_CHANNELS: usize = 4;

/// G and H/(r rᵀ), times a weight, and 1/r².
#[inline(always)]
fn radial<const D: usize>(offset: Lanes3, weight: Lanes) -> [Lanes; 3] {
    let (square, factor) = (squared(offset), weight * (0.25 / PI));
    if D == 2 {
        let inverse = square.recip();
        [square.ln() * (factor * -1.0), inverse * (factor * 2.0), inverse]
    } else {
        let root = square.over_root_power::<1>(splat(1.0));
        let (green, inverse) = (root * factor, root * root);
        [green, green * inverse, inverse]
    }
}

/// See `in_memory`.
#[inline(always)]
fn stored<const N: usize>(mut lanes: [Lanes; N]) -> [Lanes; N] {
    in_memory(&mut lanes);
    lanes
}

/// A = isotropic · G I + dyadic · H. It acts on the first D channels of functions, as on a vector.
#[derive(Clone, Copy)]
pub struct Tensor<const D: usize> {
    pub isotropic: f64,
    pub dyadic: f64,
    /// The kernel of one further channel is this times the trace of A.
    pub trace_share: f64,
}

impl<const D: usize> Tensor<D> {
    /// Its components span G and those of H.
    const SPANNING: Self = Self { isotropic: 1.0, dyadic: 1.0, trace_share: 0.0 };
}

impl<const D: usize> Kernel for Tensor<D> {
    const DIMENSION: usize = D;
    const COMPONENTS: usize = D * (D + 1) / 2;
    const DERIVATIVES: usize = 1;
    const SYMMETRIC: bool = true;
    const LOGARITHMIC: bool = D == 2;
    const HOMOGENEITY: Option<i32> = if D == 3 { Some(1) } else { None };
    const IS_TENSOR: bool = true;

    type Green = Self;
    fn green(self) -> Self {
        Self::SPANNING
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        let ([green, dyad, _], [a, b, c]) = (radial::<D>(offset, y.weight), offset);
        let [diagonal, dyad] = stored([green * self.isotropic, dyad * self.dyadic]);
        let (mut values, first, second) = ([ZERO; MAX_COMPONENTS], a * dyad, b * dyad);
        (values[0], values[1], values[D]) =
            (first.mul_add(a, diagonal), first * b, second.mul_add(b, diagonal));
        if D == 3 {
            (values[2], values[4], values[5]) = (first * c, second * c, (c * dyad).mul_add(c, diagonal));
        }
        values
    }

    fn trace_share(self) -> f64 {
        self.trace_share
    }

    #[inline(always)]
    fn add_applied(
        self,
        offset: Lanes3,
        strengths: [Lanes; TENSOR_CHANNELS],
        sums: &mut [Lanes; TENSOR_CHANNELS],
    ) {
        let [green, dyad, _] = stored(radial::<D>(offset, splat(1.0)));
        let vector = [strengths[0], strengths[1], if D == 3 { strengths[2] } else { ZERO }];
        let (diagonal, along) = (green * self.isotropic, dot3(offset, vector) * (dyad * self.dyadic));
        for axis in 0..D {
            sums[axis] = diagonal.mul_add(vector[axis], along.mul_add(offset[axis], sums[axis]));
        }
        let of_dyad = if D == 3 { green * self.dyadic } else { splat(self.dyadic * 0.5 / PI) };
        sums[D] =
            diagonal.mul_add(splat(D as f64), of_dyad).mul_add(strengths[D] * self.trace_share, sums[D]);
    }
}

/// Adds a test function's moments, which are by Lagrange function and then component, to its sums by trial channel.
#[inline(always)]
pub fn add_function<K: Kernel, const N: usize>(
    kernel: K,
    sums: &mut [[Lanes; N]],
    coefficients: &[f64],
    moments: &[[Lanes; N]],
) {
    let (dimension, count) = (K::DIMENSION, moments.len() / K::COMPONENTS);
    for (channel, sum) in sums.iter_mut().enumerate() {
        let mut total = *sum;
        for axis in 0..dimension {
            let (from, other, share) = if channel < dimension {
                (axis, channel, 1.0)
            } else {
                (channel, axis, kernel.trace_share())
            };
            let (low, high) = (axis.min(other), axis.max(other));
            let component = low * dimension - low * (low + 1) / 2 + high;
            for (a, &coefficient) in coefficients[from * count..][..count].iter().enumerate() {
                // Most functions lie along one axis.
                if coefficient != 0.0 {
                    add_scaled(&mut total, share * coefficient, &moments[a * K::COMPONENTS + component]);
                }
            }
        }
        *sum = total;
    }
}

/// r H/r², whose components give the gradients of G and H.
#[derive(Clone, Copy)]
pub struct Triad<const D: usize>;

impl<const D: usize> Kernel for Triad<D> {
    const DIMENSION: usize = D;
    const COMPONENTS: usize = D * (D + 1) * (D + 2) / 6;
    const DERIVATIVES: usize = 2;

    type Green = Tensor<D>;
    fn green(self) -> Tensor<D> {
        Tensor::SPANNING
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        let ([_, dyad, inverse], [a, b, c]) = (radial::<D>(offset, y.weight), offset);
        let [factor] = stored([dyad * inverse]);
        let (mut values, aa, bb) = ([ZERO; MAX_COMPONENTS], a * a * factor, b * b * factor);
        (values[0], values[1], values[D], values[3 * D - 3]) = (aa * a, aa * b, bb * a, bb * b);
        if D == 3 {
            let cc = c * c * factor;
            (values[2], values[4], values[5]) = (aa * c, a * b * (c * factor), cc * a);
            (values[7], values[8], values[9]) = (bb * c, cc * b, cc * c);
        }
        values
    }
}
