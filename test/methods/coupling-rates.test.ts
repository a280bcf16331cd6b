/** Every method converges at its rate on a model that is in no paper. */
import { describe, expect, it } from 'vitest';
import { compareMethods } from '../../src-core';
import { IN_FULL, ratesOf } from '../support/experiments';
import { MANUFACTURED, twoBodies } from '../support/manufactured';
import { circle } from '../support/projects';

const PATCHED = { meshPatches: [{ shape: circle(2.5, [27, -13]), levels: 1 }] };
const FINER_ELL = { ell: { meshSize: 0.9 } };

/** The error in L² falls as h^(order + 1), on the last halving. */
async function expectRate(
  method,
  more = {},
  { levels = method.order > 1 ? 3 : 4, rate = method.order + 1 } = {},
) {
  const comparison = { methods: [method], levels, exact: MANUFACTURED };
  const {
    methods: [found],
    warnings,
  } = await compareMethods(twoBodies({ comparison, mesh: { size: 2.5 }, ...more }));
  expect({ ...found, warnings }).toMatchObject({ method, warnings: [] });
  expect(found.failure).toBeUndefined();
  expect(ratesOf(found.runs.map(({ error }) => error)).at(-1)).toBeGreaterThan(rate - 0.3);
}

describe('on two bodies with a re-entrant corner, far from the origin', () => {
  it.each([
    [{ exterior: 'mortar', order: 2 }],
    [{ exterior: 'dtn', order: 1, preconditioner: 'additive' }, PATCHED],
    [{ gluing: 'dual-mortar', exterior: 'dtn', solver: 'dirichlet-neumann', order: 1 }, FINER_ELL],
    [{ gluing: 'three-field', solver: 'schur', order: 1 }, FINER_ELL],
    [{ interior: 'ldg', order: 1 }, PATCHED],
    [{ interior: 'cvem', order: 2 }],
    [{ interior: 'bem', solver: 'bramble-pasciak', order: 2 }],
  ])('%j converges at its rate', (method, more = {}) => expectRate(method, more));

  it
    .runIf(IN_FULL)
    .each([
      ...[1, 2, 3, 4].flatMap((order) => [
        [{ exterior: 'symmetric', order }],
        [{ exterior: 'johnson-nedelec', order }],
        [{ exterior: 'mortar', order }],
        [{ exterior: 'dtn', order }, PATCHED],
        [{ exterior: 'dtn', boundaryElements: 17, gluing: 'dual-mortar', order }, FINER_ELL],
        [{ interior: 'ldg', order }, PATCHED],
        [{ interior: 'bem', order }],
      ]),
      ...[1, 3, 4, 5].map((order) => [{ interior: 'cvem', order }]),
      [{ gluing: 'three-field', bubble: 'zero-mean', exterior: 'mortar', order: 1 }, FINER_ELL],
      [{ interior: 'ldg', dgForm: 'interior-penalty', order: 2 }, PATCHED],
      [{ interior: 'ldg', dgForm: 'nipg', order: 1 }, PATCHED],
      [{ interior: 'ldg', dgForm: 'penalty-only', order: 1 }, PATCHED],
      [{ interior: 'ldg', continuity: 'multipliers', beta: [0.5, 0.2], order: 2 }],
      [{ interior: 'ldg', gluing: 'dual-mortar', exterior: 'mortar', solver: 'krylov', order: 2 }, FINER_ELL],
      [
        { interior: 'cvem', gluing: 'dual-mortar', exterior: 'dtn', solver: 'dirichlet-neumann', order: 2 },
        FINER_ELL,
      ],
      [{ interior: 'cvem', solver: 'krylov', order: 2 }, { ell: { method: { interior: 'ldg' } } }],
      [{ interior: 'cvem', solver: 'schur', order: 2 }, { ell: { method: { interior: 'fem' } } }],
      [{ interior: 'ldg', solver: 'bramble-pasciak', order: 2 }, { ell: { method: { interior: 'bem' } } }],
      [
        { interior: 'bem', exterior: 'dtn', solver: 'dirichlet-neumann', order: 2 },
        { ell: { method: { interior: 'fem' } } },
      ],
      [{ interior: 'bem', steklov: 'non-symmetric', solver: 'schur', order: 3 }],
      [{ interior: 'bem', steklov: 'non-symmetric', fluxSpace: 'halved', order: 2 }],
      [{ interior: 'bem', steklov: 'non-symmetric', fluxSpace: 'dual', order: 1 }],
    ])('%j converges at its rate', (method, more = {}) => expectRate(method, more));

  it.runIf(IN_FULL)('the hybrid form converges, if more slowly', () =>
    expectRate({ interior: 'bem', steklov: 'hybrid', order: 1 }, {}, { rate: 1.4 }),
  );
});
