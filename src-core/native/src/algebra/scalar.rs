//! Real and complex numbers, for the code that serves both.

use faer::c64;
use faer::traits::ComplexField;
use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};

pub trait Scalar:
    ComplexField<Real = f64>
    + Copy
    + Default
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + SubAssign
{
    /// Within a factor of √2 of the modulus.
    fn size(self) -> f64;
}

impl Scalar for f64 {
    fn size(self) -> f64 {
        self.abs()
    }
}

impl Scalar for c64 {
    fn size(self) -> f64 {
        self.l1_norm()
    }
}

/// Σ aₖbₖ, without conjugation.
#[inline]
pub fn dot<T: Scalar>(a: &[T], b: &[T]) -> T {
    let ((a, last_a), (b, last_b)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [T::default(); 4];
    for (a, b) in a.iter().zip(b) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    last_a.iter().zip(last_b).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (&a, &b)| sum + a * b)
}

/// y ← y − factor · x.
#[inline]
pub fn subtract<T: Scalar>(y: &mut [T], factor: T, x: &[T]) {
    let ((x, last_x), (y, last_y)) = (x[..y.len()].as_chunks::<4>(), y.as_chunks_mut::<4>());
    for (y, &x) in y.iter_mut().zip(x) {
        *y = [y[0] - factor * x[0], y[1] - factor * x[1], y[2] - factor * x[2], y[3] - factor * x[3]];
    }
    last_y.iter_mut().zip(last_x).for_each(|(y, &x)| *y -= factor * x);
}
