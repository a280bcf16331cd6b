//! What a kernel is, and Laplace's in D dimensions, from G = −ln r / 2π and G = 1 / 4πr.

use super::distant::SingleSample;
use super::elementary::Wide;
use super::flat::{self, FlatTriangle};
use super::lanes::{Lanes, Lanes3, ZERO, dot3, splat};
use super::panel::Sample;
use super::singles::Singles;
use super::tensor::TENSOR_CHANNELS;
use super::vector::Vector;
use super::wavenumber::Wavenumber;
use std::f64::consts::PI;

/// A symmetric tensor of third order has this many, and a complex vector that many.
pub const MAX_COMPONENTS: usize = 10;
pub const WAVE_COMPONENTS: usize = 6;
pub type Components = [Lanes; MAX_COMPONENTS];

#[inline(always)]
pub fn components<const N: usize>(values: [Lanes; N]) -> Components {
    let mut all = [ZERO; MAX_COMPONENTS];
    all[..N].copy_from_slice(&values);
    all
}

/// Evaluates an expression with a constant that is at least a kernel's components, so that little room is cleared in vain.
macro_rules! with_room {
    ($kernel:ty, |$room:ident| $work:expr) => {
        if const { <$kernel>::COMPONENTS <= 3 } {
            const $room: usize = 3;
            $work
        } else if const { <$kernel>::COMPONENTS <= 6 } {
            const $room: usize = 6;
            $work
        } else {
            const $room: usize = $crate::panels::kernel::MAX_COMPONENTS;
            $work
        }
    };
}
pub(crate) use with_room;

pub trait Kernel: Copy + Send + Sync + 'static {
    /// Of space.
    const DIMENSION: usize;
    /// Real ones: a complex component counts as two, its real part first.
    const COMPONENTS: usize = 1;
    /// How many times G is differentiated; each makes a rule's error larger.
    const DERIVATIVES: usize;
    const SYMMETRIC: bool = false;
    const LOGARITHMIC: bool = false;
    /// The power of 1/ξ by which it changes when x − y is scaled by ξ, if it has one.
    const HOMOGENEITY: Option<i32> = None;
    const VANISHES_IN_PLANE: bool = false;
    /// Whether it is linear in the normal at y.
    const USES_NORMAL: bool = false;

    /// Whether it is one of rings round the axis x = 0. It then depends on more than x − y, and is not compressed.
    const REVOLVED: bool = false;
    /// Whether it is Helmholtz's, and so complex.
    const IS_WAVE: bool = false;
    /// Whether it is a symmetric matrix that mixes the channels of functions. It then has `add_applied`.
    const IS_TENSOR: bool = false;
    /// Whether it has `in_singles`.
    const HAS_SINGLES: bool = false;

    /// The kernel whose sources give every field that this one can.
    type Green: Kernel;
    fn green(self) -> Self::Green;

    /// k(x, y) times the weight of y, where `offset` is x − y.
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components;

    /// 4π times `weighted`, in single precision.
    fn in_singles(_offset: [Singles; 3], _y: &SingleSample) -> Singles {
        unreachable!("the kernel has no single precision")
    }

    /// The same for a complex kernel, from the normal and the weight of y.
    fn wave_in<T: Wide>(self, _offset: [T; 3], _normal: [T; 3], _weight: T) -> [T; WAVE_COMPONENTS] {
        unreachable!("the kernel has no single precision")
    }

    /// Adds a tensor's product with the strengths of sources, by channel.
    fn add_applied(
        self,
        _offset: Lanes3,
        _strengths: [Lanes; TENSOR_CHANNELS],
        _sums: &mut [Lanes; TENSOR_CHANNELS],
    ) {
        unreachable!("the kernel is no tensor")
    }

    /// See `Tensor`.
    fn trace_share(self) -> f64 {
        0.0
    }

    fn wavenumber(self) -> Wavenumber {
        Wavenumber::default()
    }

    /// The kernel's integrals over a flat triangle in closed form, where there is one.
    fn over_flat(_triangle: &FlatTriangle, _x: Vector) -> Option<flat::PolarMoments> {
        None
    }
}

/// r², kept from zero so that a point on a point gives a number; no caller uses that number.
#[inline(always)]
pub fn squared(d: Lanes3) -> Lanes {
    d[0].mul_add(d[0], d[1].mul_add(d[1], d[2].mul_add(d[2], splat(1e-36))))
}

/// −factor·G′(r)/r.
#[inline(always)]
fn slope<const D: usize>(offset: Lanes3, factor: Lanes) -> Lanes {
    if D == 2 {
        return squared(offset).recip() * (factor * (0.5 / PI));
    }
    squared(offset).over_root_power::<3>(factor * (0.25 / PI))
}

/// G(x, y).
#[derive(Clone, Copy)]
pub struct SingleLayer<const D: usize>;

impl<const D: usize> Kernel for SingleLayer<D> {
    const DIMENSION: usize = D;
    const DERIVATIVES: usize = 0;
    const SYMMETRIC: bool = true;
    const LOGARITHMIC: bool = D == 2;
    const HOMOGENEITY: Option<i32> = if D == 3 { Some(1) } else { None };
    const HAS_SINGLES: bool = D == 3;

    type Green = Self;
    fn green(self) -> Self {
        self
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        let (square, factor) = (squared(offset), y.weight * (0.25 / PI));
        components([if D == 2 { square.ln() * (factor * -1.0) } else { square.over_root_power::<1>(factor) }])
    }

    #[inline(always)]
    fn in_singles(offset: [Singles; 3], y: &SingleSample) -> Singles {
        Singles::dot(offset, offset).over_root_power::<1>(y.weight)
    }

    fn over_flat(triangle: &FlatTriangle, x: Vector) -> Option<flat::PolarMoments> {
        (D == 3).then(|| triangle.seen_from(x).single_layer())
    }
}

/// ∂G/∂n(y).
#[derive(Clone, Copy)]
pub struct DoubleLayer<const D: usize>;

impl<const D: usize> Kernel for DoubleLayer<D> {
    const DIMENSION: usize = D;
    const DERIVATIVES: usize = 1;
    const HOMOGENEITY: Option<i32> = Some(D as i32 - 1);
    const VANISHES_IN_PLANE: bool = true;
    const USES_NORMAL: bool = true;
    const HAS_SINGLES: bool = D == 3;

    type Green = SingleLayer<D>;
    fn green(self) -> Self::Green {
        SingleLayer
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        components([slope::<D>(offset, dot3(offset, y.normal))])
    }

    #[inline(always)]
    fn in_singles(offset: [Singles; 3], y: &SingleSample) -> Singles {
        Singles::dot(offset, offset).over_root_power::<3>(Singles::dot(offset, y.normal))
    }

    fn over_flat(triangle: &FlatTriangle, x: Vector) -> Option<flat::PolarMoments> {
        (D == 3).then(|| triangle.seen_from(x).double_layer())
    }
}

/// ∇ₓG.
#[derive(Clone, Copy)]
pub struct SingleLayerGradient<const D: usize>;

impl<const D: usize> Kernel for SingleLayerGradient<D> {
    const DIMENSION: usize = D;
    const COMPONENTS: usize = 3;
    const DERIVATIVES: usize = 1;

    type Green = SingleLayer<D>;
    fn green(self) -> Self::Green {
        SingleLayer
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        let factor = slope::<D>(offset, y.weight * -1.0);
        components([offset[0] * factor, offset[1] * factor, offset[2] * factor])
    }
}
