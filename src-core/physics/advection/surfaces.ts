/** What the surfaces add to the equations of one species, on the slots. */
import { placeOf } from '../../algebra/pattern';
import { norm, scale, unit, type Vec3 } from '../../geometry/vec3';
import { ringLength } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import type { TestedPoint } from '../../volume/schemes';
import type { ScalarProblem } from '../scalar/problem';
import { fixNodes, jumpOffsets } from '../scalar/surface-data';
import { slopeOfLaw } from '../scalar/surface-laws';
import type { Flow } from './carried';
import type { Flank, Space } from './space';
import { isOpen, type Stated } from './stated';

/** The `normal` has unit length, and points to the face's front. */
export interface SurfacePoint extends TestedPoint {
  point: Vec3;
  normal: Vec3;
  measure: number;
}

export function pointsOn({ mesh }: Space, { facet, rule }: Flank): SurfacePoint[] {
  const map = new SimplexMap(mesh, mesh.facets[facet].corners);
  return rule.map((tested) => {
    const [point, normal] = [map.at(tested.at), map.normal(tested.at)];
    return {
      ...tested,
      point,
      normal: unit(normal),
      measure: tested.weight * norm(normal) * ringLength(mesh, point),
    };
  });
}

export const faceOf = ({ mesh }: Space, { facet }: Flank) => mesh.faces[mesh.facets[facet].tag];

export const valueOnFlank = ({ slots }: Flank, { shapes }: TestedPoint, values: Float64Array): number =>
  shapes.reduce((total, shape, k) => total + shape * values[slots[k]], 0);

export function speedOutOf(flow: Flow, flank: Flank, { at, point, normal }: SurfacePoint): number {
  return flow.outOf(flank, at, point, flank.side === 'back' ? normal : scale(normal, -1));
}

function addTested(
  load: Float64Array,
  { slots }: Flank,
  { tests, measure }: SurfacePoint,
  density: number,
): void {
  for (let i = 0; i < slots.length; i++) load[slots[i]] += measure * density * tests[i];
}

function addMass(
  space: Space,
  matrix: Float64Array,
  { slots }: Flank,
  place: SurfacePoint,
  density: number,
): void {
  const [pattern, { tests, shapes, measure }] = [space.pattern(), place];
  for (let i = 0; i < slots.length; i++)
    for (let j = 0; tests[i] && j < slots.length; j++)
      matrix[placeOf(pattern, slots[i], slots[j])] += measure * density * tests[i] * shapes[j];
}

/** ∫ max(b·n, 0) uv. Where the flow enters, it brings nothing of its own (Erath and Schorr 2019). */
export function outflowMatrix(space: Space, flow: Flow, carriers: Stated['carriers']): Float64Array {
  const matrix = space.emptyMatrix();
  for (const flank of space.flanks.flat()) {
    if (!flow.fills(flank.region) || !isOpen(carriers, faceOf(space, flank), flank.side)) continue;
    for (const place of pointsOn(space, flank))
      addMass(space, matrix, flank, place, Math.max(0, speedOutOf(flow, flank, place)));
  }
  return matrix;
}

export class Surfaces {
  /** By unknown, 1 where a value is given. */
  readonly held: Uint8Array;
  readonly hasLaws: boolean;
  readonly isLinear: boolean;
  /** One flank of each facet that supplies something. */
  private readonly supplying;

  constructor(
    private readonly space: Space,
    private readonly problem: ScalarProblem,
  ) {
    this.held = new Uint8Array(space.size);
    this.fix((dof) => (this.held[dof] = 1));
    this.supplying = space.flanks.flatMap((flanks) => {
      const flank = flanks.find(({ region }) => region >= 0) ?? flanks[0];
      const { supply, law } = (flank && problem.wiring.dataOn!(faceOf(space, flank))) ?? {};
      return supply || law ? { flank, supply, law, places: pointsOn(space, flank) } : [];
    });
    this.hasLaws = this.supplying.some(({ law }) => law);
    this.isLinear = this.supplying.every(({ law }) => !law || law.isLinear);
  }

  /** By slot: the given value, if its node has one, plus what jumps put the slot above its unknown. */
  lifting(): Float64Array {
    const { space, problem } = this;
    const given = new Float64Array(space.size);
    const owners = this.fix((dof, value) => (given[dof] = value));
    const lifting = Float64Array.from(space.dofOf, (dof) => given[dof]);
    for (const [dof, offsets] of jumpOffsets(
      problem,
      space.mesh,
      space.degree,
      space.discretisation.facetDofs,
      owners,
    ))
      for (const [region, offset] of offsets) lifting[space.slotOf(dof, region)] += offset;
    return lifting;
  }

  supplies(): Float64Array {
    const load = new Float64Array(this.space.dofOf.length);
    for (const { flank, supply, places } of this.supplying)
      for (const place of supply ? places : [])
        addTested(load, flank, place, supply!(place.point, place.normal));
    return load;
  }

  /** What the laws supply at these values. */
  byLaws(values: Float64Array): Float64Array {
    const load = new Float64Array(values.length);
    for (const { flank, law, places } of this.supplying)
      for (const place of law ? places : [])
        addTested(load, flank, place, law!.at(place.point, place.normal, valueOnFlank(flank, place, values)));
    return load;
  }

  /** Subtracts their derivative. */
  addTangent(matrix: Float64Array, values: Float64Array): void {
    for (const { flank, law, places } of this.supplying) {
      for (const place of law ? places : []) {
        const value = valueOnFlank(flank, place, values);
        const slope = slopeOfLaw(law!, this.problem.wiring, place.point, place.normal, value);
        addMass(this.space, matrix, flank, place, -slope);
      }
    }
  }

  private fix(give: (dof: number, value: number) => void): Map<number, number> {
    const { mesh, degree, discretisation } = this.space;
    return fixNodes(this.problem, mesh, { degree, give, hold() {} }, discretisation.facetDofs);
  }
}
