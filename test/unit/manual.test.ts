/** The manual's links, names and snippets keep up with the code. */
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectJsonSchema, resolveProject, validateProject } from '../../src-core/physics/declarations';
import { anchorsOf, filesUnder, linksOf, nodesOf, PAGES, textOf } from '../support/manual';

const exampleOf = (name) => JSON.parse(readFileSync(`examples/${name}.outfield`, 'utf8'));
const codeIn = (node) => nodesOf(node, 'inlineCode').map(({ value }) => value);

/** A snippet is a whole object, or some of an object's keys. */
const parsed = (snippet) => JSON.parse(snippet.startsWith('{') ? snippet : `{${snippet}}`);

/** The cells of the tables on a page that have a column with this heading. */
function columnsOf(page, heading) {
  return nodesOf(page, 'table').flatMap(({ children: [head, ...rows] }) => {
    const column = head.children.findIndex((cell) => textOf(cell) === heading);
    return column < 0 ? [] : rows.map((row) => row.children[column]);
  });
}

const EMPTY = {
  format: 'outfield',
  version: 1,
  space: '3d',
  bodies: [],
  physics: { type: 'electrostatics', conditions: [] },
};
const SHAPE = { type: 'sphere', center: [0, 0, 0], radius: 1 };
const withBody = (keys) => ({ ...EMPTY, bodies: [{ name: 'a', shape: SHAPE, ...keys }] });
const withPhysics = (type, keys) => ({ ...EMPTY, physics: { type, conditions: [], ...keys } });

/** The places in a project that a snippet may be from. */
const PLACES = [
  (keys) => ({ ...EMPTY, ...keys }),
  withBody,
  (shape) => withBody({ shape }),
  ...['electrostatics', 'transport'].map((type) => (keys) => withPhysics(type, keys)),
  (condition) => withPhysics('electromagnetics', { conditions: [condition] }),
];

function refusalOf(check) {
  try {
    check();
  } catch (error) {
    return error.message;
  }
}

/** None if it is a project that resolves, or is valid in some place of one. */
function refusalsOf(snippet) {
  const checks = snippet.format
    ? [() => resolveProject(validateProject(snippet))]
    : PLACES.map((place) => () => validateProject(place(snippet)));
  const refusals = checks.map(refusalOf);
  return refusals.includes(undefined) ? [] : refusals;
}

const TEST_FILES = filesUnder('test').map((path) => basename(path));

describe.each([...PAGES])('%s', (path, page) => {
  it('links only to files and headings that exist', () => {
    const broken = linksOf(path).filter(
      ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
    );
    expect(broken.map(({ url }) => url)).toEqual([]);
  });

  it('names only tests, sources and examples that exist', () => {
    const code = nodesOf(page, 'inlineCode', 'code')
      .map(({ value }) => value)
      .join(' ');
    const paths = code.match(/(?<![\w/.-])(examples|test|scripts|src-\w+)\/[\w./-]*\w/g) ?? [];
    const tests = code.match(/[\w.-]+\.test\.ts/g)?.filter((name) => !name.startsWith('.')) ?? [];
    const lists = readFileSync(path, 'utf8').match(/\b[Ee]xamples?:? (`[\w-]+`(, | and )?)+/g) ?? [];
    const examples = [
      ...lists.flatMap((list) => list.match(/(?<=`)[\w-]+(?=`)/g)),
      ...columnsOf(page, 'example')
        .flatMap(codeIn)
        .filter((name) => /^[\w-]+$/.test(name)),
    ];
    expect([
      ...[...paths, ...examples.map((name) => `examples/${name}.outfield`)].filter((own) => !existsSync(own)),
      ...tests.filter((name) => !TEST_FILES.includes(name)),
    ]).toEqual([]);
  });

  it('has JSON that is a valid project, or part of one', () => {
    const snippets = nodesOf(page, 'code')
      .filter(({ lang }) => lang === 'json')
      .map(({ value }) => parsed(value))
      // The application's settings are no project.
      .filter((snippet) => !snippet.gmsh);
    expect(snippets.flatMap(refusalsOf)).toEqual([]);
  });
});

it('reaches every page and image from the README', () => {
  const reached = new Set(['README.md']);
  for (const path of reached)
    if (PAGES.has(path)) for (const { target } of linksOf(path)) reached.add(target);
  expect(filesUnder('docs').filter((path) => /\.\w+$/.test(path) && !reached.has(path))).toEqual([]);
});

describe('the page on choosing a method', () => {
  const page = PAGES.get('docs/methods.md');

  it('lists every key of "method", and no other', () => {
    const listed = ['key', 'keys'].flatMap((heading) => columnsOf(page, heading).flatMap(codeIn));
    const { properties, $defs } = projectJsonSchema();
    const method = $defs[basename(properties.method.$ref ?? '')] ?? properties.method;
    expect(new Set(listed)).toEqual(new Set(Object.keys(method.properties)));
  });

  it('gives each of the 22 papers a setting that its example takes', () => {
    const [settings, examples] = ['selected by', 'example'].map((heading) => columnsOf(page, heading));
    expect(settings).toHaveLength(22);
    settings.forEach((cell, row) => {
      const [setting, [name]] = [codeIn(cell).find((code) => code.startsWith('"')), codeIn(examples[row])];
      if (!setting || !name) return;
      const example = exampleOf(name);
      const project = validateProject({ ...example, method: { ...example.method, ...parsed(setting) } });
      expect(() => resolveProject(project), `${setting} in ${name}`).not.toThrow();
    });
  });
});
