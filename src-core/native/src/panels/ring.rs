//! Kernels of bodies of revolution: Laplace's G = 1/4πR integrated round the axis, in the half-plane x = r ≥ 0, y = z.
//!
//! With P² = (r + r′)² + (z − z′)² and m = 4rr′/P², all come from complete elliptic integrals. They are written
//! without differences that cancel, so that they hold on the axis and near it.

use super::kernel::{Components, Kernel, components};
use super::lanes::{Lanes, Lanes3, ZERO, splat};
use super::panel::Sample;
use std::f64::consts::{FRAC_1_PI, FRAC_PI_2, TAU};

/// Enough for 1 − m down to 1e-36.
const MEAN_STEPS: usize = 9;

/// Integrals over the angle φ between two rings.
pub struct Rings {
    /// The radii of x and of y.
    pub radii: [Lanes; 2],
    /// ∮ G, and ∮ G cos φ.
    pub green: [Lanes; 2],
    /// ∮ S, and ∮ (1 − cos φ) S, where S = −G′(R)/R.
    pub slope: [Lanes; 2],
}

impl Rings {
    /// By Gauss's arithmetic-geometric mean, which also gives C = ((2 − m)K − 2E)/m² as a sum of squares.
    #[inline(always)]
    pub fn between(offset: Lanes3, y: &Sample) -> Self {
        let radii = [(y.position[0] + offset[0]).abs(), y.position[0].abs()];
        let near = offset[0].mul_add(offset[0], offset[1].mul_add(offset[1], splat(1e-36)));
        let product = radii[0] * radii[1] * 4.0;
        let inverse_square = (near + product).recip();
        let m = product * inverse_square;
        let complement = (near * inverse_square).sqrt();
        let (mut a, mut b) = ((splat(1.0) + complement) * 0.5, complement.sqrt());
        let mut c = (a * 4.0).recip();
        let (mut series, mut power) = (c * c * 2.0, 2.0);
        for _ in 1..MEAN_STEPS {
            (a, b) = ((a + b) * 0.5, (a * b).sqrt());
            (c, power) = (c * c * m * (a * 4.0).recip(), 2.0 * power);
            series += c * c * power;
            if (c * m).sum() < 1e-8 {
                break;
            }
        }
        let k = a.recip() * FRAC_PI_2;
        let mc = m * k * series;
        let twice_d = k + mc;
        let (e, factor) = (k - m * twice_d * 0.5, inverse_square.sqrt() * FRAC_1_PI);
        Self {
            radii,
            green: [k * factor, mc * factor],
            slope: [e * factor * near.recip(), twice_d * factor * inverse_square],
        }
    }

    /// The kernel of this kind, times the weight of y.
    #[inline(always)]
    pub fn kernel(&self, kind: u8, is_tested: bool, offset: Lanes3, y: &Sample) -> [Lanes; 2] {
        let &Self { radii: [r, source], green, slope } = self;
        let factor = if is_tested { source * r * TAU } else { source };
        let weight = factor * y.weight;
        match kind {
            SINGLE => [green[0] * weight, ZERO],
            CURRENT => [green[1] * weight, ZERO],
            DOUBLE => {
                let across = offset[0].mul_add(y.normal[0], offset[1] * y.normal[1]);
                [(across * slope[0] - r * y.normal[0] * slope[1]) * factor, ZERO]
            }
            SINGLE_GRADIENT => {
                let inward = weight * -1.0;
                [offset[0].mul_add(slope[0], source * slope[1]) * inward, offset[1] * slope[0] * inward]
            }
            _ => [(r * slope[1] - offset[0] * slope[0]) * weight, offset[1] * (slope[1] - slope[0]) * weight],
        }
    }
}

pub const SINGLE: u8 = 0;
pub const DOUBLE: u8 = 1;
/// The vector potential of a ring of current, as Maue's identity needs it.
pub const CURRENT: u8 = 2;
pub const SINGLE_GRADIENT: u8 = 3;
/// (1/r) ∂(ra)/∂r and ∂a/∂z of that potential a, whose quarter turn is its curl.
pub const CURRENT_GRADIENT: u8 = 4;

#[derive(Clone, Copy)]
pub struct Ring<const KIND: u8> {
    /// Whether x goes round the axis too, as in a Galerkin matrix.
    pub is_tested: bool,
}

impl<const KIND: u8> Kernel for Ring<KIND> {
    const DIMENSION: usize = 2;
    const COMPONENTS: usize = if KIND >= SINGLE_GRADIENT { 3 } else { 1 };
    const DERIVATIVES: usize = if KIND == SINGLE || KIND == CURRENT { 0 } else { 1 };
    const SYMMETRIC: bool = Self::DERIVATIVES == 0;
    const LOGARITHMIC: bool = true;
    const USES_NORMAL: bool = KIND == DOUBLE;
    const REVOLVED: bool = true;
    type Green = Self;

    fn green(self) -> Self {
        self
    }

    #[inline(always)]
    fn weighted(self, offset: Lanes3, y: &Sample) -> Components {
        components(Rings::between(offset, y).kernel(KIND, self.is_tested, offset, y))
    }
}

/// Evaluates an expression with the ring kernel for a name, on functions that are surface curls or are not.
macro_rules! with_ring {
    ($name:expr, $are_curls:expr, $is_tested:expr, |$kernel:ident| $work:expr) => {{
        use $crate::panels::ring::{CURRENT, DOUBLE, Ring, SINGLE};
        match ($name, $are_curls) {
            ("laplaceSingle", false) => {
                let $kernel = Ring::<SINGLE> { is_tested: $is_tested };
                $work
            }
            ("laplaceSingle", true) => {
                let $kernel = Ring::<CURRENT> { is_tested: $is_tested };
                $work
            }
            ("laplaceDouble", false) => {
                let $kernel = Ring::<DOUBLE> { is_tested: $is_tested };
                $work
            }
            (name, _) => return Err(napi::Error::from_reason(format!("no ring kernel {name}"))),
        }
    }};
}
pub(crate) use with_ring;
