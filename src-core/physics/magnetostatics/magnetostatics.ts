/** Magnetostatics as a scalar problem: in the vector potential in the plane, and in a scalar potential elsewhere. */
import { pairwise, remembered, sum } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { momentOf, mutualFlux, mutualLoad } from '../../boundary/winding-integrals';
import { dot, scale, ZERO, type Vec3 } from '../../geometry/vec3';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { meshPlanarBoundaries } from '../../meshing/planar/mesher';
import { COINCIDENCE, emptyPiece, type Scene } from '../../meshing/scene';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError } from '../../project/errors';
import { simplexRule } from '../../spaces/quadrature';
import { typicalCoefficients } from '../scalar/anchors';
import type { Field } from '../scalar/field';
import type { Impression, Region, Regions } from '../scalar/problem';
import { metres } from '../scalar/problem';
import { regionsOf } from '../scalar/regions';
import { scalarPhysics, type ScalarPhysics } from '../scalar/scalar-physics';
import type { Situation } from '../scalar/situation';
import { AIR, fillingOf, frozen, unturned } from './media';
import type { MagneticModel } from './model';
import { evaluate, warningsOn } from './outputs/evaluate';
import { coilsOf, withoutCoils } from './placement';
import { windingOffsets, type WindingOffsets } from './potentials';
import { isLikeAir } from './resolve';
import type { Coils, Problem, Wound } from './problem';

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

export function magnetostatics(model: MagneticModel, situation: Situation, drawn: Scene): ScalarPhysics {
  const [isPlanar, { circuits, applied }] = [model.space === 'planar', model.physics];
  const accuracy = Math.min(model.accuracy ?? 1e-3, ...model.outputs.map((output) => output.accuracy ?? 1));
  const { scene, windings } = isPlanar
    ? { scene: drawn, windings: [] }
    : withoutCoils(
        { bodies: model.bodies, circuits, isAir: (region) => isLikeAir(model.bodies[region]?.material) },
        drawn,
        accuracy,
      );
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
    for (const coil of areas ? coilsOf(circuits) : []) {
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
  const flux = pairwise((first: Wound, second: Wound) =>
    mutualFlux(first.winding, second.winding, tolerance),
  );
  const coils: Coils = {
    windings,
    strengthOf,
    tolerance,
    flux: (first, second) =>
      windings.indexOf(first) < windings.indexOf(second) ? flux(first, second) : flux(second, first),
    load: pairwise((on: Wound, from: Wound) => mutualLoad(on.winding, from.winding, tolerance)),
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
