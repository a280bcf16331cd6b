//! Panels that are too close for a fixed rule, to each other or to a point.

use super::basis::MAX_FUNCTIONS;
use super::cell::{Cell, CellPair, Orders, Subdivision};
use super::kernel::Kernel;
use super::lanes::{ZERO, difference3, splat3, vectorised};
use super::panel::{Element, Moments, transposed};
use super::product::{Scratch, with_scratch};
use super::vector::Vector;
use super::{gap, rules, touching};

/// ∬ φₐ(x) k(x, y) ψ_b(y) for any two panels.
pub fn pair_moments<K: Kernel>(kernel: K, test: Element, trial: Element, orders: &Orders) -> Moments {
    if K::VANISHES_IN_PLANE && trial.panel.is_coplanar_with(test.panel) {
        return vec![0.0; test.basis.count() * K::COMPONENTS * trial.basis.count()];
    }
    // Closed forms need the flat panel inside.
    if K::SYMMETRIC && trial.panel.curved && !test.panel.curved {
        return transposed(
            &pair_moments(kernel, trial, test, orders),
            trial.basis.count(),
            test.basis.count(),
        );
    }
    // Roughly what `gap` costs, in kernel evaluations: far less where it has closed forms.
    let digits = orders.digits;
    let budget = (digits.powi(3) * if gap::has_closed_form::<K>(trial) { 2e3 } else { 1e5 }) as usize;
    let moments = if let Some(contact) = touching::Contact::between(test.panel, trial.panel) {
        touching::moments(kernel, test, trial, &contact, orders, budget)
    } else {
        let mut subdivision = Subdivision::new(orders, [test, trial], budget);
        let covered = subdivision.cover(Cell::whole(test.panel), Cell::whole(trial.panel));
        covered.map(|()| over_pairs(kernel, test, trial, &subdivision.pairs))
    };
    moments.unwrap_or_else(|| gap::moments(kernel, test, trial, orders))
}

pub fn over_pairs<K: Kernel>(kernel: K, test: Element, trial: Element, pairs: &[CellPair]) -> Moments {
    with_scratch(|Scratch { targets, sources, packed, sums }| {
        vectorised(
            #[inline(always)]
            || {
                sums.start::<K>(test, trial);
                for CellPair { cells, points } in pairs {
                    let counts = [points[0][0] * points[0][1], points[1][0] * points[1][1]];
                    // The side with more points fills the lanes.
                    let spread = usize::from(counts[1] < counts[0]);
                    for (side, element, own) in [(0, test, &mut *targets), (1, trial, &mut *sources)] {
                        let filled = if side == spread { &mut *packed } else { &mut *own };
                        filled.clear();
                        for &node in rules::square(points[side]) {
                            filled.push(element, cells[side].map(node));
                        }
                        if side == spread {
                            own.spread(packed, counts[side]);
                        }
                    }
                    sums.add(kernel, targets, sources);
                }
                sums.finish()
            },
        )
    })
}

/// ∫ k(x, y) ψ_b(y), by component of k, with room for C.
pub fn point_moments<K: Kernel, const C: usize>(
    kernel: K,
    x: Vector,
    source: Element,
    orders: &Orders,
) -> [[f64; MAX_FUNCTIONS]; C] {
    let mut subdivision = Subdivision::new(orders, [source, source], usize::MAX);
    subdivision.cover(std::iter::once(Cell::point(x)), Cell::whole(source.panel));
    let (Element { panel, basis, .. }, mut moments) = (source, [[0.0; MAX_FUNCTIONS]; C]);
    vectorised(
        #[inline(always)]
        || {
            let (mut sums, mut shapes) = ([[ZERO; MAX_FUNCTIONS]; C], [ZERO; MAX_FUNCTIONS]);
            for CellPair { cells, points } in &subdivision.pairs {
                for &node in rules::square(points[1]) {
                    let [u, v, weight] = cells[1].map(node);
                    let sample = panel.sample(basis, u, v, weight);
                    basis.values(u, v, &mut shapes);
                    let values = kernel.weighted(difference3(splat3(x), sample.position), &sample);
                    for component in 0..K::COMPONENTS {
                        for b in 0..basis.count() {
                            sums[component][b] = values[component].mul_add(shapes[b], sums[component][b]);
                        }
                    }
                }
            }
            for component in 0..K::COMPONENTS {
                for b in 0..basis.count() {
                    moments[component][b] = sums[component][b].sum();
                }
            }
        },
    );
    moments
}
