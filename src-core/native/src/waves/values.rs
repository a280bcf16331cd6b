//! A complex kernel's values between sets of points. Behind this trait, the sums over them are compiled only once.

use crate::panels::cell::Orders;
use crate::panels::distant::SingleSample;
use crate::panels::kernel::Kernel;
use crate::panels::lanes::{Lanes, difference3, splat3, vectorised};
use crate::panels::near::pair_moments;
use crate::panels::panel::{Element, Moments, Sample};
use crate::panels::singles::Singles;
use crate::panels::vector::Vector;

pub trait Values: Send + Sync {
    /// Two for a scalar, and six for the gradient.
    fn components(&self) -> usize;

    /// By target, then component, then source.
    fn in_doubles(&self, targets: &[Vector], sources: &[Sample], values: &mut [Lanes]);

    /// The same times 4π, for a multiple of three or of four targets.
    fn in_singles(&self, targets: &[[f32; 3]], sources: &[SingleSample], values: &mut [Singles]);

    fn moments(&self, test: Element, trial: Element, orders: &Orders) -> Moments;
}

impl<K: Kernel> Values for K {
    fn components(&self) -> usize {
        K::COMPONENTS
    }

    fn in_doubles(&self, targets: &[Vector], sources: &[Sample], values: &mut [Lanes]) {
        let (kernel, length) = (*self, sources.len());
        vectorised(
            #[inline(always)]
            || {
                for (index, &x) in targets.iter().enumerate() {
                    let row = &mut values[index * K::COMPONENTS * length..][..K::COMPONENTS * length];
                    for (k, y) in sources.iter().enumerate() {
                        let value = kernel.weighted(difference3(splat3(x), y.position), y);
                        for component in 0..K::COMPONENTS {
                            row[component * length + k] = value[component];
                        }
                    }
                }
            },
        );
    }

    fn in_singles(&self, targets: &[[f32; 3]], sources: &[SingleSample], values: &mut [Singles]) {
        assert!(K::HAS_SINGLES);
        if targets.len().is_multiple_of(3) {
            in_singles::<K, 3>(*self, targets, sources, values)
        } else {
            in_singles::<K, 4>(*self, targets, sources, values)
        }
    }

    fn moments(&self, test: Element, trial: Element, orders: &Orders) -> Moments {
        pair_moments(*self, test, trial, orders)
    }
}

/// M targets at a time.
fn in_singles<K: Kernel, const M: usize>(
    kernel: K,
    targets: &[[f32; 3]],
    sources: &[SingleSample],
    values: &mut [Singles],
) {
    let length = sources.len();
    vectorised(
        #[inline(always)]
        || {
            for (index, some) in targets.as_chunks::<M>().0.iter().enumerate() {
                let rows = &mut values[M * index * K::COMPONENTS * length..][..M * K::COMPONENTS * length];
                for (k, y) in sources.iter().enumerate() {
                    let (mut offset, [a, b, c]) = ([[Singles::ZERO; M]; 3], y.normal);
                    for (axis, along) in offset.iter_mut().enumerate() {
                        for j in 0..M {
                            along[j] = Singles::splat(some[j][axis]).minus(y.position[axis]);
                        }
                    }
                    let value = kernel.wave_in(offset, [[a; M], [b; M], [c; M]], [y.weight; M]);
                    for j in 0..M {
                        for component in 0..K::COMPONENTS {
                            rows[(j * K::COMPONENTS + component) * length + k] = value[component][j];
                        }
                    }
                }
            }
        },
    );
}
