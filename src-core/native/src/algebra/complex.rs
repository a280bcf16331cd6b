use super::parallelism;
use crate::returned::Returned;
use crate::threaded;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par, c64};
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;

#[napi(object, object_to_js = false)]
pub struct ComplexVector {
    pub re: Float64Array,
    pub im: Float64Array,
}

impl ComplexVector {
    pub(crate) fn entries(&self) -> Vec<c64> {
        assert!(self.re.len() == self.im.len(), "a vector's parts differ in length");
        self.re.iter().zip(self.im.iter()).map(|(&re, &im)| c64::new(re, im)).collect()
    }
}

#[napi(object, object_from_js = false)]
pub struct ReturnedComplex {
    pub re: Returned,
    pub im: Returned,
}

impl From<&[c64]> for ReturnedComplex {
    fn from(entries: &[c64]) -> Self {
        let part = |of: fn(&c64) -> f64| Returned(entries.iter().map(of).collect());
        Self { re: part(|entry| entry.re), im: part(|entry| entry.im) }
    }
}

/// A complex matrix, stored by rows.
#[napi]
#[derive(Default)]
pub struct ComplexDense {
    pub(crate) height: usize,
    pub(crate) width: usize,
    pub(crate) values: Vec<c64>,
}

impl ComplexDense {
    pub(crate) fn zeros(height: usize, width: usize) -> Self {
        // Zeroed pairs come untouched from the system, where complex zeros would each be written.
        let mut pairs = std::mem::ManuallyDrop::new(vec![[0f64; 2]; height * width]);
        // SAFETY: a complex number has the layout of its two parts, and the pairs are not dropped.
        let values = unsafe { Vec::from_raw_parts(pairs.as_mut_ptr().cast(), pairs.len(), pairs.capacity()) };
        Self { height, width, values }
    }

    pub(crate) fn view(&self) -> MatRef<'_, c64> {
        MatRef::from_row_major_slice(&self.values, self.height, self.width)
    }

    pub(crate) fn view_mut(&mut self) -> MatMut<'_, c64> {
        MatMut::from_row_major_slice_mut(&mut self.values, self.height, self.width)
    }
}

#[napi]
impl ComplexDense {
    #[napi(constructor, catch_unwind)]
    pub fn new(rows: u32, columns: u32) -> Self {
        Self::zeros(rows as usize, columns as usize)
    }

    #[napi(getter)]
    pub fn rows(&self) -> u32 {
        self.height as u32
    }

    #[napi(getter)]
    pub fn columns(&self) -> u32 {
        self.width as u32
    }

    #[napi(catch_unwind)]
    pub fn row(&self, index: u32) -> ReturnedComplex {
        self.values[index as usize * self.width..][..self.width].into()
    }

    #[napi(catch_unwind)]
    pub fn diagonal(&self) -> ReturnedComplex {
        let entries: Vec<_> = (0..self.height.min(self.width)).map(|k| self.view()[(k, k)]).collect();
        entries[..].into()
    }

    #[napi(catch_unwind)]
    pub fn add_entries(&mut self, rows: Int32Array, columns: Int32Array, values: ComplexVector) {
        let mut matrix = self.view_mut();
        for ((&i, &j), value) in rows.iter().zip(columns.iter()).zip(values.entries()) {
            matrix[(i as usize, j as usize)] += value;
        }
    }

    /// Adds `scale` times `block` or its transpose, at these rows and columns. Negative ones are left out.
    #[napi(catch_unwind)]
    pub fn add_block(
        &mut self,
        block: &ComplexDense,
        rows: Int32Array,
        columns: Int32Array,
        scale: Vec<f64>,
        transposed: bool,
    ) {
        /// Columns at a time, so that a transposed block's rows stay in the cache.
        const BAND: usize = 256;
        let source = if transposed { block.view().transpose() } else { block.view() };
        assert!(source.shape() == (rows.len(), columns.len()), "the indices do not fit the block");
        let kept = |indices: &[i32]| -> Vec<_> {
            indices.iter().enumerate().filter(|k| *k.1 >= 0).map(|(k, &i)| (k, i as usize)).collect()
        };
        let (rows, columns, scale) = (kept(&rows), kept(&columns), c64::new(scale[0], scale[1]));
        for band in columns.chunks(if transposed { BAND } else { usize::MAX }) {
            for &(from_row, to_row) in &rows {
                let target = &mut self.values[to_row * self.width..][..self.width];
                band.iter().for_each(|&(from, to)| target[to] += scale * source[(from_row, from)]);
            }
        }
    }

    #[napi(catch_unwind)]
    pub fn apply(&self, vector: ComplexVector, transposed: bool) -> ReturnedComplex {
        let (matrix, vector) =
            (if transposed { self.view().transpose() } else { self.view() }, vector.entries());
        let mut result = vec![c64::default(); matrix.nrows()];
        if self.values.len() < 1 << 16 {
            add_product(&mut result, 1.0, matrix, &vector, Par::Seq);
        } else {
            threaded(|| add_product(&mut result, 1.0, matrix, &vector, parallelism()));
        }
        result[..].into()
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}

pub(super) fn column(entries: &mut [c64]) -> MatMut<'_, c64> {
    let length = entries.len();
    MatMut::from_column_major_slice_mut(entries, length, 1)
}

/// y ← y + scale·Ax.
fn add_product(y: &mut [c64], scale: f64, matrix: MatRef<c64>, x: &[c64], par: Par) {
    matmul(column(y), Accum::Add, matrix, MatRef::from_column_major_slice(x, x.len(), 1), scale.into(), par);
}
