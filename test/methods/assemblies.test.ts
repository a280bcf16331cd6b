import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkProject, runStudy } from '../../src-core';
import { edgeNode } from '../../src-core/mesh/mesh';
import { facetsByRidge } from '../../src-core/mesh/topology';
import { microstripImpedance, SPHERE, twoSpheres } from '../support/formulas';
import { expectHonest } from '../support/honesty';
import { asciiStl, boxTriangles, scratchFolder } from '../support/meshes';
import { lacksGmsh } from '../support/programs';
import {
  body,
  box,
  capacitance,
  chargeOn,
  circle,
  dielectric,
  embedded,
  EPS0,
  fieldAt,
  floating,
  FLOOR,
  forceOn,
  held,
  peakField,
  planar,
  PLANAR_FLOOR,
  rectangle,
  relativeError,
  segment,
  solve,
  spatial,
  sphere,
} from '../support/projects';

const BOUNDED = { exterior: false };
const METHODS = [{ interior: 'bem' }, { interior: 'fem' }];

describe('assemblies in the plane', () => {
  it.each([0.2, 0.5, 1, 2, 5])('give a microstrip of w/h = %d its impedance', async (width) => {
    const capacitanceWith = async (permittivity) => {
      const bodies = [
        dielectric('board', rectangle([-40, 0], [40, 1]), permittivity),
        body('strip', segment([-width / 2, 1], [width / 2, 1])),
      ];
      return (
        await solve(planar(bodies, [held('strip')], [capacitance], { accuracy: 1e-3, physics: PLANAR_FLOOR }))
      ).outputs.C.value[0][0];
    };
    const impedance = 1 / (299792458 * Math.sqrt((await capacitanceWith(4.4)) * (await capacitanceWith(1))));
    expect(relativeError(impedance, microstripImpedance(width, 4.4))).toBeLessThan(0.01);
  });

  it.each(METHODS)('solve a strip on an interface, with triple junctions (%o)', (method) => {
    const bore = { type: 'ellipse', center: [0, 0], radii: [5, 3] };
    const lower = { type: 'intersection', of: [bore, rectangle([-9, -9], [9, 0])] };
    const bodies = [
      body('shield', circle(6)),
      body('bore', bore, { material: 'background' }),
      dielectric('board', lower, 4),
      body('strip', segment([-4, 0], [4, 0])),
    ];
    return expectHonest(
      {
        project: planar(bodies, [held('strip'), held('shield', 0)], [chargeOn('strip')], { method }),
        exact: { Q: (5 * Math.PI * EPS0) / Math.log(2) },
      },
      1e-3,
    );
  });

  it.each(METHODS)('read each side of an interface, and the charge of a patch (%o)', async (method) => {
    const patches = [
      { name: 'left', shape: segment([0, 3], [1, 3]) },
      { name: 'right', shape: segment([1, 3], [4, 3]) },
    ];
    const bodies = [
      dielectric('lower', rectangle([0, 0], [4, 2]), 4),
      dielectric('upper', rectangle([0, 1], [4, 3]), 2, { patches }),
    ];
    const probes = ['lower', 'upper'].map((side) => fieldAt([[2, 1]], { name: side, side }));
    const conditions = [held('lower.ymin', 0), { ...held(['upper.left', 'upper.right'], 5), name: 'lid' }];
    const { outputs } = await solve(
      planar(
        bodies,
        conditions,
        [...probes, chargeOn('upper.left'), chargeOn('lid', 'all'), peakField('lower')],
        { method, physics: BOUNDED, accuracy: 1e-4 },
      ),
    );
    const found = [
      outputs.lower.value,
      outputs.upper.value,
      outputs.Q.value / EPS0,
      outputs.all.value / EPS0,
      outputs.peak.value,
    ];
    expect(relativeError(found, [0, -1, 0, -2, 4, 16, 1])).toBeLessThan(2e-5);
  });

  it('warns of a peak at a sharp corner, and stops refining for it', async () => {
    const { status, outputs, warnings, solver } = await solve(
      planar([body('a', rectangle([0, 1], [1, 2]))], [held('a')], [peakField()], { physics: PLANAR_FLOOR }),
    );
    expect([status, outputs.peak.errorEstimate, solver.passes]).toEqual(['solved', null, 1]);
    expect(warnings.join()).toMatch(/singular edge or corner at \([01], 1\)/);
  });

  it('resolves a small coupling with perEntry', async () => {
    const bodies = [body('a', circle(0.01, [0, 1])), body('b', circle(0.01, [100, 1]))];
    const { outputs } = await solve(
      planar(bodies, [held('a'), held('b', 0)], [{ ...capacitance, perEntry: true }], {
        physics: PLANAR_FLOOR,
        accuracy: 1e-3,
      }),
    );
    const [own, mutual] = [Math.acosh(100), Math.log(1 + 4e-4) / 2];
    expect(
      relativeError(outputs.C.value[0][1], (-2 * Math.PI * EPS0 * mutual) / (own ** 2 - mutual ** 2)),
    ).toBeLessThan(1e-3);
  });

  it('keeps each assignment while a parameter changes the faces, or names the orphan', async () => {
    const holes = { type: 'array', name: 'holes', of: circle(0.3, [1, 1]), count: 'n', step: [1, 0] };
    const plate = dielectric(
      'plate',
      { type: 'difference', of: [rectangle([0, 0], ['length', 2]), holes] },
      2,
    );
    const project = planar(
      [plate],
      [held('plate.holes.3'), held(['plate.ymin', 'plate.ymax'], 0)],
      [chargeOn('plate.holes.3')],
      { parameters: { n: 3, length: 9 }, physics: BOUNDED },
    );
    const charges = [];
    for (const n of [3, 4, 7]) charges.push((await solve(project, { overrides: { n } })).outputs.Q.value);
    // Each further insulating hole can only take flux away.
    expect(charges[1]).toBeLessThan(charges[0]);
    expect(relativeError(charges[2], charges[1])).toBeLessThan(5e-3);
    for (const overrides of [{ n: 2 }, { length: 2.5 }])
      await expect(solve(project, { overrides })).rejects.toThrow(
        /conditions\[0\].on: .*"plate" has no face "holes.3"/,
      );
  });

  const two = [body('a', circle(1)), body('b', circle(1, [2, 0]))];
  const bowTie = {
    type: 'sketch',
    paths: [
      {
        start: [0, 0],
        segments: [
          [1, 1],
          [1, 0],
          [0, 1],
          [0, 0],
        ].map((to) => ({ type: 'line', to })),
      },
    ],
  };
  it.each([
    [planar(two, [held('a'), held('b', 0)], []), /"a" and "b" touch, at different voltages, at \(1, 0\)/],
    [planar(two, [held('a'), floating('b')], []), /one of them floats/],
    [planar(two, [held('a'), held('b')], [capacitance]), /capacitance is infinite/],
    [planar(two, [held(['a', 'b'])], [forceOn('a')]), /touches another body/],
    [planar([two[0]], [held('a')], [], { physics: PLANAR_FLOOR }), /"a" reaches below the ground plane/],
    [
      planar([body('a', circle(1, [0, 1]))], [held('a')], [], { physics: PLANAR_FLOOR }),
      /"a" and the ground plane touch/,
    ],
    [planar([two[0]], [held('a.top')], []), /selection is empty: "a" has no face "top"/],
    [planar([body('a', bowTie)], [held('a')], []), /"a" intersects itself at \(0.5, 0.5\)/],
    [
      planar([body('a', { type: 'difference', of: [circle(1), circle(2)] })], [held('a')], []),
      /nothing is left of "a"/,
    ],
    [planar([two[0], body('b', circle(2))], [held('a'), held('b')], []), /nothing is left of "a"/],
  ])('refuse by name (%#)', async (project, cause) => {
    await expect(solve(project)).rejects.toThrow(cause);
  });
});

