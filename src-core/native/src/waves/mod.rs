//! Galerkin matrices and potentials of Helmholtz's kernels, for a complex wavenumber. They take their rules from
//! `panels`, and their trees and skeletons from `compression`.

mod channels;
mod compressed;
mod dense;
mod fixed;
mod hankel;
mod helmholtz;
pub mod potential;
mod product;
pub mod radiation;
mod ring;
mod terms;
mod tile;
mod values;

use crate::algebra::complex::{ComplexDense, ComplexVector, ReturnedComplex};
use crate::algebra::dense::{add_multiple, add_own_transpose};
use crate::panels::ring::{DOUBLE, SINGLE, SINGLE_GRADIENT};
use crate::panels::wavenumber::Wavenumber;
use crate::panels::{PanelFunctions, PanelSpace};
use crate::returned::Returned;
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

/// A Galerkin matrix that can only be multiplied by.
#[napi]
pub struct CompressedWave {
    /// One for each group of terms.
    matrices: Option<Vec<compressed::Matrix>>,
    shape: [usize; 2],
}

#[napi]
impl CompressedWave {
    #[napi(constructor, catch_unwind)]
    pub fn new(integral: WaveIntegral) -> napi::Result<Self> {
        let ((shape, k), tolerance, mut matrices) = (integral.checked()?, integral.tolerance, Vec::new());
        for group in terms::groups(&integral.terms) {
            let (sum, functions) = (Sum::new(&group, integral.is_symmetric()), &group[0].test.functions);
            if functions.is_revolved() {
                return Err(Error::from_reason("ring kernels are not compressed"));
            }
            let choice = (integral.kernel.as_str(), functions.dimension);
            matrices.push(threaded(|| match choice {
                ("single", 2) => compressed::Matrix::new(Helmholtz::<2, SINGLE>(k), &sum, tolerance),
                ("single", _) => compressed::Matrix::new(Helmholtz::<3, SINGLE>(k), &sum, tolerance),
                ("double", 2) => compressed::Matrix::new(Helmholtz::<2, DOUBLE>(k), &sum, tolerance),
                ("double", _) => compressed::Matrix::new(Helmholtz::<3, DOUBLE>(k), &sum, tolerance),
                _ => compressed::Matrix::new(Helmholtz::<3, SINGLE_GRADIENT>(k), &sum, tolerance),
            }));
        }
        Ok(Self { matrices: Some(matrices), shape })
    }

    fn matrices(&self) -> &[compressed::Matrix] {
        self.matrices.as_ref().expect("the matrix was disposed of")
    }

    #[napi(catch_unwind)]
    pub fn bytes(&self) -> f64 {
        self.matrices().iter().map(compressed::Matrix::bytes).sum::<usize>() as f64
    }

    /// Ax and Aᵀy; zero for a vector that is not given.
    #[napi(catch_unwind)]
    pub fn apply(&self, x: Option<ComplexVector>, y: Option<ComplexVector>) -> Vec<ReturnedComplex> {
        let vectors = [&x, &y].map(|vector| vector.as_ref().map(|own| [&own.re[..], &own.im[..]]));
        let fits = |way: usize| vectors[way].iter().flatten().all(|part| part.len() == self.shape[1 - way]);
        assert!(fits(0) && fits(1), "a vector does not fit the matrix");
        let zeros = || self.shape.map(|size| [vec![0.0; size], vec![0.0; size]]);
        let mut results = zeros();
        for matrix in self.matrices() {
            if !matrix.symmetric {
                threaded(|| matrix.add_products(vectors, &mut results));
                continue;
            }
            for (vector, result) in vectors.into_iter().zip(&mut results).filter(|own| own.0.is_some()) {
                let mut halves = zeros();
                threaded(|| matrix.add_products([vector; 2], &mut halves));
                for half in &halves {
                    result.iter_mut().zip(half).for_each(|(sum, term)| add_multiple(sum, 1.0, term));
                }
            }
        }
        results.map(|[re, im]| ReturnedComplex { re: Returned(re), im: Returned(im) }).into()
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.matrices = None;
    }
}
