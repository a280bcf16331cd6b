import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runStudy, SolutionView, validateProject } from '../../src-core';
import { resolveProject } from '../../src-core/physics/declarations';
import { Evaluator } from '../../src-core/project/expressions/evaluator';
import { applied } from '../../src-renderer/document/editing';
import { firstBeam, firstWall, placesOf } from '../../src-renderer/document/lines';
import { kindsLike, setKind } from '../../src-renderer/document/operations/kinds';
import {
  addLayer,
  keepSection,
  setStart,
  setThickness,
  thicknessOf,
} from '../../src-renderer/document/operations/layers';
import { setPhysics } from '../../src-renderer/document/operations/physics';
import {
  addCondition,
  addMaterial,
  addOutput,
  conditionNode,
  outputNode,
  removeItems,
  setValue,
} from '../../src-renderer/document/operations/setup';
import { sumOf } from '../../src-renderer/document/operations/sums';
import { typesFor } from '../../src-renderer/forms/schema';
import { curvesOf, pointsWithin, samplesNear, valueText } from '../../src-renderer/line/curves';
import { drawnLineOf } from '../../src-renderer/line/drawing';
import { example, relativeError, solve } from '../support/projects';

const line = (model) => ({ format: 'outfield', version: 1, space: 'line', lengthUnit: 'mm', ...model });
const whole = (body) => ({ kind: 'body', body });
const jointsOf = (project) => placesOf(project).joints;
const selectionsOf = ({ physics }) => physics.conditions.map(({ on }) => on);

/** It fails unless the edit leaves a project that can be solved. */
function edited(project, recipe) {
  const result = validateProject(applied(project, (draft) => void recipe(draft)).project);
  resolveProject(result);
  return result;
}

describe('the lines of the gallery', () => {
  it('lose the heat that the resistances of the wall let through', async () => {
    const project = example('layered-wall');
    const exact = 30 / (1 / 8 + 0.015 / 0.5 + 0.2 / 0.8 + 0.12 / 0.04 + 0.02 / 1 + 1 / 25);
    const { outputs, status, warnings } = await solve(project);
    expect([status, warnings]).toEqual(['solved', []]);
    expect(relativeError(outputs.loss.value, exact)).toBeLessThan(1e-11);
    expect(relativeError(outputs['inner surface'].value, [293.15 - exact / 8])).toBeLessThan(1e-13);
  });

  it("load the beam's middle pin as the three-moment equation says", async () => {
    const project = example('two-span-beam');
    const { L, q, P } = project.parameters;
    const exact = (5 * q * L) / 4 + (11 * P) / 16;
    const underForce = (q * L * L) / 16 + (13 * P * L) / 64;
    const { outputs, status, warnings } = await solve(project);
    expect([status, warnings]).toEqual(['solved', []]);
    expect(relativeError(outputs['middle reaction'].value, exact)).toBeLessThan(1e-12);
    expect(relativeError(outputs.stress.value, (6 * underForce) / (0.05 * 0.1 ** 2))).toBeLessThan(1e-12);
  });
});

