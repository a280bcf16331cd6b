/** A solution's fields as files for ParaView. They are made one at a time, as they are asked for. */
import { Zip, ZipDeflate } from 'fflate';
import { SolutionView, type SliceRequest, type Study, type WaveChoice } from '../../src-core';
import { remembered } from '../../src-core/algebra/collections';
import { writePvd } from '../../src-core/formats/pvd';
import { writeVtu } from '../../src-core/formats/vtu';
import { InputError } from '../../src-core/project/errors';
import type { FieldGrid } from '../../src-core/project/field-grid';
import { formatBytes } from '../../src-core/project/format-number';
import { isPulse } from '../../src-core/physics/pulses/stored';
import { curvesCsv } from '../../src-core/study/tables';

export type NamedFile = [name: string, content: string | Uint8Array];
export type Slices = [stem: string, request: SliceRequest][];

export const SERIES_FOLDER = 'series';
/** The dot keeps it apart from the table of any output. */
export const CURVES_FILE = 'line.fields.csv';

const SLICE_RESOLUTION = { planar: 128, spatial: 48 };
/** A zip file is held in memory, by the worker, the server and the window. */
const LARGEST_ZIP = 500e6;

/** A species' u has its name, and its other fields have that before theirs. */
function withAllSpecies(
  view: SolutionView,
  gridOf: (view: SolutionView) => FieldGrid | undefined,
): FieldGrid | undefined {
  if (!view.species.length) return gridOf(view);
  const grids = view.species.map((species) => {
    const own = view.ofSpecies(species);
    try {
      return gridOf(own);
    } finally {
      own.dispose();
    }
  });
  const fields = view.species.flatMap((species, k) =>
    (grids[k]?.fields ?? []).map((field) => ({
      ...field,
      name: field.name === 'u' ? species : `${species}.${field.name}`,
    })),
  );
  return grids[0] && { ...grids[0], fields };
}

function* gridFiles(
  view: SolutionView,
  slices: Slices,
  volumeParts?: number,
): Generator<[stem: string, content: Uint8Array]> {
  const grids = [
    ['surface', (own: SolutionView) => own.surface()] as const,
    ['volume', (own: SolutionView) => own.volume(volumeParts)] as const,
    ...slices.map(([stem, request]) => [stem, (own: SolutionView) => own.slice(request)] as const),
  ];
  for (const [stem, make] of grids) {
    const grid = withAllSpecies(view, make);
    if (grid?.cells.length) yield [stem, writeVtu(grid, view.frequency)];
  }
}

export function* fieldFiles(view: SolutionView, slices: Slices): Generator<NamedFile> {
  if (view.dimension === 1) yield [CURVES_FILE, curvesCsv(view.curves())];
  for (const [stem, content] of gridFiles(view, slices)) yield [`${stem}.vtu`, content];
}

/** A VTU file of each grid at each of the times, and then a PVD file for each grid. Tetrahedra are not subdivided, which would take four times the room. */
export function* seriesFiles(
  solution: Study['solution'],
  times: readonly number[],
  slices: Slices,
  onInstant?: (index: number) => void,
): Generator<NamedFile> {
  const lists = new Map<string, { time: number; file: string }[]>();
  for (const [k, time] of times.entries()) {
    onInstant?.(k);
    const view = new SolutionView(solution, { time });
    try {
      for (const [stem, content] of gridFiles(view, slices, view.dimension === 3 ? 1 : undefined)) {
        const file = `${SERIES_FOLDER}/${stem}-${String(k + 1).padStart(5, '0')}.vtu`;
        remembered(lists, stem, () => []).push({ time, file });
        yield [file, content];
      }
    } finally {
      view.dispose();
    }
  }
  for (const [stem, instants] of lists) yield [`${stem}.pvd`, writePvd(instants)];
}

/** With slices through the middle; of a transient study, also a series at these `times`, with coarser slices. */
export function* standardFieldFiles(
  solution: Study['solution'],
  wave: WaveChoice | undefined,
  times: readonly number[],
  onInstant?: (index: number) => void,
): Generator<NamedFile> {
  const view = new SolutionView(solution, wave);
  const isPlanar = view.dimension === 2;
  const resolution = SLICE_RESOLUTION[isPlanar ? 'planar' : 'spatial'];
  const axes = isPlanar ? ([2] as const) : ([0, 1, 2] as const);
  const slices: Slices = axes.map((axis) => [
    `slice-${'xyz'[axis]}`,
    { axis, position: 0.5, resolution, withField: true },
  ]);
  const coarser: Slices = slices.map(([stem, slice]) => [stem, { ...slice, resolution: resolution / 2 }]);
  // A pulse's slice takes one of each of its frequencies, and then serves all times.
  const isCostly = !isPlanar && 'frames' in solution && isPulse(solution.frames[0]);
  yield* fieldFiles(view, isCostly ? coarser : slices);
  view.dispose();
  yield* seriesFiles(solution, times, coarser, onInstant);
}

export function zipped(files: Iterable<NamedFile>): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
    size += chunk.length;
  });
  for (const [name, content] of files) {
    const entry = new ZipDeflate(name, { level: 1 });
    zip.add(entry);
    entry.push(typeof content === 'string' ? Buffer.from(content) : content, true);
    if (size > LARGEST_ZIP)
      throw new InputError(
        '',
        `the files would take more than ${formatBytes(LARGEST_ZIP)}; "outfield run" writes them to a folder at any size`,
      );
  }
  zip.end();
  // A plain array, since a Buffer would be packed as JSON.
  return new Uint8Array(Buffer.concat(chunks));
}
