import { describe, expect, it } from 'vitest';
import { previewProject, runStudy, SolutionView, validateProject } from '../../src-core';
import { boundsOf } from '../../src-core/geometry/bounds';
import { unpackPoints } from '../../src-core/geometry/vec3';
import { resolveProject } from '../../src-core/physics/declarations';
import { previewDraft } from '../../src-core/study/preview';
import { candidatesOf } from '../../src-renderer/compare/comparing';
import { findings } from '../../src-renderer/document/checklist';
import { applied } from '../../src-renderer/document/editing';
import { unmark, withMacroElement } from '../../src-renderer/document/operations/macro-elements';
import { setPhysics } from '../../src-renderer/document/operations/physics';
import { addCondition, addOutput } from '../../src-renderer/document/operations/setup';
import { setUnbounded } from '../../src-renderer/document/operations/solids';
import { translate } from '../../src-renderer/document/operations/transforms';
import { deformedGrid, fittingDeformation, materialWithin } from '../../src-renderer/results/deformation';
import { solidMarks } from '../../src-renderer/viewport/layers/loads';
import { IN_FULL } from '../support/experiments';
import { lacksGmsh } from '../support/programs';
import {
  example,
  body,
  box,
  circle,
  dielectric,
  held,
  rectangle,
  relativeError,
  spatial,
} from '../support/projects';
import {
  fixed,
  free,
  peakOf,
  plate,
  pressure,
  reaction,
  roller,
  solid,
  STEEL,
  traction,
} from '../support/solids';

const BAR = rectangle([0, 0], [10, 4]);
const bar = (more = {}) => body('plate', BAR, { material: STEEL, ...more });
const PULLED = [roller('plate.xmin', 'x'), roller('plate.ymin', 'y'), traction('plate.xmax', [1e6, 0])];

const after = (project, recipe) => validateProject(applied(project, (draft) => void recipe(draft)).project);
const marked = async (project, name = 'region') =>
  validateProject(await withMacroElement(validateProject(project), name, previewDraft));
const named = (project, name) => project.bodies.find((own) => own.name === name);
const textsOf = async (project, check?) =>
  findings(project, await previewDraft(project), check).map(({ text }) => text);

/** Of all that has a material. */
async function areaOf(project) {
  const { bodies } = await previewProject(project);
  const corners = bodies
    .filter(({ name }) => named(project, name).material)
    .flatMap(({ triangles }) => unpackPoints(triangles));
  return corners.reduce((area, [x, y], k) => {
    const [b, c] = [corners[k + 1], corners[k + 2]];
    return k % 3 ? area : area + Math.abs((b[0] - x) * (c[1] - y) - (b[1] - y) * (c[0] - x)) / 2;
  }, 0);
}

/** The same bodies, all by plain elements. */
const plain = (project) => after(project, (draft) => unmark(draft, 'region'));

