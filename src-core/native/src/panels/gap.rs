//! Panels that face each other across a narrow gap. The inner integral is smooth there, except under the other
//! panel's rim, so the outer one is refined by its measured error and not by distance.

use super::basis::MAX_FUNCTIONS;
use super::cell::{Cell, Orders};
use super::flat::FlatTriangle;
use super::kernel::Kernel;
use super::lanes::{WIDTH, ZERO};
use super::near::point_moments;
use super::panel::{Element, Moments};
use super::rules;
use super::vector::Vector;

/// No kernel between two panels has more.
const GALERKIN_COMPONENTS: usize = 6;
const MIN_DEPTH: i32 = 2;
const MAX_DEPTH: i32 = 24;

fn combined(a: &[f64], sign: f64, b: &[f64]) -> Moments {
    a.iter().zip(b).map(|(a, b)| a + sign * b).collect()
}

fn magnitude(moments: &[f64]) -> f64 {
    moments.iter().map(|value| value.abs()).sum()
}

struct Cubature<'a> {
    test: Element<'a>,
    /// Trial functions.
    columns: usize,
    components: usize,
    inner: &'a dyn Fn(Vector) -> [[f64; MAX_FUNCTIONS]; GALERKIN_COMPONENTS],
}

impl Cubature<'_> {
    fn rule(&self, cell: &Cell) -> Moments {
        let Element { panel, basis, .. } = self.test;
        let width = self.components * self.columns;
        let (mut sums, mut functions) = (vec![0.0; basis.count() * width], [ZERO; MAX_FUNCTIONS]);
        let side = if basis.degree > 2 { 8 } else { 4 };
        for &node in rules::square(if panel.dimension == 1 { [8, 1] } else { [side, side] }) {
            let [u, v, weight] = cell.map(node);
            let sample = panel.sample(basis, u, v, weight);
            basis.values(u, v, &mut functions);
            for lane in 0..WIDTH {
                let inner = (self.inner)(sample.position.map(|coordinate| coordinate.0[lane]));
                for (row, function) in sums.chunks_mut(width).zip(&functions) {
                    let weight = sample.weight.0[lane] * function.0[lane];
                    for (part, inner) in row.chunks_mut(self.columns).zip(&inner) {
                        part.iter_mut().zip(inner).for_each(|(sum, value)| *sum += weight * value);
                    }
                }
            }
        }
        sums
    }

    /// Halves the cell in the direction that changes the integral most, until that change is small.
    fn refine(&self, cell: &Cell, coarse: &[f64], allowed: f64, depth: i32) -> Moments {
        let split = |direction: usize| {
            let halves = cell.halves(self.test.panel, direction).map(|half| (half, self.rule(&half)));
            let sum = combined(&halves[0].1, 1.0, &halves[1].1);
            (magnitude(&combined(&sum, -1.0, coarse)), sum, halves)
        };
        let splits = (0..self.test.panel.dimension).map(split);
        let (change, sum, halves) =
            splits.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a panel has a direction");
        if depth >= MAX_DEPTH || (depth >= MIN_DEPTH && change <= allowed) || !change.is_finite() {
            return sum;
        }
        // Errors of either sign add up in squares.
        let [first, second] =
            halves.map(|(half, value)| self.refine(&half, &value, allowed * 0.8, depth + 1));
        combined(&first, 1.0, &second)
    }
}

pub fn has_closed_form<K: Kernel>(Element { panel, basis, .. }: Element) -> bool {
    K::COMPONENTS == 1 && !panel.curved && panel.dimension == 2 && basis.degree <= 2
}

pub fn moments<K: Kernel>(kernel: K, test: Element, trial: Element, orders: &Orders) -> Moments {
    let (triangle, columns) =
        (has_closed_form::<K>(trial).then(|| FlatTriangle::new(trial.panel)), trial.basis.count());
    let inner = |x: Vector| {
        let closed =
            triangle.as_ref().and_then(|flat| Some(flat.against(trial.basis, &K::over_flat(flat, x)?)));
        closed.map_or_else(|| point_moments(kernel, x, trial, orders), |values| [values; GALERKIN_COMPONENTS])
    };
    let cubature = Cubature { test, columns, components: K::COMPONENTS, inner: &inner };
    let cells: Vec<_> = Cell::whole(test.panel).map(|cell| (cell, cubature.rule(&cell))).collect();
    let mut size: f64 = cells.iter().map(|(_, value)| magnitude(value)).sum();
    if K::VANISHES_IN_PLANE {
        // Such an integral may be all round-off; it is added to the test function's own.
        let unit = Cubature {
            test,
            columns: 1,
            components: 1,
            inner: &|_| [[0.01; MAX_FUNCTIONS]; GALERKIN_COMPONENTS],
        };
        size += cells.iter().map(|(cell, _)| magnitude(&unit.rule(cell))).sum::<f64>();
    }
    let refined = cells.iter().map(|(cell, value)| cubature.refine(cell, value, orders.tolerance * size, 0));
    refined.reduce(|sum, part| combined(&sum, 1.0, &part)).expect("a panel has a cell")
}
