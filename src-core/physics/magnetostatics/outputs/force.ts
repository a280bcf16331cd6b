/**
 * Force and torque. Each magnetic body is replaced by the charges and currents on its surface that give its field
 * outside. On a contact these are those of an air gap that has closed: B·n and H × n cross it unchanged. The force is
 * that of all other sources on the selection's, so that no singular field is squared.
 */
import { withResources } from '../../../algebra/resources';
import { asCurls, lagrangeFunctions } from '../../../boundary/panels';
import { layerGradients } from '../../../boundary/potentials';
import { fieldOfCurrents } from '../../../boundary/windings';
import {
  add,
  combination,
  cross,
  dot,
  norm,
  scale,
  step,
  sub,
  unit,
  ZERO,
  type Vec3,
} from '../../../geometry/vec3';
import { ringLength, SIDES, spaceDimension, type Side } from '../../../mesh/mesh';
import { SimplexMap, type Barycentric } from '../../../mesh/simplex-map';
import { toSolver } from '../../../meshing/scene';
import { native } from '../../../native/addon';
import { VACUUM_PERMEABILITY } from '../../../project/constants';
import { nodePositions } from '../../../spaces/lagrange';
import { crowdedRule, simplexRule } from '../../../spaces/quadrature';
import type { Evaluation } from '../../physics';
import { typicalCoefficients } from '../../scalar/anchors';
import { componentAxis, resultant, unitOf } from '../../scalar/outputs/context';
import { metres } from '../../scalar/problem';
import { bodyIndex } from '../../selections';
import type { MagneticOutput } from '../model';
import type { Coils, Context } from '../problem';
import { isLikeAir } from '../resolve';

/** A facet of the surface of some bodies, with the side that they are on. */
interface Wall {
  facet: number;
  side: Side;
  map: SimplexMap;
  isContact: boolean;
}

/** How far into a body the field of one that it touches is read. */
const INSIDE = 1e-8;

/** The gradient in the air beside a facet. Each part comes from the side that has it without cancellation. */
function gapGradient({ problem, mesh, field }: Context): (wall: Wall, at: Barycentric) => Vec3 {
  const coefficients = typicalCoefficients(problem, mesh);
  const plans = mesh.faces.map((face) => {
    const [weak, strong] = SIDES.toSorted((a, b) => coefficients.get(face[a])! - coefficients.get(face[b])!);
    const across = [weak, strong].find((side) => field.methods.get(face[side]) === 'bem') ?? weak;
    return {
      along: coefficients.get(face[strong]) === coefficients.get(face[across]) ? across : strong,
      across,
    };
  });
  return ({ facet, map }, at) => {
    const [{ along, across }, normal] = [plans[mesh.facets[facet].tag], unit(map.normal(at))];
    const first = field.onFacet(facet, along, at);
    const { flux } = along === across ? first : field.onFacet(facet, across, at);
    return step(first.gradient, dot(sub(flux!, first.gradient), normal), normal);
  };
}

/** Out of the bodies, and as long as the surface element. */
const outward = ({ map, side }: Wall, at: Barycentric): Vec3 =>
  scale(map.normal(at), side === 'back' ? 1 : -1);

function gradientsFrom(
  { problem, mesh, field }: Context,
  walls: Wall[],
  gapAt: ReturnType<typeof gapGradient>,
  points: Vec3[],
): Vec3[] {
  if (!walls.length || !points.length) return points.map(() => ZERO);
  const degree = Math.min(4, problem.method.order);
  const [positions, axes] = [nodePositions(mesh.dimension, degree), mesh.dimension === 3 ? [0, 1, 2] : [2]];
  const functions = lagrangeFunctions(
    mesh,
    walls.map(({ facet }) => mesh.facets[facet]),
    degree,
  );
  const nodal = walls.map((wall) =>
    positions.map((at) => ({ gradient: gapAt(wall, at), normal: scale(outward(wall, at), -1) })),
  );
  const fluxes = nodal.flat().map(({ gradient, normal }) => dot(gradient, unit(normal)));
  const curls = nodal.flatMap((own) =>
    axes.flatMap((axis) => own.map(({ gradient, normal }) => cross(normal, gradient)[axis])),
  );
  return withResources(({ own }) => {
    const [ofFlux, ofCurl] = [
      { ...functions, coefficients: Float64Array.from(fluxes) },
      asCurls(functions, Float64Array.from(curls)),
    ].map((density) =>
      own(new (native().Potential)({ name: 'laplaceSingleGradient' }, density, field.tolerance)),
    );
    return layerGradients(ofFlux, ofCurl, points);
  });
}

