/** The points at which methods are compared: the same for all, and in the solver's coordinates. */
import { range } from '../algebra/collections';
import { scatteredVector } from '../algebra/spectrum';
import { boundsOf, centerOf, extentOf } from '../geometry/bounds';
import { AXES, combination, norm, packPoints, scale, step, type Vec3 } from '../geometry/vec3';
import { BACKGROUND } from '../mesh/mesh';
import { toProject, type Scaling } from '../meshing/scene';
import { PHYSICS } from '../physics/declarations';
import { SolidField, type StoredSolid } from '../physics/elasticity/field';
import { vonMises } from '../physics/elasticity/hooke';
import { Field } from '../physics/scalar/field';
import type { StoredSolution } from '../physics/scalar/stored';
import { WaveField } from '../physics/waves/field';
import type { StoredWave } from '../physics/waves/solver';
import type { FieldGrid } from '../project/field-grid';
import { isArtificial } from '../spaces/own-boundary';
import type { ComparedMethod, ComparedRun, Comparison } from './comparison';
import { Sampler } from './pictures/sampler';
import { SolidSampler } from './pictures/solid-sampler';
import { WaveSampler } from './pictures/wave-sampler';

const SQUARES = 72;
const SCATTERED = 1500;
const MARGIN = 0.15;
/** So close to a surface, a coarse mesh may put a point on its other side. */
const CLEARANCE = 1e-3;

export interface Samples {
  raster: Comparison['raster'];
  scaling: Scaling;
  /** The raster's; in space, followed by some throughout the model. */
  points: Vec3[];
  /** Those that lie in a solved region, by index. */
  solved: number[];
  /** Those of them that errors are taken over. */
  measured: number[];
}

/** The runs of one method, with their values at the points. */
export interface Series extends Pick<ComparedMethod, 'label' | 'method' | 'failure'> {
  runs: { run: Omit<ComparedRun, 'error'>; values: Float64Array }[];
  /** If its levels are degrees or tolerances, which give no rate. */
  hasNoMesh?: boolean;
}

export type Compared = StoredSolution | StoredSolid | StoredWave;

/** With the regions that are solved. */
function samplerOf(solution: Compared): [Sampler | SolidSampler | WaveSampler, number[]] {
  if ('frequency' in solution) return [new WaveSampler(solution, 'total'), solution.regions];
  if ('solids' in solution) return [new SolidSampler(solution), solution.solids.map(([region]) => region)];
  return [new Sampler(solution), solution.methods.map(([region]) => region)];
}

export function samplesFor(solution: Compared): Samples {
  const [sampler, regionsSolved] = samplerOf(solution);
  const [drawn, { mesh, scaling }] = [sampler.bodies(), solution];
  const bounds = boundsOf(
    [drawn.min, drawn.max],
    regionsSolved.includes(BACKGROUND) ? MARGIN * Math.max(...extentOf(drawn)) : 0,
  );
  const [extent, center] = [extentOf(bounds), centerOf(bounds)];
  const axes =
    mesh.dimension === 2
      ? [0, 1]
      : range(3)
          .sort((a, b) => extent[b] - extent[a])
          .slice(0, 2)
          .sort((a, b) => a - b);
  const size = Math.max(...extent) / SQUARES;
  const [columns, rows] = axes.map((axis) => Math.max(8, Math.round(extent[axis] / size)));
  const [across, up] = axes.map((axis, k) => scale(AXES[axis], extent[axis] / [columns, rows][k]));
  // Off the middle by odd shares, so that rows and columns do not run along the edges of a regular mesh.
  const origin = combination([center, across, up], [1, 0.4731 - columns / 2, 0.5377 - rows / 2]);
  const onRaster = range(rows * columns).map((k) =>
    combination([origin, across, up], [1, k % columns, Math.floor(k / columns)]),
  );
  const random = scatteredVector(3 * SCATTERED);
  const scattered = range(mesh.dimension === 3 ? SCATTERED : 0).map((k) =>
    step(
      center,
      1,
      combination(
        AXES,
        extent.map((length, axis) => length * random[3 * k + axis]),
      ),
    ),
  );
  const points = [...onRaster, ...scattered];
  const regions = sampler.regionsAt(points);
  sampler.field.dispose();
  const solved = [...points.keys()].filter(
    (k) => regionsSolved.includes(regions[k]) && !(mesh.revolved && points[k][0] < 0),
  );
  const isClear = (k: number): boolean =>
    !sampler
      .facets()
      .closest(points[k], (facet) => !isArtificial(mesh.faces[mesh.facets[facet].tag]), CLEARANCE);
  return {
    raster: {
      origin: toProject(scaling, origin),
      across: scale(across, scaling.size),
      up: scale(up, scaling.size),
      columns,
      rows,
    },
    scaling,
    points,
    solved,
    measured: solved.filter((k) => (!scattered.length || k >= onRaster.length) && isClear(k)),
  };
}

