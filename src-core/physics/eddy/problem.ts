/**
 * Eddy currents in the magnetic field: ∂b/∂t + curl(D curl h) = 0, with h = μ₀H in teslas and D = 1/μ₀σ. Lengths are the
 * solver's. Where nothing conducts, h has no curl. In two dimensions h lies in the drawing, and the current crosses it.
 */
import { pairwise, remembered } from '../../algebra/collections';
import { meanOverSection, straightLoad } from '../../boundary/straight-windings';
import { momentOf, mutualFlux, mutualLoad } from '../../boundary/winding-integrals';
import { areaOf } from '../../geometry/legs';
import { AXES, cross, ZERO, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ENCLOSED } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import type { Curve } from '../magnetostatics/curve';
import { withoutCoils } from '../magnetostatics/placement';
import { valueAtPoint } from '../scalar/regions';
import type { EddyModel } from './model';
import { metalOf } from './resolve';
import { sectionOf, unitField, unitPotential, type Source } from './sources';

export interface Medium {
  /** With a curve, the largest. */
  permeability: number;
  curve?: Curve;
  /** D, in 1/s; absent in an insulator. */
  diffusivity?(point: Vec3): number;
  /** Set on a conductor that has a surface impedance in place of cells. */
  isSurface?: boolean;
}

export interface EddyProblem {
  model: EddyModel;
  scene: Scene;
  isPlanar: boolean;
  /** Metres in the solver's unit of length. */
  metres: number;
  /** From ∫ h·b to twice an energy in J, or in J/m. */
  toEnergy: number;
  /** By region. All others are open air, which boundary elements hold. */
  media: Map<number, Medium>;
  /** Each with a region of air that holds it. */
  sources: { source: Source; home: number }[];
  /** By body of a stranded coil with a conductivity, in Ω or Ω/m, as if the strands filled it. */
  resistances: Map<number, number>;
  /** Of integrals over windings, relative. */
  tolerance: number;
  /** ∫ j·a, and the force and torque ∫ j × h, of one source on a winding, for unit strengths. */
  linkage(on: Source, from: Source): number;
  load(on: Source, from: Source): { force: Vec3; torque: Vec3 };
}

function mediaOf(
  model: EddyModel,
  scene: Scene,
  metres: number,
  stranded: ReadonlySet<number>,
): Map<number, Medium> {
  const media = new Map<number, Medium>(model.artificialBoundary ? [[ENCLOSED, { permeability: 1 }]] : []);
  model.bodies.forEach((body, region) => {
    const metal = stranded.has(region) ? undefined : metalOf(body);
    if (!metal) return;
    const { conductivity, permeability, curve } = metal;
    const diffusivity = (point: Vec3): number => {
      const value = conductivity!.constant ?? valueAtPoint(scene, conductivity!, point);
      if (value > 0) return 1 / (VACUUM_PERMEABILITY * value * metres ** 2);
      throw new InputError(
        conductivity!.place,
        `must be positive throughout its body, but reaches ${formatShort(value)}`,
      );
    };
    media.set(region, { permeability, curve, diffusivity: conductivity && diffusivity });
  });
  return media;
}

function integralsOver(isPlanar: boolean, tolerance: number): Pick<EddyProblem, 'linkage' | 'load'> {
  const moments = new Map<Source, Vec3>();
  const momentOn = (on: Source): Vec3 =>
    remembered(moments, on, () => ('winding' in on ? momentOf(on.winding) : ZERO));
  return {
    linkage: pairwise((on: Source, from: Source) => {
      if (!('winding' in on)) return 0;
      if (isPlanar)
        return meanOverSection(sectionOf(on.winding), (point) => unitPotential(from, point, true))[2];
      return 'axis' in from ? momentOn(on)[from.axis] : mutualFlux(on.winding, from.winding, tolerance);
    }),
    load: pairwise((on: Source, from: Source) => {
      if (!('winding' in on)) return { force: ZERO, torque: ZERO };
      if (isPlanar) return straightLoad(sectionOf(on.winding), (point) => unitField(from, point, true));
      if ('axis' in from) return { force: ZERO, torque: cross(momentOn(on), AXES[from.axis]) };
      return mutualLoad(on.winding, from.winding, tolerance);
    }),
  };
}

/** A winding's mean length: that of an arc is at the middle of its section. */
function lengthOf(winding: Extract<Source, { winding: unknown }>['winding']): number {
  return winding.reduce(
    (total, { isArc, length, sides }) =>
      total + length * (isArc ? meanOverSection(sides, (point) => point)[0] : 1),
    0,
  );
}

/** `hasOpenShell` says that all within the artificial boundary has cells, and that coils may lie among them. */
export function problemOf(
  model: EddyModel,
  drawn: Scene,
  accuracy: number,
  hasOpenShell = false,
): EddyProblem {
  const sheet = drawn.pieces.find((piece) => piece.sheet);
  if (sheet)
    throw new InputError(
      `${sheet.place}.shape`,
      `${sheet.label} is a sheet; for eddy currents give it a thickness`,
    );
  const [isPlanar, metres] = [model.space === 'planar', drawn.scaling.size * model.metresPerUnit];
  const circuits = model.physics.circuits.map(({ coils }) => ({
    coils: coils.filter(({ isSolid }) => !isSolid),
  }));
  const media = mediaOf(
    model,
    drawn,
    metres,
    new Set(circuits.flatMap(({ coils }) => coils.map(({ body }) => body))),
  );
  const isAir = (region: number): boolean => !media.has(region) || (hasOpenShell && region === ENCLOSED);
  const { scene, windings } = withoutCoils({ bodies: model.bodies, circuits, isAir }, drawn, accuracy);
  for (const { region } of hasOpenShell ? scene.pieces : [])
    if (!media.has(region)) media.set(region, { permeability: 1 });
  const resistances = new Map<number, number>();
  for (const { winding, body, turns } of windings) {
    const conductivity = metalOf(model.bodies[body])?.conductivity?.constant;
    const [length, area] = [
      isPlanar ? 1 : metres * lengthOf(winding),
      areaOf(winding[0].sides) * metres ** 2,
    ];
    if (conductivity)
      resistances.set(body, (resistances.get(body) ?? 0) + (turns ** 2 * length) / (conductivity * area));
  }
  const tolerance = Math.min(accuracy, 1e-2) / 100;
  return {
    model,
    scene,
    isPlanar,
    metres,
    toEnergy: metres ** (isPlanar ? 2 : 3) / VACUUM_PERMEABILITY,
    media,
    sources: [
      ...windings.map(({ winding, body, circuit, turns, homes }) => ({
        source: { drive: circuit, strength: (VACUUM_PERMEABILITY * turns) / metres, winding, body },
        home: hasOpenShell ? BACKGROUND : homes.has(body) ? body : ([...homes][0] ?? BACKGROUND),
      })),
      ...model.physics.applied.map(({ axis }, k) => ({
        source: { drive: circuits.length + k, strength: 1, axis },
        home: BACKGROUND,
      })),
    ],
    resistances,
    tolerance,
    ...integralsOver(isPlanar, tolerance),
  };
}

/** Whether currents flow in a region's cells. */
export function conducts({ media }: Pick<EddyProblem, 'media'>, region: number): boolean {
  const medium = media.get(region);
  return !!medium?.diffusivity && !medium.isSurface;
}

export const hasCells = ({ media }: Pick<EddyProblem, 'media'>, region: number): boolean =>
  media.has(region) && !media.get(region)!.isSurface;
