import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { compareMethods, previewProject, runStudy, SolutionView, validateProject } from '../../src-core';
import { unpackPoints } from '../../src-core/geometry/vec3';
import { resolveProject } from '../../src-core/physics/declarations';
import { csvOf, tablesOf } from '../../src-core/study/tables';
import { fieldFiles } from '../../src-main/files/field-files';
import { applied } from '../../src-renderer/document/editing';
import { removeBodies, renameBody } from '../../src-renderer/document/operations/bodies';
import { setOpening } from '../../src-renderer/document/operations/openings';
import { setPhysics } from '../../src-renderer/document/operations/physics';
import { addCondition, renameParameter } from '../../src-renderer/document/operations/setup';
import { addSpecies, removeSpecies, renameSpecies } from '../../src-renderer/document/operations/species';
import { accountOf, switchStudy } from '../../src-renderer/document/operations/switching';
import { timeScaleOf } from '../../src-renderer/document/transport';
import { flowMarks } from '../../src-renderer/viewport/layers/flows';
import { vtuArray } from '../support/command-line';
import {
  body,
  circle,
  given,
  rectangle,
  relativeError,
  substance,
  transport,
  uAt,
} from '../support/projects';

const BAR = rectangle([0, 0], [2, 1]);
const BOUNDS = { min: [0, 0, 0], max: [2, 1, 0] };
const mixture = () => JSON.parse(readFileSync('examples/reacting-mixture.outfield', 'utf8'));

const bar = (material, conditions, { physics = {}, outputs = [uAt([[1, 0.5]])], ...more } = {}) =>
  transport([substance('bar', BAR, material)], conditions, outputs, {
    physics: { exterior: false, ...physics },
    ...more,
  });

/** It fails unless the edit leaves a project that can be solved. */
function edited(project, recipe) {
  const result = validateProject(applied(project, (draft) => void recipe(draft)).project);
  resolveProject(result);
  return result;
}

function switched(project, last?) {
  let made;
  return [edited(project, (draft) => (made = switchStudy(draft, project, last, BOUNDS))), made];
}

describe('switching the study of heat and transport', () => {
  const steel = {
    ...bar({ thermalConductivity: '15 + T / 1000' }, []),
    physics: {
      type: 'heat',
      firstGuess: 350,
      conditions: [{ type: 'temperature', on: 'bar.xmin', value: 400 }],
    },
    outputs: [],
  };

  it('gives heat a start, a capacity and an end that suits it, and takes them back', () => {
    const [inTime, made] = switched(steel);
    expect(inTime.physics).toMatchObject({ initial: 293.15 });
    expect(inTime.bodies[0].material).toMatchObject({ density: 7800, specificHeat: 452 });
    // L²ρc/4k is 230,000 s.
    expect(resolveProject(inTime).physics.inTime.end).toBe(2e5);
    expect(accountOf(made).join(' ')).toMatch(
      /Set aside: the first guess\..*density of stainless steel to "bar"/,
    );
    expect(switched(inTime, made)[0]).toEqual(steel);
  });

  it('fixes t at the end, with or without its unit, and sets initial values and the time scheme aside', () => {
    const project = bar({ initial: 1, velocity: ['t / (4 s)', 0] }, [given('bar.xmin', 'sin(t)')], {
      physics: { initial: 2, species: [{ name: 'A', initial: 3, rate: '-A * t' }] },
      study: { type: 'transient', end: 2 },
      method: { timeScheme: 'weighted-euler' },
    });
    const [steady, made] = switched(project);
    expect(JSON.stringify(steady)).not.toMatch(/initial|timeScheme|transient/);
    expect(steady.bodies[0].material.velocity).toEqual(['(2 s) / (4 s)', 0]);
    expect([steady.physics.conditions[0].value, steady.physics.species[0].rate]).toEqual([
      'sin((2 s))',
      '-A * 2',
    ]);
    expect(switched(steady, made)[0]).toEqual(project);
  });

  it('takes the time of the flow where that is shorter than that of diffusion', () => {
    const seconds = (material) => timeScaleOf(bar(material, []), BOUNDS).seconds;
    expect([seconds({ diffusion: 0.1, velocity: [4, 0] }), seconds({ diffusion: 0.1 })]).toEqual([0.5, 10]);
  });
});

