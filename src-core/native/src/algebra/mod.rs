//! Dense and sparse matrices behind handles: products, factorisations by faer, and multigrid.

pub mod complex;
pub mod complex_lu;
mod csr;
pub mod dense;
pub mod factor;
mod front;
pub mod multifrontal;
pub mod multigrid;
mod smoother;
pub mod sparse;
pub mod sparse_cholesky;
pub mod sparse_lu;
pub mod stack;

/// Call inside `threaded`, where it counts the chosen threads.
fn parallelism() -> faer::Par {
    faer::Par::rayon(0)
}
