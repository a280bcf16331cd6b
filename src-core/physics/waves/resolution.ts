/** Meshes that follow the wavelength. */
import { bestBy, largest, range } from '../../algebra/collections';
import { extentOf } from '../../geometry/bounds';
import { contains, formBounds } from '../../geometry/forms';
import type { Vec3 } from '../../geometry/vec3';
import { longestEdge, SIDES, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { SIZE_SLACK } from '../../meshing/local-sizes';
import { placeText, type Piece, type Scene } from '../../meshing/scene';
import { unlessRefused } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import { hasPolyhedra } from '../polyhedral/layout';
import type { WaveSolver } from './solver';

export type Resolution = Pick<
  WaveSolver,
  'method' | 'wavenumber' | 'regions' | 'wavenumberAt' | 'coarsestEdge'
>;

const SAMPLES = 7;

/** The largest on a grid of points inside it. */
function wavenumberIn({ region, form, sheet }: Piece, solver: Resolution, dimension: number): number {
  if (sheet || !solver.regions.includes(region)) return 0;
  const bounds = formBounds(form);
  const [{ min }, extent] = [bounds, extentOf(bounds)];
  const points = range(SAMPLES ** dimension).map((k): Vec3 => {
    const [x, y, z] = range(3).map((axis) =>
      axis < dimension
        ? min[axis] + (extent[axis] * ((Math.floor(k / SAMPLES ** axis) % SAMPLES) + 0.53)) / SAMPLES
        : 0,
    );
    return [x, y, z];
  });
  // A thin shell may hold none of them; its formula then need not be defined there.
  const inside = points.filter((point) => contains(form, point));
  return largest(
    (inside.length ? inside : points).map(
      (point) => unlessRefused(() => solver.wavenumberAt(region, point)) ?? 0,
    ),
    0,
  );
}

/**
 * With sizes that resolve the waves. An accuracy loop halves its mesh, so it starts from the coarsest. A mesh that is
 * solved once is twice as fine, unless it is imported or has a size of its own.
 */
export function resolvingWaves(scene: Scene, solver: Resolution, accuracy: number | undefined): Scene {
  const willAdapt = accuracy !== undefined;
  // Polyhedra stay at order 1, whose error goes as the square of the edge. From this one, two halvings tend to suffice.
  const suited = willAdapt && hasPolyhedra(solver.method) ? Math.max(0.1, Math.sqrt(accuracy)) : Infinity;
  const pieces = scene.pieces.map((piece) => {
    if (!willAdapt && (piece.form.kind === 'faceted' || Number.isFinite(piece.size))) return piece;
    const wavenumber = Math.max(solver.wavenumber, wavenumberIn(piece, solver, scene.dimension));
    const edge = (Math.min(solver.coarsestEdge, suited) * 2 * Math.PI) / wavenumber / (willAdapt ? 1 : 2);
    return { ...piece, size: Math.min(piece.size, edge) };
  });
  return { ...scene, pieces };
}

/** For a mesh with longer edges than the coarsest one has once it is halved. */
export function coarsenessWarnings(scene: Scene, solver: Resolution, mesh: Mesh): string[] {
  const elements = [
    ...mesh.facets.map(({ corners, tag }) => ({
      corners,
      regions: SIDES.map((side) => mesh.faces[tag][side]),
    })),
    ...mesh.cells.map(({ corners, tag }) => ({ corners, regions: [tag] })),
  ].map(({ corners, regions }) => {
    const middle = new SimplexMap(mesh, corners).at(centroid(corners.length));
    const wavenumbers = regions
      .filter((region) => solver.regions.includes(region))
      .map((region) => unlessRefused(() => solver.wavenumberAt(region, middle)) ?? 0);
    return { middle, wavelengths: (longestEdge(mesh, corners) * largest(wavenumbers, 0)) / (2 * Math.PI) };
  });
  const [worst, most] = [
    bestBy(elements, ({ wavelengths }) => wavelengths),
    0.55 * SIZE_SLACK * solver.coarsestEdge,
  ];
  if (!worst || worst.wavelengths <= most) return [];
  return [
    `The mesh is too coarse for the waves: an edge near ${placeText(scene, worst.middle)} is ${formatShort(worst.wavelengths, 2)} wavelengths long, and order ${solver.method.order} needs under ${formatShort(most, 2)}. Give an "accuracy", or a smaller mesh size.`,
  ];
}
