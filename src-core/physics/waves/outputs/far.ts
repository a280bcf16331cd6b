/** What is read from the far field, from the losses and at the ports. */
import { largest, range, smallest, sum } from '../../../algebra/collections';
import {
  complexVector,
  lengthOf,
  minus,
  modulus,
  over,
  plus,
  type ComplexVector,
} from '../../../algebra/complex';
import { norm, type Vec3 } from '../../../geometry/vec3';
import { ringLength, spaceDimension } from '../../../mesh/mesh';
import { centroid, SimplexMap } from '../../../mesh/simplex-map';
import { formatPoint } from '../../../project/format-number';
import type { Evaluation } from '../../physics';
import { sizesOf } from '../field';
import { farFieldUnit, type WaveOutput } from '../model';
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

const WITNESSES = 16;

/** The far field in directions that share no symmetry, on a spiral. */
function sampledFar({ field }: WaveContext): ComplexVector {
  const directions = range(WITNESSES).map((k): Vec3 => {
    const [height, angle] = [(2 * k + 1) / WITNESSES - 1, 2.4 * k + 0.3];
    const radius = Math.sqrt(1 - height ** 2);
    return field.stored.mesh.dimension === 3
      ? [radius * Math.cos(angle), radius * Math.sin(angle), height]
      : [Math.cos(angle), Math.sin(angle), 0];
  });
  return field.farField(directions);
}

/** For an output that goes as this `power` of a far field of this `size`. */
function witnessOf({ re, im }: ComplexVector, power: number, size: number): Evaluation['witness'] {
  return size ? { values: [...re, ...im], weight: power / size / Math.sqrt(WITNESSES) } : undefined;
}

const allAround = (context: WaveContext): number => (isPlanar(context) ? 2 : 4) * Math.PI;

export function powerOutput(
  context: WaveContext,
  { type, place }: Of<'scatteringCrossSection' | 'absorptionCrossSection' | 'radiatedPower'>,
  outgoing: (place: string) => number,
): Evaluation {
  const [{ impedance }, isLoss] = [context.solver, type === 'absorptionCrossSection'];
  const square = isLoss ? 2 * impedance * context.solution.absorbedPower() : outgoing(place);
  const sampled = sampledFar(context);
  // A weak loss is as accurate as the field that it takes from.
  const size = isLoss ? lengthOf(sampled) / Math.sqrt(WITNESSES) : Math.sqrt(square / allAround(context));
  const common = { axes: [], kind: 'integral' as const, witness: witnessOf(sampled, 2, size) };
  if (type === 'radiatedPower')
    return {
      ...common,
      values: [square / (2 * impedance)],
      unit: isPlanar(context) ? 'W/m' : 'W',
      naturalScale: 0,
    };
  return {
    ...common,
    values: [square / amplitudeOf(context) ** 2],
    unit: isPlanar(context) ? 'm' : 'm²',
    naturalScale: isLoss ? 0 : typicalSection(context),
  };
}

export function directedOutput(
  context: WaveContext,
  { type, directions, perEntry }: Of<'farField' | 'radarCrossSection'>,
): Evaluation {
  const { field, model } = context;
  const [far, components, sampled] = [field.farField(directions), field.farComponents, sampledFar(context)];
  const labels = directions.map((direction) => formatPoint(direction.slice(0, field.stored.mesh.dimension)));
  const [axis, sizes] = [{ name: 'direction', labels }, sizesOf(far, components)];
  const size = perEntry ? smallest(sizes) : largest(sizes);
  if (type === 'radarCrossSection')
    return {
      values: [...sizes].map((own) => allAround(context) * (own / amplitudeOf(context)) ** 2),
      unit: isPlanar(context) ? 'm' : 'm²',
      axes: [axis],
      naturalScale: typicalSection(context),
      kind: 'integral',
      witness: witnessOf(sampled, 2, size),
    };
  const typical = model.physics.planeWave
    ? amplitudeOf(context) * Math.sqrt(typicalSection(context) / allAround(context))
    : 0;
  return {
    values: interleaved(far, components, components),
    isComplex: true,
    unit: farFieldUnit(model.physics.type, isPlanar(context)),
    axes: components === 1 ? [axis] : [axis, componentAxis(context)],
    naturalScale: largest(sizesOf(sampled, components), typical),
    kind: 'integral',
    witness: witnessOf(sampled, 1, size),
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
