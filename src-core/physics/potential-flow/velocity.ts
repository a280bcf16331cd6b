/** A solved potential as the velocity that transport reads, in m/s. */
import { lazy, remembered } from '../../algebra/collections';
import { conjugateGradients, reducingBy, solveTogether } from '../../algebra/krylov';
import { diagonalOperator, oneByOne } from '../../algebra/operator';
import { addAt, inner, restricted } from '../../algebra/vectors';
import { dot, norm, scale, type Vec3 } from '../../geometry/vec3';
import { sidesOf, simplexKey, type Face } from '../../mesh/mesh';
import { SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { gathered, gradientAt, type BrokenFunction } from '../../spaces/broken-function';
import type { Flow, Fluid } from '../advection/carried';
import type { Flank, Space } from '../advection/space';
import { faceOf, pointsOn } from '../advection/surfaces';
import type { Passages } from './passages';
import { flanksWith, inletSpeed, solvePotential } from './potential';

/** Of the stream: the least that it has across a face which it clearly leaves by. */
const CLEARLY = 1e-2;

class Gradient implements Flow {
  readonly fills: Flow['fills'];
  private readonly potential: BrokenFunction;
  /** By unknown: what the speed out of the fluid has beyond the slope, in the test functions. */
  private readonly correction: Float64Array;
  /** Cells are read one after the other, and a straight one of degree 1 has a single gradient. */
  private latest?: { cell: number; map: SimplexMap; gradient?: Vec3 };

  /** By region and facet's corners. */
  private readonly cellsAtFacets = lazy(() => {
    const [{ facets, cells }, found] = [this.space.mesh, new Map<string, number>()];
    const onFacets = new Set(facets.flatMap(({ corners }) => corners));
    cells.forEach(({ corners, tag }, cell) => {
      for (const side of sidesOf(corners))
        if (side.every((corner) => onFacets.has(corner))) found.set(`${tag} ${simplexKey(side)}`, cell);
    });
    return found;
  });

  constructor(
    private readonly space: Space,
    private readonly passages: Passages,
  ) {
    const { values, leaving } = solvePotential(space, passages);
    this.fills = passages.isFluid;
    this.potential = gathered(space.degree, space.cellSlots, restricted(values, space.dofOf));
    this.correction = this.correctionTo(leaving);
  }

  inCell(cell: number, at: Barycentric): Vec3 {
    const { mesh, degree } = this.space;
    if (this.latest?.cell !== cell)
      this.latest = { cell, map: new SimplexMap(mesh, mesh.cells[cell].corners) };
    const { map, gradient = gradientAt(this.potential, cell, map, at) } = this.latest;
    if (degree === 1 && !map.curved) this.latest.gradient = gradient;
    return gradient;
  }

  outOf(flank: Flank, at: Barycentric, point: Vec3, normal: Vec3): number {
    const { space, passages } = this;
    const role = passages.roleOf(faceOf(space, flank));
    if (role === 'wall') return 0;
    if (role === 'inlet') return -inletSpeed(space, passages, flank, point);
    const slope = this.slopeOn(flank, at, normal);
    if (role === 'within') return slope;
    const tests = space.schemes.ofRegion(flank.region).testsAt(at);
    return slope + inner(tests, restricted(this.correction, this.dofsOf(flank)));
  }

  private dofsOf({ slots }: Flank): Int32Array {
    return slots.map((slot) => this.space.dofOf[slot]);
  }

  private slopeOn({ facet, region }: Flank, at: Barycentric, normal: Vec3): number {
    const { facets, cells } = this.space.mesh;
    const { corners } = facets[facet];
    const cell = this.cellsAtFacets().get(`${region} ${simplexKey(corners)}`)!;
    const inCell = cells[cell].corners.map((corner) => at[corners.indexOf(corner)] ?? 0);
    return dot(this.inCell(cell, inCell), normal);
  }

  /** Slopes alone would not carry off just what the cells bring to each node. The least change that does is a projection. */
  private correctionTo(leaving: Float64Array): Float64Array {
    const { space, passages } = this;
    const [lack, diagonal] = [leaving.slice(), new Float64Array(space.size)];
    const places = flanksWith(space, passages, 'outlet', 'open').flatMap((flank) =>
      pointsOn(space, flank).map(({ at, normal, measure, tests: values }) => {
        const [dofs, tests] = [this.dofsOf(flank), Float64Array.from(values)];
        const slope = this.slopeOn(flank, at, scale(normal, flank.side === 'back' ? 1 : -1));
        addAt(lack, dofs, -measure * slope, tests);
        addAt(
          diagonal,
          dofs,
          measure,
          tests.map((test) => test ** 2),
        );
        return { dofs, tests, measure };
      }),
    );
    const mass = (x: Float64Array): Float64Array =>
      places.reduce<Float64Array>(
        (y, { dofs, tests, measure }) => addAt(y, dofs, measure * inner(tests, restricted(x, dofs)), tests),
        new Float64Array(x.length),
      );
    return solveTogether([conjugateGradients(lack, reducingBy(1e-13))], {
      matrix: oneByOne(mass),
      preconditioner: diagonalOperator(diagonal.map((entry) => entry && 1 / entry)),
    })[0].solution;
  }
}

export function fluidOf(passages: Passages): Fluid {
  const [known, { stream }] = [new WeakMap<Space, Flow>(), passages.flow];
  return {
    on: (space) => remembered(known, space, () => new Gradient(space, passages)),
    leaves(face: Face, normal: Vec3) {
      const role = passages.roleOf(face);
      // Behind an obstacle the stream closes in, and so may enter where it would only graze.
      if (role === 'open') return dot(stream!, normal) > CLEARLY * norm(stream!) || !norm(stream!);
      return role === 'inlet' ? false : role === 'outlet' || undefined;
    },
  };
}
