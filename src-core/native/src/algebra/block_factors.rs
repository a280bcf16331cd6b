//! The factors of groups of a block matrix's unknowns. Groups are factorised and solved side by side, and the
//! couplings between them are left out.

use super::blocks::{BlockPattern, BlockValues, Structure};
use super::dense::DenseMatrix;
use super::front::Form;
use super::multifrontal::{Assembly, Fronts};
use super::vectors::written;
use super::{mapped, parallelism};
use crate::threaded;
use faer::Par;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use std::sync::Arc;

/// An equilibrated matrix whose inverse is larger is singular but for round-off.
const LARGEST_INVERSE: f64 = 1e14;
/// Fewer unknowns are solved on the calling thread.
const LEAST_SHARED: usize = 4096;

/// The matrix on some of the blocks, which are known by their positions among the members.
struct Entries<'a> {
    structure: &'a Structure,
    dense: Option<&'a DenseMatrix>,
    mass: &'a [f64],
    values: Vec<&'a [f64]>,
    fixed: Vec<&'a [u8]>,
    dense_scales: Vec<f64>,
    couplings: Vec<(usize, usize, &'a [f64])>,
}

impl<'a> Entries<'a> {
    fn new(
        structure: &'a Structure,
        matrix: &'a BlockValues,
        dense: Option<&'a DenseMatrix>,
        members: &[u32],
    ) -> Self {
        let blocks = members.iter().map(|&s| &matrix.blocks[s as usize]);
        let position = |s: u32| members.iter().position(|&member| member == s);
        let couplings = matrix.couplings.iter();
        Self {
            structure,
            dense,
            mass: &matrix.mass,
            values: blocks.clone().map(|block| &block.values[..]).collect(),
            fixed: blocks.clone().map(|block| &block.fixed[..]).collect(),
            dense_scales: blocks.map(|block| block.dense_scale).collect(),
            couplings: couplings
                .filter_map(|own| Some((position(own.row)?, position(own.column)?, &own.weights[..])))
                .collect(),
        }
    }

    /// The terms between free unknowns in the pattern's entry k, which is (i, j).
    #[inline]
    fn sparse(&self, [i, j, k]: [usize; 3], mut visit: impl FnMut(usize, usize, f64)) {
        let own = self.values.iter().enumerate().map(|(a, values)| (a, a, values[k]));
        let coupled = self.couplings.iter().map(|&(a, b, weights)| (a, b, self.mass[k] * weights[j]));
        own.chain(coupled)
            .filter(|&(a, b, _)| self.fixed[a][i] == 0 && self.fixed[b][j] == 0)
            .for_each(|(a, b, value)| visit(a, b, value));
    }

    /// Likewise in the dense matrix's row p and column q.
    #[inline]
    fn in_clique(&self, dense: &DenseMatrix, [p, q]: [usize; 2], mut visit: impl FnMut(usize, f64)) {
        let (i, j) = (self.structure.clique[p], self.structure.clique[q]);
        for (a, fixed) in self.fixed.iter().enumerate() {
            if fixed[i] == 0 && fixed[j] == 0 {
                visit(a, self.dense_scales[a] * dense.values[p * dense.width + q]);
            }
        }
    }

    /// By place: the reciprocal root of the largest term that a row has in its own block.
    fn scales(&self) -> Vec<f64> {
        let (structure, width) = (self.structure, self.values.len());
        let mut largest = vec![0f64; structure.size() * width];
        for (i, &place) in structure.tree.place_of.iter().enumerate() {
            let own = &mut largest[place * width..][..width];
            for k in structure.row(i) {
                self.sparse([i, structure.columns[k] as usize, k], |a, b, value| {
                    if a == b && value.abs() > own[a] {
                        own[a] = value.abs();
                    }
                });
            }
        }
        if let Some(dense) = self.dense {
            let first = (structure.size() - dense.height) * width;
            for (p, own) in largest[first..].chunks_mut(width).enumerate() {
                for q in 0..dense.width {
                    self.in_clique(dense, [p, q], |a, value| own[a] = own[a].max(value.abs()));
                }
            }
        }
        largest.iter().map(|&size| if size > 0.0 { size.sqrt().recip() } else { 1.0 }).collect()
    }

