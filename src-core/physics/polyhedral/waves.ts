/** Polyhedra in −div(a∇u) − bu = 0 or curl(a curl e) − be = 0. Each takes the means of a and b. */
import { bestBy } from '../../algebra/collections';
import { complexVector, entryOf, times, type Complex, type ComplexVector } from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import type { PolyhedralCell, PolyhedralCells } from '../../boundary/polyhedra/cells';
import type { Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { placeText, type Scene } from '../../meshing/scene';
import { formatShort } from '../../project/format-number';
import { wavenumberOf, type Coefficients } from '../helmholtz/problem';

/** Plain data, which a solution keeps so that it can be read inside them. */
export interface WavePolyhedra {
  /** By the mesh's cell, the one that it is part of, or −1. */
  polygons: Int32Array;
  /** By polyhedron, in the order of `PolyhedralCells`. */
  factors: ComplexVector;
  wavenumbers: ComplexVector;
  tolerance: number;
}

export function wavePolyhedra(
  cells: PolyhedralCells,
  coefficientsAt: (region: number, point: Vec3) => Coefficients,
  tolerance: number,
): WavePolyhedra {
  const means = cells.all.map((cell): Coefficients => {
    const parts = cell.means((point) => {
      const { a, b } = coefficientsAt(cell.region, point);
      return [...a, ...b];
    });
    return { a: [parts[0], parts[1]], b: [parts[2], parts[3]] };
  });
  return {
    polygons: cells.polygons,
    factors: complexVector(means.map(({ a }) => a)),
    wavenumbers: complexVector(means.map(wavenumberOf)),
    tolerance,
  };
}

/** Without loss in k², the exact map is real. What the constant fluxes leave of an imaginary part would absorb or emit. */
export function addPolyhedron(
  matrix: ComplexTriplets,
  { factors, wavenumbers }: WavePolyhedra,
  { index }: PolyhedralCell,
  element: ComplexVector,
  dofs: readonly number[],
  signs?: readonly number[],
): void {
  const [factor, isLossless] = [entryOf(factors, index), entryOf(wavenumbers, index).includes(0)];
  dofs.forEach((row, i) =>
    dofs.forEach((column, j) => {
      const k = i * dofs.length + j;
      const entry: Complex = [element.re[k], isLossless ? 0 : element.im[k]];
      if (row >= 0 && column >= 0)
        matrix.add(row, column, times(factor, signs ? times(entry, signs[i] * signs[j]) : entry));
    }),
  );
}

/** Both lists are by point and then component; `members` are the places of the second one's points in the first. */
export function replaceAt(all: ComplexVector, members: readonly number[], some: ComplexVector): void {
  const count = some.re.length / members.length;
  for (const key of ['re', 'im'] as const)
    members.forEach((member, k) =>
      all[key].set(some[key].subarray(count * k, count * (k + 1)), count * member),
    );
}

/** Wavenumber times diameter at the first resonance: of a ball with u = 0, and of a flat round metal cavity. */
const FIRST_RESONANCES = { scalar: 2 * Math.PI, maxwell: 4.81 };
const NEAR = 0.8;

/** At a resonance of a polyhedron its map is infinite. */
export function resonanceWarnings(
  scene: Scene,
  mesh: Mesh,
  cells: PolyhedralCells,
  { wavenumbers }: WavePolyhedra,
  equation: keyof typeof FIRST_RESONANCES,
): string[] {
  const sizeOf = (cell: PolyhedralCell): number => Math.abs(wavenumbers.re[cell.index]) * cell.diameter();
  const worst = bestBy(cells.all, sizeOf);
  if (!worst || sizeOf(worst) < NEAR * FIRST_RESONANCES[equation]) return [];
  const [size, first] = [sizeOf(worst), FIRST_RESONANCES[equation]].map((own) => formatShort(own, 2));
  return [
    `A polyhedron at ${placeText(scene, mesh.points[worst.triangles[0][0]])} may resonate, which spoils its matrix: its wavenumber times its diameter is ${size}, and resonances start at ${first}. Use a smaller mesh size, or fewer cells in each polyhedron.`,
  ];
}