function phasorsAt(solution: StoredWave, { points, solved }: Samples, tolerance: number): Float64Array {
  const [field, name] = [new WaveField(solution, tolerance), PHYSICS[solution.physics].roles.value];
  const [{ re, im }, count] = [
    field.at(
      name,
      solved.map((k) => points[k]),
      'total',
    ),
    field.componentsOf(name),
  ];
  field.dispose();
  const values = new Float64Array(2 * count * points.length).fill(NaN);
  re.forEach((value, entry) => {
    const place = 2 * (entry % count) * points.length + solved[Math.floor(entry / count)];
    [values[place], values[place + points.length]] = [value, im[entry]];
  });
  return values;
}

function vonMisesAt(solution: StoredSolid, { points, solved }: Samples, tolerance: number): Float64Array {
  const [field, own] = [new SolidField(solution, tolerance), solved.map((k) => points[k])];
  const values = new Float64Array(points.length).fill(NaN);
  field.read(own, field.regionsAt(own), 'stress').forEach((reading, k) => {
    if (reading) values[solved[k]] = vonMises(reading.stress);
  });
  field.dispose();
  return values;
}

/**
 * Of the physics' first field, or its strength; NaN where nothing is solved. A wave has a run through the points for
 * each real and imaginary part.
 */
export function valuesAt(solution: Compared, samples: Samples, tolerance: number): Float64Array {
  if ('frequency' in solution) return phasorsAt(solution, samples, tolerance);
  if ('solids' in solution) return vonMisesAt(solution, samples, tolerance);
  const { points, solved } = samples;
  const [field, own] = [new Field(solution, tolerance), solved.map((k) => points[k])];
  const values = new Float64Array(points.length).fill(NaN);
  const { readers, roles } = new Sampler(solution);
  const { of, read } = readers[roles.value];
  field.read(own, field.regionsAt(own), of !== 'value').forEach((reading, k) => {
    if (reading) values[solved[k]] = of === 'value' ? read(reading)[0] : norm(read(reading));
  });
  field.dispose();
  return values;
}

/** A method's difference as triangles, for export. */
export function differenceGrid({ raster, methods, unit }: Comparison, index: number): FieldGrid {
  const [{ origin, across, up, columns, rows }, { difference }] = [raster, methods[index]];
  const cells = range(columns * (rows - 1))
    .filter((k) => (k + 1) % columns)
    .flatMap((k) => [
      [k, k + 1, k + columns + 1],
      [k, k + columns + 1, k + columns],
    ])
    .filter((corners) => corners.every((corner) => typeof difference[corner] === 'number'));
  return {
    points: packPoints(
      range(rows * columns).map((k) =>
        combination([origin, across, up], [1, k % columns, Math.floor(k / columns)]),
      ),
    ),
    pointsPerCell: 3,
    cells: Int32Array.from(cells.flat()),
    cellBody: new Int32Array(cells.length).fill(-1),
    fields: [
      {
        name: 'difference',
        unit,
        components: 1,
        values: Float64Array.from(range(rows * columns), (k) => difference[k] ?? 0),
      },
    ],
  };
}
