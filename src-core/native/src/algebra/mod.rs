//! Dense and sparse matrices behind handles, factorised by faer.

pub mod dense;
pub mod factor;
pub mod sparse;

/// Call inside `threaded`, where it counts the chosen threads.
fn parallelism() -> faer::Par {
    faer::Par::rayon(0)
}
