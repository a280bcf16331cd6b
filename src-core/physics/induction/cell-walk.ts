/** Finds the cells of many points that follow each other closely, by walking from each to the next. */
import { lazy } from '../../algebra/collections';
import { dot, sub, type Vec3 } from '../../geometry/vec3';
import { Locator, type Location } from '../../mesh/locate';
import { longestEdge, sidesOf, simplexKey, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';

interface Cell {
  map: SimplexMap;
  size: number;
  middle: Vec3;
  /** Of λ₁, λ₂ … at the middle. */
  gradients: Vec3[];
}

/** In barycentric coordinates: what counts as inside, and how far beyond the surface another mesh of it may reach. */
const [ROUNDING, OVERHANG] = [1e-4, 0.05];
const MOST_STEPS = 40;

export class CellWalk {
  /** By cell and corner, the cell of the same region that lies opposite, or −1. */
  private readonly neighbours: Int32Array;
  private readonly cells: Cell[] = [];
  private readonly locator = lazy(() => new Locator(this.mesh, this.mesh.cells));
  private readonly centre: number[];
  private last = 0;

  constructor(private readonly mesh: Mesh) {
    const [count, open] = [mesh.dimension + 1, new Map<string, number>()];
    this.centre = centroid(count);
    this.neighbours = new Int32Array(count * mesh.cells.length).fill(-1);
    mesh.cells.forEach(({ corners, tag }, cell) =>
      sidesOf(corners).forEach((side, corner) => {
        const [key, own] = [`${tag} ${simplexKey(side)}`, count * cell + corner];
        const other = open.get(key);
        if (other === undefined) open.set(key, own);
        else [this.neighbours[own], this.neighbours[other]] = [Math.floor(other / count), cell];
      }),
    );
  }

  /** A point just beyond the region is taken to its surface. */
  find(point: Vec3, region: number): Location {
    const { index, weights } = this.walked(point, region) ?? this.searched(point, region);
    this.last = index;
    let total = 0;
    for (let k = 0; k < weights.length; k++) total += weights[k] = Math.max(0, weights[k]);
    for (let k = 0; k < weights.length; k++) weights[k] /= total;
    return { index, weights };
  }

  /** Its longest edge. */
  sizeOf(cell: number): number {
    return this.cellAt(cell).size;
  }

  holds(cell: number, point: Vec3): boolean {
    return this.weightsIn(cell, point).every((weight) => weight > -ROUNDING);
  }

  private cellAt(index: number): Cell {
    if (this.cells[index]) return this.cells[index];
    const [{ mesh, centre }, { corners }] = [this, this.mesh.cells[index]];
    const map = new SimplexMap(mesh, corners);
    const { gradients } = map.differential(centre);
    return (this.cells[index] = { map, size: longestEdge(mesh, corners), middle: map.at(centre), gradients });
  }

  /** By Newton's method with the Jacobian of the middle. Far from a curved cell they only show the way. */
  private weightsIn(cell: number, point: Vec3): number[] {
    const { map, middle, gradients } = this.cellAt(cell);
    const weights = this.centre.slice();
    for (let round = 0; round < 12; round++) {
      const residual = sub(point, round ? map.at(weights) : middle);
      let moved = 0;
      for (let k = 0; k < gradients.length; k++) {
        const move = dot(gradients[k], residual);
        weights[k + 1] += move;
        weights[0] -= move;
        moved += Math.abs(move);
      }
      if (!map.curved || moved < ROUNDING || Math.min(...weights) < -0.7) return weights;
    }
    return map.invert(point) ?? weights;
  }

  private walked(point: Vec3, region: number): Location | undefined {
    if (this.mesh.cells[this.last].tag !== region) return undefined;
    for (let [index, before, steps] = [this.last, -1, 0]; steps < MOST_STEPS; steps++) {
      const weights = this.weightsIn(index, point);
      let [next, least] = [-1, -ROUNDING];
      for (let k = 0; k < weights.length; k++) {
        const beyond = this.neighbours[weights.length * index + k];
        if (weights[k] < least && beyond >= 0 && beyond !== before) [next, least] = [beyond, weights[k]];
      }
      if (next < 0) return Math.min(...weights) > -OVERHANG ? { index, weights } : undefined;
      [before, index] = [index, next];
    }
    return undefined;
  }

  private searched(point: Vec3, region: number): Location {
    const isOwn = (cell: number): boolean => this.mesh.cells[cell].tag === region;
    for (let reach = 1e-9; reach < 10; reach *= 10) {
      const found = this.locator().cellAt(point, isOwn, reach);
      if (found) return found;
    }
    throw new Error('A body with a loss has no cells.');
  }
}
