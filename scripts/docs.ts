// Writes what docs/ derives from the program: the JSON Schema and the screenshot.
import { writeFileSync } from 'node:fs';
import { projectJsonSchema } from '../src-core';
import { readableJson } from '../src-core/project/stringify';
import { launchBrowser, serve, solveInWindow } from '../test/support/app';

writeFileSync('docs/outfield.schema.json', readableJson(projectJsonSchema()));

const [app, browser] = await Promise.all([serve('examples', 'two-spheres.outfield'), launchBrowser()]);
try {
  const page = await browser.newPage({ viewport: { width: 1400, height: 820 } });
  await page.goto(app.url);
  await solveInWindow(page);
  await page.mouse.move(0, 0);
  await page.screenshot({ path: 'docs/images/window.png' });
} finally {
  await Promise.all([browser.close(), app.stop()]);
}
