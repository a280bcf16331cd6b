/** Between a frequency and a transient study, in which the same number would mean another thing: a peak, or a step. */
import type { Project } from '../../../src-core/physics/declarations';
import { sameData } from '../../../src-core/project/dependence';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import type { Quantity } from '../../../src-core/project/expressions/units';
import type { StudyInput } from '../../../src-core/project/schema/study';
import { copyOf, setAt, valueAt, type Path } from '../paths';
import { isParts, leadingValueOf, signalsOf, type Signal } from '../signals';
import { isTransient, timingOf } from '../time';
import { studyFrequencies } from '../waves';
import { plus, roundSize, tidy } from './formulas';
import { typedWithUnit } from './study';

const PERIODS = 2;
const USUAL_FREQUENCY = 50;

export interface StudySwitch {
  /** The study that was left. */
  study: StudyInput;
  /** Each source that was rewritten. One that is `restored` got back what had been typed. */
  signals: { path: Path; from: Signal; to: Signal; isRestored: boolean }[];
}

/** The time starts where a real phasor rises through zero. */
function sineOf(signal: Signal, frequency: number): Signal {
  if (typeof signal === 'object' && !isParts(signal)) return signal;
  const term = (peak: Formula, wave: string): Formula => {
    const text = String(peak).replace(/(?<![\w.])frequency\b/g, String(frequency));
    const factor = /^-?[\w.]+$/.test(text) ? text : `(${text})`;
    return peak && `${factor} * ${wave}(2 * pi * ${frequency} * t)`;
  };
  const { re, im } = isParts(signal) ? signal : { re: signal, im: 0 };
  return plus(term(re, 'sin'), term(im, 'cos'));
}

/** A constant stays as it was typed; so does what cannot be read, which the checklist then names. */
function peakFor(project: Project, signal: Signal, quantity: Quantity): Signal {
  const isConstant = typeof signal !== 'object' && !/(?<![\w.])t\b/.test(String(signal));
  const peak = isParts(signal) || isConstant ? undefined : leadingValueOf(project, signal, quantity);
  return peak === undefined ? signal : Number(peak.toPrecision(3));
}

/**
 * Changes `draft`, which is a draft of `project`, to the other study. Peaks become sines, and waveforms their peaks.
 * What the `last` switch rewrote gets back what had been typed, unless it has been edited since.
 */
export function switchStudy(draft: Project, project: Project, last?: StudySwitch): StudySwitch {
  const toTime = !isTransient(project);
  const frequency = tidy(
    toTime
      ? (studyFrequencies(project)?.[0] ?? USUAL_FREQUENCY)
      : roundSize(PERIODS / (timingOf(project)?.end ?? PERIODS / USUAL_FREQUENCY)),
  );
  const earlier = last?.study.type === project.study?.type ? undefined : last;
  const fresh: StudyInput = toTime
    ? { type: 'transient', end: typedWithUnit(PERIODS / frequency, 's') }
    : { type: 'frequency', frequencies: [typedWithUnit(frequency, 'Hz')] };
  draft.study = copyOf(earlier?.study ?? fresh);
  const signals = signalsOf(project).flatMap(({ path, signal: from, quantity }) => {
    const kept = earlier?.signals.find((own) => sameData(own.path, path) && sameData(own.to, from));
    const to = kept?.from ?? (toTime ? sineOf(from, frequency) : peakFor(project, from, quantity));
    if (!sameData(to, from)) setAt(draft, path, copyOf(to));
    return from === 0 && to === 0 ? [] : [{ path, from, to, isRestored: !!kept }];
  });
  return { study: project.study!, signals };
}

/** Whether the project still is as a switch left it, as far as its sources go. */
export const isAsSwitched = (project: Project, { study, signals }: StudySwitch): boolean =>
  study.type !== project.study?.type && signals.every(({ path, to }) => sameData(valueAt(project, path), to));
