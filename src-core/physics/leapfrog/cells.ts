/** Discontinuous vector fields on a mesh's cells, and their curl with central fluxes. */
import { append, remembered } from '../../algebra/collections';
import { combination, type Vec3 } from '../../geometry/vec3';
import { sidesOf, simplexKey, type Mesh, type Side } from '../../mesh/mesh';
import { centroid, SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { ascending } from '../../spaces/nedelec';
import { vectorElement, type VectorElement } from './element';

/** These two stand in the place of a neighbour. */
const OPEN = -1;
export const METAL = -2;

/** A cell's face is known by 4 · cell + the place of the opposite corner. */
export class CellSpace {
  readonly element: VectorElement;
  readonly size: number;
  /** By cell, ascending. */
  readonly corners: number[][];
  readonly maps: SimplexMap[];
  /** By cell: the sign of its Jacobian. */
  private readonly turns: Int8Array;
  /** By face of a cell, the neighbour's. */
  readonly neighbours: Int32Array;
  /** By facet: the cells' faces on it. */
  private readonly beside: number[][];

  /** `isMetal` goes by face of the mesh. */
  constructor(
    readonly mesh: Mesh,
    order: number,
    isMetal: readonly boolean[],
  ) {
    this.element = vectorElement(order);
    this.size = this.element.count * mesh.cells.length;
    this.corners = mesh.cells.map(({ corners }) => ascending(corners));
    this.maps = this.corners.map((corners) => new SimplexMap(mesh, corners));
    this.turns = Int8Array.from(this.maps, (map) => Math.sign(map.differential(centroid(4)).jacobian));
    const byKey = new Map<string, number[]>();
    this.corners.forEach((corners, cell) =>
      sidesOf(corners).forEach((side, k) => append(byKey, simplexKey(side), 4 * cell + k)),
    );
    this.neighbours = new Int32Array(4 * mesh.cells.length).fill(OPEN);
    for (const [first, second] of byKey.values())
      if (second !== undefined) [this.neighbours[first], this.neighbours[second]] = [second, first];
    this.beside = mesh.facets.map(({ corners }) => byKey.get(simplexKey(corners)) ?? []);
    mesh.facets.forEach(({ tag }, facet) => {
      if (isMetal[tag]) for (const face of this.beside[facet]) this.neighbours[face] = METAL;
    });
  }

  /** 1 if the normal of the face's ascending corners points out of its cell, and else −1. */
  outwardOf(face: number): number {
    return face % 2 ? -this.turns[face >> 2] : this.turns[face >> 2];
  }

  /** The cell's face on one side of a facet. */
  faceAt(facet: number, side: Side): number {
    const [a, b, c] = this.mesh.facets[facet].corners;
    const turn = Math.sign(b - a) * Math.sign(c - a) * Math.sign(c - b);
    return this.beside[facet].find((face) => this.outwardOf(face) === (side === 'back' ? turn : -turn))!;
  }

  /** The unknown whose trace on a cell's face is that face's function. */
  unknownOn(face: number, local: number): number {
    const { count, onFace, traces } = this.element;
    return (face >> 2) * count + traces[(face % 4) * onFace + local];
  }

  /**
   * ½ (curl u, w) + ½ (u, curl w), with central fluxes, and with nothing from the open boundary. Beyond metal, the
   * magnetic field's trace is mirrored and the electric one's reversed, so that the two curls are each other's transposes.
   */
  curl(
    field: Float64Array,
    kind: 'electric' | 'magnetic',
    result: Float64Array = new Float64Array(this.size),
  ) {
    const [{ count, onFace, curls, twists, traces }, { turns, neighbours }] = [this.element, this];
    const beyond = new Float64Array(onFace);
    for (let cell = 0, first = 0; cell < turns.length; cell++, first += count) {
      for (let i = 0, entry = 0; i < count; i++) {
        let total = 0;
        for (let j = 0; j < count; j++) total += curls[entry++] * field[first + j];
        result[first + i] = turns[cell] * total;
      }
      for (let side = 0; side < 4; side++) {
        const [face, neighbour] = [4 * cell + side, neighbours[4 * cell + side]];
        if (neighbour === OPEN) continue;
        const from = neighbour === METAL ? face : neighbour;
        const factor = (neighbour === METAL && kind === 'electric' ? -0.5 : 0.5) * this.outwardOf(face);
        for (let j = 0; j < onFace; j++)
          beyond[j] = field[(from >> 2) * count + traces[(from & 3) * onFace + j]];
        for (let i = 0, entry = 0; i < onFace; i++) {
          let total = 0;
          for (let j = 0; j < onFace; j++) total += twists[entry++] * beyond[j];
          result[first + traces[side * onFace + i]] += factor * total;
        }
      }
    }
    return result;
  }

  /** At coordinates among some of a cell's corners. */
  valueAt(field: Float64Array, cell: number, corners: readonly number[], weights: Barycentric): Vec3 {
    const at = this.corners[cell].map((corner) => weights[corners.indexOf(corner)] ?? 0);
    const { count, valuesAt } = this.element;
    const parts = combination(valuesAt(at), [...field.subarray(cell * count, (cell + 1) * count)]);
    return combination(this.maps[cell].differential(at).gradients, parts);
  }
}

const spaces = new WeakMap<Mesh, CellSpace>();

/** A mesh has one order and one set of walls, and is read at many times. */
export const cellSpaceOf = (mesh: Mesh, order: number, isMetal: readonly boolean[]): CellSpace =>
  remembered(spaces, mesh, () => new CellSpace(mesh, order, isMetal));
