/** What is read from the far field, from the losses and at the ports. */
import { largest, sum } from '../../../algebra/collections';
import { complexVector, minus, modulus, over, plus } from '../../../algebra/complex';
import { norm } from '../../../geometry/vec3';
import { ringLength, spaceDimension } from '../../../mesh/mesh';
import { centroid, SimplexMap } from '../../../mesh/simplex-map';
import { formatPoint } from '../../../project/format-number';
import type { Axis, Evaluation } from '../../physics';
import { sizesOf } from '../field';
import type { WaveOutput } from '../model';
import { toUser } from '../phasors';
import { directionRule, squareIntegral } from '../radiation';
import { componentAxis, interleaved, type WaveContext } from './context';

type Of<Type> = WaveOutput & { type: Type };

const isPlanar = ({ field }: WaveContext): boolean => spaceDimension(field.stored.mesh) === 2;
const amplitudeOf = ({ model }: WaveContext): number => modulus(model.physics.planeWave!.amplitude);

/** ∫ |F|² over all directions. */
export function outgoingSquare({ field }: WaveContext, place: string): number {
  const rule = directionRule(field.stored, place);
  return squareIntegral(
    rule,
    sizesOf(field.farField(rule.map(({ direction }) => direction)), field.farComponents),
  );
}

/**
 * What a cross-section of the model would be if it scattered well: its mean shadow, less Rayleigh's factor where it is
 * small beside the wavelength.
 */
function typicalSection(context: WaveContext): number {
  const { mesh, wavenumber } = context.field.stored;
  const [middle, dimension] = [centroid(mesh.dimension), spaceDimension(mesh)];
  const area = sum(
    mesh.facets.map(({ corners }) => {
      const map = new SimplexMap(mesh, corners);
      return (norm(map.normal(middle)) * ringLength(mesh, map.at(middle))) / (mesh.dimension - 1);
    }),
  );
  const radius = isPlanar(context) ? area / (2 * Math.PI) : Math.sqrt(area / (4 * Math.PI));
  return (
    (area / 4) * context.field.metres ** (dimension - 1) * Math.min(1, wavenumber * radius) ** (dimension + 1)
  );
}

export function powerOutput(
  context: WaveContext,
  { type, place }: Of<'scatteringCrossSection' | 'absorptionCrossSection' | 'radiatedPower'>,
  outgoing: (place: string) => number,
): Evaluation {
  const { impedance } = context.solver;
  const common = { axes: [], kind: 'integral' as const };
  if (type === 'radiatedPower')
    return {
      ...common,
      values: [outgoing(place) / (2 * impedance)],
      unit: isPlanar(context) ? 'W/m' : 'W',
      naturalScale: 0,
    };
  const square =
    type === 'scatteringCrossSection' ? outgoing(place) : 2 * impedance * context.solution.absorbedPower();
  return {
    ...common,
    values: [square / amplitudeOf(context) ** 2],
    unit: isPlanar(context) ? 'm' : 'm²',
    naturalScale: type === 'scatteringCrossSection' ? typicalSection(context) : 0,
  };
}

export function directedOutput(
  context: WaveContext,
  { type, directions }: Of<'farField' | 'radarCrossSection'>,
): Evaluation {
  const { field, model } = context;
  const [far, components] = [field.farField(directions), field.farComponents];
  const labels = directions.map((direction) => formatPoint(direction.slice(0, field.stored.mesh.dimension)));
  const [axis, allAround]: [Axis, number] = [
    { name: 'direction', labels },
    (isPlanar(context) ? 2 : 4) * Math.PI,
  ];
  if (type === 'radarCrossSection')
    return {
      values: [...sizesOf(far, components)].map((size) => allAround * (size / amplitudeOf(context)) ** 2),
      unit: isPlanar(context) ? 'm' : 'm²',
      axes: [axis],
      naturalScale: typicalSection(context),
      kind: 'integral',
    };
  const [planarUnit, unit] = model.physics.type === 'acoustics' ? ['Pa·√m', 'Pa·m'] : ['V/√m', 'V'];
  // Three directions that no symmetry makes all vanish.
  const elsewhere = [1, 3, 5].map((turn) => [Math.sin(turn), Math.cos(turn), 0] as const);
  return {
    values: interleaved(far, components, components),
    isComplex: true,
    unit: isPlanar(context) ? planarUnit : unit,
    axes: components === 1 ? [axis] : [axis, componentAxis(context)],
    naturalScale: model.physics.planeWave
      ? amplitudeOf(context) * Math.sqrt(typicalSection(context) / allAround)
      : largest(sizesOf(field.farField(elsewhere), components)),
    kind: 'integral',
  };
}

export function portOutput({ solution }: WaveContext, output: Of<'inputImpedance' | 's11'>): Evaluation {
  const impedance = solution.impedances!()[output.port];
  const line = output.type === 's11' && ([output.referenceImpedance, 0] as const);
  const value = line ? over(minus(impedance, line), plus(impedance, line)) : impedance;
  return {
    values: interleaved(toUser(complexVector([value])), 1, 1),
    isComplex: true,
    unit: line ? '' : 'Ω',
    referenceImpedance: line ? line[0] : undefined,
    axes: [],
    // A reflection's error counts against a tenth at least, or a good match would ask for endless digits.
    naturalScale: line ? 100 : 0,
    kind: 'integral',
  };
}
