/** What a new source of waves starts with in a transient study. */
import type { Bounds } from '../../../src-core/geometry/bounds';
import type { Project } from '../../../src-core/physics/declarations';
import { isSignal, nodeAt, placesOf, projectNode } from '../../forms/schema';
import { copyOf, setAt, type Path } from '../paths';
import { firstPulseOf, leadAt, missingSignals } from '../signals';
import { timingOf } from '../time';
import { valuesOf } from '../validity';
import { fittedPulse, formulaOfPulse } from '../wave-pulses';
import { hasPulses } from '../waves';

/**
 * The `initial` value for a path, with a pulse for each of its signals: like one that the project has, or else Ricker's,
 * which has no mean and so leaves no charge or flow behind.
 */
export function withPulses<Value>(project: Project, path: Path, initial: Value, bounds?: Bounds): Value {
  if (!hasPulses(project) || path[0] !== 'physics') return initial;
  const [whole, value] = [copyOf(project), copyOf(initial)];
  const [values, end, node] = [valuesOf(whole), timingOf(whole)?.end, nodeAt(projectNode(), whole, path)];
  if (!values || !end) return initial;
  const like = firstPulseOf(whole);
  const signals = [
    ...placesOf(node, value, isSignal, []),
    ...missingSignals(node, value, []).map((inner) => ({ path: inner, value: 1 })),
  ];
  const placed = copyOf(whole);
  if (path.includes('planeWave')) setAt(placed, path, value);
  for (const { path: inner, value: amplitude } of signals) {
    const fitting = { values, end, lead: leadAt(placed, path, bounds) };
    const pulse = fittedPulse(like?.kind ?? 'Ricker', amplitude as number, fitting, like);
    setAt(value as object, inner, formulaOfPulse(pulse));
  }
  return value;
}
