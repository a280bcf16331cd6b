//! Dense and sparse matrices behind handles: products, factorisations by faer, and multigrid.

pub mod block_factors;
pub mod blocks;
pub mod complex;
pub mod complex_lu;
pub mod complex_sparse_lu;
mod csr;
pub mod dense;
pub mod factor;
mod front;
mod multifrontal;
pub mod multigrid;
mod pivots;
mod scalar;
mod smoother;
pub mod sparse;
pub mod sparse_cholesky;
pub mod sparse_lu;
pub mod stack;
pub mod vectors;

/// Call inside `threaded`, where it counts the chosen threads.
fn parallelism() -> faer::Par {
    faer::Par::rayon(0)
}

/// The iterator's items, mapped in order. Unless `shared`, on this thread: waking others costs more than a small job.
fn mapped<Item: Send, Result: Send>(
    items: impl Iterator<Item = Item>,
    shared: bool,
    work: impl Fn(Item) -> Result + Send + Sync,
) -> Vec<Result> {
    use rayon::prelude::*;
    let items: Vec<_> = items.collect();
    if !shared || items.len() < 2 {
        return items.into_iter().map(work).collect();
    }
    crate::threaded(|| items.into_par_iter().with_max_len(1).map(work).collect())
}