describe('marking a macro-element', () => {
  const notched = (conditions = PULLED, region = rectangle([3, 2], [7, 6])) =>
    plate(
      [bar(), body('notch', circle(1, [5, 4])), body('region', region)],
      [...conditions, free('notch')],
      [peakOf('vonMises', 'plate')],
    );

  it('cuts a box round a notch to the plate, under the notch, and adds no material', async () => {
    const project = await marked(notched());
    expect(project.bodies.map(({ name }) => name)).toEqual(['plate', 'region', 'notch']);
    expect(named(project, 'region')).toMatchObject({
      material: STEEL,
      method: { interior: 'macro-element' },
      shape: { type: 'intersection' },
    });
    expect(await areaOf(project)).toBeCloseTo(40 - Math.PI / 2, 2);
    expect(project.outputs[0].on).toEqual(['plate', 'region']);
    expect(await textsOf(project)).toEqual([]);
  });

  it('leaves a region within the plate as it was drawn, unless the plate has a hole there', async () => {
    const region = body('region', rectangle([4, 1], [6, 3]));
    const within = await marked(
      plate([bar(), region, body('hole', circle(0.5, [5, 2]))], [...PULLED, free('hole')], []),
    );
    expect(named(within, 'region').shape).toEqual(region.shape);
    expect(within.physics.conditions).toEqual([...PULLED, free('hole')]);

    const shape = { type: 'difference', of: [BAR, { ...circle(0.5, [5, 2]), name: 'bore' }] };
    const bored = await marked(plate([bar({ shape }), region], [...PULLED, pressure('plate.bore', 1)], []));
    expect(await areaOf(bored)).toBeCloseTo(40 - Math.PI / 4, 2);
    expect(bored.physics.conditions[3].on).toBe('region.plate.bore');
  });

  it('keeps loads on the faces, patches and whole bodies that it takes over, also under transforms', async () => {
    const patches = [{ name: 'pad', shape: rectangle([7.5, 3.5], [8.5, 4.5]) }];
    const drawn = plate(
      [
        bar({ patches, transform: { rotate: { degrees: 90 }, translate: [1, 0] } }),
        body('region', rectangle([-2, -2], [1, 3]), { transform: { translate: [-2, 9] } }),
      ],
      [
        fixed('plate.xmin'),
        traction('plate.xmax', [0, 5]),
        traction('plate.pad', [3, 0]),
        pressure('plate.ymax', 2),
      ],
      [reaction('plate.xmin')],
      { mesh: { size: 2 } },
    );
    const { results } = await runStudy(plain(await marked(drawn)));
    // The pad's traction on its length of 1, the pressure on 10, and the pull on 4.
    expect(relativeError(results.outputs.R.value, [-3 - 2 * 10, -5 * 4])).toBeLessThan(1e-9);

    const pressed = await marked(notched([fixed('plate.xmin'), pressure('plate', 1)]));
    expect(pressed.physics.conditions[1].on).toEqual(['plate', 'region']);
  });

  it("follows the plate's shape and material, and stays cut to it when it is moved", async () => {
    const project = await marked(notched());
    const wider = after(project, ({ bodies: [host] }) =>
      Object.assign(host, { shape: rectangle([0, 0], [10, 4.5]), material: { ...STEEL, poissonRatio: 0 } }),
    );
    expect(named(wider, 'region').material.poissonRatio).toBe(0);
    const segment = Math.acos(0.5) - 0.5 * Math.sqrt(0.75);
    expect(await areaOf(wider)).toBeCloseTo(45 - (Math.PI - segment), 2);

    const moved = after(project, (draft) => translate(named(draft, 'region'), [4, 0.5]));
    expect(await areaOf(moved)).toBeCloseTo(40 - Math.PI / 2, 2);
    expect(await textsOf(moved)).toEqual([
      expect.stringMatching(/"region.plate.xmax" is a piece of a face with a condition/),
    ]);
  });

  it('takes the body that it covers most of, or else the unbounded background', async () => {
    const halves = [
      bar(),
      body('end', rectangle([10, 0], [14, 4]), { material: { ...STEEL, poissonRatio: 0.1 } }),
    ];
    const astride = await marked(
      plate([...halves, body('region', rectangle([9.5, 1], [12, 3]))], [fixed('plate.xmin')], []),
    );
    expect(named(astride, 'region').material.poissonRatio).toBe(0.1);

    const wire = spatial([body('wire', circle(1)), body('region', circle(2))], [held('wire')], [], {
      space: 'planar',
    });
    const pocket = await marked(wire);
    expect(pocket.bodies.map(({ name, material }) => [name, material])).toEqual([
      ['region', 'background'],
      ['wire', undefined],
    ]);
  });

  it('works for electrostatics, and is taken back with its settings', async () => {
    const bodies = [
      dielectric('plate', BAR, 4),
      body('wire', circle(0.3, [5, 2])),
      body('region', circle(1, [5, 2])),
    ];
    const project = await marked(
      spatial(bodies, [held('wire'), held('plate.ymin', 0)], [], { space: 'planar' }),
    );
    expect(project.bodies.map(({ name }) => name)).toEqual(['plate', 'region', 'wire']);
    const unmarked = plain({ ...project, method: { macroFineness: 4 } });
    expect([named(unmarked, 'region'), unmarked.method]).toEqual([
      dielectric('region', circle(1, [5, 2]), 4),
      undefined,
    ]);
  });

  it.skipIf(lacksGmsh())('cuts a box to a block in space', async () => {
    const bodies = [
      body('block', box([0, 0, 0], [4, 2, 1]), { material: STEEL }),
      body('region', box([3, -1, -1], [5, 1, 2])),
    ];
    const project = await marked(solid(bodies, [fixed('block.xmin'), traction('block.xmax', [1, 0, 0])], []));
    expect(project.physics.conditions[1].on).toEqual(['block.xmax', 'region.block.xmax']);
    const { min, max } = (await previewProject(project)).bounds;
    expect(relativeError([...min, ...max], [0, 0, 0, 4, 2, 1])).toBeLessThan(1e-6);
  });

  it('is not misled by another region that still hides its hole', async () => {
    const drawn = notched([...PULLED, free('hole')]);
    drawn.bodies.push(body('hole', circle(0.3, [8.5, 2])), body('second', circle(1, [8.5, 2])));
    const project = await marked(await marked(drawn), 'second');
    expect(project.bodies.map(({ name }) => name)).toEqual(['plate', 'second', 'region', 'notch', 'hole']);
    expect(await areaOf(project)).toBeCloseTo(40 - Math.PI * (0.5 + 0.3 ** 2), 2);
  });

  it('says why a body cannot be one', async () => {
    await expect(marked(notched(), 'notch')).rejects.toThrow(/"notch" is an obstacle/);
    await expect(marked(notched(PULLED, rectangle([20, 0], [21, 1])))).rejects.toThrow(
      /covers no part of a body/,
    );
    const graded = notched();
    graded.bodies[0].material = { ...STEEL, youngsModulus: '1e9 * (1 + x)' };
    await expect(marked(graded)).rejects.toThrow(/A macro-element needs constant materials/);
    const patched = notched();
    patched.bodies[0].patches = [{ name: 'pad', shape: rectangle([2, 3], [4, 5]) }];
    await expect(marked(patched)).rejects.toThrow(/runs through the patch "pad"/);
  });
});

