/**
 * Why a choice of methods cannot work on a model, or would have nothing to act on. The command line refuses with these
 * reasons, and the inspector disables with them. What only a mesh shows is checked in `surfaces.ts`.
 */
import { InputError } from '../../project/errors';
import type { MethodChoice } from '../../project/method';
import { AdvectionRules, isAdvected } from '../advection/objections';
import { EddyRules } from '../eddy/objections';
import { ElasticRules } from '../elasticity/objections';
import { lineRules, offTheLine } from '../line/objections';
import { pulseRules } from '../pulses/objections';
import { IDLE, type Reasons } from '../reasons';
import { isOnRectangle, rectangleRules } from '../rectangle/objections';
import { WaveRules } from '../waves/objections';
import { StaticRules } from './rules';
import type { Situation } from './situation';

export interface Objection {
  place: string;
  reason: string;
}

function rulesFor(method: MethodChoice, situation: Situation) {
  if (situation.line) return lineRules(method, situation);
  if (isOnRectangle(method, situation)) return rectangleRules(method, situation);
  if (situation.pulses) return pulseRules(method, situation);
  if (situation.isElastic) return new ElasticRules(method, situation);
  if (isAdvected(method, situation))
    return new AdvectionRules(method, situation, new StaticRules(method, situation).ofExterior());
  return new (situation.eddy ? EddyRules : situation.waves ? WaveRules : StaticRules)(method, situation);
}

export function objectionsTo(method: MethodChoice, situation: Situation): Objection[] {
  const rules = rulesFor(method, situation);
  const misplaced = situation.line || isOnRectangle(method, situation) ? () => [] : offTheLine;
  const found: Objection[] = [];
  const add = (place: string, reasons: Reasons, value?: unknown): void => {
    const reason = reasons.find(Boolean) as string | undefined;
    if (reason) found.push({ place, reason: typeof value === 'string' ? `"${value}" ${reason}` : reason });
  };
  for (const { label, place } of situation.hollow)
    add(`${place}.method.interior`, [`${IDLE}: the inside of ${label} is not solved`]);
  for (const zone of situation.zones)
    if (zone.interior)
      add(
        `${zone.place}.method.interior`,
        [...misplaced('interior', zone.interior), ...rules.ofInterior(zone.interior, [zone])],
        zone.interior,
      );
  for (const [key, reasons] of Object.entries(rules.byKey())) {
    const value = method[key as keyof MethodChoice];
    if (value !== undefined)
      add(`method.${key}`, [...misplaced(key as keyof MethodChoice, value), ...reasons], value);
  }
  if (situation.hasPatches) add('meshPatches', rules.ofPatches());
  return found;
}

export function checkMethod(method: MethodChoice, situation: Situation): void {
  const [first] = objectionsTo(method, situation);
  if (first) throw new InputError(first.place, first.reason);
}
