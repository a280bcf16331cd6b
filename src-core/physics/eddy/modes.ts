/**
 * Which combinations of the generators can occur. The air allows only some circulations, a solid coil has a given
 * current, and in the plane any other conductor has none in all. What is left is free, or follows a drive.
 */
import { bestBy, groupBy, largest, Partition, range, sum } from '../../algebra/collections';
import { nullSpace } from '../../algebra/null-space';
import { addScaled, inner } from '../../algebra/vectors';
import { potentialOfWinding } from '../../boundary/windings';
import { alongEdge, type Cochain } from '../../mesh/cohomology';
import type { Mesh } from '../../mesh/mesh';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError, listed, quoted } from '../../project/errors';
import { windingsOf } from '../magnetostatics/coils';
import type { Exterior } from './exterior';
import { signalsOf } from './model';
import type { EddyProblem } from './problem';

/** The conductors, in sets that touch. */
export function clustersOf({ media, model }: EddyProblem, mesh: Mesh): number[][] {
  const conductors = [...media.keys()].filter((region) => media.get(region)!.diffusivity);
  const parts = new Partition(model.bodies.length);
  for (const { back, front } of mesh.faces)
    if (conductors.includes(back) && conductors.includes(front)) parts.join([back, front]);
  return [...groupBy(conductors, (region) => parts.find(region)).values()];
}

/** In two dimensions, the facets round each connected section of the conductors, with the sign that runs counterclockwise. */
function sectionsOf({ media }: EddyProblem, mesh: Mesh) {
  const conducts = (region: number): boolean => !!media.get(region)?.diffusivity;
  const parts = new Partition(mesh.points.length);
  for (const { corners, tag } of mesh.cells) if (conducts(tag)) parts.join(corners);
  const walls = mesh.facets.flatMap(({ corners, tag }) => {
    const { back, front, onAxis } = mesh.faces[tag];
    const regions = [back, front].filter(conducts);
    if (regions.length) parts.join(corners);
    return regions.length
      ? [{ corners, regions, onAxis, sign: Number(conducts(back)) - Number(conducts(front)) }]
      : [];
  });
  // Without cells, only its region joins the outline of a tube to that of its bore.
  for (const [region, own] of groupBy(walls, ({ regions }) => regions[0]))
    if (media.get(region)!.isSurface) parts.join(own.map(({ corners }) => corners[0]));
  return [...groupBy(walls, ({ corners }) => parts.find(corners[0])).values()];
}

const greatestDivisor = (values: number[]): number =>
  values.map(Math.abs).reduce(function divisor(a, b): number {
    return b ? divisor(b, a % b) : a;
  }, 0);

/** By generator, the current round a ring: how often it crosses the field that runs along the ring, within it. */
function ringCurrents(
  problem: EddyProblem,
  mesh: Mesh,
  exteriors: readonly Exterior[],
  body: number,
  generators: number,
): number[] {
  const piece = problem.scene.pieces.find(({ region }) => region === body)!;
  const windings = windingsOf(problem.scene, piece, 0.1);
  const isOwn = (facet: number): boolean => {
    const { back, front } = mesh.faces[mesh.facets[facet].tag];
    return back === body || front === body;
  };
  const surfaces = exteriors.flatMap((exterior) =>
    exterior.fields.parts
      .filter((part) => part.some((panel) => isOwn(exterior.air.panels[panel].facet)))
      .map((part) => ({ exterior, part: new Set(part) })),
  );
  // The outer surface of a pipe is the larger.
  const outer = bestBy(surfaces, ({ exterior, part }) =>
    sum(exterior.fields.samples.map(({ panel, weight }) => (part.has(panel) ? weight : 0))),
  );
  const { fields, effects, air } = outer?.exterior ?? {};
  const isOn = (harmonic: Float64Array): boolean =>
    harmonic.some(
      (value, k) =>
        Math.abs(value) > 1e-9 && outer!.part.has(Math.floor((k * air!.panels.length) / harmonic.length)),
    );
  const own = range(fields?.harmonics.length ?? 0).filter((k) => isOn(fields!.harmonics[k]));
  if (
    !fields ||
    windings.length > 1 ||
    own.length !== 2 ||
    ![...outer!.part].every((panel) => isOwn(air!.panels[panel].facet))
  )
    throw new InputError(
      piece.place,
      `${piece.label} is a solid coil, and so must be one closed ring with air all round it`,
    );
  const inside = bestBy(
    effects!.slice(0, generators).map(({ turns }) => own.map((k) => turns[k])),
    (turns) => largest(turns.map(Math.abs)),
  )!;
  const along = own.reduce(
    (total, k, place) => addScaled(total, inside[place] / greatestDivisor(inside), fields.harmonics[k]),
    new Float64Array(fields.space.dofs.length) as Float64Array,
  );
  const samples = fields.samples.filter(({ panel }, k) => outer!.part.has(panel) && k % 7 === 0);
  const sign = Math.sign(
    inner(
      along,
      fields.moments(samples, ({ point }) => potentialOfWinding(windings[0].winding, point)),
    ),
  );
  return effects!.slice(0, generators).map(({ trace }) => Math.round(sign * fields.crossings(along, trace)));
}

