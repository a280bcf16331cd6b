/** The pictures that the figure needs of the solution, and how each is fetched. */
import { packPoints } from '../../src-core/geometry/vec3';
import { declarationOf, FIELDS } from '../../src-core/physics/declarations';
import type { FieldGrid, GridField, PassPicture } from '../../src-core/project/field-grid';
import { isFlatSpace } from '../../src-core/project/model';
import type {
  ElementPicture,
  FarCut,
  FarLobe,
  WaveChoice,
  Isosurface,
  LineCurves,
  PathSamples,
  SliceRequest,
} from '../../src-core/study/pictures/types';
import { call } from '../document/client';
import { hasExterior } from '../document/methods';
import { projectOf, useApp, type AppState } from '../document/store';
import { hasClock } from '../document/transport';
import { levelsOf } from '../viewport/colour-scale';
import { axisIndex, type Axis } from '../viewport/layers/parts';
import { sectionBounds } from '../viewport/layers/revolved';
import { deformationOf, viewedMaterial } from './deformation';
import { wantsLobe } from './far-field';
import { figureOf, fillsBodies, isLandscape, isRevolved } from './figure';
import { peaksOf } from './peaks';
import { scalesOf } from './scales';
import { showsTime } from './time';
import {
  isVector,
  lookOf,
  showsFrames,
  showsHarmonics,
  showsPulses,
  showsWaves,
  waveFigureOf,
} from './waves';

export interface SlicePicture {
  axis: Axis;
  grid: FieldGrid;
}

export interface Pictures {
  surface?: FieldGrid;
  elements?: ElementPicture;
  passes?: PassPicture[];
  slices?: SlicePicture[];
  /** In the plane: the part that is in view, however far that is from the bodies; or the section of a revolved model. */
  detail?: SlicePicture;
  isosurfaces?: Isosurface[];
  fieldLines?: Float64Array[];
  probes?: GridField[];
  /** For the deformed shape: the fields at the peaks, and at the points that the tool in hand has been given. */
  marks?: Pick<FieldGrid, 'points' | 'fields'>;
  paths?: PathSamples[];
  /** Of a line. They outlast edits of the model, and are then stale. */
  curves?: LineCurves;
  /** Of a frequency study: those whose fields were stored, in Hz. */
  frequencies?: number[];
  /** Of a transient study, in s: those whose fields were stored, and the one that the pictures above are of. */
  times?: number[];
  time?: number;
  /** Rough pictures of some of those times, over which the colour scales are fixed. */
  survey?: { surface: FieldGrid; slices: SlicePicture[] }[];
  farCut?: FarCut;
  lobe?: FarLobe;
}

export function putPictures(changes: Pictures): void {
  const { pictures } = useApp.getState();
  if (Object.entries(changes).some(([key, picture]) => pictures[key as keyof Pictures] !== picture))
    useApp.setState({ pictures: { ...pictures, ...changes } });
}

/** Squares along a slice. */
const RESOLUTION = { dragged: 40, spatial: 130, planar: 150, detail: 220 };
/** The same for each instant of a transient study. In the plane, the slice only fills in around its detail. */
const AT_AN_INSTANT = { beneath: 16, draft: 56, detail: 160, survey: 28 };
/** The instants of heat and transport share the points of their slices, which are then cheap. */
const OF_A_PLUME = { draft: 100, slice: 72 };
/**
 * A pulse's points are dear the first time, when all its frequencies are read at them, and next to free at other
 * instants. So drafts, sharp pictures and the survey ask for the same ones.
 */
const OF_A_PULSE = { dragged: 24, beneath: 32, slice: 72, detail: 120 };

function needsField(state: AppState): boolean {
  const { arrows, space, contourField = space.field } = figureOf(state);
  if (!showsFrames(state))
    return arrows || [space.field, contourField].some((field) => FIELDS[field]?.singular);
  const { roles } = declarationOf(projectOf(state));
  const wanted = [space.field, contourField, ...(arrows ? [roles.vector] : [])];
  return wanted.some((field) => field !== roles.value && isVector(field));
}

const usualResolution = (state: AppState): number =>
  RESOLUTION[state.isScrubbing ? 'dragged' : isFlatSpace(projectOf(state).space) ? 'planar' : 'spatial'];

export function sliceRequests(state: AppState, resolution = usualResolution(state)): SliceRequest[] {
  return figureOf(state).slices.map(({ axis, at }) => ({
    axis: axisIndex(axis),
    position: 0.5,
    at,
    resolution,
    withField: needsField(state),
  }));
}

/** For the view, which may be a draft; or for the survey of the colours. */
export function slicesOver(state: AppState, purpose: 'draft' | 'sharp' | 'survey'): SliceRequest[] {
  const isBeneath = showsTime(state) && isFlatSpace(projectOf(state).space) && !isLandscape(state);
  if (showsPulses(state))
    return sliceRequests(state, OF_A_PULSE[isBeneath ? 'beneath' : state.isScrubbing ? 'dragged' : 'slice']);
  if (hasClock(projectOf(state)) && purpose !== 'sharp' && !(isBeneath && purpose === 'draft'))
    return sliceRequests(
      state,
      state.isScrubbing && purpose === 'draft' ? RESOLUTION.dragged : OF_A_PLUME.slice,
    );
  if (purpose === 'survey') return sliceRequests(state, AT_AN_INSTANT.survey);
  return sliceRequests(
    state,
    isBeneath ? AT_AN_INSTANT.beneath : purpose === 'draft' ? RESOLUTION.dragged : undefined,
  );
}

