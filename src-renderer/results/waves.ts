/** How the figure shows a frequency or a transient study: which stored field, and which real pictures that gives. */
import { FIELDS } from '../../src-core/physics/declarations';
import { presentationOf } from '../../src-core/physics/presentation';
import type { GridField } from '../../src-core/project/field-grid';
import { formatShort, formatWithUnit } from '../../src-core/project/format-number';
import type { Figure } from '../../src-core/project/schema/figure';
import { shownField, type WaveLook } from '../../src-core/project/wave-look';
import { isLevel } from '../../src-core/study/entries';
import { nearestFrequency, type WaveChoice } from '../../src-core/study/pictures/types';
import { editFigure } from '../document/editing';
import { memoLast } from '../document/memo';
import { copyOf } from '../document/paths';
import { isElastic } from '../document/solids';
import { projectOf, type AppState } from '../document/store';
import { drivenAxisOf, hasFrames, hasPulses, hasWaves, isHarmonic } from '../document/waves';
import { axisNamesOf } from '../forms/axes';
import type { FieldInfo } from '../viewport/colour-scale';
import { axisIndex } from '../viewport/layers/parts';
import { figureOf } from './figure';
import { peaksOf } from './peaks';
import type { Pictures } from './pictures';
import { shownSpecies } from './species';

export type WaveFigure = NonNullable<Figure['wave']>;

const USUAL: WaveFigure = {};

/** Waves at a frequency, which have a far field; and waves in time. */
export const showsWaves = (state: AppState): boolean => hasWaves(projectOf(state)) && !showsPulses(state);
export const showsPulses = (state: AppState): boolean => hasPulses(projectOf(state));

export const showsHarmonics = (state: AppState): boolean => isHarmonic(projectOf(state));
export const showsFrames = (state: AppState): boolean => hasFrames(projectOf(state));

/** What the bodies add to the field of the sources is scattered, of a wave, or else induced. */
export const partName = (state: AppState, part: WaveFigure['part'] = 'total'): string =>
  part === 'scattered' && !hasWaves(projectOf(state)) ? 'induced' : part;

const completed = memoLast((own: WaveFigure | undefined, first: WaveFigure | undefined): WaveFigure => ({
  ...first,
  ...own,
}));

export const waveFigureOf = (state: AppState): WaveFigure =>
  showsFrames(state)
    ? completed(projectOf(state).figure?.wave, presentationOf(projectOf(state)).firstWave)
    : USUAL;

export function editWaveFigure(label: string, changes: WaveFigure, gesture?: string): void {
  const wave = copyOf({ ...projectOf().figure?.wave, ...changes });
  editFigure(label, { wave: Object.keys(wave).length ? wave : undefined }, gesture);
}

/** Nothing where there is only one field at a time. A time is left to the caller. */
export function waveChoiceOf(state: AppState): WaveChoice | undefined {
  const { frequency, part } = waveFigureOf(state);
  if (showsHarmonics(state)) return { frequency, part };
  const species = shownSpecies(state);
  return showsFrames(state) ? { part } : species ? { species } : undefined;
}

export function shownFrequency(state: AppState): number | undefined {
  const stored = state.pictures.frequencies;
  return stored?.[nearestFrequency(stored, waveFigureOf(state).frequency)];
}

/** The field that is `crossing` the drawing has one component, which is shown whichever is chosen. */
export type Look = WaveLook & { crossing?: string };

const sameLook = memoLast(
  (
    show: Look['show'],
    phase: Look['phase'],
    component: Look['component'],
    crossing: Look['crossing'],
  ): Look => ({
    show,
    phase,
    component,
    crossing,
  }),
);

const lookAt = (name: string, look: Look): WaveLook =>
  look.component && name === look.crossing ? { ...look, component: 'z' } : look;

/** Nothing for the length. That would hide the sign of a pulse, so its electric field is shown along its source. */
function componentOf(state: AppState): Look['component'] {
  const { component } = waveFigureOf(state);
  if (component) return component === 'length' ? undefined : component;
  return showsPulses(state) && figureOf(state).space.field === 'electricField'
    ? drivenAxisOf(projectOf(state))
    : undefined;
}

/** The same object for as long as it holds the same. */
export function lookOf(state: AppState): Look {
  const [{ show, phase }, project] = [waveFigureOf(state), projectOf(state)];
  return sameLook(
    show,
    phase,
    componentOf(state),
    project.space === '3d' ? undefined : presentationOf(project).current,
  );
}

export const isVector = (name: string): boolean =>
  name !== 'none' && !FIELDS[name].signed && !isLevel(FIELDS[name].unit);

