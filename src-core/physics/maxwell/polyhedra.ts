/** Polyhedral cells in Maxwell's equations, on the unknowns of the lowest edge elements. */
import {
  addToEntry,
  complexVector,
  entryOf,
  modulus,
  multipleOf,
  reciprocal,
  times,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import type { PolyhedralCell, PolyhedralCells } from '../../boundary/polyhedra/cells';
import { edgesOfPlacement, maxwellInside, maxwellMatrix } from '../../boundary/polyhedra/maxwell';
import type { Placement } from '../../boundary/polyhedra/shape';
import { dot, type Vec3 } from '../../geometry/vec3';
import { edgeEnds, edgeKey, edgesOf, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { InputError } from '../../project/errors';
import { ascending, edgeFunctions } from '../../spaces/nedelec';
import { gaussRule } from '../../spaces/quadrature';
import { addPolyhedron, wavePolyhedra, type WavePolyhedra } from '../polyhedral/waves';
import type { EdgeSpace } from './edge-space';
import { phasorFrom } from './phasors';
import type { MaxwellProblem } from './problem';

type Unknowns = Pick<EdgeSpace, 'unknownsOf'>;

/** Of a wavenumber times a diameter. Its square must stand out from the round-off of the static part. */
const LEAST_PHASE = 2e-6 * Math.PI;

/** Their factors are 1/ikμ, which also takes curl E to H. */
export function maxwellPolyhedra(
  { regions, wavenumber }: MaxwellProblem,
  cells: PolyhedralCells,
  tolerance: number,
): WavePolyhedra {
  const data = wavePolyhedra(
    cells,
    (region, point) => {
      const { permittivity, permeability } = regions.get(region)!;
      return {
        a: reciprocal(times(permeability(point) as Complex, [0, wavenumber])),
        b: times(permittivity(point) as Complex, [0, -wavenumber]),
      };
    },
    tolerance,
  );
  const tiny = cells.all.find(
    (cell) => modulus(entryOf(data.wavenumbers, cell.index)) * cell.diameter() < LEAST_PHASE,
  );
  if (tiny)
    throw new InputError(
      'study.frequencies',
      `is too low for the polyhedra of ${regions.get(tiny.region)!.label}, which are under a millionth of a wavelength across; choose another interior`,
    );
  return data;
}

/** By their ascending ends. */
export function innerEdges({ cells }: Mesh, { parts, triangles }: PolyhedralCell): number[][] {
  const outer = new Set(triangles.flatMap(edgesOf));
  return [...new Set(parts.flatMap((cell) => edgesOf(cells[cell].corners)))]
    .filter((key) => !outer.has(key))
    .map(edgeEnds);
}

/** The unknown of an inner edge is in no element, and gets a row of its own. */
export function addPolyhedra(
  entries: ComplexTriplets,
  mesh: Mesh,
  cells: PolyhedralCells,
  data: WavePolyhedra,
  edges: Unknowns,
): void {
  for (const cell of cells.all) {
    const placement = cell.placement();
    const ends = edgesOfPlacement(placement);
    const element = maxwellMatrix(placement, entryOf(data.wavenumbers, cell.index), data.tolerance);
    addPolyhedron(
      entries,
      data,
      cell,
      element,
      ends.map((own) => edges.unknownsOf(ascending(own))[0]),
      ends.map(([a, b]) => Math.sign(b - a)),
    );
    for (const [unknown] of innerEdges(mesh, cell).map(edges.unknownsOf))
      entries.add(unknown, unknown, [0, 1]);
  }
}

/** `along` gives ∫ E·t by an edge's key, from its lower end. */
function inside(
  { cell, placement }: { cell: PolyhedralCell; placement: Placement },
  { wavenumbers, factors, tolerance }: WavePolyhedra,
  along: (key: number) => Complex,
  field: 'electric' | 'magnetic',
  points: readonly Vec3[],
): ComplexVector {
  const circulations = complexVector(
    edgesOfPlacement(placement).map(([a, b]) => times(along(edgeKey(a, b)), Math.sign(b - a))),
  );
  const found = maxwellInside(
    placement,
    entryOf(wavenumbers, cell.index),
    tolerance,
    circulations,
    field === 'electric' ? 'values' : 'curls',
    points,
  );
  return field === 'electric' ? found : multipleOf(found, entryOf(factors, cell.index));
}

/** `coefficients` are those of E, by cell and edge function. */
export function insidePolyhedron(
  mesh: Mesh,
  own: Parameters<typeof inside>[0],
  data: WavePolyhedra,
  coefficients: ComplexVector,
  field: 'electric' | 'magnetic',
  points: readonly Vec3[],
): ComplexVector {
  const places = new Map(
    own.cell.parts.flatMap((cell) => {
      const corners = ascending(mesh.cells[cell].corners);
      return edgeFunctions(4, 1).map(({ support: [a, b] }, k, { length }) => [
        edgeKey(corners[a], corners[b]),
        length * cell + k,
      ]);
    }),
  );
  return inside(own, data, (key) => entryOf(coefficients, places.get(key)!), field, points);
}

export function fillInnerEdges(
  mesh: Mesh,
  cells: PolyhedralCells,
  data: WavePolyhedra,
  edges: Unknowns,
  field: ComplexVector,
): void {
  const along = (key: number): Complex => {
    const [unknown] = edges.unknownsOf(edgeEnds(key));
    return unknown < 0 ? [0, 0] : entryOf(field, unknown);
  };
  for (const cell of cells.all) {
    const samples = innerEdges(mesh, cell).flatMap((ends) => {
      const [map, [unknown]] = [new SimplexMap(mesh, ends), edges.unknownsOf(ends)];
      field.re[unknown] = field.im[unknown] = 0;
      return gaussRule(2).map(({ at, weight }) => ({
        unknown,
        weight,
        point: map.at(at),
        tangent: map.tangents(at)[0],
      }));
    });
    if (!samples.length) continue;
    const found = inside(
      { cell, placement: cell.placement() },
      data,
      along,
      'electric',
      samples.map(({ point }) => point),
    );
    samples.forEach(({ unknown, weight, tangent }, k) => {
      const [re, im] = phasorFrom(found, 3 * k);
      addToEntry(field, unknown, [weight * dot(re, tangent), weight * dot(im, tangent)]);
    });
  }
}
