/** The operators that may stand for a species' own in a preconditioner, best first. Only their symmetric parts count. */
import { sum } from '../../algebra/collections';
import { placeOf } from '../../algebra/pattern';
import { addAt, addScaled } from '../../algebra/vectors';
import type { SpeciesSystem } from './system';

export interface StandIn {
  matrix: Float64Array;
  /** Of the species with itself. */
  reactions: SpeciesSystem['reactions'];
}

function rowSums({ size, pattern: { starts } }: SpeciesSystem, term: (k: number) => number): Float64Array {
  const sums = new Float64Array(size);
  for (let i = 0; i < size; i++) for (let k = starts[i]; k < starts[i + 1]; k++) sums[i] += term(k);
  return sums;
}

function plusDiagonal(
  { pattern }: SpeciesSystem,
  matrix: Float64Array,
  t: number,
  terms: Float64Array,
): Float64Array {
  const values = matrix.slice();
  terms.forEach((term, i) => (values[placeOf(pattern, i, i)] += t * term));
  return values;
}

/** With a decay about as slow as the slowest diffusion across the model, so that constants have energy too. */
export function leaking(system: SpeciesSystem, matrix: Float64Array): Float64Array {
  const { size, mass } = system;
  const rate = sum(matrix.map(Math.abs)) / sum(mass.map(Math.abs)) / size;
  return Number.isFinite(rate) ? addScaled(matrix.slice(), rate, mass) : matrix;
}

/** Σⱼ (|Sᵢⱼ| + |Sⱼᵢ|) / 2 for the exterior's S, by unknown. */
function exteriorSums({ size, exterior }: SpeciesSystem): Float64Array {
  const sums = new Float64Array(size);
  exterior?.dofs.forEach((dof, place) => {
    const row = exterior.matrix.row(place).map(Math.abs);
    addAt(sums, exterior.dofs, 0.5, row)[dof] += sum(row) / 2;
  });
  return sums;
}

/** Ever more definite ones. The last has a dominant diagonal. */
function* strengthened(system: SpeciesSystem, s: number, matrix: Float64Array): Generator<StandIn> {
  yield { matrix, reactions: [] };
  const [leaky, outer] = [leaking(system, matrix), exteriorSums(system)];
  yield { matrix: leaky, reactions: [] };
  const { outside } = system.species[s];
  for (const share of system.exterior ? [1 / 64, 1 / 8, 1] : [])
    yield { matrix: plusDiagonal(system, leaky, share * outside, outer), reactions: [] };
  const all = addScaled(
    rowSums(system, (k) => Math.abs(leaky[k])),
    outside,
    outer,
  );
  for (const share of [1e-3, 3e-2, 2])
    yield { matrix: plusDiagonal(system, leaky, share, all), reactions: [] };
}

/** The species' own operator. Where that is indefinite, its principal part with the decay wherever that is positive. */
export function* symmetricParts(system: SpeciesSystem, s: number): Generator<StandIn> {
  const { matrix } = system.species[s];
  const reactions = system.reactions.filter(({ row, column }) => row === s && column === s);
  yield { matrix, reactions };
  const principal = system.species[s].principal();
  const [decay, volumes] = [
    rowSums(system, (k) => matrix[k] - principal[k]),
    rowSums(system, (k) => system.mass[k]),
  ];
  for (const { weights } of reactions) weights.forEach((weight, i) => (decay[i] += weight * volumes[i] || 0));
  yield* strengthened(
    system,
    s,
    plusDiagonal(
      system,
      principal,
      1,
      decay.map((own) => Math.max(own, 0)),
    ),
  );
}

/** The principal part plus σM. */
export function diffusions(system: SpeciesSystem, s: number, σ: number): Generator<StandIn> {
  return strengthened(system, s, addScaled(system.species[s].principal().slice(), σ, system.mass));
}
