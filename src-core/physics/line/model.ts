/** A project in the line space, as its solver reads it. Places are in the project's length unit, and all else is SI. */
import type { Layer } from '../../geometry/intervals';
import type { Model, OutputRequest, SpatialValue } from '../../project/model';
import type { Situation } from '../scalar/situation';

export const LINE_PHYSICS = ['transport', 'heat', 'electrostatics', 'beam'] as const;
export type LinePhysicsName = (typeof LINE_PHYSICS)[number];

/** The types of conditions and outputs that each physics has on a line. */
export const LINE_CONDITIONS: Record<LinePhysicsName, readonly string[]> = {
  transport: ['value', 'flux', 'jump', 'source'],
  heat: ['temperature', 'flux', 'convection', 'radiation'],
  electrostatics: ['conductor'],
  beam: ['clamped', 'pinned', 'sliding', 'free', 'spring', 'load', 'force', 'moment'],
};
export const LINE_OUTPUTS: Record<LinePhysicsName, readonly string[]> = {
  transport: ['probe', 'maximum', 'flux', 'integral', 'error'],
  heat: ['probe', 'maximum', 'heatFlow'],
  electrostatics: ['probe', 'maximum', 'capacitanceMatrix', 'charge', 'energy'],
  beam: ['probe', 'maximum', 'reaction', 'reactionMoment'],
};

/** The keys that have no meaning on a line, by the part of the project that they stand in. */
export const NOT_ON_A_LINE = {
  project: ['artificialBoundary', 'meshSizes', 'meshPatches', 'sketches'],
  body: ['method', 'patches'],
  physics: ['groundPlane', 'symmetryPlanes', 'farField', 'initial', 'species', 'flow', 'induction'],
  background: ['field', 'chargeDensity', 'source'],
  material: ['initial', 'initialTemperature'],
} as const;

/** The power of r that an area goes with, and the area at r = 1 m. A plane wall counts per m², and a cylinder per m. */
export const AREAS = {
  plane: { power: 0, factor: 1 },
  cylindrical: { power: 1, factor: 2 * Math.PI },
  spherical: { power: 2, factor: 4 * Math.PI },
} as const;
export type Profile = keyof typeof AREAS;

/** ∫ c Dʲu Dⁱv, with i for `test` and j for `trial`. */
export interface Term {
  test: number;
  trial: number;
  /** The leading one of a second-order equation may use u and |Du|, in this order. */
  value: SpatialValue;
}

/** What fills a body. Terms with the same derivatives add up, and so do the sources. */
export interface Medium {
  terms: readonly Term[];
  sources: readonly SpatialValue[];
  /** Of a beam: the stress in its lowest fibre, per bending moment. */
  stressPerMoment?: SpatialValue;
}

/**
 * What holds for one derivative of u at a joint, per area. The joints are numbered from 0 at the lower end, so that
 * layer k lies between the joints k and k + 1.
 */
export interface Station {
  place: string;
  joint: number;
  derivative: number;
  value?: number;
  supply?: number;
  /** It takes away this times the derivative. */
  spring?: number;
  /** What it supplies at a value of u. */
  law?: { at(u: number): number; isLinear: boolean };
  /** u above the joint, less u below it. */
  jump?: number;
  /** Set if it stands for the unbounded background round a ball, which then counts as a layer after the last. */
  isExterior?: boolean;
  /** Of a support. */
  name?: string;
}

export interface Net {
  name: string;
  place: string;
  joints: readonly number[];
  voltage?: number;
  charge?: number;
}

export interface LinePhysics {
  type: LinePhysicsName;
  /** Half the order of the equation. */
  halfOrder: number;
  /** By body. */
  media: readonly Medium[];
  stations: readonly Station[];
  /** Of electrostatics. */
  nets?: readonly Net[];
  /** The layers that conductors fill. */
  conducting?: readonly number[];
  firstGuess?: number;
}

/** One side of a joint. */
export interface LayerEnd {
  layer: number;
  /** 0 for its lower end, and 1 for its upper one. */
  end: number;
}

export interface LinePoint {
  label: string;
  x: number;
  layer: number;
}

export type LineOutput = OutputRequest &
  (
    | { type: 'probe'; field: string; points: readonly LinePoint[] }
    | { type: 'maximum'; field: string; layers: readonly number[]; ends: readonly LayerEnd[] }
    | { type: 'flux' | 'heatFlow'; ends: readonly LayerEnd[] }
    | { type: 'integral'; layers: readonly number[] }
    | { type: 'error'; layers: readonly number[]; exact: SpatialValue; norm: 'L2' | 'H1' }
    | { type: 'charge'; layers: readonly number[]; joints: readonly number[] }
    | { type: 'reaction' | 'reactionMoment'; joints: readonly number[] }
    | { type: 'capacitanceMatrix' | 'energy' }
  );

export interface LineModel extends Model<unknown, LinePhysics, LineOutput> {
  /** In rising order, with no gaps. They also end wherever a condition acts. */
  layers: readonly Layer[];
  profile: Profile;
  situation: Situation;
}

export const jointsOf = (layers: readonly Layer[]): number[] => [
  layers[0].from,
  ...layers.map(({ to }) => to),
];

/** Whether the lower end is the axis of a cylinder, or the centre of a ball. */
export const hasCentre = ({ layers, profile }: Pick<LineModel, 'layers' | 'profile'>): boolean =>
  profile !== 'plane' && layers[0].from === 0;

/** The nearest x that is surely within a layer, so that a formula which jumps at its end is read on the right side. */
export function inside({ from, to }: Pick<Layer, 'from' | 'to'>, x: number): number {
  const margin = (end: number): number => 4 * Number.EPSILON * Math.abs(end) || 1e-30 * (to - from);
  return Math.min(to - margin(to), Math.max(from + margin(from), x));
}

/** The sum of a medium's coefficients of Dʲu Dⁱv, at x and for a `state` of u and |Du|. */
export function coefficientOf(
  { terms }: Medium,
  test: number,
  trial: number,
  x: number,
  state?: readonly number[],
): number {
  let total = 0;
  for (const term of terms)
    if (term.test === test && term.trial === trial) total += term.value.at(x, 0, 0, state);
  return total;
}

export function sourceOf({ sources }: Medium, x: number): number {
  let total = 0;
  for (const source of sources) total += source.at(x, 0, 0);
  return total;
}

/** Spread over each layer, at no round share of it. */
const SHARES = Array.from({ length: 257 }, (_, k) => (k && k < 256 ? (k + 0.382) / 256 : k / 256));

/** A coefficient at many points of the line. It must not depend on u. */
export function samplesOf(
  layers: readonly Layer[],
  media: readonly Medium[],
  test: number,
  trial: number,
): number[] {
  return layers.flatMap((layer) =>
    SHARES.map((share) =>
      coefficientOf(
        media[layer.body],
        test,
        trial,
        inside(layer, layer.from + share * (layer.to - layer.from)),
      ),
    ),
  );
}

export const isNonlinear = ({ media, stations }: LinePhysics): boolean =>
  stations.some(({ law }) => law && !law.isLinear) ||
  media.some(({ terms }) => terms.some(({ value }) => value.uses.size));
