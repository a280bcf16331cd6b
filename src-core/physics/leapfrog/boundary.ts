/**
 * The surface between the cells and the background, with its currents and their coupling to the cells. The currents are
 * the first of `boundary/currents.ts` at order 2: Raviart and Thomas's three, or all six linear ones (Brezzi, Douglas
 * and Marini 1985), which hold the space χ × ν of Kovács and Lubich (2017).
 */
import { append, range, remembered, sum } from '../../algebra/collections';
import { Triplets } from '../../algebra/triplets';
import { indicesFrom, inner } from '../../algebra/vectors';
import { chargeFunctions, currentElement, currentOf } from '../../boundary/currents';
import { lagrangeFunctions } from '../../boundary/panels';
import { diameterBound } from '../../geometry/bounds';
import { BACKGROUND, type Face } from '../../mesh/mesh';
import { nodePositions } from '../../spaces/lagrange';
import { edgeShapes } from '../../spaces/nedelec';
import type { CalderonRequest } from '../../time/convolution/calderon';
import { numberedCurrents } from '../maxwell/boundary';
import { trianglesOf, type Triangle } from '../maxwell/surface-space';
import type { CellSpace } from './cells';
import type { Mass } from './masses';

export const isOpen = ({ back, front }: Face): boolean => back === BACKGROUND || front === BACKGROUND;

export interface Panel extends Triangle {
  facet: number;
  /** The cell's. */
  face: number;
  /** 1 where its normal is ν, which points into the background, and else −1. */
  outward: number;
  currents: { dof: number; sign: number }[];
}

export class OpenBoundary {
  readonly panels: Panel[];
  readonly size: number;
  /** C = ½ ∫ w · b, with a row for each of the cells' functions w. */
  readonly coupling = new Triplets();
  readonly diameter: number;
  /** The side of a square of two panels, as most of the area has them. It halves with the mesh. */
  readonly edge: number;

  /** `order` is the degree of the currents across edges, 0 or 1. */
  constructor(
    readonly space: CellSpace,
    readonly order: number,
  ) {
    const { mesh, element } = space;
    const triangles = trianglesOf(mesh, 1).flatMap((triangle, facet) =>
      isOpen(mesh.faces[triangle.tag]) ? { ...triangle, facet } : [],
    );
    const [{ dofs, signs }, { count }] = [numberedCurrents(mesh, triangles, 2), currentElement(2)];
    const numbers = new Map<number, number>();
    this.panels = triangles.map((triangle, panel) => {
      const face = space.faceAt(
        triangle.facet,
        mesh.faces[triangle.tag].front === BACKGROUND ? 'back' : 'front',
      );
      const currents = range(3 * (order + 1)).map((local) => ({
        dof: remembered(numbers, dofs[count * panel + local], () => numbers.size),
        sign: signs[count * panel + local],
      }));
      return { ...triangle, face, outward: space.outwardOf(face), currents };
    });
    this.size = numbers.size;
    for (const { face, currents } of this.panels)
      for (const i of range(element.onFace))
        currents.forEach(({ dof, sign }, j) =>
          this.coupling.add(
            space.unknownOn(face, i),
            dof,
            (sign * element.twists[i * element.onFace + j]) / 2,
          ),
        );
    this.diameter = diameterBound(
      triangles.flatMap(({ map }) => nodePositions(3, 2).map((at) => map.at(at))),
    );
    const areas = triangles.map(({ area }) => area);
    this.edge = Math.sqrt((2 * inner(areas, areas)) / sum(areas));
  }

  spaces(): Pick<CalderonRequest, 'currents' | 'charges' | 'divergence'> {
    const [{ panels, size }, geometry] = [this, { ...this.space.mesh, mirrors: [] }];
    const degree = 1 + Number(panels.some(({ map }) => map.curved));
    const nodes = nodePositions(3, degree).map((at) => ({ at, ...edgeShapes(2, at) }));
    const coefficients = panels.flatMap(({ map, currents }) =>
      currents.flatMap(({ sign }, local) => {
        const own = nodes.map(({ at, values }) => currentOf(values[local], map.tangents(at)));
        return range(3).flatMap((axis) => own.map((current) => sign * current[axis]));
      }),
    );
    // The last three have no divergence.
    const [divergence, [divergences]] = [new Triplets(), currentElement(1).divergences];
    panels.forEach(({ currents }, panel) =>
      divergences.forEach((entry, local) =>
        divergence.add(panel, currents[local].dof, currents[local].sign * entry),
      ),
    );
    return {
      currents: {
        functions: {
          ...lagrangeFunctions(geometry, panels, degree),
          referenceMeasure: true,
          channels: 3,
          coefficients: Float64Array.from(coefficients),
        },
        dofs: Int32Array.from(
          panels.flatMap(({ currents }) => currents),
          ({ dof }) => dof,
        ),
        size,
      },
      charges: {
        functions: chargeFunctions(geometry, panels, 1),
        dofs: indicesFrom(0, panels.length),
        size: panels.length,
      },
      divergence,
    };
  }

  /** P = CᵀM⁻¹C. */
  through(mass: Mass): Triplets {
    const [[rows, columns, values], { count }] = [this.coupling.arrays, this.space.element];
    const [byCell, product] = [new Map<number, number[]>(), new Triplets()];
    rows.forEach((row, entry) => append(byCell, Math.floor(row / count), entry));
    for (const [cell, entries] of byCell) {
      const dofs = [...new Set(entries.map((entry) => columns[entry]))];
      const loads = dofs.map(() => new Float64Array(count));
      for (const entry of entries) loads[dofs.indexOf(columns[entry])][rows[entry] % count] += values[entry];
      loads.forEach((load, j) => {
        const field = mass.divide(load.slice(), cell);
        loads.forEach((other, i) => product.add(dofs[i], dofs[j], inner(other, field)));
      });
    }
    return product;
  }

  /** By panel and function of `boundary/currents.ts`, at one order more than its own. */
  onPanels(density: Float64Array): Float64Array {
    const { count } = currentElement(this.order + 1);
    const coefficients = new Float64Array(count * this.panels.length);
    this.panels.forEach(({ currents }, panel) =>
      currents.forEach(({ dof, sign }, local) => (coefficients[count * panel + local] = sign * density[dof])),
    );
    return coefficients;
  }
}
