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

/// Keeps lanes in memory at this point. The compiler joins lanes into one instruction only along short chains of steps,
/// and may pair real with imaginary parts instead; from a store it starts afresh.
#[inline(always)]
pub fn in_memory<T>(lanes: &mut T) {
    std::hint::black_box(lanes);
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

    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.into_iter().fold(f64::MIN, f64::max)
    }

    /// `below` in the lanes that are under `limit`, and `above` in the others.
    #[inline(always)]
    pub fn if_under(self, limit: f64, below: Lanes, above: Lanes) -> Lanes {
        each_lane!(i => if self.0[i] < limit { below.0[i] } else { above.0[i] })
    }

    /// 2ⁿ, where the lowest bits hold n.
    #[inline(always)]
    pub fn power_of_two(self) -> Lanes {
        each_lane!(i => f64::from_bits(self.0[i].to_bits().wrapping_add(1023) << 52))
    }

    /// factor/√xᴾ to 1e-11 or better, for P = 1 or 3 and x in single precision's range. With g near 1/√x and
    /// e = 1 − xg², that is gᴾ(1 − e)^(−P/2), whose series has a shorter chain of dependent steps than Newton's method.
    #[inline(always)]
    pub fn over_root_power<const P: usize>(self, factor: Lanes) -> Lanes {
        let (guess, power) = (self.rough_inverse_root(), P as f64);
        let square = guess * guess;
        let excess = self.mul_add(square, splat(-1.0));
        let leading = if P == 1 { guess * factor } else { guess * factor * square };
        let series = excess.mul_add(splat(power * (power + 2.0) / 8.0), splat(-0.5 * power));
        (leading * excess).mul_add(series, leading)
    }

    /// To 14 bits or more.
    #[inline(always)]
    fn rough_inverse_root(self) -> Lanes {
        #[cfg(target_arch = "x86_64")]
        if avx512::is_present() {
            // SAFETY: the processor has the instruction.
            return unsafe { avx512::rough_inverse_root(self) };
        }
        each_lane!(i => (1.0 / (self.0[i] as f32).sqrt()) as f64)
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

/// The one instruction that the compiler cannot find by itself.
#[cfg(target_arch = "x86_64")]
mod avx512 {
    use super::Lanes;
    use std::arch::x86_64::{__m512d, _mm512_rsqrt14_pd};
    use std::mem::transmute;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    /// Found at loading: a test on first use would put a call into the inner loops.
    static IS_PRESENT: AtomicBool = AtomicBool::new(false);

    #[napi_derive::module_init]
    fn detect() {
        IS_PRESENT.store(pulp::x86::V4::is_available(), Relaxed);
    }

    #[inline(always)]
    pub fn is_present() -> bool {
        IS_PRESENT.load(Relaxed)
    }

    #[inline(always)]
    pub unsafe fn rough_inverse_root(x: Lanes) -> Lanes {
        // SAFETY: both types are eight plain doubles.
        unsafe { transmute::<__m512d, Lanes>(_mm512_rsqrt14_pd(transmute::<Lanes, __m512d>(x))) }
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
