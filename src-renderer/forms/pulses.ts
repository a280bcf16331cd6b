/** Ready waveforms, as formulas in t that fit a study. */
import { roundSize } from '../document/operations/formulas';
import { typedWithUnit } from '../document/operations/study';

/** By name. Each has about the given peak, and is over or settled well before `end`. */
export function pulsesOf(peak: number, end: number): Record<string, string> {
  const time = (share: number): string => typedWithUnit(roundSize(share * end), 's');
  const over = (share: number): string => `t / (${time(share)})`;
  return {
    'Ramp, then steady': `${peak} * min(${over(0.1)}, 1)`,
    'Half sine': `t < ${time(0.25)} ? ${peak} * sin(pi * ${over(0.25)}) : 0`,
    Trapezoid: `${peak} * max(0, min(${over(0.05)}, 1, 8 - ${over(0.05)}))`,
    Gaussian: `${peak} * exp(-(${over(0.05)} - 4)^2)`,
    'Fast rise, slow decay': `${peak} * ${over(0.1)} * exp(1 - ${over(0.1)})`,
    'Damped sine': `${peak} * 1.27 * exp(-${over(0.25)}) * sin(2 * pi * ${over(0.25)})`,
    Sine: `${peak} * sin(2 * pi * ${over(0.5)})`,
  };
}
