//! The sums of plane waves that far fields are made of.

use crate::algebra::complex::{ComplexVector, ReturnedComplex};
use crate::panels::elementary::Wide;
use crate::panels::lanes::{Lanes, Lanes3, WIDTH, ZERO, dot3, in_memory, splat, splat3, vectorised};
use crate::threaded;
use faer::c64;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use rayon::prelude::*;

/// Σ exp(i q·y) f(y) for eight wave vectors q: the real and imaginary part of each channel.
fn sums_along(waves: Lanes3, points: &[f64], strengths: &[c64], channels: usize) -> Vec<[Lanes; 2]> {
    let mut sums = vec![[ZERO; 2]; channels];
    vectorised(
        #[inline(always)]
        || {
            for (point, own) in points.chunks_exact(3).zip(strengths.chunks_exact(channels)) {
                let mut wave = dot3(waves, splat3([point[0], point[1], point[2]])).sin_cos();
                in_memory(&mut wave);
                let [sin, cos] = wave;
                for ([re, im], strength) in sums.iter_mut().zip(own) {
                    *re = sin.mul_add(splat(-strength.im), cos.mul_add(splat(strength.re), *re));
                    *im = sin.mul_add(splat(strength.re), cos.mul_add(splat(strength.im), *im));
                }
            }
        },
    );
    sums
}

/// See `planeWaveSums` in `addon.ts`.
#[napi(catch_unwind)]
pub fn plane_wave_sums(
    waves: Float64Array,
    points: Float64Array,
    strengths: ComplexVector,
    channels: u32,
) -> ReturnedComplex {
    let (waves, points, strengths) = (&waves[..], &points[..], strengths.entries());
    let channels = channels as usize;
    assert!(3 * strengths.len() == channels * points.len(), "each point has a strength in every channel");
    let sums: Vec<c64> = threaded(|| {
        let of_batch = |batch: &[f64]| {
            let in_lanes =
                |axis| Lanes(std::array::from_fn(|lane| *batch.get(3 * lane + axis).unwrap_or(&0.0)));
            let sums = sums_along([0, 1, 2].map(in_lanes), points, &strengths, channels);
            (0..batch.len() / 3)
                .flat_map(|lane| sums.iter().map(move |[re, im]| c64::new(re.0[lane], im.0[lane])))
                .collect::<Vec<_>>()
        };
        waves.par_chunks(3 * WIDTH).flat_map_iter(of_batch).collect()
    });
    sums[..].into()
}
