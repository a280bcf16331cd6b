/** The matrices of diffusion and of convection in the cells, on the slots. */
import { largest } from '../../algebra/collections';
import { inner } from '../../algebra/vectors';
import { combination, distance, dot, norm, type Vec3 } from '../../geometry/vec3';
import { EDGES, ringLength } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import type { Convection } from '../../project/method';
import { applyCoefficient, type Coefficient } from '../../volume/medium';
import { upwindShare, type Crossing } from '../../volume/schemes';
import type { Regions } from '../scalar/problem';
import type { Flow } from './carried';
import type { Space } from './space';

/** `duals` are ∇λ₁, ∇λ₂ … */
type Visitor = (cell: number, crossing: Crossing, point: Vec3, measure: number, duals: Vec3[]) => void;

export function overCrossings(
  { mesh, schemes }: Space,
  takes: (region: number) => boolean,
  visit: Visitor,
): void {
  mesh.cells.forEach(({ corners, tag }, cell) => {
    if (!takes(tag)) return;
    const [map, { crossings }] = [new SimplexMap(mesh, corners), schemes.ofCell(cell)];
    const straight = map.curved ? undefined : map.differential(crossings[0].at);
    for (const crossing of crossings) {
      const [{ gradients, jacobian }, point] = [
        straight ?? map.differential(crossing.at),
        map.at(crossing.at),
      ];
      visit(cell, crossing, point, crossing.weight * Math.abs(jacobian) * ringLength(mesh, point), gradients);
    }
  });
}

/** Adds measure · (σ tested) ⊗ columns to a cell's entries. */
function adder(space: Space, matrix: Float64Array) {
  const [places, { count }, along] = [space.cellPlaces(), space, new Float64Array(3)];
  return (
    cell: number,
    { tests }: Crossing,
    duals: Vec3[],
    σ: Vec3,
    measure: number,
    columnOf: (j: number) => number,
  ) => {
    for (let a = 0; a < duals.length; a++) along[a] = measure * dot(σ, duals[a]);
    for (let i = 0; i < count; i++) {
      const [tested, first] = [inner(tests[i], along), (cell * count + i) * count];
      if (tested) for (let j = 0; j < count; j++) matrix[places[first + j]] += tested * columnOf(j);
    }
  };
}

/** With `values` by slot, laws are taken there, and `tangent` is what their derivatives add to the Jacobian. */
export function diffusionMatrix(
  space: Space,
  regions: Regions,
  values?: Float64Array,
): { matrix: Float64Array; tangent?: Float64Array } {
  const [matrix, tangent, { mesh, count, cellSlots }] = [
    space.emptyMatrix(),
    values && space.emptyMatrix(),
    space,
  ];
  const [add, addTangent] = [adder(space, matrix), tangent && adder(space, tangent)];
  overCrossings(
    space,
    () => true,
    (cell, crossing, point, measure, duals) => {
      const [{ law, coefficient }, { shapes, slopes }] = [regions.get(mesh.cells[cell].tag)!, crossing];
      let own: Coefficient;
      if (law && values) {
        const local = shapes.map((_, j) => values[cellSlots[cell * count + j]]);
        const gradient = combination(
          duals,
          duals.map((_, a) =>
            local.reduce((total, value, j) => total + (value - local[0]) * slopes[j][a], 0),
          ),
        );
        const [slope, towards] = [norm(gradient), duals.map((dual) => dot(dual, gradient))];
        const { byValue, bySlope, coefficient: found } = law.at(point, inner(shapes, local), slope);
        const change = (j: number): number =>
          byValue * shapes[j] + (bySlope * inner(slopes[j], towards)) / slope;
        if (slope) addTangent!(cell, crossing, duals, gradient, measure, change);
        own = found;
      } else own = coefficient(point);
      duals.forEach((dual, a) =>
        add(cell, crossing, duals, applyCoefficient(own, dual), measure, (j) => slopes[j][a]),
      );
    },
  );
  return { matrix, tangent };
}

const rowSumNorm = (coefficient: Coefficient, dimension: number): number =>
  typeof coefficient === 'number'
    ? coefficient
    : largest(coefficient.slice(0, dimension).map(([a, b, c]) => Math.abs(a) + Math.abs(b) + Math.abs(c)));

export interface Convected {
  matrix: Float64Array;
  /** Where boxes are upwinded, by cell and then edge: the share of the edge's first corner in what crosses its face. */
  shares?: Float64Array;
  /** Whether any of those differs from a half. */
  isUpwinded: boolean;
}

/**
 * Without the surfaces. A face between two boxes spans all the cells around their edge, and takes one upwind value.
 * Its Péclet number is the mean of b·n over that of ‖A‖∞, times its length in the plane and the edge's in space.
 */
export function convectionMatrix(
  space: Space,
  regions: Regions,
  flow: Flow,
  convection?: Convection,
): Convected {
  const [matrix, { mesh, count }, places] = [space.emptyMatrix(), space, space.cellPlaces()];
  const [add, edges] = [adder(space, matrix), EDGES[mesh.dimension + 1]];
  const upwind = convection === 'centred' ? undefined : convection;
  const parts = new Float64Array(upwind ? mesh.cells.length * edges.length : 0);
  // By entry of the unknowns' pattern, for the face from its row's box to its column's.
  const [across, conductance, lengths] = [0, 1, 2].map(
    () => new Float64Array(upwind ? space.dofPattern().columns.length : 0),
  );
  const placeIn = (cell: number, row: number, column: number): number =>
    places[(cell * count + row) * count + column];
  overCrossings(space, flow.fills, (cell, crossing, point, measure, duals) => {
    const [velocity, { edge, tests, shapes }] = [flow.inCell(cell, crossing.at, point), crossing];
    if (!upwind || edge === undefined)
      return add(cell, crossing, duals, velocity, -measure, (j) => shapes[j]);
    const [from, to] = edges[edge];
    const normal = combination(duals, tests[to]);
    const [flux, area] = [measure * dot(velocity, normal), measure * norm(normal)];
    const diffusion = rowSumNorm(regions.get(mesh.cells[cell].tag)!.coefficient(point), mesh.dimension);
    parts[cell * edges.length + edge] += flux;
    for (const sign of [1, -1]) {
      const face = space.foldedPlaces()[sign > 0 ? placeIn(cell, from, to) : placeIn(cell, to, from)];
      across[face] += sign * flux;
      conductance[face] += area * diffusion;
      lengths[face] += area / ringLength(mesh, point);
    }
  });
  if (!upwind) return { matrix, isUpwinded: false };
  const shares = parts.map((flux, k) => {
    if (!flux) return 0.5;
    const [cell, [from, to]] = [Math.floor(k / edges.length), edges[k % edges.length]];
    const [face, { corners }] = [space.foldedPlaces()[placeIn(cell, from, to)], mesh.cells[cell]];
    const length =
      mesh.dimension === 2 ? lengths[face] : distance(mesh.points[corners[from]], mesh.points[corners[to]]);
    // Both ends of a face that nothing crosses as a whole must agree on its value.
    const share = across[face] ? upwindShare(upwind, (across[face] * length) / conductance[face]) : 0.5;
    matrix[placeIn(cell, from, from)] += share * flux;
    matrix[placeIn(cell, from, to)] += (1 - share) * flux;
    matrix[placeIn(cell, to, from)] -= share * flux;
    matrix[placeIn(cell, to, to)] -= (1 - share) * flux;
    return share;
  });
  return { matrix, shares, isUpwinded: shares.some((share) => share !== 0.5) };
}
