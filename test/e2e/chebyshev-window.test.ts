import { expect, it } from 'vitest';
import { describeWindow, expectShown, openWindow } from '../support/e2e';
import { given, rectangle, substance, transport, uAt } from '../support/projects';

describeWindow('Chebyshev functions on a rectangle', () => {
  it('solves with the interior and the degree that are picked', async () => {
    const project = transport(
      [substance('plate', rectangle([1, 0], [3, 1]))],
      [given('plate', 'exp(x) * cos(y)')],
      [uAt([[2, 0.5]])],
      { physics: { exterior: false }, accuracy: 1e-6 },
    );
    const user = await openWindow({ project });
    await user.pick(/^Study/);
    await user.choose('Interior', 'Chebyshev functions');
    await user.type('Order', 12);
    expect((await user.saved()).method).toEqual({ interior: 'chebyshev', order: 12 });
    await user.solve();
    expectShown(await user.read(/^u/), Math.exp(2) * Math.cos(0.5), 1e-5);
    await user.sees(/625 unknowns/);
  });
});