/** Each equation is on the amplitudes of the generators and then of the drives. */
function currentEquations(
  problem: EddyProblem,
  mesh: Mesh,
  exteriors: readonly Exterior[],
  generators: readonly Cochain[],
): number[][] {
  const { model, metres, isPlanar } = problem;
  const solids = model.physics.circuits.flatMap(({ coils }, drive) =>
    coils.flatMap((coil) => (coil.isSolid ? { ...coil, drive } : [])),
  );
  const equation = (currents: number[], coil?: (typeof solids)[number]): number[] => [
    ...currents,
    ...signalsOf(model.physics).map((_, drive) =>
      drive === coil?.drive ? (-VACUUM_PERMEABILITY * coil.turns) / metres : 0,
    ),
  ];
  if (mesh.dimension === 3)
    return solids.map((coil) =>
      equation(ringCurrents(problem, mesh, exteriors, coil.body, generators.length), coil),
    );

  const sections = sectionsOf(problem, mesh).map((walls) => ({
    walls,
    coils: solids.filter(({ body }) => walls.some(({ regions }) => regions.includes(body))),
  }));
  for (const { walls, coils } of sections) {
    const [body] = coils.map((coil) => model.bodies[coil.body]);
    if (coils.length > 1)
      throw new InputError(
        body.place,
        `the solid conductors ${listed(coils.map((coil) => model.bodies[coil.body].name))} touch, which shorts them. Leave a gap, or unite them.`,
      );
    if (body && walls.some(({ onAxis }) => onAxis))
      throw new InputError(
        body.place,
        `${quoted(body.name)} is a solid coil, and so must not reach the axis, or touch a conductor that does`,
      );
  }
  // Round an axis, +φ points into the drawing.
  const currentsOf = (own: typeof sections): number[] =>
    generators.map(
      (generator) =>
        (isPlanar ? 1 : -1) *
        sum(
          own
            .flatMap(({ walls }) => walls)
            .map(({ corners: [from, to], sign }) => sign * alongEdge(generator, from, to)),
        ),
    );
  const driven = solids.map((coil) => {
    const own = sections.filter(({ coils }) => coils.includes(coil));
    if (own.length === 1) return equation(currentsOf(own), coil);
    const { name, place } = model.bodies[coil.body];
    throw new InputError(
      place,
      `${quoted(name)} is a solid coil, and so must be in one piece; make each turn a body`,
    );
  });
  return [
    ...driven,
    ...sections.flatMap((section) =>
      isPlanar && !section.coils.length ? [equation(currentsOf([section]))] : [],
    ),
  ];
}

/** The free modes, and then one for each drive. Each lists the amplitudes of the generators and then of the drives. */
export function modesOf(
  problem: EddyProblem,
  mesh: Mesh,
  exteriors: readonly Exterior[],
  generators: readonly Cochain[],
): number[][] {
  const [count, drives] = [generators.length, signalsOf(problem.model.physics).length];
  const equations = [
    ...exteriors.flatMap(({ fields, effects }) =>
      fields.harmonics.map((_, k) => effects.map(({ turns }) => turns[k])),
    ),
    ...currentEquations(problem, mesh, exteriors, generators),
  ];
  // In ampere-turns, the equations have coefficients near 1.
  const unit = VACUUM_PERMEABILITY / problem.metres;
  const modes = nullSpace(
    equations.map((row) => row.map((entry, k) => (k < count ? entry : entry / unit))),
    count + drives,
  );
  if (modes.filter((mode) => mode.slice(count).some(Boolean)).length < drives)
    throw new InputError(
      'physics.conditions',
      'a coil lies within a closed conductor that has a surface impedance and cannot carry its current back; set "method": { "skin": "mesh" }',
    );
  return modes.map((mode) =>
    mode.slice(count).some(Boolean) ? mode.map((entry, k) => (k < count ? entry * unit : entry)) : mode,
  );
}
