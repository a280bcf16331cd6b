/** The force on bodies, from Maxwell's stress T = E ⊗ D − ½(E·D)I in each region around them. */
import { groupBy, Partition, remembered } from '../../../algebra/collections';
import { panelsOf, type Panel } from '../../../boundary/panels';
import { LayerPotential } from '../../../boundary/potentials';
import { BoxTree } from '../../../geometry/box-tree';
import { imagesIn, pointIn, signOf, vectorIn } from '../../../geometry/mirrors';
import {
  add,
  AXES,
  combination,
  distance,
  dot,
  norm,
  scale,
  step,
  sub,
  ZERO,
  type Vec3,
} from '../../../geometry/vec3';
import { BACKGROUND, belongsTo, isCutAway, isCutFace, ringLength } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import { placeText } from '../../../meshing/scene';
import { InputError } from '../../../project/errors';
import type { Mirror, Selection, SymmetryPlane } from '../../../project/model';
import { simplexRule } from '../../../spaces/quadrature';
import { applyCoefficient, type Medium } from '../../../volume/medium';
import type { Evaluation } from '../../physics';
import { componentAxis, contextIn, resultant, unitOf } from '../../scalar/outputs/context';
import { isOnPlane, planesReached } from '../../scalar/planes';
import { hasCells, metres } from '../../scalar/problem';
import { bodyIndex } from '../../selections';
import { coulombs, type Context } from '../problem';

/** A force, and the size of the stresses that it is the sum of. */
interface Load {
  force: Vec3;
  magnitude: number;
}

/**
 * Neither the field of the bodies' own layers nor that of all others, Eₒ, has a net stress alone. What remains is
 * bilinear in E and Eₒ. Eₒ is smooth on the bodies, so no singular field is squared at an edge.
 * The bodies' images in the `joining` planes count as their own, and all other images as others.
 */
function fromLayers(
  { problem, mesh, solution, field }: Context,
  region: number,
  own: Panel[],
  others: Panel[],
  joining: readonly Mirror[],
): Load {
  const mirrors = field.mirrorsOf(region);
  const samples = own.flatMap(({ facet, side }) => {
    const map = new SimplexMap(mesh, mesh.facets[facet].corners);
    return simplexRule(mesh.dimension, problem.method.order - 1).map(({ at, weight }) => ({
      point: map.at(at),
      normal: scale(map.normal(at), (side === 'back' ? weight : -weight) * ringLength(mesh, map.at(at))),
      gradient: field.onFacet(facet, side, at).gradient,
    }));
  });
  const points = samples.map(({ point }) => point);
  const otherLayers = new LayerPotential(
    { ...mesh, mirrors },
    others.filter(({ facet }) => field.isSurface(facet)),
    solution.potential,
    field.tolerance,
  );
  const fromOthers = otherLayers.gradients(points);
  const ownLayers = new LayerPotential(mesh, own, solution.potential, field.tolerance);
  const fromImages = imagesIn(mirrors)
    .filter((image) => image.some((mirror) => !joining.includes(mirror)))
    .map((image) =>
      ownLayers
        .gradients(points.map((point) => pointIn(image, point)))
        .map((gradient) => scale(vectorIn(image, gradient), signOf(image))),
    );
  for (const layers of [ownLayers, otherLayers]) layers.dispose();
  let [force, flux, area] = [ZERO, 0, 0];
  samples.forEach(({ point, normal, gradient }, k) => {
    const direct =
      region === BACKGROUND ? add(fromOthers[k], field.appliedAt(point).gradient) : fromOthers[k];
    const other = fromImages.reduce((total, gradients) => add(total, gradients[k]), direct);
    force = sub(
      force,
      combination(
        [gradient, other, normal],
        [dot(other, normal), dot(gradient, normal), -dot(gradient, other)],
      ),
    );
    [flux, area] = [flux + norm(gradient) * norm(normal), area + norm(normal)];
  });
  const permittivity = problem.regions.get(region)!.constant!;
  return { force: scale(force, permittivity), magnitude: (permittivity * flux * flux) / (2 * area) };
}

/** f = ρE − ½ E·(∇ε)E, with E = −∇u. */
function forceDensity(medium: Medium, point: Vec3, gradient: Vec3, dimension: number, delta: number): Vec3 {
  const onCharge = scale(gradient, -(medium.source?.(point) ?? 0));
  if (medium.constant !== undefined) return onCharge;
  const energyAt = (at: Vec3): number =>
    dot(gradient, applyCoefficient(medium.coefficient(at), gradient)) / 2;
  const slopes = AXES.slice(0, dimension).map(
    (axis) => (energyAt(step(point, delta, axis)) - energyAt(step(point, -delta, axis))) / (2 * delta),
  );
  return sub(onCharge, combination(AXES.slice(0, dimension), slopes));
}