describe('sums of formulas', () => {
  it('cancel like terms', () => {
    expect(sumOf(['d + 215', 20], ['d'])).toBe(235);
    expect(sumOf(['-a + 2 * -b', 'a - 1e-3'], [0.999])).toBe('2 * -b - 1');
    expect(sumOf([0.1, 0.2], [0.3])).toBe(0);
  });

  it('keep their values', () => {
    const values = new Evaluator({ a: 1.5, e2: 7, size: 3 }, {}, 'line', 1e-3);
    const formula = fc.constantFrom(
      2.5,
      -1e-7,
      'a',
      '-a^2',
      'e2 - 1',
      'size-a',
      '2e-1 * a',
      'a * -2',
      '(a - 1) / 3',
      '35 um',
      'a - (2 - e2)',
      'a > 1 ? 2 - a : 3',
      'max(a, -2) - 1',
      '2^-a + 1',
      '- -a',
    );
    const total = (all) => all.reduce((sum, own) => sum + values.number(own, '', 'length'), 0);
    fc.assert(
      fc.property(
        fc.array(formula, { maxLength: 3 }),
        fc.array(formula, { maxLength: 3 }),
        (added, taken) => {
          expect(total([sumOf(added, taken)])).toBeCloseTo(total(added) - total(taken), 9);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('layers', () => {
  const wall = line(firstWall());

  it('push their neighbours and probes along, and keep their parameters', () => {
    const probed = edited(example('layered-wall'), (draft) =>
      addOutput(draft, 'probe', { points: [[100], [215], ['wool + 225']] }),
    );
    const thinner = edited(probed, (draft) => setThickness(draft, 'masonry', 115));
    expect(thinner.bodies.map(thicknessOf)).toEqual([15, 115, 'wool', 20]);
    expect(thinner.outputs.at(-1).points).toEqual([[100], [130], ['wool + 140']]);
    expect(jointsOf(edited(example('layered-wall'), (draft) => setStart(draft, 'plaster', -15)))).toEqual([
      -15, 0, 200, 320, 340,
    ]);
  });

  it('take over the outside of a wall when they are added there, and give it back', () => {
    for (const [side, joints, on] of [
      ['right', [0, 200, 300, 350], ['wall.left', 'layer1.right']],
      ['left', [0, 100, 300, 400], ['layer1.left', 'insulation.right']],
    ]) {
      const clad = edited(wall, (draft) => addLayer(draft, side));
      expect([jointsOf(clad), selectionsOf(clad)]).toEqual([joints, on]);
      expect(edited(clad, (draft) => removeItems(draft, [whole('layer1')]))).toEqual(validateProject(wall));
    }
  });

  it('go between others, and leave the outside alone', () => {
    const lined = edited(wall, (draft) => addLayer(draft, 'right', 'wall'));
    expect(lined.bodies.map(({ name }) => name)).toEqual(['wall', 'layer1', 'insulation']);
    expect([jointsOf(lined), selectionsOf(lined)]).toEqual([[0, 200, 300, 400], selectionsOf(wall)]);
  });

  it('share a condition that a single body had on both its faces', () => {
    const conditions = [{ type: 'temperature', on: 'wall', value: 300 }];
    const slab = {
      ...wall,
      bodies: wall.bodies.slice(0, 1),
      physics: { type: 'heat', conditions },
      outputs: [],
    };
    const two = edited(slab, (draft) => addLayer(draft, 'right'));
    const three = edited(two, (draft) => addLayer(draft, 'right'));
    expect([two, three].map(selectionsOf)).toEqual([[['wall', 'layer1']], [['wall', 'layer2']]]);
  });

  it('leave no gap to close where they lay over another', () => {
    const inlay = { name: 'inlay', shape: { type: 'interval', min: 50, max: 60 }, material: 'Glass wool' };
    const without = edited({ ...wall, bodies: [...wall.bodies, inlay] }, (draft) =>
      removeItems(draft, [whole('inlay')]),
    );
    expect(jointsOf(without)).toEqual([0, 200, 300]);
  });

  it('keep their inner face when they become a pipe', async () => {
    const pipe = edited(wall, (draft) => setValue(draft, ['radial'], 'cylindrical'));
    expect(jointsOf(pipe)).toEqual([200, 400, 500]);
    const resistance = 1 / (8 * 0.2) + Math.log(2) / 0.84 + Math.log(1.25) / 0.042 + 1 / (25 * 0.5);
    expect(
      relativeError((await solve(pipe)).outputs.loss.value, (2 * Math.PI * 30) / resistance),
    ).toBeLessThan(1e-11);
  });

  it('move an array as a whole', () => {
    const of = { type: 'interval', min: 200, max: 250 };
    const bodies = [
      wall.bodies[0],
      { ...wall.bodies[1], shape: { type: 'array', of, count: 2, step: [50] } },
    ];
    expect(jointsOf(edited({ ...wall, bodies }, (draft) => setThickness(draft, 'wall', 80)))).toEqual([
      0, 80, 180,
    ]);
  });

  it('keep to what a line has when the physics changes', () => {
    const changed = (type) =>
      applied({ ...wall, radial: 'cylindrical' }, (draft) => setPhysics(draft, type)).project;
    const offered = (project) =>
      [conditionNode, outputNode].map((node) => typesFor(project, node(project)).sort());
    expect(offered(wall)).toEqual([
      ['convection', 'flux', 'radiation', 'temperature'],
      ['heatFlow', 'maximum', 'probe'],
    ]);
    expect(offered(changed('beam'))[1]).toEqual(['maximum', 'probe', 'reaction', 'reactionMoment']);
    expect(['beam', 'transport'].map((type) => changed(type).radial)).toEqual([undefined, 'cylindrical']);
    expect(changed('transport').accuracy).toBe(wall.accuracy);
  });
});

describe('a beam', () => {
  const beam = line(firstBeam());

  it('gets each new support and load at a free place, and keeps those that it has', () => {
    const loaded = edited(beam, (draft) =>
      ['force', 'force', 'pinned', 'spring', 'load'].forEach((type) =>
        addCondition(draft, type, [whole('beam')]),
      ),
    );
    expect(loaded.physics.conditions.map(({ type, at = '' }) => type + at).join(' ')).toBe(
      'pinned pinned load force1000 force500 pinned1000 spring500 load',
    );
  });

  it('leaves its supports where they are when it gets an overhang', () => {
    const forced = edited(beam, (draft) => addCondition(draft, 'force', [whole('beam')]));
    const { marks } = drawnLineOf(edited(forced, (draft) => addLayer(draft, 'left')));
    expect(marks.map(({ type, x, outward }) => [type, x, outward])).toEqual([
      ['pinned', 1000, 0],
      ['pinned', 3000, 1],
      ['force', 2000, 0],
    ]);
  });

  it('keeps its section with another material', () => {
    const light = edited(beam, (draft) => {
      draft.bodies[0].material = addMaterial(draft, 'Aluminium');
      keepSection(draft, beam, 'beam');
    });
    expect(light.materials.Aluminium).toMatchObject({
      youngsModulus: 70e9,
      section: { width: 40, height: 80 },
    });
  });

  it('is plotted with its jumps, and without the rounding in a field that vanishes', async () => {
    expect(kindsLike(beam, 0)).toEqual(['clamped', 'pinned', 'sliding', 'free', 'spring']);
    const cantilever = edited(beam, (draft) => {
      setKind(draft, 0, 'clamped');
      draft.physics.conditions.splice(1, 2, { type: 'moment', on: 'beam', at: 700, value: 300 });
    });
    const { solution } = await runStudy(cantilever);
    const [deflection, , moment, shear] = curvesOf(new SolutionView(solution).curves());
    const atCouple = samplesNear(moment.x, 705, 10);
    expect(valueText(moment, ...atCouple.map((k) => moment.values[k]))).toBe('300 → 0 N·m');
    expect([shear.size, shear.unit, shear.peak]).toEqual([0, 'N', undefined]);
    const tip = (300 * 0.7 * (2 - 0.35)) / ((210e9 * 0.04 * 0.08 ** 3) / 12);
    expect([deflection.x[deflection.peak], deflection.unit]).toEqual([2000, 'µm']);
    expect(deflection.size).toBeCloseTo(1e6 * tip, 8);
    const zoomed = pointsWithin(moment, [699.5, 700.5]);
    expect(zoomed.map(([x, value]) => [x, Math.round(value) + 0])).toEqual([
      [699.5, 300],
      [700, 300],
      [700, 0],
      [700.5, 0],
    ]);
  });
});
