import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseProject, projectJsonSchema, stringifyProject } from '../../src-core';
import { resolveProject } from '../../src-core/physics/declarations';
import { quantityFormat } from '../../src-core/project/format-number';
import { writeAtomically } from '../../src-main/files/atomic';
import { saveProject } from '../../src-main/files/projects';
import { scratchFolder } from '../support/meshes';
import { body, capacitance, circle, held, spatial, sphere } from '../support/projects';

const valid = spatial([body('ball', sphere(1))], [held('ball')], [capacitance]);
const withShape = (shape) => ({ ...valid, bodies: [body('ball', shape)] });

describe('project files', () => {
  it.each([
    [{ ...valid, acuracy: 1 }, /unknown key "acuracy". Did you mean "accuracy"/],
    [
      withShape({ type: 'sphere', center: [0, 0, 0], raduis: 1 }),
      /^bodies\[0\].shape: unknown key "raduis". Did you mean "radius"/,
    ],
    [withShape({ type: 'shpere' }), /^bodies\[0\].shape.type: .*Did you mean "sphere"/],
    [withShape({ type: 'sphere', center: [0, 0, 0] }), /radius: is missing/],
    [withShape(sphere(null)), /radius: must be a finite number/],
    [withShape(sphere(1, [0, 0])), /center: needs 3 numbers/],
    [withShape(circle(1)), /not a 3D shape/],
    [withShape({ type: 'array', of: sphere(1), count: 1e9, step: [3, 0, 0] }), /limit/],
    [
      { ...valid, bodies: [body('ball', sphere(1), { material: { permitivity: 2 } })] },
      /material: unknown key.*"permittivity"/,
    ],
    [{ ...valid, bodies: [body('ball', sphere(1), { material: 'glass' })] }, /no material "glass"/],
    [{ ...valid, bodies: [...valid.bodies, body('other', sphere(1))] }, /"other" has no material/],
    [{ ...valid, bodies: [...valid.bodies, ...valid.bodies] }, /already taken/],
    [{ ...valid, version: 2 }, /newer/],
    [{ ...valid, space: 'tree' }, /a tree carries only "acoustics"/],
    [{ ...valid, accuracy: 0 }, /^accuracy/],
    [{ ...valid, method: { order: 5 } }, /from 1 to 4/],
    [spatial(valid.bodies, [held([])], []), /empty selection/],
    [spatial(valid.bodies, [held('ball'), held('ball', 2)], []), /already has a condition/],
    [spatial(valid.bodies, [{ ...held('ball'), charge: 1 }], []), /either "voltage" or "charge"/],
  ])('refuses case %# by place and cause', (project, message) => {
    expect(() => resolveProject(parseProject(JSON.stringify(project)))).toThrow(message);
  });

  it.each([
    ['', /empty/],
    [JSON.stringify(valid).slice(0, -20), /truncated/],
    ['{\n"format": "outfield",\n oops}', /line 3/],
    ['{"title": "a:{", "title": "b"}', /"title" stands twice/],
    ['[]', /not an Outfield project/],
    [`{"format": "outfield", "version": 1, "a": ${'['.repeat(5000)}${']'.repeat(5000)}}`, /nests deeper/],
  ])('refuses text %#', (text, message) => {
    expect(() => parseProject(text)).toThrow(message);
  });

  it('writes the same text whatever the order of the keys', () => {
    expect(stringifyProject(Object.fromEntries(Object.entries(valid).toReversed()))).toBe(
      stringifyProject(valid),
    );
  });

  it.each(readdirSync('examples').filter((name) => name.endsWith('.outfield')))(
    'keeps %s as it is',
    (name) => {
      const text = readFileSync(join('examples', name), 'utf8');
      expect(stringifyProject(parseProject(text))).toBe(text);
      expect(resolveProject(parseProject(text)).outputs).not.toEqual([]);
    },
  );

  it('publishes the current schema (npm run docs rewrites it)', () => {
    expect(JSON.parse(readFileSync('docs/outfield.schema.json', 'utf8'))).toEqual(projectJsonSchema());
  });

  it('shows only the digits that an error supports', () => {
    const { unit, format } = quantityFormat([1.23456e-12, -4e-19], 'F', 1e-3);
    expect([unit, format(1.23456e-12), format(-4e-19)]).toEqual(['pF', '1.235', '0.000']);
  });
});

describe('saving', () => {
  it('keeps links and permissions, and leaves nothing else behind', () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'real'), 'old');
    chmodSync(join(folder, 'real'), 0o640);
    symlinkSync('real', join(folder, 'link'));
    writeAtomically(join(folder, 'link'), 'new');
    expect(readFileSync(join(folder, 'real'), 'utf8')).toBe('new');
    expect(statSync(join(folder, 'real')).mode & 0o777).toBe(0o640);
    mkdirSync(join(folder, 'taken'));
    expect(() => writeAtomically(join(folder, 'taken'), 'new')).toThrow(/cannot write/);
    expect(readdirSync(folder).toSorted()).toEqual(['link', 'real', 'taken']);
  });

  it('does not replace a project by an invalid one', () => {
    const path = join(scratchFolder(), 'a.outfield');
    saveProject(path, valid);
    expect(() => saveProject(path, { ...valid, bodies: 3 })).toThrow(/bodies/);
    expect(parseProject(readFileSync(path, 'utf8'))).toEqual(valid);
  });

  it('keeps imports pointing at their files from another folder', () => {
    const folder = scratchFolder();
    const saved = saveProject(
      join(folder, 'a.outfield'),
      withShape({ type: 'import', file: 'part.stl' }),
      join(folder, 'meshes'),
    );
    expect(saved.bodies[0].shape.file).toBe('meshes/part.stl');
  });
});