/** F = −∫ T∇w + wf, with a weight w that is 1 on the bodies, 0 on the region's other walls, and flat near both. */
function fromCells({ problem, mesh, field }: Context, region: number, own: Panel[], others: Panel[]): Load {
  const [toOwn, toOthers] = [own, others].map((panels) => {
    const points = [...new Set(panels.flatMap(({ corners }) => corners))].map(
      (corner) => mesh.points[corner],
    );
    const tree = new BoxTree(points.map((point) => ({ min: point, max: point })));
    return (point: Vec3): number =>
      tree.nearest(point, (k) => ({ distance: distance(point, points[k]) }))?.distance ?? Infinity;
  });
  const known = new Map<number, number>();
  const weightAt = (vertex: number): number =>
    remembered(known, vertex, () => {
      const t = 1 / (1 + toOwn(mesh.points[vertex]) / toOthers(mesh.points[vertex]));
      return t ** 3 * (10 - 15 * t + 6 * t * t);
    });
  const medium = problem.regions.get(region)!;
  let [force, magnitude] = [ZERO, 0];
  mesh.cells.forEach(({ corners, tag }, index) => {
    if (tag !== region) return;
    const [map, weights] = [new SimplexMap(mesh, corners), corners.map(weightAt)];
    for (const { at, weight } of simplexRule(corners.length, problem.method.order)) {
      const [{ gradients, jacobian }, point, { gradient }] = [
        map.differential(at),
        map.at(at),
        field.inCell({ index, weights: at }),
      ];
      const slope = combination(
        gradients,
        weights.slice(1).map((value) => value - weights[0]),
      );
      const flux = applyCoefficient(medium.coefficient(point), gradient);
      const stress = combination([gradient, slope], [dot(flux, slope), -dot(flux, gradient) / 2]);
      const density = forceDensity(
        medium,
        point,
        gradient,
        mesh.dimension,
        1e-3 / Math.max(...gradients.map(norm)),
      );
      const measure = weight * Math.abs(jacobian) * ringLength(mesh, point);
      force = step(
        force,
        -measure,
        step(
          stress,
          weights.reduce((total, value, k) => total + value * at[k], 0),
          density,
        ),
      );
      magnitude += measure * norm(stress);
    }
  });
  return { force, magnitude };
}

/** The bodies in groups by the symmetry planes that they reach, themselves or through others of them. */
function byPlanesReached(
  { problem: { scene }, mesh }: Context,
  bodies: number[],
): { bodies: number[]; joining: SymmetryPlane[] }[] {
  if (!scene.symmetry.length) return [{ bodies, joining: [] }];
  const facets = bodies.map((body) => mesh.facets.filter(({ tag }) => belongsTo(mesh.faces[tag], body)));
  const [touching, owners] = [new Partition(bodies.length), new Map<number, number>()];
  facets.forEach((own, k) => {
    for (const vertex of own.flatMap(({ corners }) => corners))
      touching.join([k, remembered(owners, vertex, () => k)]);
  });
  const clusters = [...groupBy(bodies.keys(), (k) => touching.find(k)).values()].map((members) => ({
    bodies: members.map((k) => bodies[k]),
    joining: planesReached(
      scene.symmetry,
      mesh,
      members.flatMap((k) => facets[k]),
    ),
  }));
  return [...groupBy(clusters, ({ joining }) => joining.map(({ place }) => place).join()).values()].map(
    (alike) => ({
      bodies: alike.flatMap((cluster) => cluster.bodies),
      joining: alike[0].joining,
    }),
  );
}

/**
 * On bodies with their images in the `joining` planes, by each region around them. An image doubles the force along
 * its plane and cancels that across it. So the stress on the plane, a pure pressure for either parity, is not needed.
 */
function loadsOn(context: Context, bodies: number[], joining: SymmetryPlane[], place: string): Load[] {
  const { problem, mesh } = context;
  const { scene, regions } = problem;
  const refuse = (point: Vec3, what: string): never => {
    const where = placeText(scene, point);
    throw new InputError(
      `${place}.on`,
      `the selection touches ${what} at ${where}. The force across a contact is not defined by the field alone: select the whole group, or leave a gap.`,
    );
  };
  const isOwn = mesh.faces.map((face) => bodies.some((body) => belongsTo(face, body)));
  for (const { corners, tag } of mesh.facets) {
    const { back, front, inPlane } = mesh.faces[tag];
    const sides = [back, front].filter((region) => inPlane === undefined || !isCutAway(region));
    if (isOwn[tag] && sides.some((region) => !regions.has(region) && !bodies.includes(region)))
      refuse(mesh.points[corners[0]], 'an obstacle or a wall');
  }
  const isSeam = mesh.faces.map((face) => isCutFace(face) && joining.includes(scene.symmetry[face.inPlane!]));
  return [...regions].flatMap(([region, { label }]): Load[] => {
    const within = contextIn(context, region);
    const { facets, points } = within.mesh;
    const panels = bodies.includes(region)
      ? []
      : panelsOf(within.mesh, region).filter(({ facet }) => !isSeam[facets[facet].tag]);
    const [own, others] = [true, false].map((wanted) =>
      panels.filter(({ facet }) => isOwn[facets[facet].tag] === wanted),
    );
    if (!own.length) return [];
    if (context.field.particulars.has(region))
      throw new InputError(place, `the force through ${label}, which is charged, needs cells there`);
    const foreign = new Set(others.flatMap(({ corners }) => corners));
    for (const vertex of own.flatMap(({ corners }) => corners)) {
      if (foreign.has(vertex)) refuse(points[vertex], 'another body');
      if (scene.ground && isOnPlane(scene.ground, points[vertex])) refuse(points[vertex], 'the ground plane');
    }
    const load = hasCells(regions.get(region))
      ? fromCells(context, region, own, others)
      : fromLayers(within, region, own, others, joining);
    return imagesIn(joining).map((image) => ({ ...load, force: vectorIn(image, load.force) }));
  });
}

export function force(context: Context, on: readonly Selection[], place: string): Evaluation {
  const { problem, mesh } = context;
  const selected = on.map(({ body }) => bodyIndex(problem.model.bodies, body));
  const loads = byPlanesReached(context, selected).flatMap(({ bodies, joining }) =>
    loadsOn(context, bodies, joining, place),
  );
  const newtons = coulombs(problem) / metres(problem);
  return {
    values: resultant(
      mesh,
      scale(
        loads.reduce((total, load) => add(total, load.force), ZERO),
        newtons,
      ),
    ),
    unit: unitOf(context, 'N'),
    axes: [componentAxis(context)],
    naturalScale: newtons * loads.reduce((total, { magnitude }) => total + magnitude, 0),
    kind: 'integral',
  };
}
