//! Galerkin matrices and potentials at a cost that grows as the number of panels, for any kernel.

pub(crate) mod bases;
pub(crate) mod block;
mod build;
pub(crate) mod layout;
mod matrix;
mod nested;
pub(crate) mod potential;
mod schwarz;
mod skeleton;
mod tree;

use crate::panels::kernel::SingleLayerGradient;
use crate::panels::ring::{CURRENT_GRADIENT, Ring, SINGLE_GRADIENT, with_ring};
use crate::panels::tensor::Triad;
use crate::panels::{KernelChoice, PanelFunctions, PanelSpace, with_kernel};
use crate::returned::Returned;
use crate::threaded;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use potential::{Field, Source};

/// A Galerkin matrix that can only be multiplied by.
#[napi]
pub struct CompressedMatrix {
    matrix: Option<matrix::Matrix>,
    inverses: Option<matrix::Matrix>,
}

/// See `schwarz::Blocks`.
#[napi(object)]
pub struct LeafInverses {
    pub shift: Float64Array,
    pub constraint: Option<Float64Array>,
}

/// Without `trial`, that is `test`, and the kernel must be symmetric.
#[napi(catch_unwind)]
pub fn compress(
    kernel: KernelChoice,
    test: PanelSpace,
    trial: Option<PanelSpace>,
    tolerance: f64,
    inverses: Option<LeafInverses>,
) -> napi::Result<CompressedMatrix> {
    if test.functions.is_revolved() {
        return Err(napi::Error::from_reason("ring kernels are not compressed"));
    }
    let (dimension, test, trial) =
        (test.functions.dimension, test.space(), trial.as_ref().map(PanelSpace::space));
    let blocks = inverses
        .as_ref()
        .map(|own| schwarz::Blocks { shift: &own.shift, constraint: own.constraint.as_deref() });
    let request = build::Request { test: &test, trial: trial.as_ref(), tolerance, blocks };
    let (matrix, inverses) =
        with_kernel!(kernel, dimension, |kernel| threaded(|| build::compress(kernel, &request)));
    Ok(CompressedMatrix { matrix: Some(matrix), inverses })
}

fn slices(vectors: &[Float64Array]) -> Vec<&[f64]> {
    vectors.iter().map(|vector| &vector[..]).collect()
}

fn arrays(vectors: Vec<Vec<f64>>) -> Vec<Returned> {
    vectors.into_iter().map(Returned).collect()
}

#[napi]
impl CompressedMatrix {
    fn matrix(&self) -> &matrix::Matrix {
        self.matrix.as_ref().expect("the matrix was disposed of")
    }

    #[napi(catch_unwind)]
    pub fn bytes(&self) -> f64 {
        self.matrix().bytes() as f64
    }

    #[napi(catch_unwind)]
    pub fn apply(&self, vectors: Vec<Float64Array>) -> Vec<Returned> {
        let (matrix, vectors) = (self.matrix(), slices(&vectors));
        let [mut products, rest] =
            threaded(|| matrix.multiply([&vectors, if matrix.symmetric { &vectors } else { &[] }]));
        for (product, other_half) in products.iter_mut().zip(rest) {
            crate::algebra::dense::add_multiple(product, 1.0, &other_half);
        }
        arrays(products)
    }

    /// Ax and Aᵀy, for little more than the cost of one.
    #[napi(catch_unwind)]
    pub fn apply_both(&self, x: Vec<Float64Array>, y: Vec<Float64Array>) -> Vec<Vec<Returned>> {
        let (matrix, x, y) = (self.matrix(), slices(&x), slices(&y));
        assert!(!matrix.symmetric, "a symmetric matrix is its own transpose");
        threaded(|| matrix.multiply([&x, &y])).map(arrays).into()
    }

    #[napi(catch_unwind)]
    pub fn diagonal(&self) -> Returned {
        Returned(self.matrix().diagonal())
    }

    /// Null if they were not asked for, or a leaf's block is not positive definite.
    #[napi]
    pub fn take_leaf_inverses(&mut self) -> Option<CompressedMatrix> {
        self.inverses.take().map(|matrix| CompressedMatrix { matrix: Some(matrix), inverses: None })
    }

    #[napi]
    pub fn dispose(&mut self) {
        (self.matrix, self.inverses) = (None, None);
    }
}

/// ∫ k(x, y) f(y), at any points x.
#[napi]
pub struct Potential {
    /// The density and its images.
    fields: Vec<Box<dyn Field>>,
}

#[napi]
impl Potential {
    #[napi(constructor, catch_unwind)]
    pub fn new(kernel: KernelChoice, density: PanelFunctions, tolerance: f64) -> napi::Result<Self> {
        let field = |layer| -> napi::Result<Box<dyn Field>> {
            Ok(match (kernel.name.as_str(), density.dimension) {
                ("laplaceSingleGradient", _) if density.is_revolved() && density.reference_measure => {
                    Box::new(Source::new(Ring::<CURRENT_GRADIENT> { is_tested: false }, layer, tolerance))
                }
                ("laplaceSingleGradient", _) if density.is_revolved() => {
                    Box::new(Source::new(Ring::<SINGLE_GRADIENT> { is_tested: false }, layer, tolerance))
                }
                (name, _) if density.is_revolved() => {
                    with_ring!(name, density.reference_measure, false, |kernel| Box::new(Source::new(
                        kernel, layer, tolerance
                    ))
                        as Box<dyn Field>)
                }
                ("laplaceSingleGradient", 2) => {
                    Box::new(Source::new(SingleLayerGradient::<2>, layer, tolerance))
                }
                ("laplaceSingleGradient", _) => {
                    Box::new(Source::new(SingleLayerGradient::<3>, layer, tolerance))
                }
                ("triad", 2) => Box::new(Source::new(Triad::<2>, layer, tolerance)),
                ("triad", _) => Box::new(Source::new(Triad::<3>, layer, tolerance)),
                (_, dimension) => {
                    with_kernel!(kernel, dimension, |kernel| Box::new(Source::new(kernel, layer, tolerance))
                        as Box<dyn Field>)
                }
            })
        };
        Ok(Self { fields: density.layers().into_iter().map(field).collect::<napi::Result<_>>()? })
    }

    /// By point, then channel of f, then component of k.
    #[napi(catch_unwind)]
    pub fn at(&mut self, points: Float64Array) -> Returned {
        let (points, fields) = (points.as_chunks::<3>().0, &mut self.fields);
        let mut values = vec![0.0; points.len() * fields[0].width()];
        threaded(|| fields.iter_mut().for_each(|field| field.add_to(&mut values, points)));
        Returned(values)
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.fields.clear();
    }
}
