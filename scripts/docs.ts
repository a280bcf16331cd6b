// Writes what is derived from the program: the JSON Schema, the examples' thumbnails, and the manual's screenshots and plots.
// With arguments, only those parts: schema, thumbnails, screenshots, plots. Names of examples narrow the thumbnails.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { projectJsonSchema } from '../src-core';
import { readableJson } from '../src-core/project/stringify';
import { CLI } from '../test/support/app';
import { takeScreenshots } from './screenshots';
import { plotTeam7 } from './team-7';

const wanted = process.argv.slice(2);

function drawThumbnails(): void {
  mkdirSync('examples/thumbnails', { recursive: true });
  const all = readdirSync('examples').filter((name) => name.endsWith('.outfield'));
  const named = all.filter((name) => wanted.includes(name.replace('.outfield', '')));
  for (const file of named.length ? named : all) {
    const picture = `examples/thumbnails/${file.replace(/outfield$/, 'png')}`;
    const flags = ['--out', picture, '--width', '400', '--transparent', '--no-legend'];
    execFileSync(process.execPath, [CLI, 'render', `examples/${file}`, ...flags], { stdio: 'inherit' });
  }
}

const PARTS = {
  schema: () => writeFileSync('docs/outfield.schema.json', readableJson(projectJsonSchema())),
  thumbnails: drawThumbnails,
  screenshots: takeScreenshots,
  plots: plotTeam7,
};

for (const [name, make] of Object.entries(PARTS)) if (!wanted.length || wanted.includes(name)) await make();
