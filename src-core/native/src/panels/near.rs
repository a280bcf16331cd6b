//! Panels that are too close for a fixed rule, to each other or to a point.

use super::cell::{Cell, CellPair, Orders, Subdivision};
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH, ZERO, difference3, splat, splat3, vectorised};
use super::panel::{Element, MAX_FUNCTIONS, Moments, Sample};
use super::vector::Vector;
use super::{gap, rules, touching};

/// ∬ φₐ(x) k(x, y) ψ_b(y) for any two panels.
pub fn pair_moments<K: Kernel>(test: Element, trial: Element, orders: &Orders) -> Moments {
    if K::VANISHES_IN_PLANE && trial.panel.is_coplanar_with(test.panel) {
        return Moments::default();
    }
    // Closed forms need the flat panel inside.
    if K::SYMMETRIC && trial.panel.curved && !test.panel.curved {
        let swapped = pair_moments::<K>(trial, test, orders);
        return std::array::from_fn(|a| std::array::from_fn(|b| swapped[b][a]));
    }
    // Roughly what `gap` costs, in kernel evaluations: far less where it has closed forms.
    let digits = -orders.tolerance.log10();
    let closed_form = !trial.panel.curved && trial.panel.dimension == 2;
    let budget = (digits.powi(3) * if closed_form { 2e3 } else { 1e5 }) as usize;
    let moments = if let Some(contact) = touching::Contact::between(test.panel, trial.panel) {
        touching::moments::<K>(test, trial, &contact, orders, budget)
    } else {
        let mut subdivision = Subdivision::new(orders, [test, trial], budget);
        let covered = subdivision.cover(Cell::whole(test.panel), Cell::whole(trial.panel));
        covered.map(|()| over_pairs::<K>(test, trial, &subdivision.pairs))
    };
    moments.unwrap_or_else(|| gap::moments::<K>(test, trial, orders))
}

#[inline(always)]
fn sampled(element: Element, cell: &Cell, node: [Lanes; 3]) -> (Sample, [Lanes; MAX_FUNCTIONS]) {
    let [u, v, weight] = cell.map(node);
    (element.panel.sample(element.basis, u, v, weight), element.basis.values(u, v))
}

fn over_pairs<K: Kernel>(test: Element, trial: Element, pairs: &[CellPair]) -> Moments {
    let (rows, columns) = (test.basis.count(), trial.basis.count());
    let mut sums: Moments<Lanes> = Default::default();
    let mut sources = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            let mut kernel = [ZERO; rules::MAX_POINTS * rules::MAX_POINTS / WIDTH];
            for CellPair { cells, points } in pairs {
                sources.clear();
                for &node in rules::square(points[1]) {
                    sources.push(sampled(trial, &cells[1], node));
                }
                for (chunk, &node) in rules::square(points[0]).iter().enumerate() {
                    let (targets, functions) = sampled(test, &cells[0], node);
                    for lane in 0..WIDTH.min(points[0][0] * points[0][1] - chunk * WIDTH) {
                        let [x, y, z] = &targets.position;
                        let target = splat3([x.0[lane], y.0[lane], z.0[lane]]);
                        for (value, (source, _)) in kernel.iter_mut().zip(&sources) {
                            *value = K::weighted(difference3(target, source.position), source)[0];
                        }
                        for b in 0..columns {
                            let mut inner = ZERO;
                            for (value, (_, shapes)) in kernel.iter().zip(&sources) {
                                inner = value.mul_add(shapes[b], inner);
                            }
                            inner = inner * targets.weight.0[lane];
                            for a in 0..rows {
                                sums[a][b] = inner.mul_add(splat(functions[a].0[lane]), sums[a][b]);
                            }
                        }
                    }
                }
            }
        },
    );
    sums.map(|row| row.map(Lanes::sum))
}

/// ∫ k(x, y) ψ_b(y), by component of k.
pub fn point_moments<K: Kernel>(x: Vector, source: Element, orders: &Orders) -> [[f64; MAX_FUNCTIONS]; 3] {
    let mut subdivision = Subdivision::new(orders, [source, source], usize::MAX);
    subdivision.cover(std::iter::once(Cell::point(x)), Cell::whole(source.panel));
    let mut sums = [[ZERO; MAX_FUNCTIONS]; 3];
    vectorised(
        #[inline(always)]
        || {
            for CellPair { cells, points } in &subdivision.pairs {
                for &node in rules::square(points[1]) {
                    let (sample, shapes) = sampled(source, &cells[1], node);
                    let kernel = K::weighted(difference3(splat3(x), sample.position), &sample);
                    for component in 0..K::COMPONENTS {
                        for b in 0..source.basis.count() {
                            sums[component][b] = kernel[component].mul_add(shapes[b], sums[component][b]);
                        }
                    }
                }
            }
        },
    );
    sums.map(|row| row.map(Lanes::sum))
}
