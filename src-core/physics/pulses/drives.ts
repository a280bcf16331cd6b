/** The sources of a linear model in time, and the model that they leave at one complex frequency. */
import { largest, range, remembered } from '../../algebra/collections';
import { conjugate, exponential, modulus, times, type Complex } from '../../algebra/complex';
import { cornersOf, extentOf } from '../../geometry/bounds';
import { formBounds } from '../../geometry/forms';
import { AXES, dot, scale, unit, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { toProject, toSolver, type Scene } from '../../meshing/scene';
import { fadeAfter } from '../../time/convolution/band';
import type { Contour } from '../../time/convolution/contour';
import type { Driven, Signal } from '../waves/model';
import type { SpatialPhasor } from '../waves/phasors';
import { arrivalOf, backgroundOf, type Arrival, type PulseModel } from './plane-wave';
import { survey, together, type Surveyed, type SurveyRequest } from './survey';

type Places = NonNullable<SurveyRequest['places']>;

/** Of the facets, about this many are looked at. */
const MOST_PLACES = 150;

/** Where the bodies are: as points in the solver's coordinates, and as places for a survey. */
export function outlineOf(scene: Scene, mesh?: Mesh): { points: readonly Vec3[]; places: Places } {
  if (mesh) {
    const stride = Math.ceil(mesh.facets.length / MOST_PLACES);
    const places = mesh.facets.flatMap(({ corners, tag }, k) => {
      if (k % stride && mesh.facets[k - 1].tag === tag) return [];
      const [map, middle] = [new SimplexMap(mesh, corners), centroid(corners.length)];
      return [1, -1].map((side) => ({
        point: toProject(scene.scaling, map.at(middle)),
        more: scale(unit(map.normal(middle)), side),
      }));
    });
    return { points: mesh.points, places };
  }
  const boxes = scene.pieces.map(({ form }) => formBounds(form));
  const places = boxes.slice(0, 20).flatMap((box) =>
    AXES.slice(0, scene.dimension).flatMap((normal, axis) =>
      [0, 1].map((side) => {
        const [x, y, z] = range(3).map((k) => box.min[k] + extentOf(box)[k] * (k === axis ? side : 0.53));
        return { point: toProject(scene.scaling, [x, y, z]), more: scale(normal, 2 * side - 1) };
      }),
    ),
  );
  return { points: boxes.flatMap(cornersOf), places };
}

export interface Drives extends Omit<Surveyed, 'signal' | 'places'> {
  arrival?: Arrival;
  /** By node: the largest amplitude that any source has there, as a share of its own largest. */
  sizesOn(contour: Contour): number[];
  /** Gives the model at each node, whose frequency is not negative: where it would be, that of the conjugate node. */
  modelsOn(contour: Contour): (node: number) => PulseModel;
}

const otherSources = ({ physics }: PulseModel): readonly Driven[] =>
  [
    ...(physics.type === 'acoustics' ? physics.pointSources : physics.dipoles),
    ...physics.conditions,
  ] as Driven[];

/** Phasors go as exp(−iωt), which is exp(st) for Im s < 0. */
export const isConjugated = ({ s }: { s: Complex }): boolean => s[1] > 0;

export function drivesOf(model: PulseModel, scene: Scene, accuracy: number, mesh?: Mesh): Drives {
  const [{ end }, { points, places }] = [model.timing!, outlineOf(scene, mesh)];
  const arrival = arrivalOf(model, scene, points, accuracy);
  const surveyed = new Map(
    otherSources(model).flatMap(({ signal }) =>
      signal ? [[signal, survey(signal, { end, accuracy, places })] as const] : [],
    ),
  );
  if (arrival) surveyed.set(model.physics.planeWave!.signal!, arrival);
  const amplitudesOn = (contour: Contour) => {
    const [known, fades] = [new Map<string, Complex[]>(), contour.times.map((time) => fadeAfter(end, time))];
    return (given: Signal, point?: Vec3, more?: readonly number[]): Complex[] =>
      remembered(known, `${given.place} ${given.variesInSpace ? [point, more] : ''}`, () => {
        const { at } = surveyed.get(given)!.signal;
        return contour.amplitudes(
          contour.times.map((time, k) => fades[k] && fades[k] * at(time, point, more)),
        );
      });
  };
  return {
    ...together([...surveyed.values()]),
    arrival,
    sizesOn(contour) {
      const amplitudesOf = amplitudesOn(contour);
      const sizes = [...surveyed].map(([given, { places: telling }]) => {
        const own = telling.map((where) => amplitudesOf(given, ...where).map(modulus));
        const peak = largest(own.flat());
        return contour.nodes.map((_, node) => largest(own.map((all) => all[node])) / peak);
      });
      return contour.nodes.map((_, node) => largest(sizes.map((own) => own[node])));
    },
    modelsOn(contour) {
      const amplitudesOf = amplitudesOn(contour);
      return (node) => {
        const turned = isConjugated(contour.nodes[node]) ? conjugate : (value: Complex) => value;
        const phasorOf: PhasorOf = (signal, ...where) => turned(amplitudesOf(signal, ...where)[node]);
        return modelAt(model, scene, turned(contour.nodes[node].s), phasorOf, arrival?.lead);
      };
    },
  };
}

type PhasorOf = (signal: Signal, point?: Vec3, more?: readonly number[]) => Complex;

function modelAt(model: PulseModel, scene: Scene, s: Complex, phasorOf: PhasorOf, lead = 0): PulseModel {
  const { physics } = model;
  const spatial = (signal: Signal): SpatialPhasor => ({
    place: signal.place,
    constant: signal.variesInSpace ? undefined : phasorOf(signal),
    at: (x, y, z, more) => phasorOf(signal, [x, y, z], more),
  });
  const wave = physics.planeWave;
  const delay = wave
    ? lead - backgroundOf(model, scene).transit * dot(wave.direction, toSolver(scene.scaling, ZERO))
    : 0;
  const sources =
    physics.type === 'acoustics'
      ? {
          pointSources: physics.pointSources.map((own) => ({
            ...own,
            volumeVelocity: phasorOf(own.signal!),
          })),
          conditions: physics.conditions.map((own) =>
            own.signal ? { ...own, value: spatial(own.signal) } : own,
          ),
        }
      : {
          dipoles: physics.dipoles.map((own) => ({ ...own, moment: phasorOf(own.signal!) })),
          conditions: physics.conditions.map((own) =>
            own.type === 'voltageGap' ? { ...own, voltage: phasorOf(own.signal!) } : own,
          ),
        };
  const planeWave = wave && {
    ...wave,
    amplitude: times(phasorOf(wave.signal!), exponential(times(s, -delay))),
  };
  return {
    ...model,
    frequency: -s[1] / (2 * Math.PI),
    growth: s[0],
    physics: { ...physics, ...sources, planeWave },
  } as PulseModel;
}