describe('setting up a solid', () => {
  const face = (name) => [{ kind: 'body', body: 'plate', face: name }];

  it('starts a load as a pull on its face, beside a roller too, and a reaction on the supports', async () => {
    const bare = validateProject(plate([bar()], [fixed('plate.xmax'), roller('plate.ymin', 'x')], []));
    const preview = await previewProject(bare);
    const project = after(bare, (draft) => {
      addCondition(draft, 'traction', face('xmin'), preview);
      addCondition(draft, 'force', face('ymin'), preview);
      addOutput(draft, 'reaction');
    });
    const { conditions } = resolveProject(project).physics;
    expect(conditions[2].value.map(({ constant }) => constant)).toEqual([-1e6, 0]);
    expect(conditions[3].value).toEqual([0, -1000, 0]);
    expect(project.outputs[0].on).toEqual(['plate.xmax', 'plate.ymin']);
  });

  it('is bounded after any other physics, and goes to an unbounded solid and back', () => {
    const physics = { exterior: true };
    const other = spatial([bar({ material: { ...STEEL, permittivity: 2 } })], [], [], {
      space: 'planar',
      physics,
      method: { interior: 'ldg' },
    });
    const project = after(other, (draft) => setPhysics(draft, 'elasticity'));
    expect(resolveProject(project).physics.exterior).toBe(false);
    const unbounded = after(project, (draft) => setUnbounded(draft, true));
    expect(resolveProject(unbounded).physics).toMatchObject({
      exterior: true,
      remoteStress: [0, 1e6, 0, 0, 0, 0],
    });
    expect(after(unbounded, (draft) => setUnbounded(draft, false))).toEqual(project);
  });

  it('lists a part that can move, and one with no load, in plain words', async () => {
    const refusal = 'physics.conditions: "plate" is free to move along x.';
    expect(await textsOf(validateProject(plate([bar()], [], [peakOf('vonMises')])), { refusal })).toEqual([
      '"plate" is free to move along x.',
      expect.stringMatching(/^Nothing loads the solid/),
    ]);
  });

  it('offers each order of each method once to compare', () => {
    const project = validateProject(
      plate([bar()], PULLED, [], { comparison: { methods: [{ interior: 'fem', order: 2 }] } }),
    );
    const candidates = candidatesOf(project);
    expect(new Set(candidates.map(({ method }) => JSON.stringify(method))).size).toBe(candidates.length);
    expect(candidates.filter(({ isChosen }) => isChosen)).toHaveLength(1);
  });

  it('draws supports and pulls outside the plate, and a pressure within the notch', async () => {
    const marksOf = async (conditions) => {
      const project = validateProject(plate([bar(), body('notch', circle(1, [5, 4]))], conditions, []));
      const { supports, loads } = solidMarks(await previewProject(project), project);
      return [supports, loads].map((ends) => boundsOf(unpackPoints(ends)));
    };
    const [supports, pulls] = await marksOf([fixed('plate.xmin'), traction('plate.xmax', ['1 MPa', 0])]);
    expect([supports.min[0] < 0, supports.max[0]]).toEqual([true, expect.closeTo(0)]);
    expect([pulls.min[0], pulls.max[0] > 10]).toEqual([expect.closeTo(10), true]);
    const [, pushes] = await marksOf([pressure('notch', 1)]);
    expect([pushes.min[0] > 3.99, pushes.min[1] > 2.99, pushes.max[1] < 4.1]).toEqual([true, true, true]);
  });
});