describe('assemblies in space', () => {
  it('join a list of bodies into one net, and still tell their charges apart', async () => {
    const [[own, mutual], [, other]] = twoSpheres(1, 2, 5);
    const project = spatial(
      [body('a', sphere(1)), body('b', sphere(2, [5, 0, 0]))],
      [{ ...held(['a', 'b']), name: 'net' }],
      [capacitance, chargeOn('a')],
    );
    await expectHonest({ project, exact: { C: own + other + 2 * mutual, Q: own + mutual } }, 1e-3);
  });

  it('refuse a body below the ground plane', async () => {
    await expect(
      solve(spatial([body('a', sphere(1, [0, 0, -3]))], [held('a')], [], { physics: FLOOR })),
    ).rejects.toThrow(/"a" reaches below/);
  });

  const touching = spatial(
    [dielectric('board', box([0, 0, 0], [2, 2, 1]), 3), body('pad', box([0, 0, 1], [1, 1, 2]))],
    [held('pad')],
    [],
  );
  it.skipIf(process.platform === 'win32').each([
    [undefined, /Gmsh is needed to mesh the contact of "board", "pad".*Install it/],
    ['echo "Error   : no luck" >&2; exit 1', /Gmsh failed to mesh the contact of "board", "pad": no luck/],
    ['kill -TERM $$', /"board", "pad": it was ended by SIGTERM/],
    ['echo rubbish > result.msh', /Gmsh failed to mesh the contact of "board"/],
    ['exec sleep 30', /stopped after 0.3 s of trying to mesh the contact of "board"/],
  ])('name the bodies when Gmsh is missing, fails or hangs (%#)', async (script, message) => {
    const path = join(scratchFolder(), 'gmsh');
    if (script) writeFileSync(path, `#!/bin/sh\n${script}\n`);
    if (script) chmodSync(path, 0o755);
    await expect(checkProject(touching, { gmsh: { path, seconds: 0.3 } })).rejects.toThrow(message);
  });
});

