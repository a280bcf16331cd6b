import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseProject, previewProject, stringifyProject } from '../../src-core';
import { mapPoint } from '../../src-core/geometry/affine';
import { InputError } from '../../src-core/project/errors';
import { evaluatorOf } from '../../src-core/project/resolve/model';
import { applied, edit, endGesture, redo, undo } from '../../src-renderer/document/editing';
import { itemNamed } from '../../src-renderer/document/items';
import {
  addPrimitive,
  duplicateBody,
  removeBodies,
  renameBody,
  reorderBody,
} from '../../src-renderer/document/operations/bodies';
import { combine, repeat } from '../../src-renderer/document/operations/combining';
import { plus, times } from '../../src-renderer/document/operations/formulas';
import { assignmentsOf } from '../../src-renderer/document/operations/references';
import {
  addCondition,
  addMaterial,
  addOutput,
  removeItems,
  renameParameter,
  setValue,
} from '../../src-renderer/document/operations/setup';
import {
  frameOf,
  mirror,
  rescale,
  rotate,
  translate,
} from '../../src-renderer/document/operations/transforms';
import { freshWorkspace, projectOf, useApp } from '../../src-renderer/document/store';
import { lacksGmsh } from '../support/programs';
import { body, box, capacitance, chargeOn, fieldAt, held, spatial, sphere } from '../support/projects';

const start = spatial(
  [body('a', box([0, 0, 0], [1, 1, 'gap'])), body('b', sphere('gap / 2', [3, 0, 0]))],
  [held('a.zmax'), held('b', '2 * gap')],
  [capacitance, chargeOn('a.zmax'), fieldAt([[0, 0, 'gap']], { side: 'a' })],
  { parameters: { gap: 1 }, meshSizes: [{ on: 'a.xmin', size: 0.5 }], figure: { hidden: ['a'] } },
);
const values = evaluatorOf(start);
const edited = (recipe, base = start) => applied(base, (project) => void recipe(project)).project;

const nth = (project, k) => project.bodies[k % project.bodies.length];
const item = (project, k) => ({ kind: 'body', body: nth(project, k).name });
const RECIPES = [
  (project) => addPrimitive(project, 'cylinder'),
  (project, k) => project.bodies.length > 1 && removeBodies(project, [nth(project, k).name]),
  (project, k) => duplicateBody(project, nth(project, k).name),
  (project, k, n) => renameBody(project, nth(project, k).name, ['a', 'b.c', 'x y', '<i>'][n % 4]),
  (project, k, n) => reorderBody(project, nth(project, k).name, (n % 3) - 1),
  (project, k, n) => translate(nth(project, k), [n, -n / 3, 0]),
  (project, k, n) =>
    rotate(nth(project, k), { axis: [1, n, 2], degrees: 15 * n }, [1, 0, n], evaluatorOf(project)),
  (project, k, n) => rescale(nth(project, k), [1 + n, 2, 0.5], [0, 1, 0], evaluatorOf(project)),
  (project, k, n) => mirror(nth(project, k), n % 3, n, 3),
  (project, k) => repeat(project, nth(project, k).name, { count: 2, step: [5, 0, 0] }),
  (project, k, n) =>
    nth(project, k) !== nth(project, n) &&
    combine(project, n % 2 ? 'union' : 'difference', [nth(project, k).name, nth(project, n).name]),
  (project, k) => addCondition(project, 'conductor', [item(project, k)]),
  (project, k) => addOutput(project, ['force', 'probe', 'maximum'][k % 3]),
  (project, k) =>
    project.outputs.length && removeItems(project, [{ kind: 'output', index: k % project.outputs.length }]),
  (project, k) => void (nth(project, k).material = addMaterial(project, 'Mica')),
  (project, _, n) => renameParameter(project, Object.keys(project.parameters)[0], `p${n}`),
  (project, _, n) => setValue(project, ['accuracy'], n / 100),
  (project, _, n) => setValue(project, ['physics', 'background', 'field'], n % 2 ? [0, 0, n] : undefined),
];

