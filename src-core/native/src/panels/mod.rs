//! Integrals of a kernel over pairs of panels, and from points to panels.
//!
//! A pair is integrated by the cheapest scheme that meets the tolerance: a fixed rule chosen by distance (`far`,
//! or `distant` in single precision), Gauss rules on subdivided cells (`near`), the same after removing the singularity
//! (`touching`), or, where a narrow gap would need too many cells, adaptive cubature of the inner integral (`gap`).

pub(crate) mod basis;
pub(crate) mod cell;
mod dense;
pub(crate) mod distant;
pub(crate) mod elementary;
pub(crate) mod far;
mod flat;
mod gap;
pub(crate) mod kernel;
pub(crate) mod lanes;
pub(crate) mod layer;
mod mirror;
pub(crate) mod near;
pub(crate) mod panel;
pub(crate) mod patch;
mod product;
mod quartic;
pub(crate) mod ring;
pub(crate) mod rules;
pub(crate) mod singles;
pub(crate) mod tensor;
pub(crate) mod tile;
mod touching;
pub(crate) mod vector;
pub(crate) mod wavenumber;

use crate::{algebra::dense::DenseMatrix, threaded};
use basis::Basis;
use layer::{Layer, Space};
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;
use panel::Panel;
use std::borrow::Cow;

/// Functions on panels; see `PanelFunctions` in `addon.ts`.
#[napi(object)]
pub struct PanelFunctions {
    pub dimension: u32,
    pub map_degree: u32,
    pub nodes: Float64Array,
    pub degree: u32,
    pub reference_measure: bool,
    pub revolved: Option<bool>,
    pub channels: u32,
    pub coefficients: Option<Float64Array>,
    pub mirrors: Vec<Mirror>,
}

#[napi(object)]
pub struct Mirror {
    pub point: Vec<f64>,
    pub normal: Vec<f64>,
    pub sign: f64,
}

#[napi(object)]
pub struct PanelSpace {
    pub functions: PanelFunctions,
    pub dofs: Int32Array,
    pub size: u32,
}

#[napi(object)]
pub struct KernelChoice {
    pub name: String,
    /// Of a tensor.
    pub isotropic: Option<f64>,
    pub dyadic: Option<f64>,
    pub trace_share: Option<f64>,
}

impl KernelChoice {
    pub(crate) fn tensor<const D: usize>(&self) -> tensor::Tensor<D> {
        let [isotropic, dyadic, trace_share] =
            [self.isotropic, self.dyadic, self.trace_share].map(Option::unwrap_or_default);
        tensor::Tensor { isotropic, dyadic, trace_share }
    }
}

/// Evaluates an expression with the kernel that a `KernelChoice` names, or returns an error.
macro_rules! with_kernel {
    ($choice:expr, $dimension:expr, |$kernel:ident| $work:expr) => {{
        use $crate::panels::kernel::{DoubleLayer, SingleLayer};
        match ($choice.name.as_str(), $dimension) {
            ("laplaceSingle", 2) => {
                let $kernel = SingleLayer::<2>;
                $work
            }
            ("laplaceSingle", 3) => {
                let $kernel = SingleLayer::<3>;
                $work
            }
            ("laplaceDouble", 2) => {
                let $kernel = DoubleLayer::<2>;
                $work
            }
            ("laplaceDouble", 3) => {
                let $kernel = DoubleLayer::<3>;
                $work
            }
            ("tensor", 2) => {
                let $kernel = $choice.tensor::<2>();
                $work
            }
            ("tensor", 3) => {
                let $kernel = $choice.tensor::<3>();
                $work
            }
            (name, ..) => {
                return Err(napi::Error::from_reason(format!("no kernel {name} with these settings")));
            }
        }
    }};
}
pub(crate) use with_kernel;

impl PanelFunctions {
    pub(crate) fn is_revolved(&self) -> bool {
        self.revolved == Some(true)
    }

    /// The functions, and then their images in each set of mirrors.
    pub(crate) fn layers(&self) -> Vec<Layer> {
        let (dimension, channels) = (self.dimension as usize - 1, self.channels as usize);
        let plain = Basis::new(dimension, self.degree as usize, self.reference_measure);
        let basis = Basis { weight_degree: if self.is_revolved() { 2 } else { 0 }, ..plain };
        let map = Basis::new(dimension, self.map_degree as usize, false);
        let coefficients = self.coefficients.as_deref().map(<[f64]>::to_vec);
        let mut copies = vec![(Cow::Borrowed(&self.nodes[..]), coefficients, 1.0, false)];
        for Mirror { point, normal, sign } in &self.mirrors {
            let mirror = mirror::Mirror::new(point, normal);
            for (nodes, coefficients, before, mirrored) in copies.clone() {
                let coefficients = match coefficients {
                    Some(vectors) if channels == 3 => Some(mirror.vectors(&vectors, basis.count())),
                    scalars => scalars,
                };
                copies.push((Cow::Owned(mirror.points(&nodes)), coefficients, before * sign, !mirrored));
            }
        }
        let panels =
            |nodes: &[f64]| nodes.chunks_exact(3 * map.count()).map(|own| Panel::new(map, own)).collect();
        let layers = copies.into_iter().map(|(nodes, coefficients, sign, mirrored)| Layer {
            panels: panels(&nodes),
            basis,
            channels,
            coefficients,
            sign,
            mirrored,
        });
        layers.collect()
    }
}

impl PanelSpace {
    pub(crate) fn space(&self) -> Space<'_> {
        let layers = self.functions.layers();
        let per_panel = self.dofs.len() / layers[0].panels.len().max(1);
        Space {
            layers,
            numbering: patch::Numbering { per_panel, dofs: &self.dofs, size: self.size as usize },
        }
    }
}

/// The Galerkin matrix ∬ vᵢ(x) k(x, y) uⱼ(y). Without `trial`, that is `test`, and the kernel must be symmetric.
#[napi(catch_unwind)]
pub fn assemble(
    kernel: KernelChoice,
    test: PanelSpace,
    trial: Option<PanelSpace>,
    tolerance: f64,
) -> napi::Result<DenseMatrix> {
    let (functions, test, trial) = (&test.functions, test.space(), trial.as_ref().map(PanelSpace::space));
    if functions.is_revolved() {
        return Ok(ring::with_ring!(kernel.name.as_str(), functions.reference_measure, true, |kernel| {
            threaded(|| dense::assemble(kernel, &test, trial.as_ref(), tolerance))
        }));
    }
    Ok(with_kernel!(kernel, functions.dimension, |kernel| threaded(|| dense::assemble(
        kernel,
        &test,
        trial.as_ref(),
        tolerance
    ))))
}
