//! Lagrange functions on the reference segment and triangle, in the order of `spaces/lagrange.ts`.

use super::lanes::{Lanes, ZERO, splat};
use std::sync::LazyLock;

/// On segments. Triangles stop at degree 4, which has `MAX_FUNCTIONS`.
pub const MAX_DEGREE: usize = 5;
pub const MAX_FUNCTIONS: usize = 15;

#[derive(Clone, Copy)]
pub struct Basis {
    pub dimension: usize,
    pub degree: usize,
    /// Whether integrals are in du dv, for functions that already hold the surface element.
    pub reference_measure: bool,
    /// What the radius adds to the degree of an integrand on a body of revolution.
    pub weight_degree: usize,
    /// Each node's barycentric coordinates times the degree.
    pub indices: &'static [[usize; 3]],
}

/// Corners, then the edges 01, 12 and 20, then the inside.
fn node_indices(dimension: usize, degree: usize) -> Vec<[usize; 3]> {
    let on_edge = |from: usize, steps: usize| {
        let mut index = [0; 3];
        (index[from], index[(from + 1) % 3]) = (degree - steps, steps);
        index
    };
    let corners = (0..=if degree == 0 { 0 } else { dimension }).map(|corner| on_edge(corner, 0));
    let edges = (0..2 * dimension - 1).flat_map(|edge| (1..degree).map(move |steps| on_edge(edge, steps)));
    let inside = (1..degree).flat_map(|a| (1..degree - a).map(move |b| [a, b, degree - a - b]));
    corners.chain(edges).chain(inside.filter(|_| dimension == 2)).collect()
}

impl Basis {
    pub fn new(dimension: usize, degree: usize, reference_measure: bool) -> Self {
        static INDICES: LazyLock<[[Vec<[usize; 3]>; MAX_DEGREE + 1]; 2]> = LazyLock::new(|| {
            [1, 2].map(|dimension| std::array::from_fn(|degree| node_indices(dimension, degree)))
        });
        Self {
            dimension,
            degree,
            reference_measure,
            weight_degree: 0,
            indices: &INDICES[dimension - 1][degree],
        }
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.indices.len()
    }

    /// The degree that a rule must spend on the functions.
    pub fn spent(self) -> usize {
        self.degree + self.weight_degree
    }

    /// u and v of a node.
    pub fn node(self, index: usize) -> [f64; 2] {
        [1, 2].map(|k| self.indices[index][k] as f64 / self.degree.max(1) as f64)
    }

    /// Each function is a product of one polynomial in each barycentric coordinate (Silvester 1969).
    #[inline(always)]
    pub fn values(self, u: Lanes, v: Lanes, values: &mut [Lanes]) {
        let w = splat(1.0) - u - v;
        match (self.degree, values) {
            (0, [constant, ..]) => *constant = splat(1.0),
            (1, [first, second, rest @ ..]) => {
                (*first, *second) = (w, u);
                if let Some(third) = rest.first_mut() {
                    *third = v;
                }
            }
            (degree, values) => {
                let factors = [factors(degree, w), factors(degree, u), factors(degree, v)];
                for (value, &[a, b, c]) in values.iter_mut().zip(self.indices) {
                    *value = factors[0][a] * factors[1][b] * factors[2][c];
                }
            }
        }
    }

    pub fn values_at(self, [u, v]: [f64; 2]) -> [f64; MAX_FUNCTIONS] {
        let mut values = [0.0; MAX_FUNCTIONS];
        let factor = |m: usize, x: f64| -> f64 {
            (0..m).map(|j| (self.degree as f64 * x - j as f64) / (j + 1) as f64).product()
        };
        for (value, &[a, b, c]) in values.iter_mut().zip(self.indices) {
            *value = factor(a, 1.0 - u - v) * factor(b, u) * factor(c, v);
        }
        values
    }
}

/// Π (degree·x − j)/(j + 1) over j < m, for each m.
#[inline(always)]
fn factors(degree: usize, x: Lanes) -> [Lanes; MAX_DEGREE + 1] {
    let (scaled, mut products) = (x * degree as f64, [ZERO; MAX_DEGREE + 1]);
    products[0] = splat(1.0);
    for j in 0..MAX_DEGREE {
        let share = 1.0 / (j + 1) as f64;
        products[j + 1] = products[j] * scaled.mul_add(splat(share), splat(-(j as f64) * share));
    }
    products
}

/// Calls a function whose last parameter is at least a basis's count, as a constant: its sums then stay in registers.
/// A wave's kernel costs more than its sums, so it gets fewer versions, which shortens the build.
macro_rules! with_count {
    ($basis:expr, $function:ident::<$kernel:ty>($($argument:expr),*)) => {
        match $basis.count() {
            1 if !<$kernel>::IS_WAVE => $function::<$kernel, 1>($($argument),*),
            1..=3 if !<$kernel>::IS_WAVE || <$kernel>::DIMENSION == 3 => $function::<$kernel, 3>($($argument),*),
            7..=10 if !<$kernel>::IS_WAVE && <$kernel>::DIMENSION == 3 => $function::<$kernel, 10>($($argument),*),
            7.. if <$kernel>::DIMENSION == 3 => $function::<$kernel, 15>($($argument),*),
            _ => $function::<$kernel, 6>($($argument),*),
        }
    };
}
pub(crate) use with_count;
