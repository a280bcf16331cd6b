//! Eight numbers that are worked on together. Inlined under `vectorised`, their loops compile to the widest
//! instructions of the processor that runs them.

use std::ops::{Add, AddAssign, Mul, Sub};

pub const WIDTH: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; WIDTH]);

pub const ZERO: Lanes = Lanes([0.0; WIDTH]);

/// Runs an `#[inline(always)]` closure with AVX-512, AVX2 or NEON, whichever is there.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let mut result = [0.0; WIDTH];
        let mut $lane = 0;
        while $lane < WIDTH {
            result[$lane] = $value;
            $lane += 1;
        }
        Lanes(result)
    }};
}

#[inline(always)]
pub fn splat(value: f64) -> Lanes {
    Lanes([value; WIDTH])
}

impl Lanes {
    /// self · factor + term.
    #[inline(always)]
    pub fn mul_add(self, factor: Lanes, term: Lanes) -> Lanes {
        each_lane!(i => self.0[i].mul_add(factor.0[i], term.0[i]))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    pub fn abs(self) -> Lanes {
        each_lane!(i => self.0[i].abs())
    }

    #[inline(always)]
    pub fn sqrt(self) -> Lanes {
        each_lane!(i => self.0[i].sqrt())
    }

    #[inline(always)]
    pub fn recip(self) -> Lanes {
        each_lane!(i => 1.0 / self.0[i])
    }

    /// 1/√x to 1e-14 for x in single precision's range: that precision's root, and one Newton step.
    #[inline(always)]
    pub fn inverse_sqrt(self) -> Lanes {
        let guess = each_lane!(i => (1.0 / (self.0[i] as f32).sqrt()) as f64);
        (self * guess).mul_add(guess * -0.5, splat(1.5)) * guess
    }

    /// ln x = e ln 2 + 2 artanh((m − 1)/(m + 1)) for positive x = 2ᵉm, with √½ ≤ m < √2.
    #[inline(always)]
    pub fn ln(self) -> Lanes {
        const SHIFT: u64 = 1f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits();
        const TWO_TO_52: f64 = (1u64 << 52) as f64;
        let biased =
            each_lane!(i => f64::from_bits(TWO_TO_52.to_bits() | ((self.0[i].to_bits() + SHIFT) >> 52)));
        let mantissa = each_lane!(i => f64::from_bits(
            ((self.0[i].to_bits() + SHIFT) & ((1 << 52) - 1)) + (1f64.to_bits() - SHIFT)
        ));
        let ratio = (mantissa - splat(1.0)) * (mantissa + splat(1.0)).recip();
        let (square, mut series) = (ratio * ratio, ZERO);
        for odd in [19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
            series = series.mul_add(square, splat(2.0 / odd));
        }
        series.mul_add(ratio, (biased - splat(TWO_TO_52 + 1023.0)) * std::f64::consts::LN_2)
    }
}

impl Add for Lanes {
    type Output = Lanes;
    #[inline(always)]
    fn add(self, other: Lanes) -> Lanes {
        each_lane!(i => self.0[i] + other.0[i])
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Lanes) {
        *self = *self + other;
    }
}

impl Sub for Lanes {
    type Output = Lanes;
    #[inline(always)]
    fn sub(self, other: Lanes) -> Lanes {
        each_lane!(i => self.0[i] - other.0[i])
    }
}

impl Mul for Lanes {
    type Output = Lanes;
    #[inline(always)]
    fn mul(self, other: Lanes) -> Lanes {
        each_lane!(i => self.0[i] * other.0[i])
    }
}

impl Mul<f64> for Lanes {
    type Output = Lanes;
    #[inline(always)]
    fn mul(self, factor: f64) -> Lanes {
        self * splat(factor)
    }
}

/// Eight vectors.
pub type Lanes3 = [Lanes; 3];

#[inline(always)]
pub fn dot3(a: Lanes3, b: Lanes3) -> Lanes {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

#[inline(always)]
pub fn difference3(a: Lanes3, b: Lanes3) -> Lanes3 {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
pub fn splat3(point: [f64; 3]) -> Lanes3 {
    [splat(point[0]), splat(point[1]), splat(point[2])]
}
