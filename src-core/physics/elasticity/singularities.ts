/** The edges and planar corners at which the stress is infinite. */
import { range, remembered, smallest } from '../../algebra/collections';
import { footOnSurface } from '../../geometry/surfaces';
import { combination, dot, norm, step, sub, unit, ZERO } from '../../geometry/vec3';
import { edgeEnds, type Mesh } from '../../mesh/mesh';
import { facetsByRidge } from '../../mesh/topology';
import { labelsOf } from '../../meshing/scene';
import { frameOfRidge, leaving, LOGARITHMIC } from '../wedges';
import type { Traction } from './faces';
import { refuseHinge } from './motions';
import type { SolidProblem } from './problem';
import { leastExponent, type Fan } from './wedge-exponent';

/** A surface that bends by less at a ridge is taken as smooth. */
const FLAT = 0.01;
/** Fans whose angles agree to this share their exponent. */
const ANGLE_STEP = 0.02;

type Spoke = ReturnType<typeof leaving> & { angle: number };

/** Counterclockwise. Their angles are those of the exact surfaces, since a coarse mesh has kinks of its own. */
function spokesAt(mesh: Mesh, ends: number[], facets: number[]): Spoke[] {
  const { axis, angleOf } = frameOfRidge(mesh, ends);
  return facets
    .map((facet) => leaving(mesh, ends, axis, facet))
    .sort((a, b) => angleOf(a.inward) - angleOf(b.inward))
    .map((own) => {
      const { surface } = own.face;
      const normal = surface && own.map.curved ? footOnSurface(surface, own.map.at(own.at)).normal : ZERO;
      const tangent = step(own.inward, -dot(own.inward, normal), normal);
      const direction = unit(step(tangent, -dot(tangent, axis), axis));
      const correction = Math.asin(Math.sin(angleOf(direction) - angleOf(own.inward)));
      return { ...own, angle: angleOf(own.inward) + correction };
    });
}

/** Where a load along a smooth surface starts, the stress grows as ln r. */
function hasShearJump(mesh: Mesh, spokes: Spoke[], tractions: (Traction | undefined)[]): boolean {
  const [first, second] = spokes.map(
    ({ face, map, ahead }) =>
      tractions[mesh.faces.indexOf(face)]?.(map.at(ahead), unit(map.normal(ahead))) ?? ZERO,
  );
  const [jump, normal] = [sub(first, second), unit(spokes[0].map.normal(spokes[0].at))];
  return norm(step(jump, -dot(jump, normal), normal)) > 0.3 * Math.max(norm(first), norm(second));
}

export class Singularities {
  private readonly known = new Map<string, number>();

  constructor(private readonly problem: Omit<SolidProblem, 'method'>) {}

  /** By ridge, the exponents under 1. Refuses a ridge that is all that joins two parts. */
  on(mesh: Mesh): Map<number, number> {
    const [found, tractions] = [new Map<number, number>(), this.problem.faces.tractionsOn(mesh)];
    for (const [key, facets] of facetsByRidge(mesh.facets)) {
      const [first, second] = facets.map((index) => mesh.facets[index].tag);
      if (facets.length === 2 && first === second && mesh.faces[first].surface) continue;
      const spokes = spokesAt(mesh, edgeEnds(key), facets);
      const exponent = this.isSmooth(spokes)
        ? hasShearJump(mesh, spokes, tractions) && !this.problem.faces.isHeld(spokes[0].face)
          ? LOGARITHMIC
          : 1
        : this.exponentOf(this.fanOf(mesh, edgeEnds(key), spokes));
      if (exponent < 1) found.set(key, exponent);
    }
    return found;
  }

  private heldAxes({ face }: Spoke): boolean[] {
    return this.problem.faces.held(face).map(Boolean);
  }

  private isSmooth(spokes: Spoke[]): boolean {
    const [first, second] = spokes;
    return (
      spokes.length === 2 &&
      Math.abs(second.angle - first.angle - Math.PI) < FLAT &&
      String(this.heldAxes(first)) === String(this.heldAxes(second))
    );
  }

  private fanOf(mesh: Mesh, ends: number[], spokes: Spoke[]): Fan {
    const { regions, scene } = this.problem;
    const count = spokes.length;
    const starts = range(count).filter(
      (k) => !regions.has(spokes[k].regions[0]) && regions.has(spokes[k].regions[1]),
    );
    const solved = spokes.filter((own) => regions.has(own.regions[1]));
    if (starts.length > 1) {
      const touching = new Set(solved.map((own) => regions.get(own.regions[1])!));
      refuseHinge(scene, labelsOf([...touching]), mesh.points[ends[0]]);
    }
    const [start = 0] = starts;
    const sides = range(solved.length + 1).map((k) => ({
      ...spokes[(start + k) % count],
      angle: spokes[(start + k) % count].angle + (start + k < count ? 0 : 2 * Math.PI),
    }));
    const { u, v } = frameOfRidge(mesh, ends);
    const [cos, sin] = [Math.cos(sides[0].angle), Math.sin(sides[0].angle)];
    return {
      dimension: mesh.dimension,
      u: combination([u, v], [cos, sin]),
      v: combination([u, v], [-sin, cos]),
      wedges: sides.slice(0, -1).map(({ angle, regions: [, region], map, ahead }, k) => ({
        angle: Math.max(ANGLE_STEP, sides[k + 1].angle - angle),
        solid: regions.get(region)!.solidAt(map.at(ahead)),
      })),
      held: sides.slice(0, solved.length + starts.length).map((own) => this.heldAxes(own)),
    };
  }

  /** Only a side that is held along some of the axes makes it depend on how the fan is turned. */
  private exponentOf(fan: Fan): number {
    const isTurnable = fan.held.every((axes) => axes.every((own) => own === axes[0]));
    const least = smallest(fan.wedges.map(({ solid }) => solid.shear));
    const pattern = [
      ...(isTurnable ? [] : [...fan.u, ...fan.v].map((own) => Math.round(own / ANGLE_STEP))),
      ...fan.wedges.flatMap(({ angle, solid }) => [
        Math.round(angle / ANGLE_STEP),
        (solid.shear / least).toPrecision(2),
        solid.poisson.toFixed(2),
      ]),
      fan.held,
    ].join();
    return remembered(this.known, pattern, () => leastExponent(fan));
  }
}
