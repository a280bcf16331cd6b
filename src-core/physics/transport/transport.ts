/** The part of transport that every model has: −div(A∇u) + cu = f in the bodies, and −Δu = f in the background. */
import { largest, smallest } from '../../algebra/collections';
import { ZERO, type Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { placeText, type Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import type { Body, SpatialValue } from '../../project/model';
import type { Law } from '../../volume/medium';
import type { OutputContext } from '../scalar/outputs/context';
import { metres, type Wiring } from '../scalar/problem';
import { coefficientOf, regionsOf, sourceOf, valueAtPoint, type Filling } from '../scalar/regions';
import { scalarPhysics, type ScalarPhysics, type Statement } from '../scalar/scalar-physics';
import type { Situation } from '../scalar/situation';
import { RELATIVE_STEP } from '../scalar/surface-laws';
import { partedVertices } from './crossed';
import { balancedValue } from './first-guess';
import type { Substance, Transport, TransportModel } from './model';
import { evaluate, type PlainOutput } from './outputs';
import { wire } from './wiring';

const WORDS = {
  transport: { value: 'u', coefficient: 'diffusion', remedy: 'give a value or a reaction somewhere' },
  heat: {
    value: 'T',
    coefficient: 'thermal conductivity',
    remedy: 'give a temperature, convection or radiation somewhere',
  },
};
/** Of each, where nothing else tells where a law is to be taken first. */
const USUAL_VALUES = { transport: 0, heat: 293.15 };

/** `length` is the solver's unit, in metres. The flux must grow with the gradient, or the solution need not be unique. */
function lawOf(
  body: Body,
  diffusion: SpatialValue,
  scene: Scene,
  length: number,
  words: typeof WORDS.heat,
): Law {
  const [usesValue, usesSlope] = [diffusion.uses.has(words.value), diffusion.uses.has('gradient')];
  return {
    usesValue,
    at(point, value, slope) {
      const k = (u: number, g: number): number => valueAtPoint(scene, diffusion, point, [u, g / length]);
      const [du, dg] = [RELATIVE_STEP * (Math.abs(value) + 1e-4), RELATIVE_STEP * slope];
      const [coefficient, byValue, bySlope] = [
        k(value, slope),
        usesValue && slope ? (k(value + du, slope) - k(value - du, slope)) / (2 * du) : 0,
        usesSlope && slope ? (k(value, slope + dg) - k(value, slope - dg)) / (2 * dg) : 0,
      ];
      if (coefficient > 0 && coefficient + bySlope * slope > 0) return { coefficient, byValue, bySlope };
      const cause = coefficient > 0 ? 'lets the flux fall as the gradient grows' : 'is not positive';
      throw new InputError(
        diffusion.place,
        `the ${words.coefficient} of ${quoted(body.name)} ${cause} at ${placeText(scene, point)}, with ${words.value} = ${formatShort(value)}${usesSlope ? ` and gradient = ${formatShort(slope / length)}` : ''}`,
      );
    },
  };
}

function countedFrom(reference: number, wiring: Wiring): Wiring {
  const dataOn: Wiring['dataOn'] = (face) => {
    const { value, law, ...rest } = wiring.dataOn!(face);
    return {
      ...rest,
      value: value && ((point, normal) => value(point, normal) - reference),
      law: law && { ...law, at: (point, normal, u) => law.at(point, normal, u + reference) },
    };
  };
  return { ...wiring, reference, dataOn };
}

function heatWarnings(
  { problem, solution: { potential } }: OutputContext,
  { value }: Transport['background'],
  isCarried: boolean,
): string[] {
  const [coldest, far] = [
    problem.wiring.reference! + smallest([potential.trace.values, potential.cells.values].map(smallest)),
    potential.atInfinity,
  ];
  const warnings =
    coldest < -1e-3 * (problem.wiring.reference! + largest(potential.trace.values))
      ? [
          `The temperature falls to ${formatShort(coldest, 3)} K, which is impossible: more heat is drawn than can reach there${isCarried ? ', or the mesh is too coarse for a sharp front' : ''}.`,
        ]
      : [];
  if (problem.wiring.infinity === undefined || Math.abs(far) <= 1e-6 * value) return warnings;
  return [
    ...warnings,
    `In the plane no steady heat reaches infinity, so the surroundings settle at ${formatShort(value + far)} K, and not at the background's ${formatShort(value)} K.`,
  ];
}

/** What a flow, storage or other species add, that bears on the conditions. Both are given the surfaces. */
export interface Beyond {
  /** The regions in which those alone keep u from shifting. */
  anchored(surfaces: Mesh): ReadonlySet<number>;
  /** Of u, in place of that at which the model is in balance. */
  typicalValue(surfaces: Mesh): number | undefined;
}

export function transport(model: TransportModel, situation: Situation, scene: Scene): ScalarPhysics {
  return scalarPhysics(statementOf(model, situation, scene));
}

export function statementOf(
  model: TransportModel,
  situation: Situation,
  scene: Scene,
  beyond?: Beyond,
): Statement<TransportModel, Wiring> {
  const [length, { type, background, conditions, firstGuess }] = [metres({ model, scene }), model.physics];
  const [words, { supply, power } = {}] = [WORDS[type], model.physics.induction];
  const induced = supply && (() => power!.at(0, 0, 0) * supply.total());
  let [typicalValue, reference] = [firstGuess ?? USUAL_VALUES[type], 0];
  const fillingOf = (body: Body, { diffusion, reaction, source }: Substance): Filling => {
    const given =
      'uses' in diffusion && diffusion.uses.size ? lawOf(body, diffusion, scene, length, words) : undefined;
    const law: Law | undefined = given && {
      ...given,
      at: (point, value, slope) => given.at(point, value + reference, slope),
    };
    const decay = (point: Vec3): number => {
      const value = valueAtPoint(scene, reaction!, point);
      if (value < 0)
        throw new InputError(
          reaction!.place,
          `must not be negative, but is ${formatShort(value)} at ${placeText(scene, point)}`,
        );
      return length ** 2 * value;
    };
    return {
      ...(law
        ? { law, coefficient: (point) => given!.at(point, typicalValue, 0).coefficient }
        : coefficientOf(body, diffusion, scene, words.coefficient)),
      ...sourceOf(source, length ** 2, scene),
      reaction: reaction && decay,
    };
  };
  const around = {
    constant: background.diffusion,
    coefficient: () => background.diffusion,
    ...sourceOf(background.source, length ** 2, scene),
  };
  const regions = regionsOf(model, scene, situation, around, fillingOf);
  return {
    problem: {
      physics: type,
      model,
      scene,
      regions,
      applied: { offset: 0, gradient: ZERO },
      refuseImbalance(flux) {
        throw new InputError(
          'physics.conditions',
          `in the plane ${words.value} stays bounded only if all sources and fluxes sum to zero, but they sum to ${formatShort(flux, 3)}. Balance them, or ${words.remedy}.`,
        );
      },
    },
    situation,
    selections: [...conditions, ...model.outputs].flatMap((item) => ('on' in item ? (item.on ?? []) : [])),
    wire(surfaces) {
      const wiring = wire(model, scene, regions, surfaces, beyond?.anchored(surfaces));
      reference = 0;
      if (
        type === 'heat' ||
        situation.zones.some(({ law }) => law === 'value') ||
        conditions.some(({ law }) => law)
      )
        typicalValue =
          firstGuess ??
          beyond?.typicalValue(surfaces) ??
          balancedValue(scene, regions, surfaces, wiring, background.value, USUAL_VALUES[type], induced);
      if (type !== 'heat') return { ...wiring, typicalValue };
      reference = model.physics.exterior ? background.value : typicalValue;
      return { ...countedFrom(reference, wiring), typicalValue: typicalValue - reference };
    },
    outerSource: situation.hasOuterSource
      ? { place: background.source!.place, at: around.source! }
      : undefined,
    evaluate: (context) => model.outputs.map((output) => evaluate(context, output as PlainOutput)),
    hardest: model.outputs.some(({ type }) => type === 'probe' || type === 'maximum') ? 'point' : 'energy',
    warningsOn: (context) => (type === 'heat' ? heatWarnings(context, background, !!beyond) : []),
    slowVertices: (problem, mesh) =>
      new Set(
        model.outputs.flatMap((output) =>
          output.type === 'flux' || output.type === 'heatFlow'
            ? [...partedVertices(problem, mesh, output.on)]
            : [],
        ),
      ),
    needsUnits: false,
    surfaceFactor: 1,
  };
}
