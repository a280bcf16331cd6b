//! Small dense matrices with rows padded to whole lanes, in the precision that a tolerance needs.

use crate::panels::lanes::{Lanes, WIDTH, ZERO, splat, vectorised};

/// Several vectors of one length, each padded to whole lanes.
#[derive(Default, Clone)]
pub struct Bundle {
    chunks: usize,
    lanes: Vec<Lanes>,
}

impl Bundle {
    pub fn zeros(length: usize, count: usize) -> Self {
        let chunks = length.div_ceil(WIDTH);
        Self { chunks, lanes: vec![ZERO; chunks * count] }
    }

    #[inline(always)]
    pub fn vector(&self, index: usize) -> &[Lanes] {
        &self.lanes[index * self.chunks..][..self.chunks]
    }

    #[inline(always)]
    pub fn vector_mut(&mut self, index: usize) -> &mut [Lanes] {
        &mut self.lanes[index * self.chunks..][..self.chunks]
    }

    /// Several neighbouring vectors, one after the other.
    #[inline(always)]
    pub fn run(&self, first: usize, count: usize) -> &[Lanes] {
        &self.lanes[first * self.chunks..][..count * self.chunks]
    }

    #[inline(always)]
    pub fn run_mut(&mut self, first: usize, count: usize) -> &mut [Lanes] {
        &mut self.lanes[first * self.chunks..][..count * self.chunks]
    }

    /// The first index is the lower.
    #[inline(always)]
    pub fn two_mut(&mut self, first: usize, second: usize) -> [&mut [Lanes]; 2] {
        let (lower, upper) = self.lanes.split_at_mut(second * self.chunks);
        [&mut lower[first * self.chunks..][..self.chunks], &mut upper[..self.chunks]]
    }

    #[inline(always)]
    pub fn at(&mut self, index: usize, entry: usize) -> &mut f64 {
        &mut self.lanes[index * self.chunks + entry / WIDTH].0[entry % WIDTH]
    }

    /// Makes it zero, in a new shape.
    pub fn reset(&mut self, length: usize, count: usize) {
        self.chunks = length.div_ceil(WIDTH);
        self.lanes.clear();
        self.lanes.resize(self.chunks * count, ZERO);
    }

    pub fn add(&mut self, other: &Bundle) {
        self.lanes.iter_mut().zip(&other.lanes).for_each(|(sum, &term)| *sum += term);
    }
}

pub trait Entries: Copy {
    fn widened(self) -> Lanes;
}

impl Entries for Lanes {
    #[inline(always)]
    fn widened(self) -> Lanes {
        self
    }
}

impl Entries for [f32; WIDTH] {
    #[inline(always)]
    fn widened(self) -> Lanes {
        let mut lanes = ZERO;
        for (wide, narrow) in lanes.0.iter_mut().zip(self) {
            *wide = f64::from(narrow);
        }
        lanes
    }
}

pub enum Stored {
    Single(Vec<[f32; WIDTH]>),
    Double(Vec<Lanes>),
}

pub struct Block {
    rows: usize,
    pub values: Stored,
    /// Of the single-precision values, which keeps them in range on any scale.
    pub scale: f64,
}

/// One vector's part in y ← y + Ax.
pub type Product<'a> = Option<(&'a [Lanes], &'a mut [Lanes])>;

impl Block {
    /// From rows that are `stride` apart, a whole number of lanes.
    pub fn new(values: &[f64], stride: usize, single: bool) -> Self {
        let (rows, chunks) =
            (values.len().checked_div(stride).unwrap_or(0), values.as_chunks::<WIDTH>().0.iter());
        if !single {
            return Self {
                rows,
                values: Stored::Double(chunks.map(|&chunk| Lanes(chunk)).collect()),
                scale: 1.0,
            };
        }
        let scale = values
            .iter()
            .fold(f64::MIN_POSITIVE, |most, value| if value.abs() > most { value.abs() } else { most });
        let factor = 1.0 / scale;
        let narrowed = chunks.map(|chunk| std::array::from_fn(|lane| (chunk[lane] * factor) as f32));
        Self { rows, values: Stored::Single(narrowed.collect()), scale }
    }

    pub fn bytes(&self) -> usize {
        match &self.values {
            Stored::Single(values) => size_of_val(&values[..]),
            Stored::Double(values) => size_of_val(&values[..]),
        }
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        let at = |length: usize| row * (length / self.rows) + column / WIDTH;
        match &self.values {
            Stored::Single(values) => self.scale * f64::from(values[at(values.len())][column % WIDTH]),
            Stored::Double(values) => values[at(values.len())].0[column % WIDTH],
        }
    }

    /// The products with the block and with its transpose.
    pub fn multiply(&self, forward: Product, backward: Product) {
        match &self.values {
            Stored::Single(values) => multiply(values, self.rows, self.scale, forward, backward),
            Stored::Double(values) => multiply(values, self.rows, self.scale, forward, backward),
        }
    }
}

pub fn multiply<E: Entries>(values: &[E], rows: usize, scale: f64, forward: Product, backward: Product) {
    if values.is_empty() {
        return;
    }
    let chunks = values.len() / rows;
    vectorised(
        #[inline(always)]
        || {
            if let Some((x, y)) = forward {
                for (i, row) in values.chunks_exact(chunks).enumerate() {
                    let mut sum = ZERO;
                    for (entries, &factors) in row.iter().zip(x) {
                        sum = entries.widened().mul_add(factors, sum);
                    }
                    y[i / WIDTH].0[i % WIDTH] += scale * sum.sum();
                }
            }
            if let Some((x, y)) = backward {
                let mut first = 0;
                // Four rows at a time, so that y is read and written less often.
                while first + 4 <= rows {
                    let (four, at) =
                        (&values[first * chunks..][..4 * chunks], &x[first / WIDTH].0[first % WIDTH..][..4]);
                    let factors = [
                        splat(scale * at[0]),
                        splat(scale * at[1]),
                        splat(scale * at[2]),
                        splat(scale * at[3]),
                    ];
                    for (j, sum) in y[..chunks].iter_mut().enumerate() {
                        let mut total = *sum;
                        for (k, &factor) in factors.iter().enumerate() {
                            total = four[k * chunks + j].widened().mul_add(factor, total);
                        }
                        *sum = total;
                    }
                    first += 4;
                }
                for i in first..rows {
                    let factor = splat(scale * x[i / WIDTH].0[i % WIDTH]);
                    for (entries, sum) in values[i * chunks..][..chunks].iter().zip(&mut *y) {
                        *sum = entries.widened().mul_add(factor, *sum);
                    }
                }
            }
        },
    );
}
