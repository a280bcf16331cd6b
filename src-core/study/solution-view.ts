/** Fields of a stored solution, for pictures, export and scripts. Points are in the project's length unit. */
import { largest, remembered, smallest } from '../algebra/collections';
import { scaled } from '../algebra/vectors';
import { packPoints, type Vec3 } from '../geometry/vec3';
import { toSolver } from '../meshing/scene';
import { isPulse } from '../physics/pulses/stored';
import type { WaveField } from '../physics/waves/field';
import { InputError, quoted } from '../project/errors';
import type { FieldGrid, GridField, PassPicture } from '../project/field-grid';
import { suggestion } from '../project/suggest';
import { edgePieces, elementEdges } from './elements';
import { farCut, farLobe } from './pictures/far-pattern';
import { fieldLines, linesOfInstant } from './pictures/field-lines';
import { isosurface, volumeGrid } from './pictures/isosurfaces';
import { LineSampler } from './pictures/line-sampler';
import { samplePath } from './pictures/paths';
import { Sampler } from './pictures/sampler';
import { sliceOf } from './pictures/slice';
import { SolidSampler } from './pictures/solid-sampler';
import type { Drawn } from './pictures/source';
import { inStraightParts, MAX_DRAWN } from './pictures/straight-parts';
import {
  nearestFrequency,
  type ElementPicture,
  type FarCut,
  type FarLobe,
  type PolarPlane,
  type Isosurface,
  type IsosurfaceRequest,
  type LineCurves,
  type PathRequest,
  type PathSamples,
  type SliceRequest,
  type WaveChoice,
} from './pictures/types';
import { TreeSampler } from './pictures/tree-sampler';
import type { Solution } from './solution-file';
import { instantOf, scalarFieldOf } from './transient-study';
import { WaveSampler } from './pictures/wave-sampler';

export type { SliceRequest, WaveChoice };

const NO_CELLS: FieldGrid = {
  points: new Float64Array(),
  pointsPerCell: 3,
  cells: new Int32Array(),
  cellBody: new Int32Array(),
  fields: [],
};

const hasNoMesh = (source: unknown): source is TreeSampler | LineSampler =>
  source instanceof TreeSampler || source instanceof LineSampler;

export class SolutionView {
  private readonly source: Sampler | SolidSampler | WaveSampler | TreeSampler | LineSampler;
  private readonly grids = new Map<string, ReturnType<typeof volumeGrid>>();

  /** Of waves, the one that is shown, in Hz. Their fields are phasors. */
  readonly frequency?: number;
  /** All whose fields were stored. */
  readonly frequencies: number[] = [];
  /** Of a transient study, the instant that is shown, in s, and all that were stored. */
  readonly time?: number;
  readonly times: number[] = [];
  /** Of a model with species, the names of all. */
  readonly species: string[] = [];
  private readonly speciesIndex: number = 0;

  constructor(
    private readonly stored: Solution,
    { frequency, time, species, part = 'total' }: WaveChoice = {},
  ) {
    const series = 'frames' in stored ? stored.frames[0].series : undefined;
    if ('line' in stored) {
      this.source = new LineSampler(stored);
    } else if ('tree' in stored) {
      this.times = stored.series.times;
      const index = nearestFrequency(this.times, time ?? this.times.at(-1));
      this.source = new TreeSampler(stored, index);
      this.time = this.times[index];
    } else if ('solids' in stored) {
      this.source = new SolidSampler(stored);
    } else if ('frames' in stored && series) {
      this.times = series.times;
      const index = nearestFrequency(this.times, time ?? this.times.at(-1));
      this.source = new WaveSampler(instantOf(stored.frames[0], index), part);
      this.time = this.times[index];
    } else if ('frames' in stored) {
      this.frequencies = stored.frames.map((own) => own.frequency);
      const frame = stored.frames[nearestFrequency(this.frequencies, frequency)];
      this.source = new WaveSampler(frame, part);
      this.frequency = frame.frequency;
    } else {
      [this.times, this.species] = [
        stored.series?.times ?? [],
        stored.species?.map(({ name }) => name) ?? [],
      ];
      const index = stored.series ? nearestFrequency(this.times, time ?? this.times.at(-1)) : 0;
      if (species !== undefined && !this.species.includes(species))
        throw new InputError(
          '',
          `there is no species ${quoted(species)}.${suggestion(species, this.species)}`,
        );
      this.speciesIndex = species ? this.species.indexOf(species) : 0;
      this.source = new Sampler(scalarFieldOf(stored, index, this.speciesIndex));
      this.time = this.times[index];
    }
  }

  get dimension(): number {
    if (this.source instanceof LineSampler) return 1;
    return this.source instanceof TreeSampler ? 3 : this.solution.mesh.dimension;
  }

  /** The same instant of another species. */
  ofSpecies(species: string): SolutionView {
    return new SolutionView(this.stored, { time: this.time, species });
  }

  /** Of heat and transport in time: when the value is lowest at any node, and when highest. */
  extremeTimes(): number[] {
    const { stored, times } = this;
    if ('frames' in stored || 'solids' in stored || 'tree' in stored || 'line' in stored || !times.length)
      return [];
    const ranges = times.map((_, k) => {
      const { cells, trace } = scalarFieldOf(stored, k, this.speciesIndex).potential;
      const lists = [cells.values, trace.values].map((values) => values.filter(Number.isFinite));
      return [-smallest(lists.map((own) => smallest(own))), largest(lists.map((own) => largest(own)))];
    });
    return [0, 1].map((end) => {
      const values = ranges.map((own) => own[end]);
      return times[values.indexOf(largest(values))];
    });
  }

