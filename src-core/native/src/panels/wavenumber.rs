//! What a wave asks of a quadrature rule. Over a half-length h, the term of degree m in Chebyshev's series of exp(ikx)
//! is about (|k|h/2)ᵐ/m!, and a rule errs by a part of the first term that it leaves out.

/// That part, fitted to measured errors.
const SHARE: f64 = 0.3;
/// No rule is exact for more.
const MOST_TERMS: usize = 32;

/// Zero for Laplace's kernels. The imaginary part is not negative.
#[derive(Clone, Copy, Default)]
pub struct Wavenumber {
    pub re: f64,
    pub im: f64,
}

impl Wavenumber {
    #[inline(always)]
    pub fn size(self) -> f64 {
        (self.re * self.re + self.im * self.im).sqrt()
    }

    /// How many terms a rule must be exact for, this far from the source.
    pub fn terms(self, half_length: f64, distance: f64, tolerance: f64) -> usize {
        let ratio = 0.5 * self.size() * half_length;
        if ratio == 0.0 {
            return 0;
        }
        let decay = if self.im > 0.0 { (-self.im * distance.max(0.0)).exp() } else { 1.0 };
        let (mut error, mut count) = (SHARE * decay, 0);
        while error > tolerance && count < MOST_TERMS {
            count += 1;
            error *= ratio / count as f64;
        }
        count
    }

    /// The half-length for which this many terms suffice.
    pub fn widest(self, terms: usize, tolerance: f64) -> f64 {
        let factorial: f64 = (1..=terms).map(|m| m as f64).product();
        2.0 * (factorial * tolerance / SHARE).powf(1.0 / terms as f64) / self.size()
    }
}