    /// A unit for each block's unknowns, in which its couplings to and from the others are alike (Osborne 1960).
    fn units(&self, scales: &[f64]) -> Vec<f64> {
        let (width, order) = (self.values.len(), &self.structure.tree.order);
        let strength = |&(a, b, weights): &(usize, usize, &[f64])| {
            let free = order.iter().zip(scales.chunks(width)).filter(|own| self.fixed[b][*own.0] == 0);
            (a, b, free.map(|(&i, own)| (weights[i] * own[a] * own[b]).abs()).fold(0.0, f64::max))
        };
        let strengths: Vec<_> = self.couplings.iter().filter(|own| own.0 != own.1).map(strength).collect();
        let mut units = vec![1.0; width];
        for own in (0..width).cycle().take(20 * width) {
            let (mut row, mut column) = (0.0, 0.0);
            for &(a, b, strength) in &strengths {
                row += if a == own { strength * units[b] } else { 0.0 };
                column += if b == own { strength / units[a] } else { 0.0 };
            }
            if (row / column).is_normal() {
                units[own] = (row / column).sqrt();
            }
        }
        units
    }

    /// The entries between the node at a place and itself or later ones, by the places of their unknowns.
    #[inline]
    fn starting_at(&self, place: usize, mut add: impl FnMut(usize, usize, f64)) {
        let (structure, width) = (self.structure, self.values.len());
        let (i, own) = (structure.tree.order[place], place * width);
        (0..width).filter(|&a| self.fixed[a][i] != 0).for_each(|a| add(own + a, own + a, 1.0));
        for k in structure.row(i) {
            let (j, mirror) = (structure.columns[k] as usize, structure.mirrors[k] as usize);
            let other = structure.tree.place_of[j] * width;
            if other >= own {
                self.sparse([i, j, k], |a, b, value| add(own + a, other + b, value));
            }
            if other > own {
                self.sparse([j, i, mirror], |a, b, value| add(other + a, own + b, value));
            }
        }
        let leading = structure.size() - structure.clique.len();
        // The clique is one front, which may take its entries in any order.
        if let Some(dense) = self.dense.filter(|_| place >= leading) {
            for q in 0..dense.width {
                let other = (leading + q) * width;
                self.in_clique(dense, [place - leading, q], |a, value| add(own + a, other + a, value));
            }
        }
    }
}

/// The factors of RAC, where R = diag(scale / unit) and C = diag(scale · unit).
struct Group {
    members: Vec<u32>,
    scales: Vec<f64>,
    units: Vec<f64>,
    fronts: Fronts<f64>,
}

impl Group {
    fn new(entries: Entries, members: &[u32], definite: bool, par: Par) -> Option<Self> {
        let (scales, width) = (entries.scales(), members.len());
        let units = if definite { vec![1.0; width] } else { entries.units(&scales) };
        let by_units = |with: fn(f64, f64) -> f64| -> Vec<_> {
            scales.iter().zip(units.iter().cycle()).map(|(&scale, &unit)| with(scale, unit)).collect()
        };
        let (rows, columns) = (by_units(|scale, unit| scale / unit), by_units(|scale, unit| scale * unit));
        let fill = |place, front: &mut Assembly<f64>| {
            entries.starting_at(place, |i, j, value| {
                let scaled = rows[i] * value * columns[j];
                if definite {
                    front.add(i.max(j), i.min(j), if i == j { scaled } else { scaled / 2.0 });
                } else {
                    front.add(i, j, scaled);
                }
            })
        };
        let form = if definite { Form::Definite } else { Form::General };
        let fronts = entries.structure.tree.factor(width, form, &vec![1.0; scales.len()], par, fill)?;
        // Round-off hides a zero pivot, but not from a load that is positive and irregular.
        let mut probe: Vec<_> =
            (0..scales.len()).map(|k| 0.5 + (k as f64 * 0.618_033_988_75).fract()).collect();
        fronts.solve(&mut probe, false);
        let is_regular = probe.iter().all(|x| x.abs() < LARGEST_INVERSE);
        is_regular.then(|| Self { members: members.to_vec(), scales, units, fronts })
    }