describe.skipIf(lacksGmsh())('assemblies through Gmsh', () => {
  it.each(METHODS)('solve layers, one of them an imported mesh (%o)', async (method) => {
    const bodies = [
      dielectric('lower', box([0, 0, 0], [3, 2, 2]), 4),
      dielectric('upper', embedded('a.stl', asciiStl(boxTriangles([0, 0, 1], [3, 2, 3]))), 2),
    ];
    bodies[1].patches = [
      {
        name: 'lid',
        shape: { type: 'sheet', profile: rectangle([-1, -1], [5, 5]), transform: { translate: [0, 0, 3] } },
      },
    ];
    const { outputs } = await solve(
      spatial(bodies, [held('lower.zmin', 0), held('upper.lid')], [chargeOn('upper.lid')], {
        method,
        physics: BOUNDED,
        accuracy: 1e-3,
      }),
    );
    expect(relativeError(outputs.Q.value, (6 * EPS0) / (1 / 4 + 2 / 2))).toBeLessThan(1e-4);
  });

  it.each(METHODS)('solve a half-filled spherical capacitor (%o)', (method) => {
    const oil = { type: 'intersection', of: [sphere(2), box([-9, -9, -9], [9, 9, 0])] };
    const bodies = [
      body('shield', sphere(3)),
      body('gap', sphere(2), { material: 'background' }),
      dielectric('oil', oil, 5),
      body('core', sphere(1)),
    ];
    return expectHonest(
      {
        project: spatial(bodies, [held('core'), held('shield', 0)], [chargeOn('core')], { method }),
        exact: { Q: 6 * SPHERE },
      },
      3e-3,
    );
  });

  it('imprint a sheet on the face that it lies on', () => {
    // The interface follows the field lines of a disc within a confocal spheroid.
    const spheroid = { type: 'ellipsoid', center: [0, 0, 0], radii: [5, 5, 3] };
    const bodies = [
      body('shield', sphere(6)),
      body('gap', spheroid, { material: 'background' }),
      dielectric('lower', { type: 'intersection', of: [spheroid, box([-9, -9, -9], [9, 9, 0])] }, 3),
      body('pad', { type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: 4 }),
    ];
    return expectHonest(
      {
        project: spatial(bodies, [held('pad'), held('shield', 0)], [chargeOn('pad')]),
        exact: { Q: (2 * SPHERE * 4) / Math.atan(3 / 4) },
      },
      1e-2,
    );
  });

  it('keep a slanted rim on the ground plane as it is refined', async () => {
    const cap = { type: 'intersection', of: [sphere(1, [0, 0, -0.6]), box([-2, -2, 0], [2, 2, 2])] };
    const physics = { ...FLOOR, background: { field: [0, 0, 1] } };
    const { mesh, ground } = (
      await runStudy(spatial([body('a', cap)], [held('a', 0)], [chargeOn('a')], { physics }))
    ).solution;
    const rim = [...facetsByRidge(mesh.facets)]
      .filter(([, around]) => around.length === 1)
      .map(([key]) => edgeNode(mesh, key));
    expect(rim.length).toBeGreaterThan(8);
    expect(Math.max(...rim.map(([, , z]) => Math.abs(z - ground.point[2])))).toBeLessThan(1e-12);
  });

  it('cut a patch out of a curved face with a solid', () => {
    const patches = [{ name: 'cap', shape: box([-2, -2, 0.5], [2, 2, 2]) }];
    return expectHonest(
      {
        project: spatial([body('a', sphere(1), { patches })], [held('a')], [chargeOn('a.cap')]),
        exact: { Q: SPHERE / 4 },
      },
      1e-3,
    );
  });

  it('refuse conductors that touch at a point, and a boolean that leaves nothing', async () => {
    const pair = [body('a', sphere(1)), body('b', sphere(1, [1.2, 1.6, 0]))];
    await expect(solve(spatial(pair, [held('a'), held('b', 0)], []))).rejects.toThrow(/"a" and "b" touch/);
    const empty = { type: 'difference', of: [box([0, 0, 0], [1, 1, 1]), box([0, 0, 0], [1, 1, 2])] };
    await expect(solve(spatial([body('a', empty)], [held('a')], []))).rejects.toThrow(
      /nothing is left of "a"/,
    );
  });
});
