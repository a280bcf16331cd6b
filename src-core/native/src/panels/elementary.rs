//! Sine, cosine and exponential in lanes of either precision, by Taylor's series on a reduced argument.

use super::lanes::{Lanes, splat};
use super::singles::Singles;
use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI};

/// 1/n!.
const TAYLOR: [f64; 19] = {
    let (mut terms, mut n) = ([1.0; 19], 1);
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// Eight numbers of one precision.
pub trait Wide: Copy {
    type Scalar: Copy;
    /// Adding it rounds to a whole number, which the lowest bits then hold.
    const ROUNDER: f64;
    /// Of the sine's series, and of the cosine's.
    const TERMS: [usize; 2];

    fn all(value: f64) -> Self;
    fn spread(value: Self::Scalar) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// self · factor + term.
    fn fused(self, factor: Self, term: Self) -> Self;
    /// 1/√x.
    fn inverse_root(self) -> Self;
    fn exp(self) -> Self;
    /// sin x − x cos x.
    fn sine_excess(self, sin_cos: [Self; 2]) -> Self;

    /// The sine and cosine, from those of half the angle, so that no quadrant needs telling apart.
    #[inline(always)]
    fn sin_cos(self) -> [Self; 2] {
        let rounder = Self::all(Self::ROUNDER);
        let turns = self.fused(Self::all(0.5 * FRAC_1_PI), rounder).minus(rounder);
        let half = turns.fused(Self::all(-PI), self.times(Self::all(0.5)));
        let square = half.times(half);
        let (sine, cosine) =
            (alternating(square, 1, Self::TERMS[0]).times(half), alternating(square, 0, Self::TERMS[1]));
        let twice = sine.times(Self::all(2.0));
        [twice.times(cosine), Self::all(1.0).minus(twice.times(sine))]
    }
}

/// Σ (−x²)ᵐ/(2m + first)!, as two series in x⁴, whose chains of dependent steps are half as long.
#[inline(always)]
fn alternating<T: Wide>(square: T, first: usize, terms: usize) -> T {
    let fourth = square.times(square);
    let mut sums = [fourth; 2];
    for (parity, sum) in sums.iter_mut().enumerate() {
        let coefficient = |m: usize| T::all(TAYLOR[4 * m + 2 * parity + first] * [1.0, -1.0][parity]);
        let last = (terms - 1 - parity) / 2;
        *sum = coefficient(last);
        for m in (0..last).rev() {
            *sum = sum.fused(fourth, coefficient(m));
        }
    }
    sums[1].fused(square, sums[0])
}

#[inline(always)]
fn exponential_series<T: Wide>(x: T, degree: usize) -> T {
    let mut sum = T::all(TAYLOR[degree]);
    for m in (0..degree).rev() {
        sum = sum.fused(x, T::all(TAYLOR[m]));
    }
    sum
}

impl Wide for Lanes {
    type Scalar = f64;
    const ROUNDER: f64 = (3u64 << 51) as f64;
    const TERMS: [usize; 2] = [9, 9];

    #[inline(always)]
    fn all(value: f64) -> Self {
        splat(value)
    }

    #[inline(always)]
    fn spread(value: f64) -> Self {
        splat(value)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    #[inline(always)]
    fn inverse_root(self) -> Self {
        self.over_root_power::<1>(splat(1.0))
    }

    /// No less than 1e-87, which keeps its products from the slow subnormal numbers.
    #[inline(always)]
    fn exp(self) -> Self {
        let x = self.if_under(-200.0, splat(-200.0), self);
        let rounded = x.mul_add(splat(LOG2_E), splat(Self::ROUNDER));
        let rest = (rounded - splat(Self::ROUNDER)).mul_add(splat(-LN_2), x);
        exponential_series(rest, 10) * rounded.power_of_two()
    }

    /// By its series where the two would cancel.
    #[inline(always)]
    fn sine_excess(self, [sin, cos]: [Self; 2]) -> Self {
        let square = self * self;
        let series = square.mul_add(splat(1.0 / 840.0), splat(-1.0 / 30.0)).mul_add(square, splat(1.0 / 3.0));
        square.if_under(2e-3, series * square * self, sin - self * cos)
    }
}

/// The most that `Singles::exp` takes in size.
pub const MOST_SINGLE_EXPONENT: f64 = 8.0;

impl Wide for Singles {
    type Scalar = f32;
    const ROUNDER: f64 = (3 << 22) as f64;
    const TERMS: [usize; 2] = [6, 6];

    #[inline(always)]
    fn all(value: f64) -> Self {
        Self::splat(value as f32)
    }

    #[inline(always)]
    fn spread(value: f32) -> Self {
        Self::splat(value)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Singles::minus(self, other)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Singles::times(self, other)
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    #[inline(always)]
    fn inverse_root(self) -> Self {
        self.over_root_power::<1>(Self::splat(1.0))
    }

    /// The sixteenth power of exp(x/16).
    #[inline(always)]
    fn exp(self) -> Self {
        let mut power = exponential_series(self.times(Self::splat(1.0 / 16.0)), 7);
        for _ in 0..4 {
            power = power.times(power);
        }
        power
    }

    #[inline(always)]
    fn sine_excess(self, [sin, cos]: [Self; 2]) -> Self {
        sin.minus(self.times(cos))
    }
}

/// An array of M wide numbers. Unlike a closure, it is sure to be inlined.
macro_rules! each {
    ($k:ident => $value:expr) => {{
        let (mut all, mut $k) = ([T::all(0.0); M], 0);
        while $k < M {
            all[$k] = $value;
            $k += 1;
        }
        all
    }};
}

/// Several at once, step by step, which hides each step's latency.
impl<T: Wide, const M: usize> Wide for [T; M] {
    type Scalar = T::Scalar;
    const ROUNDER: f64 = T::ROUNDER;
    const TERMS: [usize; 2] = T::TERMS;

    #[inline(always)]
    fn all(value: f64) -> Self {
        [T::all(value); M]
    }

    #[inline(always)]
    fn spread(value: T::Scalar) -> Self {
        [T::spread(value); M]
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        each!(k => self[k].minus(other[k]))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        each!(k => self[k].times(other[k]))
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        each!(k => self[k].fused(factor[k], term[k]))
    }

    #[inline(always)]
    fn inverse_root(self) -> Self {
        each!(k => self[k].inverse_root())
    }

    #[inline(always)]
    fn exp(self) -> Self {
        each!(k => self[k].exp())
    }

    #[inline(always)]
    fn sine_excess(self, [sin, cos]: [Self; 2]) -> Self {
        each!(k => self[k].sine_excess([sin[k], cos[k]]))
    }
}
