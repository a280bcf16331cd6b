/** What a species has beyond steady diffusion, in the solver's coordinates: its flow, its storage and its start. */
import { add, dot, scale, ZERO, type Vec3 } from '../../geometry/vec3';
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
  /** Lm b. */
  velocity?(point: Vec3): Vec3;
  initial?(point: Vec3): number;
}

/** Lm b on one mesh. */
export interface Flow {
  fills(region: number): boolean;
  inCell(cell: number, at: Barycentric, point: Vec3): Vec3;
  /** Along the `normal`, which has unit length and points out of the flank's region. */
  outOf(flank: Flank, at: Barycentric, point: Vec3, normal: Vec3): number;
}

/** By the bodies that have a material of their own. */
export function substancesOf({ bodies }: TransportModel): Map<number, Substance> {
  return new Map(
    bodies.flatMap(({ material }, body) => (typeof material === 'object' ? [[body, material]] : [])),
  );
}

/** `model` is that of the species alone. */
export function carriersOf(model: TransportModel, { drift }: Species, scene: Scene): Map<number, Carrier> {
  const length = metres({ model, scene });
  const vectorAt = (components: readonly SpatialValue[] | undefined, point: Vec3): Vec3 => {
    if (!components) return ZERO;
    const along = (axis: number): number =>
      components[axis] ? valueAtPoint(scene, components[axis], point) : 0;
    return [along(0), along(1), along(2)];
  };
  const entries = [...substancesOf(model)].map(([body, substance]): [number, Carrier] => {
    const { capacity: factors = [], velocity, initial } = substance;
    const capacity = (point: Vec3): number =>
      factors.reduce((product, factor) => product * valueAtPoint(scene, factor, point), 1);
    const carried = (point: Vec3): Vec3 =>
      scale(add(vectorAt(velocity, point), vectorAt(drift, point)), length * capacity(point));
    return [
      body,
      {
        capacity,
        velocity: velocity || drift ? carried : undefined,
        initial: initial && ((point) => valueAtPoint(scene, initial, point)),
      },
    ];
  });
  return new Map(entries);
}

export function flowOf({ mesh }: Space, carriers: ReadonlyMap<number, Carrier>): Flow {
  return {
    fills: (region) => !!carriers.get(region)?.velocity,
    inCell: (cell, _, point) => carriers.get(mesh.cells[cell].tag)!.velocity!(point),
    outOf: ({ region }, _, point, normal) => dot(carriers.get(region)!.velocity!(point), normal),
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
    sources: present(substances.map(({ source }) => source)),
    surfaces: present(conditions.flatMap(({ value, supply, jump }) => [value, supply, jump])),
    laws: present([rate, ...conditions.map(({ law }) => law)]),
  };
}

export const variesInTime = (formulas: readonly (SpatialValue | undefined)[]): boolean =>
  formulas.some((formula) => formula?.signals?.length);