export interface Shown {
  solution: string;
  wave?: WaveChoice;
}

export interface PictureSource {
  key: keyof Pictures;
  /** Shown while it is fetched. */
  task: string;
  /** Nothing while it is not needed. A draft is quick to fetch, so that time can move. */
  input(state: AppState, isDraft: boolean): object | false | undefined;
  fetch(request: Shown): Promise<Pictures[keyof Pictures]>;
}

function source<Key extends keyof Pictures, Input extends object>(
  key: Key,
  task: string,
  input: (state: AppState, isDraft: boolean) => Input | false | undefined,
  fetch: (request: Input & Shown) => Promise<Pictures[Key]>,
): PictureSource {
  return { key, task, input, fetch: fetch as PictureSource['fetch'] };
}

export const SURFACE = source(
  'surface',
  'Colouring',
  () => ({}),
  (request) => call('surface', request),
);

export const SLICES = source(
  'slices',
  'Slicing',
  (state, isDraft) => ({ requests: slicesOver(state, isDraft ? 'draft' : 'sharp') }),
  ({ requests, ...shown }) =>
    Promise.all(
      requests.map(async (request) => ({
        axis: request.axis,
        grid: await call('slice', { ...shown, ...request }),
      })),
    ),
);

/** Those that a transient study has for each instant. */
export const OF_THE_FIELD = [
  SURFACE,
  source(
    'elements',
    'Drawing the elements',
    (state) => (figureOf(state).elements || fillsBodies(state)) && {},
    (request) => call('elements', request),
  ),
  SLICES,
  source(
    'detail',
    'Sharpening',
    (state, isDraft) => {
      const within = isRevolved(state)
        ? state.preview && sectionBounds(state.preview)
        : viewedMaterial(state);
      const resolution = showsPulses(state)
        ? OF_A_PULSE.detail
        : showsTime(state)
          ? isDraft
            ? (hasClock(projectOf(state)) ? OF_A_PLUME : AT_AN_INSTANT).draft
            : AT_AN_INSTANT.detail
          : RESOLUTION.detail;
      return (
        state.mode === 'results' &&
        within &&
        !isLandscape(state) && { within, resolution, withField: needsField(state) }
      );
    },
    async (request) => ({ axis: 2, grid: await call('slice', { ...request, axis: 2, position: 0 }) }),
  ),
  source(
    'isosurfaces',
    'Finding isosurfaces',
    (state, isDraft) => {
      const { isosurfaces, space } = figureOf(state);
      const scale =
        isosurfaces && state.pictures.slices && !state.isScrubbing && !isDraft
          ? scalesOf(state).space
          : undefined;
      const levels = scale && levelsOf(scale, isosurfaces);
      return (
        levels && {
          field: space.field,
          look: lookOf(state),
          levels: scale.title.startsWith('|') ? levels.flatMap((level) => [level, -level]) : levels,
        }
      );
    },
    (request) => call('isosurfaces', request),
  ),
  source(
    'fieldLines',
    'Tracing field lines',
    (state, isDraft) => figureOf(state).fieldLines > 0 && !isDraft && { count: figureOf(state).fieldLines },
    (request) => call('fieldLines', request),
  ),
  source(
    'probes',
    'Probing',
    (state) => figureOf(state).probes.length > 0 && { points: figureOf(state).probes },
    (request) => call('sample', request),
  ),
  source(
    'marks',
    'Placing the marks',
    (state) => {
      const points = deformationOf(state) ? [...peaksOf(state), ...state.points].map(({ at }) => at) : [];
      return points.length > 0 && { points };
    },
    async (request) => ({ points: packPoints(request.points), fields: await call('sample', request) }),
  ),
  source(
    'paths',
    'Plotting',
    (state) => ({ paths: figureOf(state).plots.map(({ along, points }) => ({ along, points })) }),
    ({ paths, ...shown }) => Promise.all(paths.map((path) => call('path', { ...shown, ...path }))),
  ),
];

export const OF_THE_STUDY = [
  source(
    'frequencies',
    'Reading the frequencies',
    (state) => showsHarmonics(state) && {},
    (request) => call('frequencies', request),
  ),
  source(
    'times',
    'Reading the times',
    (state) => showsTime(state) && {},
    (request) => call('times', request),
  ),
  source(
    'passes',
    'Reading the passes',
    (state) => !!figureOf(state).pass && {},
    (request) => call('passes', request),
  ),
];

export const OF_THE_FAR_FIELD = [
  source(
    'lobe',
    'Summing the far field',
    (state) => wantsLobe(state) && hasExterior(projectOf(state)) && {},
    (request) => call('farLobe', request),
  ),
  source(
    'farCut',
    'Summing the far field',
    (state) =>
      showsWaves(state) &&
      hasExterior(projectOf(state)) &&
      !state.startup?.render && { plane: waveFigureOf(state).polarPlane ?? 'xz' },
    (request) => call('farCut', request),
  ),
];