describe('undo', () => {
  it('restores the document after any sequence of edits, step by step, and redo brings each back', () => {
    const step = fc.record({
      recipe: fc.nat(RECIPES.length + 1),
      k: fc.nat(9),
      n: fc.nat(9),
      gesture: fc.option(fc.constantFrom('drag', 'typing'), { nil: undefined }),
    });
    const property = fc.property(fc.array(step, { maxLength: 25, size: 'max' }), (steps) => {
      useApp.setState({ ...freshWorkspace(), document: { project: structuredClone(start) } });
      // The text of the document at each depth of the history.
      const texts = [JSON.stringify(start)];
      for (const { recipe, k, n, gesture } of steps) {
        try {
          if (recipe === RECIPES.length) undo();
          else if (recipe > RECIPES.length) endGesture();
          else edit('Edit', (project) => void RECIPES[recipe](project, k, n), gesture);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
        const [project, depth] = [projectOf(), useApp.getState().history.past.length];
        const earlier = depth < texts.length - 1 ? JSON.parse(texts[depth]) : project;
        expect(project).toEqual(earlier);
        texts.splice(depth, Infinity, JSON.stringify(project));
        expect(parseProject(stringifyProject(project))).toEqual(project);
        for (const { owner } of assignmentsOf(project))
          for (const text of [owner.on ?? []].flat()) expect(itemNamed(project, text)).toBeDefined();
      }
      for (const text of texts.toReversed().slice(1)) {
        undo();
        expect(projectOf()).toEqual(JSON.parse(text));
      }
      expect([projectOf(), useApp.getState().history.past]).toEqual([start, []]);
      for (const text of texts.slice(1)) {
        redo();
        expect(projectOf()).toEqual(JSON.parse(text));
      }
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  });

  it('makes one entry of a gesture', () => {
    useApp.setState({ ...freshWorkspace(), document: { project: start } });
    for (const accuracy of [0.1, 0.2, 0.3])
      edit('Type', (project) => setValue(project, ['accuracy'], accuracy), 'accuracy');
    endGesture();
    edit('Type', (project) => setValue(project, ['accuracy'], 0.4), 'accuracy');
    expect(useApp.getState().history.past.map(({ project }) => project.accuracy)).toEqual([undefined, 0.3]);
  });
});

describe('assignments', () => {
  it('follow a body to its new name', () => {
    expect(edited((project) => renameBody(project, 'a', 'plate'))).toMatchObject({
      physics: { conditions: [{ on: 'plate.zmax' }, { on: 'b' }] },
      outputs: [{}, { on: 'plate.zmax' }, { side: 'plate' }],
      meshSizes: [{ on: 'plate.xmin' }],
      figure: { hidden: ['plate'] },
    });
  });

  it.skipIf(lacksGmsh())(
    'keep to their own face through a boolean with a body that has one of that name',
    async () => {
      const base = {
        ...start,
        bodies: [start.bodies[0], body('b', box([0.5, 0, 0], [2, 1, 0.5]))],
        physics: { ...start.physics, conditions: [held('a.zmax'), held('b.zmax', 0)] },
      };
      const project = edited((draft) => combine(draft, 'union', ['a', 'b']), base);
      const [{ faces, faceOf, faceParts, triangles }] = (await previewProject(project)).bodies;
      const heights = project.physics.conditions.map(({ on }) => {
        const parts = faceParts[faces.indexOf(itemNamed(project, on).face)];
        return [
          ...new Set(
            [...faceOf.keys()]
              .filter((k) => parts.includes(faceOf[k]))
              .map((k) => triangles[9 * k + 2].toFixed(9)),
          ),
        ];
      });
      expect(heights).toEqual([['1.000000000'], ['0.500000000']]);
    },
  );

  it('follow a parameter to its new name, but names and functions do not', () => {
    const base = { ...start, title: 'gap', parameters: { gap: 1, gaps: 'gap + 1', max: 'max(gap, 2)' } };
    const project = edited(
      (draft) => [renameParameter(draft, 'gap', 'd'), renameParameter(draft, 'max', 'top')],
      base,
    );
    expect(project).toMatchObject({
      title: 'gap',
      parameters: { d: 1, gaps: 'd + 1', top: 'max(d, 2)' },
      physics: { conditions: [{}, { voltage: '2 * d' }] },
    });
    expect(project.outputs[2].points).toEqual([[0, 0, 'd']]);
    expect(() => edited((draft) => renameParameter(draft, 'gap', 'pi'))).toThrow(/shadow/);
  });
});

describe('transforms', () => {
  const number = fc.integer({ min: -30, max: 30 }).map((tenths) => tenths / 10);
  const vector = fc.tuple(number, number, number);
  const nonzero = number.filter(Boolean);
  const turn = fc.record({
    axis: vector.filter((axis) => axis.some(Boolean)),
    degrees: fc.integer({ min: -180, max: 180 }),
  });
  const transform = fc.record(
    { scale: fc.tuple(nonzero, nonzero, nonzero), rotate: turn, translate: vector },
    { requiredKeys: [] },
  );
  const expectClose = (found, wanted) =>
    expect(Math.hypot(...found.map((value, k) => value - wanted[k]))).toBeLessThan(1e-8);

  it('fold a turn about a pivot, and a mirror, into any transform', () => {
    const property = fc.property(
      transform,
      turn,
      vector,
      vector,
      fc.nat(2),
      (own, extra, pivot, point, axis) => {
        const before = mapPoint(frameOf(own, values), point);
        const [turned, mirrored] = [{ transform: structuredClone(own) }, { transform: structuredClone(own) }];
        rotate(turned, extra, pivot, values);
        mirror(mirrored, axis, 'gap', 3);
        const about = frameOf({ rotate: extra, translate: pivot }, values);
        expectClose(
          mapPoint(frameOf(turned.transform, values), point),
          mapPoint(
            about,
            before.map((value, k) => value - pivot[k]),
          ),
        );
        expectClose(
          mapPoint(frameOf(mirrored.transform, values), point),
          before.with(axis, 2 - before[axis]),
        );
      },
    );
    fc.assert(property, { seed: 5 });
  });

  it('keep expressions as expressions, with the right value', () => {
    const formula = fc.constantFrom(
      'gap',
      'gap - 2',
      'gap * -2',
      'gap ^ - 2',
      '3 - gap - 1',
      'gap > 2 ? 5 : 7 - 1',
      '50 cm',
      '1 / gap + 0.5',
      '-gap',
    );
    const property = fc.property(formula, number, nonzero, (text, shift, factor) => {
      expect(values.number(times(plus(plus(text, shift), shift), factor), '', 'length')).toBeCloseTo(
        (values.number(text, '', 'length') + 2 * shift) * factor,
        9,
      );
    });
    fc.assert(property, { seed: 6 });
    expect(plus(plus('gap', 1.5), -1.5)).toBe('gap');
  });
});
