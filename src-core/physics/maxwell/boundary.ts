/**
 * The boundary of one region, with the space that its operators are assembled on. That holds both the electric current
 * J = H × n and the magnetic one M = n × E. It is continuous where just two panels meet, and the maps from the model's
 * unknowns see to the rest.
 */
import { append, groupBy, range, sum } from '../../algebra/collections';
import { type Complex } from '../../algebra/complex';
import { Triplets } from '../../algebra/triplets';
import { currentElement } from '../../boundary/currents';
import { boundsOf, diagonalOf } from '../../geometry/bounds';
import { mirroredPoint } from '../../geometry/mirrors';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { connectedParts } from '../../mesh/topology';
import type { Plane } from '../../project/model';
import type { CurrentSpace, Panel } from './current-space';
import type { EdgeSpace } from './edge-space';
import { withImages, type Incident } from './incident';
import { wavenumberIn, type MaxwellProblem } from './problem';
import { EDGE_SENSES, isOnGround, liesOnGround, type Triangle } from './surface-space';

export interface Boundary {
  region: number;
  order: number;
  /** The region's own. */
  wavenumber: Complex;
  incident: Incident;
  /** If its Green function has an image there. */
  ground?: Plane;
  panels: (Panel & Triangle)[];
  size: number;
  /** By panel and local function. */
  dofs: Int32Array;
  signs: Int8Array;
  /** From the unknowns of the currents and of the edges. */
  toElectric: Triplets;
  toMagnetic: Triplets;
  /** The functions on the walls behind which a resonance must be damped. */
  damped: Int32Array;
}

/** No convex cavity resonates below kd = π, where d is its diameter. The margin is for the others. */
const LEAST_RESONANCE = 1;
/** Behind a surface that shares this much of its area with another region, a wave radiates away. */
const LEAKY = 0.3;

/** The panels of the connected surfaces that are large enough to hold a resonance. */
function resonant(mesh: Mesh, panels: Boundary['panels'], [re, im]: Complex, ground?: Plane): Set<number> {
  const closed = [...panels.keys()].filter((k) => panels[k].outward);
  const parts = connectedParts(
    closed.map((k) => panels[k]),
    mesh.points.length,
  ).filter((part) => {
    const areas = part.map((k) => panels[closed[k]].area);
    if (sum(areas.filter((_, k) => panels[closed[part[k]]].isShared)) > LEAKY * sum(areas)) return false;
    const points = part.flatMap((k) => panels[closed[k]].map.corners);
    const stands = points.some((point) => isOnGround(ground, point));
    const images = stands ? points.map((point) => mirroredPoint(ground!, point)) : [];
    return (
      im < Math.abs(re) / 3 && Math.abs(re) * diagonalOf(boundsOf([...points, ...images])) > LEAST_RESONANCE
    );
  });
  return new Set(parts.flatMap((part) => part.map((k) => closed[k])).filter((k) => !panels[k].isShared));
}

export function numberedCurrents(mesh: Mesh, panels: readonly Triangle[], order: number, ground?: Plane) {
  const { count } = currentElement(order);
  const atEdge = new Map<number, number[]>();
  panels.forEach(({ edges }, k) => edges.forEach((edge, local) => append(atEdge, edge, k * count + local)));
  const [dofs, signs] = [new Int32Array(count * panels.length), new Int8Array(count * panels.length).fill(1)];
  /** By unknown, the local functions that it is made of. */
  const members: number[][] = [];
  panels.forEach(({ edges }, k) =>
    range(count).forEach((local) => {
      const [index, edge] = [k * count + local, local < 3 * order ? edges[local % 3] : undefined];
      const pair = edge === undefined || liesOnGround(mesh, ground, edge) ? [] : atEdge.get(edge)!;
      if (pair.length !== 2 || pair[0] >= k * count) {
        dofs[index] = members.push([index]) - 1;
        return;
      }
      dofs[index] = dofs[pair[0] + local - (local % 3)];
      signs[index] = -EDGE_SENSES[pair[0] % count] * EDGE_SENSES[local % 3];
      members[dofs[index]].push(index);
    }),
  );
  return { dofs, signs, members };
}

export function boundariesOf(
  problem: MaxwellProblem,
  mesh: Mesh,
  currents: CurrentSpace,
  edges: EdgeSpace,
): Boundary[] {
  const { order } = currents;
  const { count } = currentElement(order);
  const byRegion = groupBy(currents.panels.flat(), ({ region }) => region);
  const layered = [...problem.regions].filter(([, { method }]) => method === 'bem');
  return layered.map(([region, { constant }]): Boundary => {
    const panels = (byRegion.get(region) ?? []).map((panel) => ({
      ...currents.triangles[panel.layer],
      ...panel,
    }));
    const touches = panels.some(({ map }) =>
      map.corners.some((point) => isOnGround(problem.scene.ground, point)),
    );
    const ground = touches || region === BACKGROUND ? problem.scene.ground : undefined;
    const wavenumber = wavenumberIn(problem.wavenumber, constant!.permittivity, constant!.permeability);
    const incident: Incident = {
      ...constant!,
      wavenumber: problem.wavenumber,
      waves: region === BACKGROUND && problem.planeWave ? [problem.planeWave] : [],
      dipoles: problem.dipoles.filter((dipole) => dipole.region === region),
    };
    const { dofs, signs, members } = numberedCurrents(mesh, panels, order, ground);
    const [toElectric, toMagnetic] = [new Triplets(), new Triplets()];
    const fields = panels.map(({ corners }) => edges.unknownsOf(corners));
    members.forEach(([index], dof) => {
      const [k, local] = [Math.floor(index / count), index % count];
      const { layer, sign, outward } = panels[k];
      for (const [unknown, weight] of currents.shares[layer * count + local])
        toElectric.add(dof, unknown, sign * weight);
      if (outward && fields[k][local] >= 0) toMagnetic.add(dof, fields[k][local], outward);
    });
    // A field that grows meets no resonance, and the damping is not causal.
    const walls = problem.phase ? new Set() : resonant(mesh, panels, wavenumber, ground);
    const isDamped = (own: number[]): boolean =>
      (own.length === 2 || own[0] % count >= 3 * order) &&
      own.every((index) => walls.has(Math.floor(index / count)));
    return {
      region,
      order,
      wavenumber,
      incident: ground ? withImages(incident, ground) : incident,
      ground,
      panels,
      size: members.length,
      dofs,
      signs,
      toElectric,
      toMagnetic,
      damped: Int32Array.from([...members.keys()].filter((dof) => isDamped(members[dof]))),
    };
  });
}
