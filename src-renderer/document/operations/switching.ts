/** To a transient study, or from it. At a frequency, the same number would mean another thing: a peak, and not a step. */
import type { Bounds } from '../../../src-core/geometry/bounds';
import type { Project } from '../../../src-core/physics/declarations';
import { sameData } from '../../../src-core/project/dependence';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import type { StudyInput } from '../../../src-core/project/schema/study';
import { projectNode } from '../../forms/schema';
import { copyOf, setAt } from '../paths';
import {
  isParts,
  missingSignals,
  peakOf,
  signalsOf,
  traceOf,
  typicalFrequencyOf,
  usesTime,
  type Signal,
  type Source,
} from '../signals';
import { isTransient, timingOf } from '../time';
import { isCarried, isTightForTransport, QUICK_ACCURACY } from '../transport';
import { pulseIn } from '../wave-pulses';
import { hasWaves, studyFrequencies } from '../waves';
import { changed, Changes, type Change } from './changes';
import { fittingEnd, suitEvolution } from './evolving';
import { plus, roundSize, tidy } from './formulas';
import { pulsedStudy } from './pulsed-study';
import { atFrequency, typedWithUnit } from './study';
import { suitStudy } from './suiting';

const PERIODS = 2;
const USUAL_FREQUENCY = 50;
const STATIC: StudyInput = { type: 'static' };

export interface StudySwitch {
  /** The study that was left. */
  study: StudyInput;
  changes: Change[];
  /** As the switch left it. */
  physics: Project['physics'];
}

/** A fresh study, and what a source becomes in it. */
interface Target {
  study: StudyInput;
  rewrite(source: Source): Signal;
}

/** The time starts where a real phasor rises through zero. */
function sineOf(signal: Signal, frequency: number): Signal {
  if (typeof signal === 'object' && !isParts(signal)) return signal;
  const term = (peak: Formula, wave: string): Formula => {
    const text = atFrequency(String(peak), frequency);
    const factor = /^-?[\w.]+$/.test(text) ? text : `(${text})`;
    return peak && `${factor} * ${wave}(2 * pi * ${frequency} * t)`;
  };
  const { re, im } = isParts(signal) ? signal : { re: signal, im: 0 };
  return plus(term(re, 'sin'), term(im, 'cos'));
}

/**
 * A constant stays as it was typed; so does what cannot be read, which the checklist then names. A formula that varies
 * in space keeps the pattern that it has when it peaks.
 */
function peakFor(project: Project, source: Source, bounds: Bounds | undefined): Signal {
  const { signal } = source;
  if (isParts(signal) || (typeof signal !== 'object' && !usesTime(signal))) return signal;
  const [pulse, trace] = [pulseIn(signal), traceOf(project, source, bounds)];
  if (pulse && !usesTime(pulse.amplitude)) return pulse.amplitude;
  if (!trace) return signal;
  const peak = peakOf(trace.samples);
  if (!trace.point) return Number(peak.toPrecision(3));
  const [time] = trace.samples.find(([, value]) => Math.abs(value) === Math.abs(peak))!;
  return String(signal).replace(/(?<![\w.])t\b/g, String(tidy(time)));
}

function inTime(project: Project): Target {
  const frequency = tidy(studyFrequencies(project)?.[0] ?? USUAL_FREQUENCY);
  return {
    study: { type: 'transient', end: typedWithUnit(PERIODS / frequency, 's') },
    rewrite: ({ signal }) => sineOf(signal, frequency),
  };
}

function atOneFrequency(project: Project, bounds: Bounds | undefined): Target {
  const frequency =
    (hasWaves(project) && Number(typicalFrequencyOf(project, bounds)?.toPrecision(3))) ||
    roundSize(PERIODS / (timingOf(project)?.end ?? PERIODS / USUAL_FREQUENCY));
  return {
    study: { type: 'frequency', frequencies: [typedWithUnit(frequency, 'Hz')] },
    rewrite: (source) => peakFor(project, source, bounds),
  };
}

