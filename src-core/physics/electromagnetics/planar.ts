/**
 * In the plane the polarisations part: u is E_z with a = μ₀/μ, or Z₀H_z with a = ε₀/ε, where 0 marks the background.
 * The field in the plane is then ±(∂y u, −∂x u) a/ik₀.
 */
import {
  addToEntry,
  complexZeros,
  entryOf,
  modulus,
  over,
  times,
  timesI,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { cross, scale, unit, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, GROUND, type Face } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import type { Scene } from '../../meshing/scene';
import { SPEED_OF_LIGHT, VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError } from '../../project/errors';
import { HelmholtzField, type Wanted } from '../helmholtz/field';
import type { Coefficients, HelmholtzProblem, Wall } from '../helmholtz/problem';
import { helmholtzSolver, type HelmholtzSolutions } from '../helmholtz/solver';
import type { Situation } from '../scalar/situation';
import { FaceConditions } from '../waves/conditions';
import { atSolverOrigin, complexOf, phasorAt, wavenumberFor, waveRegions } from '../waves/regions';
import type { StoredWave, WaveReader, WaveSolver } from '../waves/solver';
import { mediumOf, uniformMedium, type Medium } from './media';
import type { ElectromagneticModel, Substance } from './model';

/** The field that points out of the plane. */
type Polarisation = 'electric' | 'magnetic';

export function planarSolver(model: ElectromagneticModel, situation: Situation, scene: Scene): WaveSolver {
  const { permittivity, permeability } = model.physics;
  const slowness = Math.sqrt(permittivity * permeability) / SPEED_OF_LIGHT;
  const background = wavenumberFor(model, slowness * scene.scaling.size * model.metresPerUnit);
  const wavenumber = complexOf(background);
  const impedance = (VACUUM_PERMEABILITY * permeability) / slowness;
  const media = waveRegions<Substance, Medium>(
    model,
    scene,
    situation,
    uniformMedium([permittivity, 0], [permeability, 0]),
    (body, substance) => mediumOf(model, scene, body, substance),
  );
  const conditions = new FaceConditions(
    model.bodies,
    model.physics.conditions,
    (region) => media.has(region),
    () => false,
  );

  const wallOn = (face: Face, polarisation: Polarisation): Wall | undefined => {
    const condition = conditions.on(face).at(0)?.condition;
    const isTwoSided = media.has(face.back) && media.has(face.front);
    if (!condition && isTwoSided && face.sheet === undefined) return undefined;
    if (condition?.type !== 'impedance') return polarisation === 'electric' ? { held: () => [0, 0] } : {};
    if (isTwoSided || [GROUND, BACKGROUND].every((region) => face.back === region || face.front === region))
      throw new InputError(
        condition.place,
        'in the plane, an impedance needs the surface of an obstacle; draw a thin lossy body for a sheet',
      );
    const admittance = (point: Vec3): Complex => {
      const ratio = times(phasorAt(scene, condition.value, point), 1 / impedance);
      if (!modulus(ratio) || ratio[0] < 0)
        throw new InputError(condition.value.place, 'must be neither zero nor have a negative real part');
      return (polarisation === 'electric' ? over : times)(timesI(wavenumber), ratio);
    };
    return { admittance };
  };

  const wave = atSolverOrigin(model.physics.planeWave!, scene, background);
  const problemOf = (polarisation: Polarisation, share: number): HelmholtzProblem => {
    const coefficientsOf = (ε: Complex, μ: Complex): Coefficients => {
      const relative = [times(ε, 1 / permittivity), times(μ, 1 / permeability)];
      const [own, other] = polarisation === 'electric' ? relative : relative.toReversed();
      return { a: over([1, 0], other), b: times(own, times(wavenumber, wavenumber)) };
    };
    const regions = [...media].map(([region, { method, label, constant, ...medium }]) => {
      const at = (point: Vec3) =>
        coefficientsOf(medium.permittivity(point) as Complex, medium.permeability(point) as Complex);
      return [
        region,
        {
          method,
          label,
          at,
          constant: constant && coefficientsOf(constant.permittivity, constant.permeability),
        },
      ] as const;
    });
    return {
      scene,
      regions: new Map(regions),
      ...background,
      groundSign: polarisation === 'electric' ? -1 : 1,
      planeWave: { direction: wave.direction, amplitude: times(wave.amplitude, share) },
      sources: [],
      wallOn: (face) => wallOn(face, polarisation),
    };
  };
  const shares = [
    ['electric', wave.polarization[2]],
    ['magnetic', cross(wave.direction, wave.polarization)[2]],
  ] as const;
  const problems = shares
    .filter(([, share]) => Math.abs(share) > 1e-12)
    .map(([name, share]) => [name, problemOf(name, share)]);
  return helmholtzSolver(model, situation, Object.fromEntries(problems), impedance, (surfaces) => {
    conditions.check(surfaces);
    for (const face of surfaces.faces) wallOn(face, 'electric');
  });
}

export function planarReader(
  { mesh, data }: StoredWave<HelmholtzSolutions<Polarisation>>,
  tolerance: number,
): WaveReader {
  const fields = Object.entries(data.parts).map(([name, own]) => ({
    name,
    wavenumber: own.undisturbed.wavenumber,
    field: new HelmholtzField(mesh, own, tolerance),
  }));
  const read = (
    wanted: string,
    count: number,
    of: (field: HelmholtzField, wanted: Wanted) => ComplexVector,
  ): ComplexVector => {
    const [total, isElectric] = [complexZeros(3 * count), wanted === 'electricField'];
    const factor = isElectric ? 1 : 1 / data.impedance;
    for (const { name, field, wavenumber } of fields) {
      const isAlongZ = isElectric === (name === 'electric');
      const [found, turn]: [ComplexVector, Complex] = [
        of(field, isAlongZ ? 'values' : 'gradients'),
        over([0, (isElectric ? 1 : -1) * factor], wavenumber),
      ];
      for (let k = 0; k < count; k++) {
        if (isAlongZ) addToEntry(total, 3 * k + 2, times(entryOf(found, k), factor));
        else
          for (const axis of [0, 1])
            addToEntry(
              total,
              3 * k + axis,
              times(times(entryOf(found, 3 * k + 1 - axis), turn), axis ? -1 : 1),
            );
      }
    }
    return total;
  };
  return {
    inRegion: (name, region, points) =>
      read(name, points.length, (field, wanted) => field.inRegion(wanted, region, points)),
    inCells: (name, places) => read(name, places.length, (field, wanted) => field.inCells(wanted, places)),
    incident: (name, points) => read(name, points.length, (field, wanted) => field.incident(wanted, points)),
    onFacets(name, places) {
      const found = read(name, places.length, (field, wanted) => field.onFacets(wanted, places));
      if (name !== 'surfaceCurrent') return found;
      // n × H, with n into the side that is read.
      places.forEach(({ index, weights, side }, k) => {
        const normal = scale(
          unit(new SimplexMap(mesh, mesh.facets[index].corners).normal(weights)),
          side === 'back' ? -1 : 1,
        );
        for (const part of [found.re, found.im])
          part.set(cross(normal, [part[3 * k], part[3 * k + 1], part[3 * k + 2]]), 3 * k);
      });
      return found;
    },
    farField(directions) {
      const far = complexZeros(3 * directions.length);
      for (const { name, field } of fields) {
        const own = field.farField()(directions);
        directions.forEach(([x, y], k) =>
          (name === 'electric' ? [0, 0, 1] : [-y, x, 0]).forEach((share, axis) =>
            addToEntry(far, 3 * k + axis, times(entryOf(own, k), share)),
          ),
        );
      }
      return far;
    },
    dispose: () => fields.forEach(({ field }) => field.dispose()),
  };
}
