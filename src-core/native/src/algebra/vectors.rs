//! The steps of Krylov methods on long vectors that JavaScript owns. The runs are fixed, and are summed in order, so
//! results do not depend on the threads.

use super::mapped;
use super::scalar::{dot, subtract};
use crate::returned::Returned;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

/// Entries in one task.
pub const RUN: usize = 8192;
/// A job that reads fewer numbers stays on the calling thread.
pub const LEAST_SHARED: usize = 1 << 17;

/// An array to write to, which shares no memory with those that are read.
pub fn written<'a, 'b>(
    target: &'a mut Float64Array,
    read: impl IntoIterator<Item = &'b [f64]>,
) -> &'a mut [f64] {
    let own = target.as_ptr_range();
    let is_apart = |other: &[f64]| other.as_ptr_range().end <= own.start || own.end <= other.as_ptr();
    assert!(read.into_iter().all(is_apart), "the result overlaps an argument");
    // SAFETY: JavaScript waits for the call, and no argument overlaps the array.
    unsafe { target.as_mut() }
}

fn alike(vectors: &[Float64Array], length: usize) -> Vec<&[f64]> {
    assert!(vectors.iter().all(|vector| vector.len() == length), "the vectors differ in length");
    vectors.iter().map(|vector| &vector[..]).collect()
}

/// Of each of the vectors with x.
#[napi(catch_unwind)]
pub fn inner_products(vectors: Vec<Float64Array>, x: Float64Array) -> Returned {
    let vectors = alike(&vectors, x.len());
    let shared = x.len() * (vectors.len() + 1) >= LEAST_SHARED;
    let parts = mapped(x.chunks(RUN).enumerate(), shared, |(run, x)| {
        vectors.iter().map(|vector| dot(x, &vector[run * RUN..])).collect::<Vec<_>>()
    });
    Returned((0..vectors.len()).map(|k| parts.iter().map(|part| part[k]).sum()).collect())
}

/// y ← kept · y + Σ weightₖ vectorₖ.
#[napi(catch_unwind)]
pub fn combine(mut y: Float64Array, kept: f64, weights: Vec<f64>, vectors: Vec<Float64Array>) {
    assert!(weights.len() == vectors.len(), "each vector needs one weight");
    let vectors = alike(&vectors, y.len());
    let shared = y.len() * (vectors.len() + 1) >= LEAST_SHARED;
    mapped(written(&mut y, vectors.iter().copied()).chunks_mut(RUN).enumerate(), shared, |(run, y)| {
        if kept == 0.0 {
            y.fill(0.0);
        } else if kept != 1.0 {
            y.iter_mut().for_each(|y| *y *= kept);
        }
        weights.iter().zip(&vectors).for_each(|(weight, vector)| subtract(y, -weight, &vector[run * RUN..]));
    });
}
