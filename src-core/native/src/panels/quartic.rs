//! What a quartic panel's map adds to the quadratic one through its corners and the middles of its edges.

use super::basis::Basis;
use super::lanes::{Lanes, Lanes3, ZERO, splat};
use super::vector::{Vector, norm, step};
use std::sync::LazyLock;

const TERMS: usize = 5;
/// The coefficients of uⁱvʲ.
type Polynomial<T> = [[T; TERMS]; TERMS];

pub struct Quartic {
    monomials: Polynomial<Vector>,
    /// The largest offset of a node.
    pub size: f64,
}

fn lagrange_polynomial(index: &[usize; 3]) -> Polynomial<f64> {
    let mut product = [[0.0; TERMS]; TERMS];
    product[0][0] = 1.0;
    for (&count, [constant, u, v]) in index.iter().zip([[4.0, -4.0, -4.0], [0.0, 4.0, 0.0], [0.0, 0.0, 4.0]])
    {
        for m in (0..count).map(|m| m as f64) {
            let at = |i: usize, j: usize| if i < TERMS && j < TERMS { product[i][j] } else { 0.0 };
            let term = |i: usize, j: usize| {
                ((constant - m) * at(i, j) + u * at(i.wrapping_sub(1), j) + v * at(i, j.wrapping_sub(1)))
                    / (m + 1.0)
            };
            product = std::array::from_fn(|i| std::array::from_fn(|j| term(i, j)));
        }
    }
    product
}

impl Quartic {
    /// From the offsets at the nodes of degree 4.
    pub fn new(dimension: usize, offsets: &[Vector]) -> Self {
        static SHAPES: LazyLock<[Vec<Polynomial<f64>>; 2]> = LazyLock::new(|| {
            [1, 2].map(|dimension| {
                Basis::new(dimension, 4, false).indices.iter().map(lagrange_polynomial).collect()
            })
        });
        let term = |i: usize, j: usize| {
            let shapes = SHAPES[dimension - 1].iter().filter(|_| dimension == 2 || j == 0);
            shapes.zip(offsets).fold([0.0; 3], |sum, (shape, &offset)| step(sum, shape[i][j], offset))
        };
        Self {
            monomials: std::array::from_fn(|i| std::array::from_fn(|j| term(i, j))),
            size: offsets.iter().map(|&offset| norm(offset)).fold(0.0, f64::max),
        }
    }

    pub fn at(&self, [u, v]: [f64; 2]) -> Vector {
        let in_v =
            |i: usize| self.monomials[i][..TERMS - i].iter().rfold([0.0; 3], |sum, &c| step(c, v, sum));
        (0..TERMS).rfold([0.0; 3], |sum, i| step(in_v(i), u, sum))
    }

    /// Adds itself and its derivatives in u and v, by Horner's scheme.
    #[inline(always)]
    pub fn add_to(&self, u: Lanes, v: Lanes, [position, du, dv]: [&mut Lanes3; 3]) {
        for k in 0..3 {
            let (mut value, mut along_u, mut along_v) = (splat(self.monomials[TERMS - 1][0][k]), ZERO, ZERO);
            for i in (0..TERMS - 1).rev() {
                let (mut inner, mut slope) = (splat(self.monomials[i][TERMS - 1 - i][k]), ZERO);
                for j in (0..TERMS - 1 - i).rev() {
                    slope = slope.mul_add(v, inner);
                    inner = inner.mul_add(v, splat(self.monomials[i][j][k]));
                }
                along_u = along_u.mul_add(u, value);
                along_v = along_v.mul_add(u, slope);
                value = value.mul_add(u, inner);
            }
            position[k] += value;
            du[k] += along_u;
            dv[k] += along_v;
        }
    }
}
