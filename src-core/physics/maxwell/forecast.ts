/** Memory and time of a solve, from fits to measured ones. */
import { sum } from '../../algebra/collections';
import { elementCount } from '../../mesh/mesh';
import { edgeFunctions } from '../../spaces/nedelec';
import type { Size } from '../physics';
import type { Boundary } from './boundary';
import { curlTolerance, isDense, isFused, magneticPart } from './operators';
import { innerEdges } from './polyhedra';
import { shiftsFor } from './preconditioner';
import type { Spaces } from './spaces';

const COMPLEX_BYTES = 16;
const BYTES = { program: 1.5e8, panel: 8e3, cellEntry: 160, compressedRow: 18e3 };
/** In a second, on two cores. */
const RATES = { operatorBytes: 4e7, entries: 2e6, fill: 2e7 };
/** The vectors that the iteration is likely to keep. */
const VECTORS = 150;

/** Below the tolerance 4e-7 a compressed matrix is in double precision, and its skeletons grow. */
const widthAt = (tolerance: number): number => (tolerance < 4e-7 ? 3 : 1);

function operatorBytes(boundary: Boundary, tolerance: number): number {
  const bytesOf = (rows: number, columns = rows, width = widthAt(tolerance)): number =>
    isDense(rows * columns) ? COMPLEX_BYTES * rows * columns : width * BYTES.compressedRow * rows;
  const singleLayer = (on: Boundary): number =>
    bytesOf(on.size) + (isFused(on, tolerance) ? 0 : bytesOf(0.65 * on.size));
  const part = magneticPart(boundary);
  if (!part.size) return singleLayer(boundary);
  const isSymmetric = !boundary.ground && !part.places;
  return (
    singleLayer(boundary) +
    bytesOf(part.size, boundary.size, (isSymmetric ? 1 : 2) * widthAt(curlTolerance(boundary, tolerance))) +
    (isSymmetric || !boundary.toMagnetic.count ? 0 : singleLayer(part))
  );
}

/** Entries of the factors under nested dissection (George 1973). */
const surfaceFill = (unknowns: number): number => 6 * unknowns * Math.log2(2 + unknowns);
const volumeFill = (unknowns: number): number => 12 * unknowns ** (4 / 3);

export function forecastOf(
  { mesh, currents, edges, boundaries, polyhedra }: Spaces,
  wavenumber: number,
  tolerance: number,
): Size {
  const inner = sum(polyhedra?.all.map((cell) => innerEdges(mesh, cell).length) ?? []);
  const [unknowns, panels] = [
    currents.size + edges.size - inner,
    sum(boundaries.map((own) => own.panels.length)),
  ];
  const operators = sum(boundaries.map((boundary) => operatorBytes(boundary, tolerance)));
  const entries =
    mesh.cells.length * edgeFunctions(4, edges.order).length ** 2 +
    sum(polyhedra?.all.map(({ triangles }) => (1.5 * triangles.length) ** 2) ?? []);
  const levels = shiftsFor(currents, wavenumber).length + 1;
  const fill = mesh.cells.length
    ? levels * surfaceFill(currents.size) + volumeFill(edges.size)
    : levels * surfaceFill(unknowns);
  return {
    solver: 'krylov',
    unknowns,
    boundaryElements: panels,
    volumeElements: elementCount(mesh, polyhedra?.polygons),
    memoryBytes:
      BYTES.program +
      operators +
      BYTES.panel * panels +
      BYTES.cellEntry * entries +
      COMPLEX_BYTES * (fill + VECTORS * unknowns),
    seconds:
      operators / RATES.operatorBytes +
      entries / RATES.entries +
      fill / RATES.fill +
      (polyhedra?.seconds ?? 0),
  };
}

export const roughBytes = (facets: number, cells: number): number => 1e4 * facets + 4e3 * cells;
