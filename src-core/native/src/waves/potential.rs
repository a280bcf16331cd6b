//! Potentials of complex densities, whose real and imaginary parts are channels of one real density.

use super::terms::joined_images;
use super::{wavenumber_of, with_wave};
use crate::algebra::complex::ReturnedComplex;
use crate::compression::potential::{Field, Source};
use crate::panels::PanelFunctions;
use crate::panels::ring::{DOUBLE, SINGLE, SINGLE_GRADIENT};
use crate::threaded;
use faer::c64;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

/// ∫ k(x, y) f(y), at any points x.
#[napi]
pub struct WavePotential {
    /// The density and its images.
    fields: Vec<Box<dyn Field>>,
}

#[napi]
impl WavePotential {
    #[napi(constructor, catch_unwind)]
    pub fn new(
        name: String,
        wavenumber: Vec<f64>,
        re: PanelFunctions,
        im: PanelFunctions,
        tolerance: f64,
    ) -> napi::Result<Self> {
        assert!(
            re.channels == im.channels && re.channels <= 3,
            "a density has up to three channels, in both parts"
        );
        let k = wavenumber_of(&wavenumber, &re)?;
        let field = |layer| -> napi::Result<Box<dyn Field>> {
            Ok(match name.as_str() {
                "single" => {
                    with_wave!(SINGLE, k, re, false, |kernel| Box::new(Source::new(kernel, layer, tolerance)))
                }
                "double" => {
                    with_wave!(DOUBLE, k, re, false, |kernel| Box::new(Source::new(kernel, layer, tolerance)))
                }
                "gradient" => with_wave!(SINGLE_GRADIENT, k, re, false, |kernel| Box::new(Source::new(
                    kernel, layer, tolerance
                ))),
                _ => return Err(napi::Error::from_reason(format!("no wave potential {name}"))),
            })
        };
        let layers = joined_images([re.layers(), im.layers()].into_iter());
        Ok(Self { fields: layers.into_iter().map(field).collect::<napi::Result<_>>()? })
    }

    /// By point, then channel of f, then component of k.
    #[napi(catch_unwind)]
    pub fn at(&mut self, points: Float64Array) -> ReturnedComplex {
        let (points, fields) = (points.as_chunks::<3>().0, &mut self.fields);
        let width = fields.first().expect("the potential was disposed of").width();
        let mut values = vec![0.0; points.len() * width];
        threaded(|| fields.iter_mut().for_each(|field| field.add_to(&mut values, points)));
        let at_points = values.chunks_exact(width).flat_map(|row| {
            let (of_real, of_imaginary) = row.as_chunks::<2>().0.split_at(width / 4);
            of_real.iter().zip(of_imaginary).map(|(a, b)| c64::new(a[0] - b[1], a[1] + b[0]))
        });
        ReturnedComplex::from(&at_points.collect::<Vec<_>>()[..])
    }

    #[napi]
    pub fn dispose(&mut self) {
        self.fields.clear();
    }
}