describe('the deformed shape', () => {
  const strain = 1e6 / STEEL.youngsModulus;
  const SLICE = { axis: 2, position: 0, resolution: 30, withField: false };

  it('stretches a bar in millimetres by its strain times the magnification, edges and all', async () => {
    const { solution } = await runStudy(plate([bar()], PULLED, [], { lengthUnit: 'mm', mesh: { size: 3 } }));
    const view = new SolutionView(solution);
    const by = fittingDeformation(view.surface(), 1e-3, true);
    expect(by.magnification).toBe(10_000);
    const { max } = boundsOf(unpackPoints(deformedGrid(view.surface(), by).points));
    expect(relativeError(max, [10 * (1 + 1e4 * strain), 4 * (1 - 0.3 * 1e4 * strain), 0])).toBeLessThan(1e-9);

    const { edges, displacements } = view.elements();
    const exact = edges.map((coordinate, k) => 1e-3 * coordinate * strain * [1, -0.3, 0][k % 3]);
    expect(relativeError([...displacements], [...exact])).toBeLessThan(1e-9);

    // Zoomed in on the drawn end, which lies beyond the bar, the view needs the material at the true end.
    const within = materialWithin({ min: [10.4, 1, 0], max: [10.5, 1.1, 0] }, view.slice(SLICE), by, true);
    expect([within.min[0] < 10.4 / 1.05 + 0.01, within.max[0] > 9.99, within.max[0] < 10.1]).toEqual([
      true,
      true,
      true,
    ]);
  });

  it('leaves a hole in an unbounded plate where it is, far from the origin too', async () => {
    const physics = { background: { ...STEEL, stress: { xx: 1e6 } } };
    const hole = plate([body('hole', circle(1, [500, 0]))], [free('hole')], [], {
      physics,
      mesh: { size: 0.4 },
    });
    const surface = new SolutionView((await runStudy(hole)).solution).surface();
    const by = fittingDeformation(surface, 1, false);
    const { min, max } = boundsOf(unpackPoints(deformedGrid(surface, by).points));
    // Kirsch: the hole opens by 3σa/E along the load.
    const half = 1 + 3 * strain * by.magnification;
    expect([half > 1.1, min[0], max[0]]).toEqual([
      true,
      expect.closeTo(500 - half, 2),
      expect.closeTo(500 + half, 2),
    ]);
  });
});

describe('the gallery', () => {
  it("gives the notched plate's peak as plain elements converge to it", async () => {
    const project = example('notched-plate');
    const { results } = await runStudy(project);
    const bodies = project.bodies.map((own) => ({ ...own, method: undefined }));
    const fine = await runStudy({ ...project, bodies, accuracy: IN_FULL ? 1e-4 : 1e-3 });
    const { value, errorEstimate } = results.outputs.peak;
    expect([results.status, results.warnings]).toEqual(['solved', []]);
    expect(relativeError(value, fine.results.outputs.peak.value)).toBeLessThan(errorEstimate);
  });
});
