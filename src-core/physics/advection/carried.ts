/** What a species has beyond steady diffusion, in the solver's coordinates: its flow, its storage and its start. */
import { add, dot, scale, step, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Face } from '../../mesh/mesh';
import type { Barycentric } from '../../mesh/simplex-map';
import type { Scene } from '../../meshing/scene';
import type { SpatialValue } from '../../project/model';
import { metres } from '../scalar/problem';
import { valueAtPoint } from '../scalar/regions';
import type { Species, Substance, TransportModel } from '../transport/model';
import type { Flank, Space } from './space';

/** With L the solver's unit of length, the equation is L²m ∂ₜu + div(−A∇u + Lm bu) + L²cu = L²f. For heat, m = ρc. */
export interface Carrier {
  /** m. */
  capacity(point: Vec3): number;
  /** Lm b, as far as formulas give it. */
  velocity?(point: Vec3): Vec3;
  /** A flow that is solved adds its velocity, times Lm. */
  solved?: { fluid: Fluid; factor(point: Vec3): number };
  initial?(point: Vec3): number;
}

/** Lm b on one mesh. */
export interface Flow {
  fills(region: number): boolean;
  inCell(cell: number, at: Barycentric, point: Vec3): Vec3;
  /** Along the `normal`, which has unit length and points out of the flank's region. */
  outOf(flank: Flank, at: Barycentric, point: Vec3, normal: Vec3): number;
}

/** A flow that is solved on each mesh, in m/s. */
export interface Fluid {
  on(space: Space): Flow;
  /** Before that: whether it is sure to leave by a face with this outward normal. Nothing if it does not cross that. */
  leaves(face: Face, normal: Vec3): boolean | undefined;
}

/** By the bodies that have a material of their own. */
export function substancesOf({ bodies }: TransportModel): Map<number, Substance> {
  return new Map(
    bodies.flatMap(({ material }, body) => (typeof material === 'object' ? [[body, material]] : [])),
  );
}

/** `model` is that of the species alone. */
export function carriersOf(
  model: TransportModel,
  { drift }: Species,
  scene: Scene,
  fluid?: Fluid,
): Map<number, Carrier> {
  const length = metres({ model, scene });
  const vectorAt = (components: readonly SpatialValue[] | undefined, point: Vec3): Vec3 => {
    if (!components) return ZERO;
    const along = (axis: number): number =>
      components[axis] ? valueAtPoint(scene, components[axis], point) : 0;
    return [along(0), along(1), along(2)];
  };
  const entries = [...substancesOf(model)].map(([body, substance]): [number, Carrier] => {
    const { capacity: factors = [], velocity, initial, isFluid } = substance;
    const capacity = (point: Vec3): number =>
      factors.reduce((product, factor) => product * valueAtPoint(scene, factor, point), 1);
    const carried = (point: Vec3): Vec3 =>
      scale(add(vectorAt(velocity, point), vectorAt(drift, point)), length * capacity(point));
    return [
      body,
      {
        capacity,
        velocity: velocity || drift ? carried : undefined,
        solved: isFluid ? { fluid: fluid!, factor: (point) => length * capacity(point) } : undefined,
        initial: initial && ((point) => valueAtPoint(scene, initial, point)),
      },
    ];
  });
  return new Map(entries);
}

export const isMoving = (carrier?: Carrier): boolean => !!(carrier?.velocity ?? carrier?.solved);

export function flowOf(space: Space, carriers: ReadonlyMap<number, Carrier>): Flow {
  return {
    fills: (region) => isMoving(carriers.get(region)),
    inCell(cell, at, point) {
      const { velocity, solved } = carriers.get(space.mesh.cells[cell].tag)!;
      const given = velocity?.(point) ?? ZERO;
      return solved
        ? step(given, solved.factor(point), solved.fluid.on(space).inCell(cell, at, point))
        : given;
    },
    outOf(flank, at, point, normal) {
      const { velocity, solved } = carriers.get(flank.region)!;
      const given = dot(velocity?.(point) ?? ZERO, normal);
      return solved
        ? given + solved.factor(point) * solved.fluid.on(space).outOf(flank, at, point, normal)
        : given;
    },
  };
}

/** The formulas of a species that may vary in time, by the term that they enter. */
export function formulasOf(model: TransportModel, { drift = [], rate }: Species) {
  const [substances, { conditions }] = [[...substancesOf(model).values()], model.physics];
  const present = (values: (SpatialValue | undefined)[]): SpatialValue[] => values.filter((value) => !!value);
  return {
    matrices: present([
      ...drift,
      ...substances.flatMap(({ diffusion, reaction, velocity = [] }) => [
        ...('place' in diffusion ? [diffusion] : diffusion.flat()),
        reaction,
        ...velocity,
      ]),
    ]),
    sources: present([...substances.map(({ source }) => source), model.physics.induction?.power]),
    surfaces: present(conditions.flatMap(({ value, supply, jump }) => [value, supply, jump])),
    laws: present([rate, ...conditions.map(({ law }) => law)]),
  };
}

export const variesInTime = (formulas: readonly (SpatialValue | undefined)[]): boolean =>
  formulas.some((formula) => formula?.signals?.length);
