/** What holds and what loads each face. */
import { remembered, sum } from '../../algebra/collections';
import { SurfaceIntegrals } from '../../boundary/surface-integrals';
import { add, scale, ZERO, type Vec3 } from '../../geometry/vec3';
import { SIDES, type Face, type Mesh, type Side } from '../../mesh/mesh';
import { InputError, quoted } from '../../project/errors';
import type { SpatialValue } from '../../project/model';
import { selectionText } from '../../project/resolve/model';
import { valueAtPoint } from '../scalar/regions';
import { claimsOf, standingOn, type Claim } from '../selections';
import type { Condition } from './model';
import { metresOf, vectorAt, type SolidProblem } from './problem';

type Load = Extract<Condition, { type: 'traction' | 'pressure' | 'force' }>;

interface FaceData {
  /** By axis, in metres. */
  held: readonly (SpatialValue | undefined)[];
  /** Each with the sign that turns the face's normal out of the body that it names. */
  loads: { load: Load; sign: number }[];
}

/** The force per area that is put on a facet, whose unit normal this is. */
export type Traction = (point: Vec3, normal: Vec3) => Vec3;

const heldBy = (condition: Condition): number[] =>
  condition.type === 'fixed'
    ? [...condition.displacement.keys()].filter((k) => condition.displacement[k])
    : [];

export class Faces {
  private readonly claims: Claim<Condition>[];
  private readonly known = new WeakMap<Face, FaceData>();

  constructor(
    private readonly problem: Pick<SolidProblem, 'model' | 'scene' | 'regions'>,
    surfaces: Mesh,
  ) {
    const { model, regions } = problem;
    this.claims = claimsOf(model.bodies, model.physics.conditions, (own) => regions.has(own), surfaces.faces);
    for (const face of surfaces.faces) this.dataOn(face);
  }

  solvedSides(face: Face): Side[] {
    return SIDES.filter((side) => this.problem.regions.has(face[side]));
  }

  /** By axis, the displacement that a support gives it. */
  held(face: Face): FaceData['held'] {
    return this.dataOn(face).held;
  }

  isHeld(face: Face): boolean {
    return this.held(face).some(Boolean);
  }

  /** By face of the mesh, whose own areas a total force is spread over. Nothing where there is no load. */
  tractionsOn(mesh: Mesh): (Traction | undefined)[] {
    const { model, scene, regions } = this.problem;
    const areas = new Map<Load, number>();
    const areaUnder = (load: Load): number => {
      const isUnder = mesh.faces.map((face) => this.dataOn(face).loads.some((own) => own.load === load));
      const facets = mesh.facets.filter(({ tag }) => isUnder[tag]);
      return integralsOn(mesh, facets).area(facets.keys()) * metresOf(model, scene) ** (mesh.dimension - 1);
    };
    return mesh.faces.map((face) => {
      const terms = this.dataOn(face).loads.map(({ load, sign }): Traction => {
        if (load.type === 'force') {
          const even = scale(load.value, 1 / remembered(areas, load, () => areaUnder(load)));
          return () => even;
        }
        if (load.type === 'traction')
          return (point, normal) => vectorAt(scene, load.value, point, 1, scale(normal, sign));
        // It pushes on the body that it names, or from an obstacle on the solid beyond.
        const inward = regions.has(sign > 0 ? face.back : face.front) ? -sign : sign;
        return (point, normal) =>
          scale(normal, inward * valueAtPoint(scene, load.value, point, scale(normal, sign)));
      });
      if (!terms.length) return undefined;
      return (point, normal) => terms.reduce((total, term) => add(total, term(point, normal)), ZERO);
    });
  }

  private dataOn(face: Face): FaceData {
    return remembered(this.known, face, () => {
      const claims = standingOn(face, this.claims).filter(
        ({ condition }, k, all) => all.findIndex((other) => other.condition === condition) === k,
      );
      this.checkAgreement(face, claims);
      const supports = claims.flatMap(({ condition }) => (condition.type === 'fixed' ? [condition] : []));
      return {
        held: Array.from(
          { length: this.problem.scene.dimension },
          (_, axis) => supports.find(({ displacement }) => displacement[axis])?.displacement[axis],
        ),
        loads: claims.flatMap(({ condition: load, body }) =>
          'value' in load ? { load, sign: face.front === body && face.back !== body ? -1 : 1 } : [],
        ),
      };
    });
  }

  /** Loads add up, and supports along different axes go together. */
  private checkAgreement(face: Face, claims: Claim<Condition>[]): void {
    const heldAxes = sum(claims.map(({ condition }) => heldBy(condition).length));
    const clash = (first: Condition, second: Condition): boolean =>
      (first.type === 'free') !== (second.type === 'free') ||
      heldBy(first).some((axis) => heldBy(second).includes(axis)) ||
      ('value' in first !== 'value' in second && heldAxes === this.problem.scene.dimension);
    claims.forEach(({ condition, selection }, k) => {
      const text = quoted(selectionText(selection));
      const rival = claims.slice(0, k).find((other) => clash(other.condition, condition));
      if (rival)
        throw new InputError(selection.place, `${text} already has a condition, ${rival.condition.place}`);
      if (condition.type === 'free' && this.solvedSides(face).length === 2)
        throw new InputError(
          selection.place,
          `${text} is bonded to the solid beside it, and so cannot be free. For a hole, take the material from the body.`,
        );
    });
  }
}

/** Whose panels are these facets, as they are. */
export function integralsOn(mesh: Mesh, facets: readonly { corners: number[] }[]): SurfaceIntegrals {
  const panels = facets.map(
    ({ corners }, facet) => ({ facet, corners, side: 'back', twoSided: false }) as const,
  );
  return new SurfaceIntegrals(mesh, panels, 4);
}
