//! Galerkin matrices and potentials of Helmholtz's kernels, for a complex wavenumber. They take their rules from
//! `panels`, and their trees and skeletons from `compression`.

mod dense;
mod hankel;
mod helmholtz;
pub mod potential;
mod ring;
mod terms;
mod tile;
mod values;

use crate::algebra::complex::ComplexDense;
use crate::algebra::dense::add_own_transpose;
use crate::panels::ring::{DOUBLE, SINGLE, SINGLE_GRADIENT};
use crate::panels::wavenumber::Wavenumber;
use crate::panels::{PanelFunctions, PanelSpace};
use crate::threaded;
use helmholtz::Helmholtz;
use napi::Error;
use napi_derive::napi;
use terms::Sum;

#[napi(object)]
pub struct WaveTerm {
    pub weight: Vec<f64>,
    pub test: PanelSpace,
    pub trial: Option<PanelSpace>,
}

/// See `WaveIntegral` in `addon.ts`.
#[napi(object)]
pub struct WaveIntegral {
    pub kernel: String,
    pub wavenumber: Vec<f64>,
    pub terms: Vec<WaveTerm>,
    pub tolerance: f64,
}

/// Evaluates an expression with the kernel of this kind for the panels of some functions.
macro_rules! with_wave {
    ($kind:ident, $wavenumber:expr, $functions:expr, $is_tested:expr, |$kernel:ident| $work:expr) => {
        if $functions.is_revolved() {
            let is_current = $functions.reference_measure;
            let $kernel = $crate::waves::ring::WaveRing::<$kind> {
                wavenumber: $wavenumber,
                is_current,
                is_tested: $is_tested,
            };
            $work
        } else if $functions.dimension == 2 {
            let $kernel = $crate::waves::helmholtz::Helmholtz::<2, $kind>($wavenumber);
            $work
        } else {
            let $kernel = $crate::waves::helmholtz::Helmholtz::<3, $kind>($wavenumber);
            $work
        }
    };
}
use with_wave;

fn wavenumber_of(parts: &[f64], functions: &PanelFunctions) -> napi::Result<Wavenumber> {
    match *parts {
        [0.0, 0.0] if functions.dimension == 2 && !functions.is_revolved() => {
            Err(Error::from_reason("the wavenumber cannot be zero in the plane"))
        }
        [re, im] if re.is_finite() && im.is_finite() && im >= 0.0 => Ok(Wavenumber { re, im: im.abs() }),
        _ => Err(Error::from_reason("the wavenumber must be finite, and its imaginary part not negative")),
    }
}

impl WaveIntegral {
    /// Rows and columns, and the wavenumber, if all is consistent.
    fn checked(&self) -> napi::Result<([usize; 2], Wavenumber)> {
        let sizes = |term: &WaveTerm| term.sides().map(|side| side.size as usize);
        let first = self.terms.first().ok_or_else(|| Error::from_reason("an integral needs a term"))?;
        let suits = |term: &WaveTerm| match self.kernel.as_str() {
            "single" => true,
            "double" => term.trial.is_some(),
            "curl" => term.test.functions.dimension == 3 && term.test.functions.channels == 3,
            _ => false,
        };
        if !self.terms.iter().all(|term| suits(term) && sizes(term) == sizes(first)) {
            return Err(Error::from_reason(format!("no wave kernel {} for these terms", self.kernel)));
        }
        Ok((sizes(first), wavenumber_of(&self.wavenumber, &first.test.functions)?))
    }

    /// A reflection reverses a curl, so that kernel's images are not symmetric.
    fn is_symmetric(&self) -> bool {
        self.terms.iter().all(|term| {
            term.trial.is_none() && (self.kernel != "curl" || term.test.functions.mirrors.is_empty())
        })
    }
}

/// The Galerkin matrix Σ weight ∬ vᵢ(x) k(x, y) uⱼ(y).
#[napi(catch_unwind)]
pub fn assemble_wave(integral: WaveIntegral) -> napi::Result<ComplexDense> {
    let (([height, width], k), tolerance) = (integral.checked()?, integral.tolerance);
    let (mut matrix, symmetric) = (ComplexDense::zeros(height, width), integral.is_symmetric());
    for group in terms::groups(&integral.terms) {
        let (sum, functions, matrix) = (Sum::new(&group, symmetric), &group[0].test.functions, &mut matrix);
        match integral.kernel.as_str() {
            "single" => with_wave!(SINGLE, k, functions, true, |kernel| threaded(|| dense::add(
                matrix, kernel, &sum, tolerance
            ))),
            "double" => with_wave!(DOUBLE, k, functions, true, |kernel| threaded(|| dense::add(
                matrix, kernel, &sum, tolerance
            ))),
            _ => threaded(|| dense::add(matrix, Helmholtz::<3, SINGLE_GRADIENT>(k), &sum, tolerance)),
        }
    }
    if symmetric {
        threaded(|| add_own_transpose(&mut matrix.values, width));
    }
    Ok(matrix)
}