/** The end is fitted last, since it depends on what the materials have been given. */
function switchEvolution(draft: Project, project: Project, earlier?: StudySwitch, bounds?: Bounds): Changes {
  const changes = new Changes(draft);
  setAt(
    draft,
    ['study'],
    isTransient(project) ? undefined : copyOf(earlier?.study ?? { type: 'transient', end: 1 }),
  );
  changes.takeBack(earlier?.changes ?? []);
  suitEvolution(changes, project);
  if (draft.study?.type !== 'transient' || earlier) return changes;
  draft.study.end = fittingEnd(changes.project, bounds);
  if (isTightForTransport(project))
    changes.set(['accuracy'], QUICK_ACCURACY, changed(`the relative error to ${QUICK_ACCURACY}`));
  return changes;
}

/**
 * Changes `draft`, which is a draft of `project`, to the other study. Peaks become sines or, for waves, pulses; and
 * waveforms their peaks. What the `last` switch changed is as it had been typed, unless it has been edited since.
 * `bounds` are those of the bodies.
 */
export function switchStudy(
  draft: Project,
  project: Project,
  last?: StudySwitch,
  bounds?: Bounds,
): StudySwitch {
  const { study = STATIC } = project;
  const earlier =
    last?.study.type === study.type || last?.physics.type !== project.physics.type ? undefined : last;
  if (isCarried(project))
    return {
      study,
      changes: switchEvolution(draft, project, earlier, bounds).made,
      physics: copyOf(draft.physics),
    };
  const isToPulses = hasWaves(project) && !isTransient(project);
  const target: Target = isTransient(project)
    ? atOneFrequency(project, bounds)
    : isToPulses
      ? pulsedStudy(project, bounds)
      : inTime(project);
  const changes = new Changes(draft);
  draft.study = copyOf(earlier?.study ?? target.study);
  changes.takeBack(earlier?.changes ?? []);
  const restored = changes.made.map(({ path }) => path);
  for (const source of signalsOf(changes.project))
    if (!restored.some((path) => sameData(path, source.path)))
      changes.set(source.path, target.rewrite(source));
  if (isToPulses)
    for (const path of missingSignals(projectNode().properties!.physics, draft.physics, ['physics']))
      changes.set(path, target.rewrite({ path, node: {}, signal: 1, quantity: 'number' }));
  if (hasWaves(project)) suitStudy(changes, project, bounds);
  return { study, changes: changes.made, physics: copyOf(draft.physics) };
}

/** Whether the project still is as a switch left it, as far as its sources and conditions go. */
export const isAsSwitched = (project: Project, { study, physics }: StudySwitch): boolean =>
  study.type !== (project.study ?? STATIC).type && sameData(project.physics, physics);

/** What a switch did to the project, sentence by sentence. */
export function accountOf({ study, changes, physics }: StudySwitch): string[] {
  const fresh = changes.filter(({ isRestored }) => !isRestored);
  if (!fresh.length) return changes.length ? ['The model is again as you gave it for this study.'] : [];
  const [forward, back] = hasWaves({ physics })
    ? ['a pulse of its amplitude and phase', "its pulse's amplitude"]
    : ['a sine of its peak and phase', "its waveform's peak"];
  const lists = ['Set aside', 'Changed', 'Added'].flatMap((verb) => {
    const all = new Set(fresh.flatMap(({ told }) => (told?.verb === verb ? told.what : [])));
    return all.size ? `${verb}: ${[...all].join(', ')}.` : [];
  });
  return [
    ...(fresh.some(({ told }) => !told)
      ? [`Each source is now ${study.type === 'frequency' ? forward : back}.`]
      : []),
    ...lists,
    ...(fresh.every(({ told }) => told?.verb === 'Added') ? [] : ['Switching back restores what you typed.']),
  ];
}
