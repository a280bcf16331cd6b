/**
 * At one point, the stress errors of a mesh and of its halving can agree by chance, as those of the shape and of the
 * displacement cancel. Over the elements round the point they cannot, so the change there bounds the estimate from below.
 */
import { largest } from '../../../algebra/collections';
import type { Vec3 } from '../../../geometry/vec3';
import { latticeOf } from '../../../mesh/lattice';
import type { Side } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import type { SolidField } from '../field';
import type { Stress } from '../model';
import type { OutputContext } from './context';

/** A facet as seen from one side, or a cell. */
export type Element = { facet: number; side: Side } | { cell: number };

interface Sample {
  point: Vec3;
  region: number;
  /** Of its facet, if it is on one. */
  face?: number;
  value: number;
}

const MOST_ELEMENTS = 200;
/** Keeps a sample off the edges, so that the finer mesh reads it in a part of the same element. */
const INSET = 0.02;

function sampled(field: SolidField, element: Element, read: (stress: Stress) => number): Sample[] {
  const { mesh } = field.data;
  const { corners, tag } = 'cell' in element ? mesh.cells[element.cell] : mesh.facets[element.facet];
  const map = new SimplexMap(mesh, corners);
  return latticeOf(corners.length, 2).points.map((node) => {
    const at = node.map((weight) => weight + INSET * (1 / node.length - weight));
    return 'cell' in element
      ? {
          point: map.at(at),
          region: tag,
          value: read(field.inCell({ index: element.cell, weights: at }).stress),
        }
      : {
          point: map.at(at),
          region: mesh.faces[tag][element.side],
          face: tag,
          value: read(field.onFacet(element.facet, element.side, at).stress),
        };
  });
}

function readAgain(field: SolidField, { point, region, face }: Sample): Stress | undefined {
  const { mesh } = field.data;
  if (face === undefined) {
    const place = field.cells.cellAt(region, point);
    return place && field.inCell(place).stress;
  }
  const foot = field.facets().closest(point, (facet) => mesh.facets[facet].tag === face);
  return (
    foot &&
    field.onFacet(foot.index, mesh.faces[face].back === region ? 'back' : 'front', foot.weights).stress
  );
}

/** Remembers, by output, what the coarser solve of a pass had there. */
export class Neighbours {
  private readonly samples = new Map<string, Sample[]>();

  /** The relative error that the change leaves likely, in the finer solve of a pass. */
  doubt(
    { field, isCoarser, problem }: OutputContext,
    name: string,
    read: (stress: Stress) => number,
    elements: readonly Element[],
    size: number,
  ): number | undefined {
    const before = this.samples.get(name);
    if (isCoarser) {
      const stride = Math.ceil(elements.length / MOST_ELEMENTS);
      const kept = elements.filter((_, k) => k % stride === 0);
      this.samples.set(
        name,
        kept.flatMap((element) => sampled(field, element, read)),
      );
      return undefined;
    }
    if (!before?.length) return undefined;
    const changes = before.map((sample) => {
      const stress = readAgain(field, sample);
      return stress ? Math.abs(read(stress) - sample.value) : 0;
    });
    const reference = largest(
      before.map(({ value }) => Math.abs(value)),
      size,
    );
    // As a share of the order. Tetrahedra lose shape when they are refined, and gain less.
    const rate = field.data.mesh.dimension === 3 ? 0.75 : 0.85;
    return reference && largest(changes) / reference / (2 ** (rate * problem.method.order) - 1);
  }
}
