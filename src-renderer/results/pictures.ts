/** Fetches what the figure shows of the solution. */
import { declarationOf, FIELDS } from '../../src-core/physics/declarations';
import type { FieldGrid, GridField, PassPicture } from '../../src-core/project/field-grid';
import type {
  ElementPicture,
  FarCut,
  FarLobe,
  WaveChoice,
  Isosurface,
  PathSamples,
  SliceRequest,
} from '../../src-core/study/pictures/types';
import { call } from '../document/client';
import { follow } from '../document/follow';
import { hasExterior } from '../document/methods';
import { projectOf, shownSolution, useApp, type AppState } from '../document/store';
import { levelsOf } from '../viewport/colour-scale';
import { axisIndex, type Axis } from '../viewport/layers/parts';
import { sectionBounds } from '../viewport/layers/revolved';
import { wantsLobe } from './far-field';
import { figureOf, isLandscape, isRevolved } from './figure';
import { scalesOf } from './scales';
import { isVector, lookOf, showsWaves, waveChoiceOf, waveFigureOf } from './waves';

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
  paths?: PathSamples[];
  /** Of waves: those whose fields were stored, in Hz. */
  frequencies?: number[];
  farCut?: FarCut;
  lobe?: FarLobe;
}

/** Squares along a slice. */
const RESOLUTION = { dragged: 40, spatial: 130, planar: 150, detail: 220 };

function needsField(state: AppState): boolean {
  const { arrows, space, contourField = space.field } = figureOf(state);
  if (!showsWaves(state))
    return arrows || [space.field, contourField].some((field) => FIELDS[field]?.singular);
  const { roles } = declarationOf(projectOf(state));
  const wanted = [space.field, contourField, ...(arrows ? [roles.vector] : [])];
  return wanted.some((field) => field !== roles.value && isVector(field));
}

export function sliceRequests(state: AppState): SliceRequest[] {
  const resolution =
    RESOLUTION[state.isScrubbing ? 'dragged' : projectOf(state).space !== '3d' ? 'planar' : 'spatial'];
  return figureOf(state).slices.map(({ axis, at }) => ({
    axis: axisIndex(axis),
    position: 0.5,
    at,
    resolution,
    withField: needsField(state),
  }));
}

function followPicture<Key extends keyof Pictures, Input extends object>(
  key: Key,
  task: string,
  input: (state: AppState) => Input | false | undefined,
  fetch: (request: Input & { solution: string; wave?: WaveChoice }) => Promise<Pictures[Key]>,
): void {
  const put = (picture: Pictures[Key]): void =>
    useApp.setState(({ pictures }) =>
      pictures[key] === picture ? {} : { pictures: { ...pictures, [key]: picture } },
    );
  let shownFor: string | undefined;
  follow({
    task,
    input: (state) => {
      const solution = shownSolution(state);
      const request = solution && input(state);
      return request ? { ...request, solution, wave: waveChoiceOf(state) } : undefined;
    },
    // The picture of another solution goes at once; one that is merely being redrawn stays until it is replaced.
    onChange: () => shownFor !== shownSolution(useApp.getState()) && put(undefined),
    fetch: async (request) => ({ picture: await fetch(request), solution: request.solution }),
    take: (answer) => {
      shownFor = answer?.solution;
      put(shownFor === shownSolution(useApp.getState()) ? answer?.picture : undefined);
    },
    patience: Infinity,
  });
}

export function startPictures(): void {
  followPicture(
    'frequencies',
    'Reading the frequencies',
    (state) => showsWaves(state) && {},
    (request) => call('frequencies', request),
  );
  followPicture(
    'surface',
    'Colouring',
    () => ({}),
    (request) => call('surface', request),
  );
  followPicture(
    'elements',
    'Drawing the elements',
    (state) => figureOf(state).elements && {},
    (request) => call('elements', request),
  );
  followPicture(
    'passes',
    'Reading the passes',
    (state) => !!figureOf(state).pass && {},
    (request) => call('passes', request),
  );
  followPicture(
    'slices',
    'Slicing',
    (state) => ({ requests: sliceRequests(state) }),
    ({ requests, ...shown }) =>
      Promise.all(
        requests.map(async (request) => ({
          axis: request.axis,
          grid: await call('slice', { ...shown, ...request }),
        })),
      ),
  );
  followPicture(
    'detail',
    'Sharpening',
    (state) => {
      const within = isRevolved(state) ? state.preview && sectionBounds(state.preview) : state.viewed;
      return (
        state.mode === 'results' && within && !isLandscape(state) && { within, withField: needsField(state) }
      );
    },
    async (request) => ({
      axis: 2,
      grid: await call('slice', { ...request, axis: 2, position: 0, resolution: RESOLUTION.detail }),
    }),
  );
  followPicture(
    'isosurfaces',
    'Finding isosurfaces',
    (state) => {
      const { isosurfaces, space } = figureOf(state);
      const scale =
        isosurfaces && state.pictures.slices && !state.isScrubbing ? scalesOf(state).space : undefined;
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
  );
  followPicture(
    'fieldLines',
    'Tracing field lines',
    (state) => figureOf(state).fieldLines > 0 && { count: figureOf(state).fieldLines },
    (request) => call('fieldLines', request),
  );
  followPicture(
    'probes',
    'Probing',
    (state) => figureOf(state).probes.length > 0 && { points: figureOf(state).probes },
    (request) => call('sample', request),
  );
  followPicture(
    'paths',
    'Plotting',
    (state) => ({ paths: figureOf(state).plots.map(({ along, points }) => ({ along, points })) }),
    ({ paths, ...shown }) => Promise.all(paths.map((path) => call('path', { ...shown, ...path }))),
  );
  followPicture(
    'lobe',
    'Summing the far field',
    (state) => wantsLobe(state) && hasExterior(projectOf(state)) && {},
    (request) => call('farLobe', request),
  );
  followPicture(
    'farCut',
    'Summing the far field',
    (state) =>
      showsWaves(state) &&
      hasExterior(projectOf(state)) &&
      !state.startup?.render && { plane: waveFigureOf(state).polarPlane ?? 'xz' },
    (request) => call('farCut', request),
  );
}
