/** The waves that a region has without its boundary: a plane wave and point sources, with their images. */
import {
  addMultiple,
  addToEntry,
  complexZeros,
  entryOf,
  expI,
  times,
  timesI,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { mirroredPoint, mirroredVector } from '../../geometry/mirrors';
import { AXES, distance, dot, norm, packPoints, scale, step, ZERO, type Vec3 } from '../../geometry/vec3';
import { lagrangeFunctions } from '../../boundary/panels';
import { WavePotential } from '../../boundary/wave-operators';
import { withResources } from '../../algebra/resources';
import { range } from '../../algebra/collections';
import { latticeOf } from '../../mesh/lattice';
import { ringLength } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { inRoot } from '../../mesh/subdivision';
import type { Mirror } from '../../project/model';
import { shapeValues } from '../../spaces/lagrange';
import { simplexRule, type QuadraturePoint } from '../../spaces/quadrature';
import type { PlaneWave } from '../waves/model';
import type { Surface } from './surface';

export interface Incident {
  /** Of the space that the field fills. */
  dimension: number;
  wavenumber: Complex;
  mirrors: readonly Mirror[];
  planeWave?: PlaneWave;
  /** Each gives its strength times G. */
  sources: readonly { at: Vec3; strength: Complex }[];
}

/** A point source is a panel this small, so that the crate's kernels serve it, images and all. */
const SPECK = 1e-10;

function ofSources(
  { dimension, wavenumber, mirrors, sources }: Incident,
  kernel: 'single' | 'gradient',
  points: readonly Vec3[],
) {
  const corners = sources.flatMap(({ at }) => [
    at,
    ...AXES.slice(0, dimension - 1).map((axis) => step(at, SPECK, axis)),
  ]);
  const specks = sources.map((_, k) => ({
    corners: range(dimension).map((corner) => dimension * k + corner),
  }));
  const functions = lagrangeFunctions({ dimension, mirrors, points: corners, bulges: new Map() }, specks, 0);
  const [re, im] = [0, 1].map((part) => ({
    ...functions,
    referenceMeasure: true,
    coefficients: Float64Array.from(sources, ({ strength }) => (dimension - 1) * strength[part]),
  }));
  return withResources(({ own }) =>
    own(new WavePotential(kernel, wavenumber, { re, im }, 1e-10)).at(packPoints(points)),
  );
}

function planeWaves({ planeWave, mirrors, wavenumber }: Incident): PlaneWave[] {
  if (!planeWave) return [];
  const { direction, amplitude } = planeWave;
  const images = mirrors.map((mirror) => ({
    direction: mirroredVector(mirror, direction),
    amplitude: times(
      times(amplitude, mirror.sign),
      expI(times(wavenumber, dot(direction, mirroredPoint(mirror, ZERO)))),
    ),
  }));
  return [planeWave, ...images];
}

export function incidentAt(
  incident: Incident,
  of: 'values' | 'gradients',
  points: readonly Vec3[],
): ComplexVector {
  const total = complexZeros((of === 'values' ? 1 : 3) * points.length);
  for (const { direction, amplitude } of planeWaves(incident))
    points.forEach((point, k) => {
      const value = times(amplitude, expI(times(incident.wavenumber, dot(direction, point))));
      if (of === 'values') return addToEntry(total, k, value);
      const slope = times(timesI(incident.wavenumber), value);
      direction.forEach((share, axis) => addToEntry(total, 3 * k + axis, times(slope, share)));
    });
  if (!incident.sources.length || !points.length) return total;
  return addMultiple(total, [1, 0], ofSources(incident, of === 'values' ? 'single' : 'gradient', points));
}

const MOST_HALVINGS = 24;

/** The rule, on parts of the panel that are small beside their distance from every source. */
function ruleOn(map: SimplexMap, rule: QuadraturePoint[], sources: readonly Vec3[]): QuadraturePoint[] {
  const count = map.corners.length;
  const { points, simplices } = latticeOf(count, 2);
  const onPart = (part: number[][], level: number): QuadraturePoint[] => {
    const middle = map.at(inRoot(part, centroid(count)));
    const radius = Math.max(...part.map((corner) => distance(map.at(corner), middle)));
    if (level < MOST_HALVINGS && sources.some((source) => distance(source, middle) < 4 * radius))
      return simplices.flatMap((child) =>
        onPart(
          child.map((point) => inRoot(part, points[point])),
          level + 1,
        ),
      );
    return level
      ? rule.map(({ at, weight }) => ({ at: inRoot(part, at), weight: weight / simplices.length ** level }))
      : rule;
  };
  return sources.length
    ? onPart(
        range(count).map((i) => range(count).map((k) => Number(i === k))),
        0,
      )
    : rule;
}

/** Panels whose points are evaluated together. */
const BATCH = 2000;

/** Its value against the flux functions, and its normal derivative against the trace functions. */
export function incidentMoments(
  incident: Incident,
  { geometry, panels, trace, flux }: Surface,
): [ComplexVector, ComplexVector] {
  const [onFlux, onTrace] = [complexZeros(flux.size), complexZeros(trace.size)];
  if (!incident.planeWave && !incident.sources.length) return [onFlux, onTrace];
  const rule = simplexRule(geometry.dimension, trace.degree + 1);
  const usual = new Map(rule.map(({ at }) => [at, shapeValues(trace.degree, at)]));
  const sources = incident.sources.map(({ at }) => at);
  for (let first = 0; first < panels.length; first += BATCH) {
    const samples = panels.slice(first, first + BATCH).flatMap(({ corners, twoSided }, k) => {
      const map = new SimplexMap(geometry, corners);
      return ruleOn(map, rule, sources).map(({ at, weight }) => {
        const point = map.at(at);
        return {
          panel: first + k,
          at,
          point,
          twoSided,
          normal: scale(map.normal(at), weight * ringLength(geometry, point)),
        };
      });
    });
    const points = samples.map(({ point }) => point);
    const [values, gradients] = [
      incidentAt(incident, 'values', points),
      incidentAt(incident, 'gradients', points),
    ];
    samples.forEach(({ panel, at, normal, twoSided }, k) => {
      const value = times(entryOf(values, k), norm(normal));
      const along = (part: Float64Array): number =>
        twoSided ? 0 : dot(normal, [part[3 * k], part[3 * k + 1], part[3 * k + 2]]);
      const slope: Complex = [along(gradients.re), along(gradients.im)];
      (usual.get(at) ?? shapeValues(trace.degree, at)).forEach((shape, node, { length }) => {
        addToEntry(onFlux, flux.dofs[panel * length + node], times(value, shape));
        addToEntry(onTrace, trace.dofs[panel * length + node], times(slope, shape));
      });
    });
  }
  return [onFlux, onTrace];
}