/** Whether any field that is coloured is a phasor, and no level. */
export function showsPhasors(state: AppState): boolean {
  const { space, surface } = figureOf(state);
  return (
    showsHarmonics(state) &&
    [space.field, surface.field].some((name) => name !== 'none' && !isLevel(FIELDS[name].unit))
  );
}

export function shown<Picture extends { fields: GridField[] }>(picture: Picture, look: Look): Picture {
  return { ...picture, fields: picture.fields.map((field) => shownField(field, lookAt(field.name, look))) };
}

/** Each is made anew only when it or the look changes. */
function follower<Key extends keyof Pictures>(
  make: (picture: NonNullable<Pictures[Key]>, look: Look) => Pictures[Key],
) {
  return memoLast((picture: Pictures[Key], look: Look) => picture && make(picture, look));
}

const REAL = {
  surface: follower<'surface'>(shown),
  slices: follower<'slices'>((all, look) => all.map((own) => ({ ...own, grid: shown(own.grid, look) }))),
  detail: follower<'detail'>((own, look) => ({ ...own, grid: shown(own.grid, look) })),
  elements: follower<'elements'>((own, look) => ({ ...own, cells: own.cells && shown(own.cells, look) })),
  paths: follower<'paths'>((all, look) => all.map((own) => shown(own, look))),
};

/** With real fields in place of phasors. */
export function picturesOf(state: AppState): Pictures {
  const [{ pictures }, look] = [state, lookOf(state)];
  if (!showsFrames(state)) return pictures;
  return {
    ...pictures,
    surface: REAL.surface(pictures.surface, look),
    slices: REAL.slices(pictures.slices, look),
    detail: REAL.detail(pictures.detail, look),
    elements: REAL.elements(pictures.elements, look),
    paths: REAL.paths(pictures.paths, look),
  };
}

const infos = new Map<string, FieldInfo>();

function sameInfo(info: FieldInfo): FieldInfo {
  const key = JSON.stringify(info);
  return infos.get(key) ?? infos.set(key, info).get(key)!;
}

/** Of a field as it is shown. The same object for as long as it holds the same. */
export function infoOf(state: AppState, name: string): FieldInfo {
  const [field, species] = [FIELDS[name], shownSpecies(state)];
  if (field && species)
    return sameInfo({
      ...field,
      label: name === 'u' ? `Species ${species}` : `${field.label} of ${species}`,
    });
  if (field && isElastic(projectOf(state))) {
    // The concentration at a small hole is what the picture is for, however little of the surface has it.
    const peaks = peaksOf(state).flatMap((own) => (own.field === name && own.value) || []);
    return sameInfo({
      ...field,
      reaches: Math.max(0, ...peaks),
      colours: presentationOf(projectOf(state)).colours?.[name],
    });
  }
  if (!field || !showsFrames(state)) return field;
  const [{ show, component }, { colours, firstFields }] = [
    lookAt(name, lookOf(state)),
    presentationOf(projectOf(state)),
  ];
  const axis =
    component && isVector(name) ? (axisNamesOf(projectOf(state).space)[axisIndex(component)] ?? 'φ') : '';
  return sameInfo({
    label: `${field.label} ${axis}`.trimEnd(),
    unit: field.unit,
    signed: !(show === 'amplitude' && showsHarmonics(state)) && (field.signed || !!axis),
    // Any of them is infinite at a point source.
    singular: !isLevel(field.unit),
    // A field that lives in the bodies is strongest on their surfaces; any other may be so far from them.
    slicesLead: hasWaves(projectOf(state)) || name !== firstFields.surface,
    colours: colours?.[name],
  });
}

/** "1 kHz, scattered field, phase 90°" or "t = 2 ms"; nothing for a static field. */
export function captionOf(state: AppState, field: string): string | undefined {
  const [frequency, { part = 'total', show, phase = 0 }] = [shownFrequency(state), waveFigureOf(state)];
  const [{ time }, which] = [
    state.pictures,
    projectOf(state).space !== 'tree' && (hasWaves(projectOf(state)) || part !== 'total')
      ? [`${partName(state, part)} field`]
      : [],
  ];
  if (time !== undefined) return [`t = ${formatWithUnit(time, 's', 5)}`, ...which].join(', ');
  if (frequency === undefined) return undefined;
  const instant = state.isPlaying ? 'playing' : `phase ${formatShort(phase)}°`;
  const when = isLevel(FIELDS[field]?.unit ?? '') ? [] : [show === 'amplitude' ? 'amplitude' : instant];
  return [formatWithUnit(frequency, 'Hz', 5), ...which, ...when].join(', ');
}
