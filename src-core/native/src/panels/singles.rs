//! Eight numbers in single precision. On x86 their instructions are spelt out, since the compiler would use half
//! of each register; so they may be worked on only if `are_available`.

use super::lanes::WIDTH;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m256, _mm256_fmadd_ps, _mm256_mul_ps, _mm256_rsqrt_ps, _mm256_sub_ps};

#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Singles(pub [f32; WIDTH]);

pub fn are_available() -> bool {
    #[cfg(target_arch = "x86_64")]
    return pulp::x86::V3::is_available();
    #[cfg(not(target_arch = "x86_64"))]
    return true;
}

/// One instruction on x86, and elsewhere the same lane by lane.
macro_rules! each_lane {
    ($instruction:ident($($operand:ident),*) => $value:expr) => {{
        // SAFETY: both types are eight plain singles, and the processor has AVX2.
        #[cfg(target_arch = "x86_64")]
        let lanes = unsafe {
            std::mem::transmute::<__m256, [f32; WIDTH]>($instruction(
                $(std::mem::transmute::<[f32; WIDTH], __m256>($operand.0)),*
            ))
        };
        #[cfg(not(target_arch = "x86_64"))]
        let lanes = std::array::from_fn(|lane| {
            $(let $operand = $operand.0[lane];)*
            $value
        });
        Singles(lanes)
    }};
}

impl Singles {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        let own = self;
        each_lane!(_mm256_sub_ps(own, other) => own - other)
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let own = self;
        each_lane!(_mm256_mul_ps(own, other) => own * other)
    }

    /// self · factor + term.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        let own = self;
        each_lane!(_mm256_fmadd_ps(own, factor, term) => own.mul_add(factor, term))
    }

    #[inline(always)]
    pub fn dot(a: [Self; 3], b: [Self; 3]) -> Self {
        a[0].mul_add(b[0], a[1].mul_add(b[1], a[2].times(b[2])))
    }

    /// factor/√xᴾ to 1e-6, for P = 1 or 3: one step of Newton's method from 11 bits.
    #[inline(always)]
    pub fn over_root_power<const P: usize>(self, factor: Self) -> Self {
        let (own, half) = (self, 0.5 * P as f32);
        let guess = each_lane!(_mm256_rsqrt_ps(own) => 1.0 / own.sqrt());
        let (square, leading) = (guess.times(guess), guess.times(factor));
        let correction = own.times(square).mul_add(Self::splat(-half), Self::splat(1.0 + half));
        correction.times(if P == 1 { leading } else { leading.times(square) })
    }
}
