/**
 * What the upwind flux adds to the central one: S = Σ ∫ [n × u] · [n × w] / (Z⁺ + Z⁻) over the faces between cells, where
 * Z is the impedance for E and the admittance for H (Hesthaven and Warburton 2002). It damps what the mesh cannot resolve.
 */
import { dot, norm, cross } from '../../geometry/vec3';
import { sidesOf } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { METAL, type CellSpace } from './cells';
import type { Fields, Materials } from './interior';
import type { Property } from './masses';

export class Jumps {
  /** By face: the unknowns on its two sides. On metal, where E has only one, the others are −1. */
  private readonly unknowns: Int32Array;
  /** By face: the factors of the element's `grams`. */
  private readonly metrics: Float64Array;

  constructor(
    private readonly space: CellSpace,
    { permittivity, permeability }: Materials,
    kind: keyof Fields,
  ) {
    const { mesh, maps, neighbours, element } = space;
    const impedances = maps.map((map, cell) => {
      const meanOf = (property: Property): number => {
        const value = property(mesh.cells[cell].tag, map.at(centroid(4)));
        return typeof value === 'number' ? value : (value[0][0] + value[1][1] + value[2][2]) / 3;
      };
      return (meanOf(permeability) / meanOf(permittivity)) ** (kind === 'electric' ? 0.5 : -0.5);
    });
    const [unknowns, metrics]: number[][] = [[], []];
    neighbours.forEach((other, face) => {
      if (other < face && !(other === METAL && kind === 'electric')) return;
      for (const own of [face, other])
        for (let k = 0; k < element.onFace; k++) unknowns.push(own < 0 ? -1 : space.unknownOn(own, k));
      const [u, v] = new SimplexMap(mesh, sidesOf(space.corners[face >> 2])[face % 4]).tangents(centroid(3));
      const divisor = norm(cross(u, v)) * (impedances[face >> 2] + (other < 0 ? 0 : impedances[other >> 2]));
      metrics.push(dot(v, v) / divisor, -dot(u, v) / divisor, dot(u, u) / divisor);
    });
    [this.unknowns, this.metrics] = [Int32Array.from(unknowns), Float64Array.from(metrics)];
  }

  /** y ← y + factor · Sx. */
  addProduct(y: Float64Array, factor: number, x: Float64Array): Float64Array {
    const { unknowns, metrics, space } = this;
    const { onFace, grams } = space.element;
    const [[along, mixed, across], jump] = [grams, new Float64Array(onFace)];
    for (let face = 0, first = 0; face < metrics.length; face += 3, first += 2 * onFace) {
      const a = factor * metrics[face];
      const b = factor * metrics[face + 1];
      const c = factor * metrics[face + 2];
      const isInner = unknowns[first + onFace] >= 0;
      for (let j = 0; j < onFace; j++)
        jump[j] = x[unknowns[first + j]] - (isInner ? x[unknowns[first + onFace + j]] : 0);
      for (let i = 0, entry = 0; i < onFace; i++) {
        let total = 0;
        for (let j = 0; j < onFace; j++, entry++)
          total += (a * along[entry] + b * mixed[entry] + c * across[entry]) * jump[j];
        y[unknowns[first + i]] += total;
        if (isInner) y[unknowns[first + onFace + i]] -= total;
      }
    }
    return y;
  }
}
