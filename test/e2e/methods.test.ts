import { expect, it } from 'vitest';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import { CUBE, SPHERE } from '../support/formulas';
import { body, box, capacitance, held, spatial } from '../support/projects';

describeWindow('methods', () => {
  it('solves with the solver and the order that are picked, and shows its iterations', async () => {
    const project = spatial([body('a', box([0, 0, 0], [1, 1, 1]))], [held('a')], [capacitance]);
    const user = await openWindow({ project });
    await user.pick(/^Study/);
    await user.choose('Solver', 'Iterative (Krylov)');
    await user.type('Order', 3);
    expect((await user.saved()).method).toEqual({ solver: 'krylov', order: 3 });
    await user.solve();
    expectShown(await user.read(/^C/), CUBE * SPHERE, 0.01);
    await user.sees(/\d+ iterations/);
  });
});
