/** The transient study that stands for a frequency study of waves, and the pulses that stand for its phasors. */
import { largest, smallest } from '../../../src-core/algebra/collections';
import type { Bounds } from '../../../src-core/geometry/bounds';
import type { Project } from '../../../src-core/physics/declarations';
import { Evaluator, type Formula } from '../../../src-core/project/expressions/evaluator';
import type { StudyInput } from '../../../src-core/project/schema/study';
import { isParts, signalsOf, usesTime, type Signal, type Source } from '../signals';
import { formulaOfPulse, fromRest, measuresOf, roundedUp, type Pulse } from '../wave-pulses';
import { crossingTimeOf, leadOf, probeDelayOf, sourcesOf, studyFrequencies } from '../waves';
import { plus, roundSize } from './formulas';
import { atFrequency, hasFirstStudy, typedWithUnit } from './study';

const USUAL_FREQUENCY = 1000;
/** After the pulse, there is time for a wave to cross the model so often, and to ring for so many periods. */
const [CROSSINGS, RINGING] = [2.5, 2];
/** At most, since the time between them is rounded up to one digit. */
const INSTANTS = { perPeriod: 12, most: 500 };

/** Of a period, what a wave takes to cross the model: the least that a first frequency is kept for, and that of a fitted one. */
const SHARE_OF_PERIOD = { least: 0.05, fitted: 0.25 };

/** In Hz. The one that the physics starts with gives way where its pulse would last hundreds of crossings, and so of steps. */
function frequenciesFor(project: Project, bounds: Bounds | undefined): number[] {
  const [known, crossing] = [studyFrequencies(project) ?? [USUAL_FREQUENCY], crossingTimeOf(project, bounds)];
  const isTooLow = !!crossing && crossing * largest(known) < SHARE_OF_PERIOD.least;
  return isTooLow && hasFirstStudy(project) ? [roundSize(SHARE_OF_PERIOD.fitted / crossing)] : known;
}

/** All sources share one envelope, so their phases keep their meaning. Its band takes in the study's frequencies. */
export function pulsedStudy(project: Project, bounds: Bounds | undefined) {
  const known = frequenciesFor(project, bounds);
  const [lowest, highest] = [smallest(known), largest(known)];
  const frequency = Number(((lowest + highest) / 2).toPrecision(7));
  const width = Number(Math.min(1 / frequency, 0.8 / (highest - lowest)).toPrecision(2));
  const hasOthers = signalsOf(project).some(({ path, signal }) => signal && !path.includes('planeWave'));
  const leads = [
    ...(sourcesOf(project).planeWave ? [leadOf(project, bounds)] : []),
    ...(hasOthers ? [0] : []),
  ];
  if (!leads.length) leads.push(0);
  const values = new Evaluator({}, {}, project.space, 1);
  const shape: Pulse = {
    kind: 'Modulated Gaussian',
    amplitude: 1,
    centre: 0,
    width: typedWithUnit(width, 's'),
    frequency: typedWithUnit(frequency, 'Hz'),
  };
  const pulse = fromRest(shape, values, largest(leads));
  const { centre, reach } = measuresOf(pulse, values)!;
  const after =
    CROSSINGS * (crossingTimeOf(project, bounds) ?? 0) + probeDelayOf(project, bounds) + RINGING / frequency;
  const span = centre - smallest(leads) + reach + after;
  const gap = Math.max(1 / (INSTANTS.perPeriod * highest), span / INSTANTS.most);
  const step = roundedUp(gap, 10 * gap);
  const count = Math.ceil(span / step);
  const term = (peak: Formula): Formula =>
    peak &&
    formulaOfPulse({ ...pulse, amplitude: typeof peak === 'number' ? peak : atFrequency(peak, frequency) });
  const rewrite = ({ signal }: Source): Signal => {
    if (!isParts(signal)) return typeof signal === 'object' || usesTime(signal) ? signal : term(signal);
    return plus(term(signal.re), signal.im && String(term(signal.im)).replace(/(.*)sin\(/, '$1cos('));
  };
  const study: StudyInput = { type: 'transient', end: typedWithUnit(count * step, 's'), count };
  return { study, rewrite };
}