describe('changing the physics', () => {
  const inTime = bar(
    { thermalConductivity: 80, permittivity: 2, initial: 1 },
    [
      { ...given('bar.xmin', '300 + t'), species: 'A' },
      { ...given('bar.xmin', 0), species: 'B' },
    ],
    {
      physics: { species: [{ name: 'A' }, { name: 'B' }] },
      outputs: [uAt([[1, 0.5]], { species: 'B' })],
      study: { type: 'transient', end: 2 },
      method: { interior: 'fvm' },
    },
  );

  it('stays in time from transport to heat, with the conditions of the first species', () => {
    expect(edited(inTime, (draft) => setPhysics(draft, 'heat', BOUNDS))).toMatchObject({
      study: { type: 'transient' },
      physics: { initial: 293.15, conditions: [{ type: 'temperature', value: '300 + t' }] },
    });
  });

  it('leaves nothing of time or finite volumes to electrostatics', () => {
    const project = applied(inTime, (draft) => setPhysics(draft, 'electrostatics')).project;
    expect(JSON.stringify(project)).not.toMatch(/initial|transient|fvm|species|\+ t/);
  });

  it('makes induction heating of eddy currents, at their frequency, and back', () => {
    const eddy = {
      ...bar({}, []),
      materials: { Copper: { conductivity: 5.8e7 } },
      bodies: [substance('bar', BAR, 'Copper'), body('wire', circle(0.2, [3, 0]))],
      physics: { type: 'eddyCurrents', conditions: [{ type: 'coil', on: 'wire', current: 5 }] },
      study: { type: 'frequency', frequencies: [400] },
      outputs: [],
    };
    const heat = edited(eddy, (draft) => setPhysics(draft, 'heat'));
    expect(heat.physics).toMatchObject({ induction: { frequency: 400 }, conditions: [{ current: 5 }] });
    expect(heat.materials.Copper).toMatchObject({ conductivity: 5.8e7, thermalConductivity: 390 });
    expect(edited(heat, (draft) => setPhysics(draft, 'eddyCurrents')).study.frequencies).toEqual([400]);
  });
});

describe('the table of species', () => {
  it('takes rates, conditions and the figure along to a new name', () => {
    const project = edited(mixture(), (draft) => [
      renameSpecies(draft, 0, 'fuel'),
      renameSpecies(draft, 2, 'ash'),
    ]);
    expect(project.physics.species[2]).toMatchObject({ name: 'ash', rate: 'k * fuel * B' });
    expect([...project.physics.conditions, project.figure].map(({ species }) => species)).toEqual([
      'fuel',
      'B',
      'ash',
      'ash',
    ]);
  });

  it.each(['B', 'k', 'x', 'pi', '2A', ''])('refuses the name %j', (name) => {
    expect(() => applied(mixture(), (draft) => renameSpecies(draft, 0, name))).toThrow(/taken|cannot name/);
  });

  it('refuses a parameter the name of a species', () => {
    expect(() => applied(mixture(), (draft) => renameParameter(draft, 'k', 'A'))).toThrow(/species/);
  });

  it('removes a species with its conditions, and leaves those of the last to u', () => {
    const two = edited(mixture(), (draft) => removeSpecies(draft, 0));
    expect(two.physics).toMatchObject({
      species: [{ rate: '-k * 0 * B' }, {}],
      conditions: [{ species: 'B' }, { species: 'C' }],
    });
    const none = edited(two, (draft) => [removeSpecies(draft, 0), removeSpecies(draft, 0)]);
    expect(JSON.stringify([none.physics, none.figure])).not.toMatch(/species/);
    expect(none.physics.conditions).toEqual([given('channel.xmin', 0)]);
  });

  it('gives a new condition to the species that has none there', () => {
    const { physics } = edited(mixture(), (draft) => {
      addSpecies(draft);
      addCondition(draft, 'value', [{ kind: 'body', body: 'channel', face: 'xmin' }]);
    });
    expect(physics.conditions.map(({ species }) => species)).toEqual(['A', 'B', 'C', 'D']);
  });
});

describe('flows in the window', () => {
  it('follows a body with its inlets and outlets', () => {
    const project = edited(bar({ velocity: 'potential' }, [given('bar.xmin', 1)]), (draft) => {
      setOpening(draft, ['bar.xmin'], 'inlet');
      setOpening(draft, ['bar.xmax'], 'outlet');
      renameBody(draft, 'bar', 'pipe');
    });
    expect(project.physics.flow.conditions.map(({ on }) => on)).toEqual(['pipe.xmin', 'pipe.xmax']);
    expect(
      applied(project, (draft) => removeBodies(draft, ['pipe'])).project.physics.flow.conditions,
    ).toEqual([]);
  });

  it('draws arrows along a typed flow, and none in an obstacle', async () => {
    const project = transport(
      [substance('bar', BAR, { velocity: [0, 'x'] }), body('post', circle(0.3, [1, 0.5]))],
      [given('post', 1)],
      [],
    );
    const ends = unpackPoints(Float64Array.from(flowMarks(await previewProject(project), project)));
    // A shaft, and the two strokes of its head.
    const shafts = ends.flatMap((tail, k) =>
      k % 6 ? [] : [{ x: tail[0], y: (tail[1] + ends[k + 1][1]) / 2, length: ends[k + 1][1] - tail[1] }],
    );
    expect(shafts.length).toBeGreaterThan(50);
    expect(shafts.filter(({ x, y }) => Math.hypot(x - 1, y - 0.5) < 0.29)).toEqual([]);
    for (const { x, length } of shafts) expect(length / x).toBeCloseTo(shafts[0].length / shafts[0].x, 6);
  });
});

