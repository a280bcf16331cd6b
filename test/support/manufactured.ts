/**
 * A smooth solution on a model that is in no paper: an L with a material and a source, and a tilted ellipse with given
 * values, in a circle of radius 9 about (30, −12). The solution and its flux jump at the L's surface.
 */
import { normalSlope } from './experiments';
import { body, circle, ellipse, given, jump, substance, transport, within } from './projects';

const ELL = [
  [24, -16],
  [30, -16],
  [30, -13],
  [27, -13],
  [27, -9],
  [24, -9],
];
const IS_IN_ELL = '(x > 24) * (y > -16) * ((x < 30) * (y < -13) + (x < 27) * (y < -9))';
const OUTSIDE = '2 + 3 * (x - 34 + y + 10) / ((x - 34)^2 + (y + 10)^2)';
/** Harmonic but for a uniform source, so that boundary elements can take it too. */
const INSIDE = 'exp((x - 27) / 4) * sin((y + 12) / 4) + (x - 26)^2 / 20';

export const MANUFACTURED = `${IS_IN_ELL} > 0 ? ${INSIDE} : ${OUTSIDE}`;

export function twoBodies({ outputs = [], ell = {}, ...more } = {}) {
  const bodies = [
    substance('ell', { type: 'polygon', points: ELL }, { diffusion: 3, source: -0.3 }, ell),
    body('egg', ellipse([2.4, 1.8]), {
      transform: { rotate: { axis: [0, 0, 1], degrees: 25 }, translate: [34, -10] },
    }),
  ];
  const conditions = [
    given('egg', OUTSIDE),
    jump('ell', `${INSIDE} - (${OUTSIDE})`, `3 * ${normalSlope(INSIDE)} - ${normalSlope(OUTSIDE)}`),
  ];
  return transport(bodies, conditions, outputs, { ...within(circle(9, [30, -12])), ...more });
}