/** In the solver's units, with the torque about its origin, and the size of the stresses that they are the sum of. */
function loadOn(context: Context, coils: Coils, selected: number[]) {
  const { problem, mesh, field } = context;
  const { bodies, physics, space } = problem.model;
  const currents = physics.circuits.map(({ current }) => current);
  const isSource = (region: number): boolean =>
    !isLikeAir(bodies[region]?.material) ||
    (space === 'planar' &&
      physics.circuits.some((circuit) => circuit.coils.some(({ body }) => body === region)));
  const [own, others] = [true, false].map((wanted) => {
    const isMember = (region: number): boolean => isSource(region) && selected.includes(region) === wanted;
    return mesh.facets.flatMap(({ corners, tag }, facet): Wall[] => {
      const { back, front, onAxis } = mesh.faces[tag];
      if (onAxis || isMember(back) === isMember(front)) return [];
      return [
        {
          facet,
          side: isMember(back) ? 'back' : 'front',
          map: new SimplexMap(mesh, corners),
          isContact: isSource(back) && isSource(front),
        },
      ];
    });
  });
  const [ownCoils, otherCoils] = [true, false].map((wanted) =>
    coils.windings
      .filter(({ body }) => selected.includes(body) === wanted)
      .map((wound) => ({ ...wound, wound, strength: coils.strengthOf(wound, currents) })),
  );
  const gapAt = gapGradient(context);
  // The field of what touches the selection is singular at the rim of the contact.
  const cornersOf = (walls: Wall[]): number[] => walls.flatMap(({ facet }) => mesh.facets[facet].corners);
  const touching = new Set(cornersOf(others));
  const rim = new Set(
    cornersOf(own.filter(({ isContact }) => !isContact)).filter((corner) => touching.has(corner)),
  );
  const rules = [
    simplexRule(mesh.dimension, problem.method.order),
    crowdedRule(mesh.dimension, problem.method.order + (mesh.dimension === 2 ? 12 : 5)),
  ];
  const samplesOn = (walls: Wall[]) =>
    walls.flatMap((wall) =>
      rules[Number(cornersOf([wall]).some((corner) => rim.has(corner)))].map(({ at, weight }) => {
        const [point, normal] = [wall.map.at(at), outward(wall, at)];
        return {
          point: wall.isContact ? step(point, -INSIDE, unit(normal)) : point,
          normal: scale(normal, weight * ringLength(mesh, point)),
          gradient: gapAt(wall, at),
        };
      }),
    );
  let [force, torque, magnitude] = [ZERO, ZERO, 0];
  /** Maxwell's stress, as far as it is bilinear in two fields. That of a planar curl is the opposite of its gradient's. */
  const addStresses = (
    samples: ReturnType<typeof samplesOn>,
    otherAt: (point: Vec3, k: number) => Vec3,
  ): void => {
    let [flux, area] = [0, 0];
    samples.forEach(({ point, normal, gradient }, k) => {
      const other = scale(otherAt(point, k), space === 'planar' ? -1 : 1);
      const part = combination(
        [gradient, other, normal],
        [dot(other, normal), dot(gradient, normal), -dot(gradient, other)],
      );
      [force, torque] = [add(force, part), add(torque, cross(point, part))];
      [flux, area] = [flux + Math.sqrt(norm(gradient) * norm(other)) * norm(normal), area + norm(normal)];
    });
    magnitude += area && (flux * flux) / area;
  };
  const samples = samplesOn(own);
  const fromBodies = gradientsFrom(
    context,
    others,
    gapAt,
    samples.map(({ point }) => point),
  );
  addStresses(samples, (point, k) =>
    sub(add(fromBodies[k], field.appliedAt(point).gradient), fieldOfCurrents(otherCoils, point)),
  );
  // A coil feels the opposite of what it does to the other bodies.
  if (ownCoils.length) addStresses(samplesOn(others), (point) => fieldOfCurrents(ownCoils, point));
  for (const { wound, strength } of ownCoils) {
    torque = step(torque, strength, cross(coils.moment(wound), physics.applied));
    magnitude += Math.abs(strength) * norm(coils.moment(wound)) * norm(physics.applied);
    for (const other of otherCoils) {
      const [load, factor] = [coils.load(wound, other.wound), strength * other.strength];
      [force, torque] = [step(force, factor, load.force), step(torque, factor, load.torque)];
      magnitude += Math.abs(factor * coils.flux(wound, other.wound));
    }
  }
  const isFromCells = [...own, ...others].some(({ facet }) =>
    SIDES.every((side) => field.methods.get(mesh.faces[mesh.facets[facet].tag][side]) !== 'bem'),
  );
  return { force, torque, magnitude, isRough: rim.size > 0 || isFromCells };
}

export function forceOrTorque(
  context: Context,
  coils: Coils,
  { type, on, about }: MagneticOutput & { type: 'force' | 'torque' },
): Evaluation {
  const { problem, mesh } = context;
  const { force, torque, magnitude, isRough } = loadOn(
    context,
    coils,
    on.map(({ body }) => bodyIndex(problem.model.bodies, body)),
  );
  const factor = metres(problem) ** (spaceDimension(mesh) - Number(type === 'force')) / VACUUM_PERMEABILITY;
  const common = {
    naturalScale: factor * magnitude,
    kind: isRough ? 'gradient' : 'integral',
    caution: isRough ? 2 : 1,
    floor: coils.windings.length ? coils.tolerance : 0,
  } as const;
  if (type === 'force')
    return {
      ...common,
      values: resultant(mesh, scale(force, factor)),
      unit: unitOf(context, 'N'),
      axes: [componentAxis(context)],
    };
  const values = [...scale(sub(torque, cross(toSolver(problem.scene.scaling, about), force)), factor)];
  return {
    ...common,
    unit: unitOf(context, 'N·m'),
    ...(mesh.dimension === 2
      ? { values: [values[2]], axes: [] }
      : { values, axes: [componentAxis(context)] }),
  };
}
