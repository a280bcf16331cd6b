//! Products of a small complex matrix and of its transpose, in one pass. Each row is its real part, then its imaginary.

use crate::compression::block::Entries;
use crate::panels::lanes::{Lanes, WIDTH, ZERO, in_memory, splat, vectorised};

/// The real and imaginary parts of x and of y in y ← y + scale·Ax.
pub type Product<'a> = Option<([&'a [Lanes]; 2], [&'a mut [Lanes]; 2])>;

/// An even number of rows of a matrix.
pub struct Rows<'a, E> {
    pub values: &'a [E],
    /// The first one's index, and their number.
    pub first: usize,
    pub count: usize,
    /// The length of a part, and the distance between rows.
    pub chunks: usize,
    pub stride: usize,
    pub scale: f64,
}

impl<E: Entries> Rows<'_, E> {
    pub fn multiply(&self, forward: Product, backward: Product) {
        let nothing = || ([&[][..]; 2], [&mut [][..], &mut [][..]]);
        match (forward, backward) {
            (Some(forward), Some(backward)) => self.pass::<true, true>(forward, backward),
            (Some(forward), None) => self.pass::<true, false>(forward, nothing()),
            (None, Some(backward)) => self.pass::<false, true>(nothing(), backward),
            (None, None) => {}
        }
    }

    /// Two rows at a time, so that the vectors are read and written less often.
    fn pass<const FORWARD: bool, const BACKWARD: bool>(
        &self,
        (x, y): ([&[Lanes]; 2], [&mut [Lanes]; 2]),
        (z, [real, imaginary]): ([&[Lanes]; 2], [&mut [Lanes]; 2]),
    ) {
        let &Self { values, first, count, chunks, stride, scale } = self;
        vectorised(
            #[inline(always)]
            || {
                let length = |is_used: bool| if is_used { chunks } else { 0 };
                let x = [&x[0][..length(FORWARD)], &x[1][..length(FORWARD)]];
                let (real, imaginary) = (&mut real[..length(BACKWARD)], &mut imaginary[..length(BACKWARD)]);
                for pair in 0..count / 2 {
                    let (chunk, lane) = ((first + 2 * pair) / WIDTH, (first + 2 * pair) % WIDTH);
                    let part = |row: usize, part: usize| {
                        &values[(2 * pair + row) * stride + part * chunks..][..chunks]
                    };
                    let rows = [[part(0, 0), part(0, 1)], [part(1, 0), part(1, 1)]];
                    let (mut sums, mut factors) = ([[ZERO; 2]; 2], [[ZERO; 2]; 2]);
                    for (row, own) in factors.iter_mut().enumerate().filter(|_| BACKWARD) {
                        *own = [
                            splat(scale * z[0][chunk].0[lane + row]),
                            splat(scale * z[1][chunk].0[lane + row]),
                        ];
                    }
                    for j in 0..chunks {
                        let mut total = if BACKWARD { [real[j], imaginary[j]] } else { [ZERO; 2] };
                        for row in 0..2 {
                            let entry = [rows[row][0][j].widened(), rows[row][1][j].widened()];
                            if FORWARD {
                                add_product(&mut sums[row], entry, [x[0][j], x[1][j]]);
                            }
                            if BACKWARD {
                                add_product(&mut total, entry, factors[row]);
                            }
                        }
                        if BACKWARD {
                            [real[j], imaginary[j]] = total;
                        }
                    }
                    let mut totals = sums;
                    if FORWARD {
                        in_memory(&mut totals);
                    }
                    for (row, [re, im]) in totals.into_iter().enumerate().filter(|_| FORWARD) {
                        y[0][chunk].0[lane + row] += scale * re.sum();
                        y[1][chunk].0[lane + row] += scale * im.sum();
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn add_product(sum: &mut [Lanes; 2], [a, b]: [Lanes; 2], [c, d]: [Lanes; 2]) {
    *sum = [(b * -1.0).mul_add(d, a.mul_add(c, sum[0])), b.mul_add(c, a.mul_add(d, sum[1]))];
}
