//! Integrals of a kernel over pairs of panels (Galerkin matrices) and from points to panels (potentials).
//!
//! A pair is integrated by the cheapest scheme that meets the tolerance: a fixed rule chosen by distance (`far`),
//! Gauss rules on subdivided cells (`near`), the same after removing the singularity (`touching`), or, where a
//! narrow gap would need too many cells, adaptive cubature of the inner integral (`gap`).

mod cell;
mod far;
mod flat;
mod galerkin;
mod gap;
mod kernel;
mod lanes;
mod layer;
mod mirror;
mod near;
mod panel;
mod potential;
mod rules;
mod touching;
mod vector;

use crate::{algebra::dense::DenseMatrix, threaded};
use kernel::{DoubleLayer, SingleLayer, SingleLayerGradient};
use layer::Layer;
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;
use panel::{Basis, Panel};
use std::borrow::Cow;

/// Functions on panels; see `PanelFunctions` in `addon.ts`.
#[napi(object)]
pub struct PanelFunctions {
    pub dimension: u32,
    pub nodes: Float64Array,
    pub degree: u32,
    pub reference_measure: bool,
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

impl PanelFunctions {
    fn basis(&self) -> Basis {
        let (dimension, degree) = (self.dimension as usize - 1, self.degree as usize);
        assert!((1..=2).contains(&dimension) && degree <= 2, "no such panel basis");
        Basis { dimension, degree, reference_measure: self.reference_measure }
    }

    /// The functions, and then their images in each set of mirrors.
    fn layers(&self) -> Vec<Layer<'_>> {
        let (basis, channels) = (self.basis(), self.channels as usize);
        let coefficients = self.coefficients.as_deref().map(Cow::Borrowed);
        let mut copies = vec![(Cow::Borrowed(&self.nodes[..]), coefficients, 1.0, false)];
        for Mirror { point, normal, sign } in &self.mirrors {
            let mirror = mirror::Mirror::new(point, normal);
            for (nodes, coefficients, before, mirrored) in copies.clone() {
                let coefficients = match coefficients {
                    Some(vectors) if channels == 3 => Some(Cow::Owned(mirror.vectors(&vectors, basis.count()))),
                    scalars => scalars,
                };
                copies.push((Cow::Owned(mirror.points(&nodes)), coefficients, before * sign, !mirrored));
            }
        }
        let panels = |nodes: &[f64]| nodes.chunks_exact(9 * basis.dimension).map(Panel::new).collect();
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
    fn space(&self) -> galerkin::Space<'_> {
        let layers = self.functions.layers();
        let per_panel = self.dofs.len() / layers[0].panels.len().max(1);
        galerkin::Space { layers, per_panel, dofs: &self.dofs, size: self.size as usize }
    }
}

fn unknown_kernel(name: &str) -> napi::Error {
    napi::Error::from_reason(format!("no kernel {name}"))
}

/// The Galerkin matrix ∬ vᵢ(x) k(x, y) uⱼ(y). Without `trial`, that is `test`, and the kernel must be symmetric.
#[napi(catch_unwind)]
pub fn assemble(
    kernel: String,
    test: PanelSpace,
    trial: Option<PanelSpace>,
    tolerance: f64,
) -> napi::Result<DenseMatrix> {
    let run = match (kernel.as_str(), test.functions.dimension, &trial) {
        ("laplaceSingle", 2, _) => galerkin::assemble::<SingleLayer<2>>,
        ("laplaceSingle", _, _) => galerkin::assemble::<SingleLayer<3>>,
        ("laplaceDouble", 2, Some(_)) => galerkin::assemble::<DoubleLayer<2>>,
        ("laplaceDouble", _, Some(_)) => galerkin::assemble::<DoubleLayer<3>>,
        _ => return Err(unknown_kernel(&kernel)),
    };
    let (test, trial) = (test.space(), trial.as_ref().map(PanelSpace::space));
    Ok(threaded(|| run(&test, trial.as_ref(), tolerance)))
}

/// ∫ k(x, y) f(y) at each point x: by point, then channel of f, then component of k.
#[napi(catch_unwind)]
pub fn potential(
    kernel: String,
    density: PanelFunctions,
    points: Float64Array,
    tolerance: f64,
) -> napi::Result<Float64Array> {
    let run = match (kernel.as_str(), density.dimension) {
        ("laplaceSingle", 2) => potential::evaluate::<SingleLayer<2>>,
        ("laplaceSingle", _) => potential::evaluate::<SingleLayer<3>>,
        ("laplaceDouble", 2) => potential::evaluate::<DoubleLayer<2>>,
        ("laplaceDouble", _) => potential::evaluate::<DoubleLayer<3>>,
        ("laplaceSingleGradient", 2) => potential::evaluate::<SingleLayerGradient<2>>,
        ("laplaceSingleGradient", _) => potential::evaluate::<SingleLayerGradient<3>>,
        _ => return Err(unknown_kernel(&kernel)),
    };
    let (layers, points): (_, &[f64]) = (density.layers(), &points);
    let parts = layers.iter().map(|layer| threaded(|| run(layer, points, tolerance)));
    let sum = parts.reduce(|sum, part| sum.iter().zip(part).map(|(a, b)| a + b).collect());
    Ok(Float64Array::new(sum.unwrap_or_default()))
}
