// Follows docs/tutorial.md step by step, and takes its pictures.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchBrowser } from '../test/support/app';
import { startApp } from '../test/support/window';

type User = Awaited<ReturnType<typeof startApp>>;

async function shoot({ page, rest }: User, name: string): Promise<void> {
  await page.mouse.move(1100, 790);
  await rest();
  await page.screenshot({ path: `docs/images/${name}.png` });
}

async function coaxialLine(user: User): Promise<void> {
  await user.click(/New planar model/);
  await user.click('Circle');
  await user.enter('0, 0', '1', '0, 0', '3.5');
  await user.press('Escape');
  await user.choose('Material', 'PTFE');
  await user.rest();
  await user.clickPoint(0.4, 0.4);
  await user.click('Make a conductor');
  await user.clickPoint(2.1, 2.8);
  await user.click('Make a conductor');
  await user.sees('Ready to solve');
  await shoot(user, 'sketch');
  await user.solve();
  console.log('Centred:', await user.read('C, Maxwell form'));

  await user.pick('Parameters');
  await user.click('Add a parameter');
  await user.type('Name of parameter 1', 'offset');
  await user.type('Value of offset', 1.5);
  await user.pick('circle1');
  await user.type('Centre x', 'offset');
  await user.solve();
  console.log('Off centre:', await user.read('C, Maxwell form'));
  await user.choose('Field in the plane', 'Field strength');
  await user.type('Contours', 0);
  await user.click('Field lines');
  await user.click('Surface plot');
  await user.enter('2.5, 0', '1.5, 1', '0.5, 0', '');
  await shoot(user, 'field');
}

async function ringAndBall(user: User): Promise<void> {
  await user.menu('File', 'New 3D model');
  await user.click('Discard');
  await user.click('Torus');
  await user.click('Make a conductor');
  await user.rest();
  await user.click('Sphere');
  await user.click('Make a conductor');
  await user.type('Centre x', 0);
  await user.type('Centre z', 1);
  await user.type('Radius', 0.4);
  await user.rest();
  await user.press('Escape');
  await user.menu('Boundary', 'Fit an artificial boundary');
  await user.click('Apply');
  await user.pick('sphere1');
  await user.sees('Ready to solve');
  await shoot(user, 'boundary');
  await user.menu('View', 'Dark theme');
  await user.press('2');
  await user.press('x');
  await shoot(user, 'mesh');
  await user.press('x');
  await user.menu('View', 'Light theme');
  await user.pick('Artificial boundary');
  await user.press('Delete');
  await user.pick('sphere1');
  await user.menu('Add to outputs', 'Force');
  await user.solve();
  await shoot(user, 'window');
}

export async function takeScreenshots(): Promise<void> {
  const [folder, browser] = [mkdtempSync(join(tmpdir(), 'outfield-docs-')), await launchBrowser()];
  const user = await startApp(browser, folder, { height: 880 });
  try {
    await user.sees('Two spheres');
    await user.page.screenshot({ path: 'docs/images/start.png' });
    await coaxialLine(user);
    await ringAndBall(user);
  } finally {
    await user.stop();
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}
