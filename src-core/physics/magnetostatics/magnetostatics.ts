/** Magnetostatics as a scalar problem: in the vector potential in the plane, and in a scalar potential elsewhere. */
import { remembered, sum } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { momentOf, mutualFlux, mutualLoad, pointsIn } from '../../boundary/winding-integrals';
import { unionOf } from '../../geometry/bounds';
import { formBounds } from '../../geometry/forms';
import { dot, scale, ZERO, type Vec3 } from '../../geometry/vec3';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { regionAt } from '../../meshing/classify';
import { meshPlanarBoundaries } from '../../meshing/planar/mesher';
import { COINCIDENCE, emptyPiece, placeText, type Scene } from '../../meshing/scene';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError, quoted } from '../../project/errors';
import { simplexRule } from '../../spaces/quadrature';
import { typicalCoefficients } from '../scalar/anchors';
import type { Field } from '../scalar/field';
import type { Impression, Region, Regions } from '../scalar/problem';
import { metres } from '../scalar/problem';
import { regionsOf } from '../scalar/regions';
import { scalarPhysics, type ScalarPhysics } from '../scalar/scalar-physics';
import type { Situation } from '../scalar/situation';
import { windingsOf } from './coils';
import { AIR, fillingOf, frozen, unturned } from './media';
import type { MagneticModel } from './model';
import { evaluate, warningsOn } from './outputs/evaluate';
import { windingOffsets, type WindingOffsets } from './potentials';
import type { Coils, Problem, Wound } from './problem';
import { isLikeAir } from './resolve';

const coilsOf = ({ physics }: MagneticModel) =>
  physics.circuits.flatMap(({ coils }, circuit) => coils.map((coil) => ({ ...coil, circuit })));

/** Takes the coils out of the scene, but for those that replace a part of an earlier body: they stay as pockets of air. */
function withoutCoils(
  model: MagneticModel,
  drawn: Scene,
  accuracy: number,
): { scene: Scene; windings: Wound[] } {
  const coils = coilsOf(model).map((coil) => ({
    ...coil,
    piece: drawn.pieces.find(({ region }) => region === coil.body)!,
  }));
  const others = drawn.pieces.filter((piece) => coils.every((coil) => coil.piece !== piece));
  const wound = coils.flatMap(({ piece, turns, ...coil }) =>
    windingsOf(drawn, piece, accuracy).map(({ winding, share }) => {
      const points = pointsIn(winding).map(([x, y, z]): Vec3 =>
        drawn.revolved ? [Math.hypot(x, z), y, 0] : [x, y, z],
      );
      const inIron = points
        .map((point) => ({ point, region: regionAt({ pieces: others }, point) }))
        .filter(({ region }) => !isLikeAir(model.bodies[region]?.material));
      const cut = inIron.find(({ region }) => region > coil.body);
      if (cut)
        throw new InputError(
          model.bodies[cut.region].place,
          `${quoted(model.bodies[cut.region].name)} cuts into the coil ${piece.label} at ${placeText(drawn, cut.point)}. Move it, or put it before the coil, which then replaces that part of it.`,
        );
      if (inIron.length && winding.length > 1 && piece.form.kind === 'faceted')
        throw new InputError(
          piece.place,
          `the path of ${piece.label} runs through ${quoted(model.bodies[inIron[0].region].name)}; leave room for it`,
        );
      return { ...coil, winding, turns: share * turns, points, isPocket: inIron.length > 0 };
    }),
  );
  const pieces = drawn.pieces.filter(
    (piece) =>
      others.includes(piece) || wound.some(({ body, isPocket }) => isPocket && body === piece.region),
  );
  const sized = coils.find(
    ({ piece, body }) =>
      !pieces.includes(piece) && (model.bodies[body].meshSize || model.bodies[body].patches.length),
  );
  if (sized)
    throw new InputError(
      sized.piece.place,
      `${sized.piece.label} is a coil, which is not meshed, so its mesh size or patches have nothing to act on`,
    );
  return {
    scene: {
      ...drawn,
      pieces,
      unmeshed: coils.length ? unionOf(coils.map(({ piece }) => formBounds(piece.form))) : undefined,
    },
    windings: wound.map(({ winding, body, circuit, turns, points }) => ({
      winding,
      body,
      circuit,
      turns,
      homes: new Set(points.map((point) => regionAt({ pieces }, point))),
    })),
  };
}

/** What later bodies leave of each region. */
function planarAreas(scene: Scene): Map<number, number> {
  const [mesh, areas] = [meshPlanarBoundaries(scene, () => false, 8, COINCIDENCE), new Map<number, number>()];
  for (const { corners, tag } of mesh.facets) {
    const map = new SimplexMap(mesh, corners);
    const cone = sum(simplexRule(2).map(({ at, weight }) => (weight * dot(map.at(at), map.normal(at))) / 2));
    for (const side of SIDES)
      areas.set(
        mesh.faces[tag][side],
        (areas.get(mesh.faces[tag][side]) ?? 0) + (side === 'back' ? cone : -cone),
      );
  }
  return areas;
}

function pairwise<Value>(compute: (first: Wound, second: Wound) => Value): typeof compute {
  const known = new Map<Wound, Map<Wound, Value>>();
  return (first, second) =>
    remembered(
      remembered(known, first, () => new Map()),
      second,
      () => compute(first, second),
    );
}

