import { expect, it } from 'vitest';
import { given, solve, substance, transport, uAt } from '../support/projects';

it('takes Chebyshev functions for a coefficient that varies too fast for a direct solve', async () => {
  // Over whole periods the resistance is in proportion to the length.
  const rod = substance('rod', { type: 'interval', min: 0, max: 1 }, { diffusion: '2 + sin(9600*pi*x)' });
  const { outputs, solver } = await solve(
    transport([rod], [given('rod.left', 0), given('rod.right', 1)], [uAt([[0.25]])], {
      space: 'line',
      physics: { exterior: false },
    }),
  );
  expect(solver.method.interior).toBe('chebyshev');
  expect(Math.abs(outputs.u.value[0] / 0.25 - 1)).toBeLessThan(outputs.u.errorEstimate);
  expect(outputs.u.errorEstimate).toBeLessThan(1e-9);
});