describe('pictures and tables', () => {
  it('draws a layer that is far thinner than the squares of a slice', async () => {
    const layer = 'exp(-((y - 0.513) / 0.02)^2)';
    const project = bar({ diffusion: 1e-9, reaction: 1, source: layer }, [], {
      accuracy: undefined,
      mesh: { size: 0.2 },
      meshSizes: [{ at: [1, 0.513], radius: 0.1, size: 0.01 }],
      method: { interior: 'fem', order: 1 },
    });
    const slice = new SolutionView((await runStudy(project)).solution).slice({
      axis: 2,
      position: 0,
      resolution: 30,
      withField: false,
    });
    const points = unpackPoints(slice.points);
    const near = [...new Set(slice.cells)].filter((k) => Math.abs(points[k][0] - 1) < 0.05);
    expect(Math.max(...near.map((k) => slice.fields[0].values[k]))).toBeGreaterThan(0.95);
  });

  it('reads each species at each instant from shared slices, and writes them all', async () => {
    const project = bar({}, [], {
      physics: {
        species: [
          { name: 'A', initial: 1, rate: '-A' },
          { name: 'B', rate: 'A' },
        ],
      },
      study: { type: 'transient', end: 1, count: 4 },
      accuracy: 1e-3,
      outputs: [
        uAt([
          [1, 0.5],
          [0.5, 0.5],
        ]),
        { name: 'balance', type: 'balance' },
      ],
    });
    const { results, solution } = await runStudy(project);
    const request = { axis: 2, position: 0, resolution: 12, withField: false };
    for (const time of [0.25, 1]) {
      const view = new SolutionView(solution, { time, species: 'B' });
      const { cells, fields } = view.slice(request);
      for (const point of new Set(cells)) expect(fields[0].values[point]).toBeCloseTo(1 - Math.exp(-time), 2);
      const volume = String(new Map(fieldFiles(view, [])).get('volume.vtu'));
      expect(
        relativeError(
          ['A', 'B'].map((name) => vtuArray(volume, name)[0]),
          [Math.exp(-time), 1 - Math.exp(-time)],
        ),
      ).toBeLessThan(2e-3);
      expect(volume).toContain('Name="B.gradient"');
    }
    expect(['A', 'B'].map((species) => new SolutionView(solution, { species }).extremeTimes())).toEqual([
      [1, 0.25],
      [0.25, 1],
    ]);

    const [header, ...rows] = csvOf('u', results.outputs.u).trim().split('\r\n');
    expect(header).toBe('time (s),point,A,B,unit,errorEstimate');
    const last = rows.at(-1).split(',').slice(-4, -2).map(Number);
    expect([rows.length, last]).toEqual([8, results.outputs.u.value[3].map((points) => points[1])]);
    const balance = tablesOf(results, new Set())[1];
    expect([balance.columns, balance.rows[1].label]).toEqual([
      ['gained', 'produced', 'left', 'imbalance'],
      '250 ms, B',
    ]);
  });
});

describe('comparing', () => {
  it('shows that the iterations of the reacting mixture do not grow with the mesh', async () => {
    const { methods, species } = await compareMethods(mixture());
    expect(species).toEqual(['A', 'B', 'C']);
    for (const { runs, rate } of methods) {
      expect(runs.map(({ residuals }) => residuals.length - 1)).toEqual(
        runs.map(({ iterations }) => iterations),
      );
      const [coarse, , fine] = runs.map(({ residuals }) =>
        residuals.findIndex((residual) => residual < 1e-3),
      );
      expect([fine > 0, fine <= coarse + 2]).toEqual([true, true]);
      // Both solve the same equations, so the finest run of each is the reference.
      expect(Math.abs(rate - 2)).toBeLessThan(0.5);
    }
  });

  const decay = (comparison) =>
    bar({}, [], {
      physics: { species: [{ name: 'A' }, { name: 'B', initial: 'cos(pi * x)' }] },
      study: { type: 'transient', end: 0.05, count: 2, step: 0.005 },
      mesh: { size: 0.3 },
      comparison: {
        methods: [{ interior: 'fvm' }],
        levels: 2,
        exact: 'cos(pi * x) * exp(-pi^2 * t)',
        ...comparison,
      },
    });

  it('measures one species against an exact solution at the last time', async () => {
    const [{ runs, rate }] = (await compareMethods(decay({ species: 'B' }))).methods;
    expect([runs[1].error < 0.02, Math.abs(rate - 2) < 0.4]).toEqual([true, true]);
    await expect(compareMethods(decay({}))).rejects.toThrow(/comparison.exact.*one species/);
    await expect(compareMethods(decay({ species: 'Z' }))).rejects.toThrow(/no species "Z"/);
  });

  it('keeps the residuals of the Krylov methods for diffusion', async () => {
    const methods = ['symmetric', 'johnson-nedelec'].map((exterior) => ({
      interior: 'fem',
      exterior,
      solver: 'krylov',
    }));
    const project = transport([substance('bar', BAR)], [given('bar.xmin', 'y')], [], {
      comparison: { methods, levels: 1 },
    });
    for (const {
      runs: [{ iterations, residuals }],
    } of (await compareMethods(project)).methods)
      expect([residuals.length - 1, residuals[0], residuals.at(-1) < 1e-9]).toEqual([iterations, 1, true]);
  });
});
