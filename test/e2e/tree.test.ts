import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { largest } from '../../src-core/algebra/collections';
import { vtuArray, workspace } from '../support/command-line';
import { describeWindow, openWindow, seriousFaults } from '../support/e2e';
import { relativeError } from '../support/projects';
import { childrenOf, gaussianAnswers, treeTransfer } from '../support/trees';
import { evenly } from '../support/waves-in-time';
import { exportedVideo } from '../support/video';

describeWindow('a tree of tubes', () => {
  it('is made in the editor, solved, played and probed', { timeout: 400_000 }, async () => {
    const user = await openWindow();
    const { page } = user;
    await user.click(/New tree of tubes/);
    await user.type('Root length', 120);
    await user.choose('Children', '3');
    await user.type('Length ratio 1', 1.2);
    await user.inspector
      .getByRole('alert')
      .getByText(/must be .* 1/)
      .waitFor();
    const [lengths, areas] = [
      [0.6, 0.5, 0.4],
      [0.5, 0.35, 0.3],
    ];
    for (const k of [0, 1, 2]) {
      await user.type(`Length ratio ${k + 1}`, lengths[k]);
      await user.type(`Area ratio ${k + 1}`, areas[k]);
    }
    await user.type('Depth', 2);
    await user.sees(/13 branches are meshed.*farthest tip is 300 mm/);
    await user.click('Make it soft');
    const faults = await seriousFaults(user);

    await user.pick('probe');
    await user.type('Branch 1', 14);
    await user.sees(/no meshed branch has the number 14/);
    await user.type('Branch 1', 12);
    await user.type('Distance 1', 25);
    await user.pick(/^Study/);
    await user.type('Instants', 20);
    await user.type('Time step', '0.1 ms');
    await user.sees(/is unstable: it must be under 55.98 µs/);
    await user.type('Time step', '');
    await user.solve();
    faults.push(...(await seriousFaults(user)));

    const speed = 343e3;
    const exact = gaussianAnswers(
      { centre: 4e-4 * speed, width: 1e-4 * speed },
      evenly(4e-3 * speed, 20),
      (rate) => [
        treeTransfer({ length: 120, children: childrenOf(lengths, areas) }, 'soft', rate, [[12, 25]])[0][0],
      ],
    );
    const { bytes } = await user.download(() => user.click('CSV'));
    const rows = String(bytes)
      .split('\r\n')
      .filter((row) => row.startsWith('probe,'))
      .map((row) => row.split(','));
    const [values, estimate] = [rows.map((row) => Number(row.at(-3))), Number(rows[0].at(-1))];
    expect(estimate).toBeLessThanOrEqual(0.01);
    expect(relativeError(values, exact)).toBeLessThanOrEqual(estimate);

    const before = await user.view.screenshot();
    await page.getByRole('slider', { name: 'Time' }).press('Home');
    await page.getByRole('group', { name: 'Timeline' }).getByText('1 of 20').waitFor();
    await user.click('Play or pause');
    await page
      .getByRole('group', { name: 'Timeline' })
      .getByText(/\b([5-9]|1\d) of 20/)
      .waitFor();
    await user.click('Play or pause');
    await user.rest();
    expect((await user.view.screenshot()).equals(before)).toBe(false);

    await user.tab('History');
    await page.getByRole('group', { name: 'energy against time' }).waitFor();
    expect((await exportedVideo(user)).stamps.length).toBe(20);

    await user.click('Probe');
    await user.enter('0, 6, -40');
    await user.click('For a history, make them outputs');
    const { outputs } = await user.saved();
    expect(outputs.at(-1)).toMatchObject({ field: 'particleVelocity', points: [[1, 40]] });
    expect(faults).toEqual([]);
  });
});

it('solves a tree from the command line, and writes its fields', () => {
  const lung = JSON.parse(readFileSync('examples/lung.outfield', 'utf8'));
  const { outfield, read } = workspace({ ...lung, accuracy: 0.02 });
  const { status, stdout } = outfield('run', 'ball.outfield', '--json', '--set', 'depth=2', '--frames', '2');
  expect(status).toBe(0);
  // Half of ρcv goes into the tree, and half into the impedance beside it.
  const height = (0.005 * 1.11 * 355) / 2;
  expect(relativeError(JSON.parse(stdout).outputs.pressure.value[19][0], height)).toBeLessThan(0.02);
  expect(largest(vtuArray(read('surface.vtu'), 'pressure').map(Math.abs))).toBeGreaterThan(0.1 * height);
  expect(read('surface.pvd').match(/timestep=/g)).toHaveLength(2);
});
