import type { MethodChoice } from '../../project/method';
import type { MethodRules } from '../pulses/objections';
import type { Situation } from '../scalar/situation';
import { WaveRules } from '../waves/objections';

export const leapfrogRules = (method: MethodChoice, situation: Situation): MethodRules =>
  new WaveRules(method, situation);
