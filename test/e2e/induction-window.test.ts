import { expect, it } from 'vitest';
import { describeWindow, openWindow, seriousFaults } from '../support/e2e';
import { eddies, output, stranded } from '../support/eddies';
import { relativeError, solve } from '../support/projects';

describeWindow('induction heating', () => {
  it('sets up a billet in a coil, and heats it by the loss of its eddy currents', async () => {
    const user = await openWindow();
    await user.click(/New axisymmetric model/);
    await user.choose('Physics', 'Heat');
    await user.drawRectangle('coil', '14, -10', '18, 10');
    await user.click('Make a coil');
    await user.type('Turns', 40);
    await user.type('Frequency', '20 kHz');
    await user.sees(/Induction has nothing to heat/);
    await user.drawRectangle('billet', '0, -15', '10, 15');
    await user.choose('Material', 'Stainless steel');
    await user.pick(/^Study/);
    await user.page.getByText('Transient', { exact: true }).click();
    await user.type('End', '5 s');
    await user.menu('Add to outputs', 'Loss');
    await user.pick(/^Exterior/);
    await user.type('Share of the power', 0.5);
    expect(await seriousFaults(user)).toEqual([]);
    await user.solve();
    await user.page.getByRole('group', { name: 'Timeline' }).waitFor();

    const { physics, bodies, materials } = await user.saved();
    expect(physics).toMatchObject({ induction: { frequency: '20 kHz' }, conditions: [{ on: 'coil' }] });
    const coils = [stranded('coil', 100, 40)];
    const alone = await solve(eddies('axisymmetric', bodies, 2e4, [output('loss')], { coils, materials }));
    await user.tab('Results');
    const { values } = await user.read('loss');
    expect(relativeError(2 * values.flat().at(-1), alone.outputs.loss.value)).toBeLessThan(0.01);
  });
});
