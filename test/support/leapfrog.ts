/** A pulse that leaves the unit ball, and meshes of cubes to step it on. The speed of light is 1. */
import { range, remembered, sum } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { scaled } from '../../src-core/algebra/vectors';
import { cross, dot, norm, sub, type Vec3 } from '../../src-core/geometry/vec3';
import { BACKGROUND, emptyMesh, flipped, sidesOf, simplexKey, type Mesh } from '../../src-core/mesh/mesh';
import { OpenBoundary } from '../../src-core/physics/leapfrog/boundary';
import { CellSpace } from '../../src-core/physics/leapfrog/cells';
import { Interior, type Fields } from '../../src-core/physics/leapfrog/interior';
import { CellLoads } from '../../src-core/physics/leapfrog/loads';
import { march, type State } from '../../src-core/physics/leapfrog/march';
import { simplexRule } from '../../src-core/spaces/quadrature';
import { WALKS } from '../../src-core/study/pictures/isosurfaces';

/** The first derivatives of g(p) = −(1 − p²)⁶/12, from the 0th on. */
function profile(p: number): number[] {
  const q = Math.max(0, 1 - p * p);
  return [-(q ** 6) / 12, p * q ** 5, q ** 5 - 10 * p * p * q ** 4];
}

/** E = curl(∂t W e₃) and H = −curl curl(W e₃), where W = (g(r + t) − g(r − t))/2r. */
export function exactPulse([x, y, z]: Vec3, time: number): Record<keyof Fields, Vec3> {
  const r = Math.hypot(x, y, z);
  const [ahead, behind] = [profile(r + time), profile(r - time)];
  const [u, du, ddu] = ahead.map((value, k) => (value - behind[k]) / 2);
  const [, v, dv] = ahead.map((value, k) => (value + behind[k]) / 2);
  const [swirl, slope] = [(dv - v / r) / r ** 2, (du - u / r) / r ** 2];
  const bend = (ddu / r - 3 * slope) / r ** 2;
  return {
    electric: [swirl * y, -swirl * x, 0],
    magnetic: [-bend * x * z, -bend * y * z, ddu / r - slope - bend * z * z],
  };
}

export const STARTING_ENERGY = 0.943386;

/** Cubes of six tetrahedra each, one region for each block. */
export function blocksMesh(edge: number, blocks: { from: Vec3; cells: Vec3 }[]): Mesh {
  const [mesh, numbers] = [emptyMesh(3), new Map<string, number>()];
  const vertex = ([x, y, z]: number[]): number =>
    remembered(
      numbers,
      [x, y, z].map((part) => Math.round((2 * part) / edge)).join(),
      () => mesh.points.push([x, y, z]) - 1,
    );
  blocks.forEach(({ from, cells: [nx, ny, nz] }, tag) => {
    mesh.faces.push({ back: tag, front: BACKGROUND, names: [] });
    for (const k of range(nx * ny * nz)) {
      const index = [k % nx, Math.floor(k / nx) % ny, Math.floor(k / nx / ny)];
      for (const order of WALKS) {
        const corners = range(4).map((steps) =>
          vertex(
            from.map((least, axis) => least + edge * (index[axis] + Number(order.indexOf(axis) < steps))),
          ),
        );
        mesh.cells.push({ corners, tag });
      }
    }
  });
  const open = new Map<string, Mesh['facets'][number]>();
  for (const { corners, tag } of mesh.cells)
    sidesOf(corners).forEach((side, k) => {
      const [a, b, c, apex] = [...side, corners[k]].map((corner) => mesh.points[corner]);
      const isInward = dot(cross(sub(b, a), sub(c, a)), sub(apex, a)) > 0;
      if (!open.delete(simplexKey(side)))
        open.set(simplexKey(side), { corners: isInward ? flipped(side) : side, tag });
    });
  return { ...mesh, facets: [...open.values()] };
}

export const cubeMesh = (cells: number): Mesh =>
  blocksMesh(2 / cells, [{ from: [-1, -1, -1], cells: [cells, cells, cells] }]);

const VACUUM = { permittivity: () => 1, permeability: () => 1 };

export class PulseOnMesh {
  readonly interior: Interior;
  readonly boundary: OpenBoundary;

  constructor(mesh: Mesh, order = 1, boundaryOrder = 1) {
    const space = new CellSpace(mesh, order, []);
    [this.interior, this.boundary] = [new Interior(space, VACUUM), new OpenBoundary(space, boundaryOrder)];
  }

  /** The fewest stable ones in a unit of time. */
  get stepsPerUnit(): number {
    return Math.ceil(1 / this.interior.longestStep(0));
  }

  run(
    step: number,
    steps: number,
    visit: (state: State, n: number) => void,
    { stride = 1, upwinding = 0, stabilisation = 1, tolerance = 1e-3, isDriven = false } = {},
  ): void {
    const { interior, boundary } = this;
    const loads = new CellLoads(interior.space);
    const given = loads.points.map((point) => exactPulse(point, 0).electric);
    const initial = { electric: loads.projected(given, VACUUM.permittivity, interior.electric).field };
    // In its place, a current of the same shape that starts smoothly.
    const { moments } = loads.momentsOf(given);
    const source = isDriven ? { current: (time: number) => scaled(moments, time ** 3) } : { initial };
    withResources((resources) => {
      let n = 0;
      for (const state of march(
        { interior, boundary, step, steps, stride, upwinding, tolerance, stabilisation, ...source },
        resources,
      ))
        visit(state, n++);
    });
  }

  /** In L², relative to the exact fields there. */
  errorOf(state: Fields, time: number, fields: (keyof Fields)[], region?: number): number {
    const { space } = this.interior;
    const terms = space.maps.flatMap((map, cell) =>
      region !== undefined && space.mesh.cells[cell].tag !== region
        ? []
        : simplexRule(4).flatMap(({ at, weight }) =>
            fields.map((field) => {
              const exact = exactPulse(map.at(at), time)[field];
              const error = sub(space.valueAt(state[field], cell, space.corners[cell], at), exact);
              return [error, exact].map(
                (own) => weight * Math.abs(map.differential(at).jacobian) * norm(own) ** 2,
              );
            }),
          ),
    );
    return Math.sqrt(sum(terms.map(([error]) => error)) / sum(terms.map(([, exact]) => exact)));
  }
}

/** That pulse in a body of the background, with the radius `size` round `centre`, in the project's unit. */
export function leavingPulse(shape, { size = 1, centre = [0, 0, 0], ...more } = {}) {
  const [x, y, z] = ['x', 'y', 'z'].map((name, axis) => `((${name} - (${centre[axis]})) / ${size})`);
  const swirl = `10 * max(0, 1 - ${x}^2 - ${y}^2 - ${z}^2)^4`;
  return {
    format: 'outfield',
    version: 1,
    space: '3d',
    bodies: [{ name: 'air', shape, material: 'background' }],
    physics: {
      type: 'electromagnetics',
      initial: { electricField: [`-${y} * ${swirl}`, `${x} * ${swirl}`, 0] },
    },
    ...more,
  };
}

export const fieldsAt = (points) => [
  { name: 'E', type: 'probe', field: 'electricField', points },
  { name: 'H', type: 'probe', field: 'magneticField', points },
];

export const ENERGIES = [
  { name: 'W', type: 'energy' },
  { name: 'out', type: 'radiatedEnergy' },
];
