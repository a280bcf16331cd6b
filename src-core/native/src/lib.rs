//! Outfield's inner loops. The crate knows no physics and no formulation; `../addon.ts` types what it exports.

pub mod algebra;
mod allocator;
pub mod compression;
pub mod panels;
mod returned;
pub mod triangulation;
pub mod waves;

use napi_derive::napi;
use std::sync::{Arc, Mutex};

static POOL: Mutex<Option<Arc<rayon::ThreadPool>>> = Mutex::new(None);

/// Sets the number of threads for all later calls; 0 takes every core.
#[napi(catch_unwind)]
pub fn set_threads(count: u32) -> napi::Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count as usize).build().map_err(failure)?;
    *POOL.lock().map_err(failure)? = Some(Arc::new(pool));
    Ok(())
}

/// Runs `work` on the threads that `set_threads` chose.
fn threaded<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = POOL.lock().ok().and_then(|pool| pool.clone());
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

fn failure(cause: impl std::fmt::Debug) -> napi::Error {
    napi::Error::from_reason(format!("{cause:?}"))
}