  /** The solver's u and −∇u; `fieldsAt` has the physics' own fields. NaN where nothing is solved. Unlike a probe's, these values have no error estimate. */
  sample(points: readonly Vec3[]): { potential: Float64Array; electricField: Float64Array } {
    const sampler = this.staticSampler('waves have no potential; read them with fieldsAt');
    const { scaling, metresPerUnit } = sampler.solution;
    const readings = sampler.chosen(points.map((point) => toSolver(scaling, point)));
    return {
      potential: Float64Array.from(readings, (reading) => reading?.value ?? NaN),
      electricField: scaled(
        packPoints(readings.map((reading) => reading?.gradient ?? [NaN, NaN, NaN])),
        -1 / (scaling.size * metresPerUnit),
      ),
    };
  }

  fieldsAt(points: readonly Vec3[]): GridField[] {
    if (hasNoMesh(this.source)) return this.source.at(points);
    return this.sampler.atChosen(points.map((point) => toSolver(this.solution.scaling, point)));
  }

  surface(): FieldGrid {
    if (this.source instanceof LineSampler) return NO_CELLS;
    if (this.source instanceof TreeSampler) return this.source.walls();
    const { mesh } = this.solution;
    const bodyOf = (tag: number): number =>
      mesh.faces[tag].sheet ?? Math.max(-1, mesh.faces[tag].back, mesh.faces[tag].front);
    const facets = [...mesh.facets.keys()].filter((facet) => this.sampler.isSurface(facet));
    const { grid, places } = inStraightParts(
      this.solution,
      facets.map((facet) => mesh.facets[facet]),
      mesh.dimension,
      bodyOf,
      4,
    );
    return {
      ...grid,
      fields: this.sampler.onSurface(places.map((place) => ({ ...place, index: facets[place.index] }))),
    };
  }

  /** Nothing if no region has finite elements. Those of a tree are lines. */
  volume(maxParts = 2): FieldGrid | undefined {
    if (hasNoMesh(this.source)) return this.source.axes();
    const { mesh } = this.solution;
    if (!mesh.cells.length) return undefined;
    const { grid, places } = inStraightParts(
      this.solution,
      mesh.cells,
      mesh.dimension + 1,
      (region) => Math.max(-1, region),
      maxParts,
    );
    return { ...grid, fields: this.sampler.inCells(places) };
  }

  /** The edges of the elements that were solved on; in the plane, with the field cell by cell, jumps and all. */
  elements(): ElementPicture {
    const { mesh, polygons, scaling } = this.solution;
    const keys = elementEdges(mesh, polygons);
    return {
      ...(this.source instanceof SolidSampler
        ? this.source.bentEdges(keys, keys.size > MAX_DRAWN / 5 ? 2 : 5)
        : { edges: edgePieces(mesh, keys, scaling) }),
      cells: mesh.dimension === 2 ? this.volume(5) : undefined,
    };
  }

  /** The meshes that refinement went through. */
  passes(): PassPicture[] {
    return hasNoMesh(this.source) ? [] : (this.solution.passes ?? []);
  }

  /** A tree has no field between its tubes, so its slices are empty. */
  slice(request: SliceRequest): FieldGrid {
    return hasNoMesh(this.source) ? NO_CELLS : sliceOf(this.sampler, request);
  }

  isosurfaces({ field, levels, look = {} }: IsosurfaceRequest): Isosurface[] {
    if (this.solution.mesh.dimension === 2) return [];
    const grid = remembered(this.grids, field, () => volumeGrid(this.sampler, field))(look);
    return levels.map((level) => isosurface(grid, level));
  }

  /** Each as x, y, z of its points. */
  fieldLines(count: number): Float64Array[] {
    if (this.sampler instanceof WaveSampler && this.time !== undefined && !isPulse(this.sampler.solution))
      return linesOfInstant(this.sampler, count);
    return fieldLines(
      this.staticSampler('waves have no field lines: their direction turns with the phase'),
      count,
    );
  }

  path(request: PathRequest): PathSamples {
    return samplePath(this.sampler, request);
  }

  curves(): LineCurves {
    if (this.source instanceof LineSampler) return this.source.curves();
    throw new InputError('', 'only a model in the line space has curves');
  }

  farCut(plane: PolarPlane): FarCut {
    return farCut(this.waveField(), plane);
  }

  farLobe(): FarLobe {
    return farLobe(this.waveField());
  }

  /** Gives back the memory that reading took. */
  dispose(): void {
    if (!hasNoMesh(this.source)) this.source.dispose();
  }

  private get sampler(): Sampler | SolidSampler | WaveSampler {
    if (hasNoMesh(this.source))
      throw new InputError(
        '',
        `this picture is not available for a ${this.dimension === 1 ? 'line' : 'tree'}`,
      );
    return this.source;
  }

  private get solution(): Drawn {
    return this.sampler.solution;
  }

  private waveField(): WaveField {
    if (this.sampler instanceof WaveSampler) return this.sampler.field;
    throw new InputError('', 'only waves have a far field');
  }

  private staticSampler(refusal: string): Sampler {
    if (this.sampler instanceof WaveSampler) throw new InputError('', refusal);
    if (this.sampler instanceof SolidSampler)
      throw new InputError('', 'a solid has no potential and no field lines; read it with fieldsAt');
    return this.sampler;
  }
}
