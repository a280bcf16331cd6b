//! The multifrontal method (Duff and Reid 1983), on the supernodes of a Cholesky factor in nested-dissection order.

use super::csr::Csr;
use super::front::{Form, Front, Sums, Update};
use super::scalar::Scalar;
use super::sparse_cholesky::{ordering, supernodes};
use faer::Par;
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::cholesky::SymbolicCholeskyRaw;
use std::ops::Range;

/// Places that are eliminated together, and the later ones that they are then coupled to.
pub struct Supernode {
    pub own: Range<usize>,
    pub border: Vec<usize>,
}

/// The order of elimination for a symmetric pattern. It serves every matrix on that pattern.
#[derive(Default)]
pub struct Tree {
    /// The node in each place.
    pub order: Vec<usize>,
    pub place_of: Vec<usize>,
    pub supernodes: Vec<Supernode>,
}

/// Takes a matrix's entries, by their places.
pub struct Assembly<'a, T> {
    sums: Sums<T>,
    local: &'a [usize],
}

impl<T: Scalar> Assembly<'_, T> {
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: T) {
        self.sums.add_entry(self.local[row], self.local[column], value);
    }
}

fn inverse_of(order: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &node)| inverse[node] = place);
    inverse
}

impl Tree {
    /// The nodes of `clique` may all be coupled to each other, beyond the pattern. They come last, in their order.
    pub fn new(pattern: &Csr, clique: &[usize]) -> napi::Result<Self> {
        let (size, leading) = (pattern.height(), pattern.height() - clique.len());
        let mut is_last = vec![false; size];
        clique.iter().for_each(|&node| is_last[node] = true);
        let listed: Vec<_> = (0..size).filter(|&node| !is_last[node]).chain(clique.iter().copied()).collect();
        assert!(listed.len() == size, "the clique repeats a node");
        let renumbered = (!clique.is_empty()).then(|| {
            let numbers = inverse_of(&listed);
            Csr::from_rows(size, size, |row, builder| {
                pattern.row(listed[row]).for_each(|(node, _)| builder.add(numbers[node], 0.0))
            })
        });
        let pattern = renumbered.as_ref().unwrap_or(pattern);
        let rows = pattern.columns.iter().map(|&column| column as usize).collect();
        let whole = SymbolicSparseColMat::new_checked(size, size, pattern.starts.clone(), None, rows);
        let both = ordering(pattern, leading)?;
        let symbolic = supernodes(whole.as_ref(), &both)?;
        let SymbolicCholeskyRaw::Supernodal(structure) = symbolic.raw() else {
            unreachable!("supernodes were forced")
        };
        let spans = structure.supernode_begin().iter().zip(structure.supernode_end()).enumerate();
        let mut supernodes: Vec<_> = spans
            .filter(|&(_, (&start, _))| start < leading)
            .map(|(index, (&start, &end))| Supernode {
                own: start..end.min(leading),
                border: (leading..end).chain(structure.supernode(index).pattern().iter().copied()).collect(),
            })
            .collect();
        supernodes.extend((leading < size).then(|| Supernode { own: leading..size, border: Vec::new() }));
        let order: Vec<_> = both[0].iter().map(|&number| listed[number]).collect();
        Ok(Self { place_of: inverse_of(&order), order, supernodes })
    }

    /// For `width` unknowns at each node: the one at place p has those from p · width on. `fill` adds the entries
    /// between the node at a place and itself or later ones; of a symmetric matrix, those of the lower triangle.
    /// Nothing if the matrix is singular, or is not as definite as its form says.
    pub fn factor<T: Scalar>(
        &self,
        width: usize,
        form: Form,
        sizes: &[f64],
        par: Par,
        fill: impl Fn(usize, &mut Assembly<T>),
    ) -> Option<Fronts<T>> {
        let mut updates: Vec<Vec<Update<T>>> = self.supernodes.iter().map(|_| Vec::new()).collect();
        let (mut fronts, mut local) = (Vec::new(), vec![0; self.order.len() * width]);
        for (index, Supernode { own, border }) in self.supernodes.iter().enumerate() {
            let children = std::mem::take(&mut updates[index]);
            let delayed = children.iter().flat_map(|child| &child.places[..child.delayed]).copied();
            let nodes = own.clone().chain(border.iter().copied());
            let mut places = Vec::with_capacity((own.len() + border.len()) * width);
            places.extend(delayed.chain(nodes.flat_map(|p| (p * width) as u32..((p + 1) * width) as u32)));
            places.sort_unstable();
            places.iter().enumerate().for_each(|(k, &place)| local[place as usize] = k);
            let m = border.len() * width;
            let mut assembly = Assembly { sums: Sums::zeros(places.len() - m, m, form), local: &local };
            own.clone().for_each(|place| fill(place, &mut assembly));
            let mut sums = assembly.sums;
            for Update { places, values, .. } in children {
                sums.add(&values, &places.iter().map(|&place| local[place as usize]).collect::<Vec<_>>());
            }
            let (front, update) = sums.eliminate(places, sizes, par)?;
            fronts.extend(front);
            if let Some(&first) = border.iter().min() {
                updates[self.supernodes.partition_point(|parent| parent.own.end <= first)].push(update);
            }
        }
        Some(Fronts(fronts))
    }
}

#[derive(Default)]
pub struct Fronts<T>(Vec<Front<T>>);

impl<T: Scalar> Fronts<T> {
    /// x ← A⁻¹x or A⁻ᵀx, by places.
    pub fn solve(&self, x: &mut [T], transposed: bool) {
        let (mut values, mut scratch) = (Vec::new(), Vec::new());
        for front in &self.0 {
            values.extend(front.places.iter().map(|&place| x[place as usize]));
            front.forward(&mut values, transposed, &mut scratch);
            front.places.iter().zip(&values).for_each(|(&place, &value)| x[place as usize] = value);
            values.clear();
        }
        for front in self.0.iter().rev() {
            values.extend(front.places.iter().map(|&place| x[place as usize]));
            front.backward(&mut values, transposed, &mut scratch);
            let own = &front.places[..front.own()];
            own.iter().zip(&values).for_each(|(&place, &value)| x[place as usize] = value);
            values.clear();
        }
    }
}