export function magnetostatics(model: MagneticModel, situation: Situation, drawn: Scene): ScalarPhysics {
  const [isPlanar, { circuits, applied }] = [model.space === 'planar', model.physics];
  const accuracy = Math.min(model.accuracy ?? 1e-3, ...model.outputs.map((output) => output.accuracy ?? 1));
  const { scene, windings } = isPlanar
    ? { scene: drawn, windings: [] }
    : withoutCoils(model, drawn, accuracy);
  if (windings.length && model.method.fluxSpace === 'halved')
    throw new InputError('method.fluxSpace', '"halved" does not go with coils');
  const strengthOf = (
    { turns, circuit }: Pick<Wound, 'turns' | 'circuit'>,
    currents: readonly number[],
  ): number => (VACUUM_PERMEABILITY * turns * currents[circuit]) / metres({ model, scene });
  const materials = new Map(
    regionsOf(model, scene, situation, AIR, (body, material) =>
      material ? fillingOf(model, scene, body, material) : AIR,
    ),
  );
  for (const { region, place, label } of scene.pieces)
    if (!materials.has(region)) materials.set(region, { ...AIR, method: 'bem', place, label });
  const areas = isPlanar && circuits.length ? planarAreas(scene) : undefined;
  const offsets = new WeakMap<Mesh, WindingOffsets[]>();

  const drivenBy = (currents: readonly number[], media: Regions): Pick<Problem, 'regions' | 'impress'> => {
    const regions = new Map(media);
    for (const coil of areas ? coilsOf(model) : []) {
      if (!areas!.get(coil.body)) throw emptyPiece(scene.pieces.find(({ region }) => region === coil.body)!);
      const density = strengthOf(coil, currents) / areas!.get(coil.body)!;
      regions.set(coil.body, { ...media.get(coil.body)!, source: () => density, uniformSource: density });
    }
    const impress: Problem['impress'] = (mesh, degree): Impression => {
      const coefficients = typicalCoefficients({ regions }, mesh);
      const units =
        offsets.get(mesh) ??
        windings.map(({ winding, homes }) => windingOffsets(mesh, degree, winding, coefficients, homes));
      offsets.set(mesh, units);
      const strengths = windings.map((wound) => strengthOf(wound, currents));
      const total = (pick: (unit: WindingOffsets) => Float64Array): Float64Array =>
        units.reduce(
          (all, unit, k) => addScaled(all, strengths[k], pick(unit)),
          new Float64Array(pick(units[0]).length) as Float64Array,
        );
      return {
        currents: [...regions.keys()].flatMap((region): Impression['currents'] => {
          const own = windings.flatMap(({ winding }, k) =>
            units[k].apart.has(region) ? [{ winding, strength: strengths[k] }] : [],
          );
          return own.length ? [[region, own]] : [];
        }),
        cells: total((unit) => unit.cells),
        sides: {
          back: { degree, values: total((unit) => unit.sides.back) },
          front: { degree, values: total((unit) => unit.sides.front) },
        },
      };
    };
    return { regions, impress: windings.length ? impress : undefined };
  };

  const [tolerance, moments] = [Math.min(accuracy, 1e-2) / 100, new Map<Wound, Vec3>()];
  const flux = pairwise((first, second) => mutualFlux(first.winding, second.winding, tolerance));
  const coils: Coils = {
    windings,
    strengthOf,
    tolerance,
    flux: (first, second) =>
      windings.indexOf(first) < windings.indexOf(second) ? flux(first, second) : flux(second, first),
    load: pairwise((on, from) => mutualLoad(on.winding, from.winding, tolerance)),
    moment: (wound) => remembered(moments, wound, () => momentOf(wound.winding)),
    alone(problem, currents, isIncremental) {
      const linear = [...materials].map(([region, own]): [number, Region] => [
        region,
        { ...own, polarisation: undefined, law: own.law && frozen(own.law, isIncremental) },
      ]);
      return { ...problem, ...drivenBy(currents, new Map(linear)), applied: { offset: 0, gradient: ZERO } };
    },
  };
  let earlier: Field | undefined;
  const types = new Set(model.outputs.map(({ type }) => type));
  const gradient = isPlanar ? unturned(applied) : scale(applied, -1);
  return scalarPhysics({
    problem: {
      physics: 'magnetostatics',
      model,
      scene,
      earlier: () => earlier,
      ...drivenBy(
        circuits.map(({ current }) => current),
        materials,
      ),
      applied: { offset: isPlanar ? dot(gradient, scene.scaling.center) / scene.scaling.size : 0, gradient },
      // A net current makes u grow as ln r, which only the map of a circle leaves out.
      refuseImbalance() {
        if (model.method.exterior === 'dtn')
          throw new InputError('method.exterior', '"dtn" needs currents that sum to zero');
      },
    },
    situation,
    selections: model.outputs.flatMap((output) => ('on' in output ? (output.on ?? []) : [])),
    wire: () => ({
      terminalOf: () => undefined,
      ...(isPlanar
        ? { terminals: [{ voltage: 0, charge: 0, grounded: false }], infinity: 0 }
        : { terminals: [] }),
    }),
    evaluate(context) {
      if (situation.zones.some(({ law }) => law)) earlier = context.field;
      return evaluate(context, coils);
    },
    warningsOn,
    hardest:
      types.has('probe') || types.has('maximum')
        ? 'point'
        : types.has('force') || types.has('torque')
          ? 'force'
          : 'energy',
    needsUnits: false,
    surfaceFactor: 0,
  });
}