    fn solve(&self, order: &[usize], rhs: &[f64], solutions: Vec<&mut [f64]>, transposed: bool) {
        let (size, width) = (order.len(), self.members.len());
        let unit = |a: usize| if transposed { self.units[a].recip() } else { self.units[a] };
        let mut x = self.scales.clone();
        for (a, &member) in self.members.iter().enumerate() {
            let (rhs, factor) = (&rhs[member as usize * size..], unit(a).recip());
            x.chunks_exact_mut(width).zip(order).for_each(|(x, &i)| x[a] *= factor * rhs[i]);
        }
        self.fronts.solve(&mut x, transposed);
        for (a, solution) in solutions.into_iter().enumerate() {
            let (terms, factor) = (x.chunks_exact(width).zip(self.scales.chunks_exact(width)), unit(a));
            terms.zip(order).for_each(|((x, scales), &i)| solution[i] = factor * scales[a] * x[a]);
        }
    }
}

#[napi]
#[derive(Default)]
pub struct BlockFactors {
    structure: Arc<Structure>,
    groups: Vec<Group>,
}

#[napi]
impl BlockFactors {
    #[napi(constructor, catch_unwind)]
    pub fn new(pattern: &BlockPattern) -> Self {
        Self { structure: pattern.structure.clone(), groups: Vec::new() }
    }

    /// Factorises each group's matrix, or if `definite` its symmetric part. It keeps those that succeed, and tells
    /// which did: the others are singular, or not positive definite.
    #[napi(catch_unwind)]
    pub fn add(
        &mut self,
        matrix: BlockValues,
        dense: Option<&DenseMatrix>,
        groups: Vec<Vec<u32>>,
        definite: bool,
    ) -> Vec<bool> {
        let structure = &*self.structure;
        structure.check(&matrix, dense);
        let found = threaded(|| {
            let par = if groups.len() < rayon::current_num_threads() { parallelism() } else { Par::Seq };
            mapped(groups.iter(), true, |members| {
                Group::new(Entries::new(structure, &matrix, dense, members), members, definite, par)
            })
        });
        let succeeded = found.iter().map(Option::is_some).collect();
        self.groups.extend(found.into_iter().flatten());
        succeeded
    }

    /// With the groups that were kept, from `first` up to `end`. It writes only their blocks of the solution.
    #[napi(catch_unwind)]
    pub fn solve(
        &self,
        rhs: Float64Array,
        mut solution: Float64Array,
        transposed: bool,
        first: u32,
        end: u32,
    ) {
        let (order, rhs) = (&self.structure.tree.order, &rhs[..]);
        assert!(rhs.len() == solution.len(), "the vectors differ in length");
        if order.is_empty() {
            return;
        }
        let mut parts: Vec<_> = written(&mut solution, [rhs]).chunks_mut(order.len()).map(Some).collect();
        let jobs = self.groups[first as usize..end as usize].iter().map(|group| {
            let own =
                group.members.iter().map(|&s| parts[s as usize].take().expect("a block is in two groups"));
            (group, own.collect::<Vec<_>>())
        });
        mapped(jobs, rhs.len() >= LEAST_SHARED, |(group, own)| group.solve(order, rhs, own, transposed));
    }

    #[napi]
    pub fn dispose(&mut self) {
        *self = Self::default();
    }
}
