/** Sound as a Helmholtz problem: u is the pressure, a = ρ₀/ρ, and a∇u is ik₀Z₀ times the velocity. */
import { modulus, multipleOf, over, plus, reciprocal, times, type Complex } from '../../algebra/complex';
import { scale, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Face } from '../../mesh/mesh';
import { placeText, toSolver, type Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { HelmholtzField } from '../helmholtz/field';
import type { Coefficients, FaceValue, HelmholtzProblem, Medium, Wall } from '../helmholtz/problem';
import { helmholtzSolver, type HelmholtzSolutions } from '../helmholtz/solver';
import { valueAtPoint } from '../scalar/regions';
import type { Situation } from '../scalar/situation';
import { FaceConditions } from '../waves/conditions';
import { isZero } from '../waves/phasors';
import { atSolverOrigin, complexOf, phasorAt, wavenumberFor, waveRegions } from '../waves/regions';
import type { StoredWave, WaveReader, WaveSolver } from '../waves/solver';
import type { AcousticCondition, AcousticModel, Fluid } from './model';

function mediumOf({ physics }: AcousticModel, scene: Scene, square: Complex, fluid: Fluid): Medium {
  const isUniform = Object.values(fluid).every(({ constant }) => constant !== undefined);
  const at = (point: Vec3): Coefficients => {
    const refuse = (place: string, rule: string): never => {
      throw new InputError(place, isUniform ? rule : `${rule}, which fails at ${placeText(scene, point)}`);
    };
    const [density, speed] = [fluid.density, fluid.soundSpeed].map((property) => {
      const value = phasorAt(scene, property, point);
      return value[0] > 0 ? value : refuse(property.place, 'must be positive');
    });
    const loss = valueAtPoint(scene, fluid.lossFactor, point);
    if (loss < 0) refuse(fluid.lossFactor.place, 'must not be negative');
    if (density[1] < 0)
      refuse(fluid.density.place, 'needs an imaginary part that is not positive: phasors go as exp(+jωt)');
    if (speed[1] > 0)
      refuse(fluid.soundSpeed.place, 'needs an imaginary part that is not negative: phasors go as exp(+jωt)');
    const a = times(reciprocal(density), physics.density);
    return {
      a,
      b: over(times(times(a, square), physics.soundSpeed ** 2), times(times(speed, speed), [1, -loss])),
    };
  };
  return { at, constant: isUniform ? at(ZERO) : undefined };
}

/** nx, ny, nz and nr. */
const normalValues = (normal: Vec3): number[] => [...normal, normal[0]];

function wallOf(scene: Scene, claims: { condition: AcousticCondition; turn: 1 | -1 }[], ikZ: Complex): Wall {
  const total = (
    type: AcousticCondition['type'],
    of: (value: Complex, turn: number, place: string) => Complex,
  ): FaceValue | undefined => {
    const own = claims.filter(
      ({ condition }) => condition.type === type && !(type === 'velocity' && isZero(condition.value)),
    );
    if (!own.length) return undefined;
    return (point, normal) =>
      own
        .map(({ condition: { value }, turn }) =>
          of(phasorAt(scene, value, point, normalValues(scale(normal, turn))), turn, value.place),
        )
        .reduce(plus);
  };
  return {
    held: total('pressure', (pressure) => pressure),
    drive: total('velocity', (velocity, turn) => times(times(ikZ, velocity), turn)),
    admittance: total('impedance', (impedance, _, place) => {
      if (!modulus(impedance)) throw new InputError(place, 'must not be zero; that is the condition "soft"');
      if (impedance[0] < 0) throw new InputError(place, 'must not have a negative real part');
      return over(ikZ, impedance);
    }),
  };
}

export function acousticSolver(model: AcousticModel, situation: Situation, scene: Scene): WaveSolver {
  const { density, soundSpeed, planeWave, pointSources } = model.physics;
  const metres = scene.scaling.size * model.metresPerUnit;
  const [background, impedance] = [wavenumberFor(model, metres / soundSpeed), density * soundSpeed];
  const k = complexOf(background);
  const constant: Coefficients = { a: [1, 0], b: times(k, k) };
  const regions = waveRegions<Fluid, Medium>(
    model,
    scene,
    situation,
    { constant, at: () => constant },
    (_, fluid) => mediumOf(model, scene, constant.b, fluid),
  );
  const conditions = new FaceConditions(
    model.bodies,
    model.physics.conditions,
    (region) => regions.has(region),
    ({ type }) => type !== 'pressure',
  );
  const ikZ = times(k, [0, impedance]);
  const problem: HelmholtzProblem = {
    scene,
    regions,
    ...background,
    groundSign: 1,
    planeWave: planeWave && atSolverOrigin(planeWave, scene, background),
    sources: pointSources.map(({ place, at, volumeVelocity }) => ({
      place,
      at: toSolver(scene.scaling, at),
      strength: times(times(ikZ, volumeVelocity), -1 / metres ** (model.space === 'planar' ? 1 : 2)),
    })),
    wallOn(face: Face) {
      const claims = conditions.on(face);
      const isOpen = regions.has(face.back) && regions.has(face.front) && face.sheet === undefined;
      return isOpen && !claims.length ? undefined : wallOf(scene, claims, ikZ);
    },
  };
  return helmholtzSolver(model, situation, { pressure: problem }, impedance, (surfaces) =>
    conditions.check(surfaces),
  );
}

export function acousticReader(
  { mesh, data }: StoredWave<HelmholtzSolutions<'pressure'>>,
  tolerance: number,
): WaveReader {
  const field = new HelmholtzField(mesh, data.parts.pressure!, tolerance);
  const perGradient = reciprocal(times(data.parts.pressure!.undisturbed.wavenumber, [0, data.impedance]));
  const read = (name: string, of: (wanted: 'values' | 'gradients') => ReturnType<WaveReader['incident']>) =>
    name === 'pressure' ? of('values') : multipleOf(of('gradients'), perGradient);
  return {
    inRegion: (name, region, points) => read(name, (wanted) => field.inRegion(wanted, region, points)),
    inCells: (name, places) => read(name, (wanted) => field.inCells(wanted, places)),
    onFacets: (name, places) => read(name, (wanted) => field.onFacets(wanted, places)),
    incident: (name, points) => read(name, (wanted) => field.incident(wanted, points)),
    farField: (directions) => field.farField()(directions),
    dispose: () => field.dispose(),
  };
}
