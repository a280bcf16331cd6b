/** From an empty window: a ball in each physics, with the defaults and what the checklist asks for. */
import { expect, it } from 'vitest';
import { describeWindow, openWindow } from '../support/e2e';
import { IN_FULL } from '../support/experiments';

const check = (user, name) => user.inspector.getByRole('checkbox', { name }).check();

async function follow(user, finding) {
  await user.click(new RegExp(`^Show: ${finding}`));
}

/** Each starts with the ball selected. */
const STEPS = {
  Electrostatics: (user) => user.click('Make a conductor'),
  async Magnetostatics(user) {
    expect(await user.inspector.getByRole('button', { name: 'Make a coil' }).count()).toBe(0);
    await user.choose('Material', 'Steel AISI 1008');
    await user.sees('B-H curve');
    expect(await user.field('Relative permeability').count()).toBe(0);
    await follow(user, 'Nothing makes a field yet');
    await user.type('Applied field z', 0.1);
    await follow(user, '"W": .* Delete this output');
    await user.click('Delete');
    await user.menu('Add to outputs', 'Probe');
  },
  async Heat(user) {
    await user.click('Give a temperature');
    await user.type('Value', 350);
    await follow(user, 'There is nothing to solve: the exterior is left out');
    await user.type('Thermal conductivity', 0.026);
    await user.type('Temperature', 300);
  },
  Transport: (user) => user.click('Give a value'),
  async Acoustics(user) {
    await user.click('Make it hard');
    await follow(user, 'Nothing excites the model');
    await check(user, 'Plane wave');
  },
  async Electromagnetics(user) {
    await user.click('Make a conductor');
    await follow(user, 'Nothing excites the model');
    await check(user, 'Plane wave');
  },
  async 'Eddy currents'(user) {
    await user.choose('Material', 'Copper');
    await follow(user, 'Nothing drives the field');
    await user.type('Applied field z', 0.1);
  },
  async Elasticity(user) {
    await user.click('Make it a hole');
    await user.pick(/^Exterior/);
    await user.inspector.getByText('An unbounded solid').click();
  },
};

describeWindow('a first model', () => {
  const tried = Object.keys(STEPS).filter((physics) => IN_FULL || physics === 'Magnetostatics');

  it.for(tried)('is solved by following the checklist: %s', { timeout: 600_000 }, async (physics) => {
    const user = await openWindow();
    await user.click(/New 3D model/);
    await user.choose('Physics', physics);
    await user.click('Sphere');
    await STEPS[physics](user);
    await user.sees('Ready to solve.');
    expect(await user.page.getByRole('list', { name: 'Checklist' }).getByRole('listitem').count()).toBe(1);
    if (!IN_FULL) return;
    await user.solve();
    await user.tab('Log');
    await user.sees(/Solved: /);
    await user.tab('Results');
  });
});
