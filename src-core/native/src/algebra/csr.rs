//! Sparse matrices by rows.

use rayon::prelude::*;

/// Rows in one task.
pub const RUN: usize = 2048;

/// Each row's columns rise.
#[derive(Default, Clone)]
pub struct Csr {
    pub width: usize,
    pub starts: Vec<usize>,
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
}

/// Collects the entries of one row, which add up where they repeat.
pub struct RowBuilder {
    places: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

impl RowBuilder {
    #[inline]
    pub fn add(&mut self, column: usize, value: f64) {
        match self.entries.get_mut(self.places[column] as usize) {
            Some(entry) if entry.0 as usize == column => entry.1 += value,
            _ => {
                self.places[column] = self.entries.len() as u32;
                self.entries.push((column as u32, value));
            }
        }
    }
}

/// For each of `size` keys, the places in `keys` that hold it: the starts, and the places.
pub fn grouped(size: usize, keys: impl Iterator<Item = usize> + Clone) -> (Vec<usize>, Vec<u32>) {
    let mut starts = vec![0; size + 2];
    keys.clone().for_each(|key| starts[key + 2] += 1);
    (2..size + 2).for_each(|k| starts[k] += starts[k - 1]);
    let mut places = vec![0; starts[size + 1]];
    for (place, key) in keys.enumerate() {
        places[starts[key + 1]] = place as u32;
        starts[key + 1] += 1;
    }
    starts.pop();
    (starts, places)
}

impl Csr {
    pub fn from_rows(height: usize, width: usize, fill: impl Fn(usize, &mut RowBuilder) + Sync) -> Self {
        let run = RUN.max(height / 64);
        let part = |first: usize| {
            let mut builder = RowBuilder { places: vec![0; width], entries: Vec::new() };
            let mut part = Self::default();
            for row in first..height.min(first + run) {
                fill(row, &mut builder);
                builder.entries.sort_unstable_by_key(|entry| entry.0);
                part.columns.extend(builder.entries.iter().map(|entry| entry.0));
                part.values.extend(builder.entries.drain(..).map(|entry| entry.1));
                part.starts.push(part.columns.len());
            }
            part
        };
        let parts: Vec<_> = (0..height).into_par_iter().step_by(run).map(part).collect();
        let count = parts.iter().map(|part| part.columns.len()).sum();
        let mut whole = Self {
            width,
            starts: vec![0],
            columns: Vec::with_capacity(count),
            values: Vec::with_capacity(count),
        };
        for part in parts {
            whole.starts.extend(part.starts.iter().map(|end| whole.columns.len() + end));
            whole.columns.extend(part.columns);
            whole.values.extend(part.values);
        }
        whole
    }

    pub fn from_entries([height, width]: [usize; 2], rows: &[i32], columns: &[i32], values: &[f64]) -> Self {
        let (starts, places) = grouped(height, rows.iter().map(|&row| row as usize));
        Self::from_rows(height, width, |row, builder| {
            for &place in &places[starts[row]..starts[row + 1]] {
                builder.add(columns[place as usize] as usize, values[place as usize]);
            }
        })
    }

    pub fn height(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let span = self.starts[row]..self.starts[row + 1];
        self.columns[span.clone()]
            .iter()
            .zip(&self.values[span])
            .map(|(&column, &value)| (column as usize, value))
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        let place = self.columns[self.starts[row]..self.starts[row + 1]].binary_search(&(column as u32));
        place.map_or(0.0, |k| self.values[self.starts[row] + k])
    }

    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.height()).map(|row| self.entry(row, row)).collect()
    }

    pub fn transposed(&self) -> Self {
        let rows: Vec<u32> =
            (0..self.height()).flat_map(|row| self.row(row).map(move |_| row as u32)).collect();
        let (starts, places) = grouped(self.width, self.columns.iter().map(|&column| column as usize));
        let (columns, values) = places.iter().map(|&k| (rows[k as usize], self.values[k as usize])).unzip();
        Self { width: self.height(), starts, columns, values }
    }

    pub fn times(&self, right: &Csr) -> Self {
        Self::from_rows(self.height(), right.width, |row, builder| {
            for (middle, factor) in self.row(row) {
                right.row(middle).for_each(|(column, value)| builder.add(column, factor * value));
            }
        })
    }

    /// y ← y + scale·Ax.
    pub fn add_product(&self, y: &mut [f64], scale: f64, x: &[f64]) {
        y.par_chunks_mut(RUN).enumerate().for_each(|(run, sums)| {
            for (k, sum) in sums.iter_mut().enumerate() {
                *sum += scale * self.row(run * RUN + k).map(|(column, value)| value * x[column]).sum::<f64>();
            }
        });
    }

    pub fn product(&self, x: &[f64]) -> Vec<f64> {
        let mut y = vec![0.0; self.height()];
        self.add_product(&mut y, 1.0, x);
        y
    }
}
