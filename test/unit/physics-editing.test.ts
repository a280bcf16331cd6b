import { describe, expect, it } from 'vitest';
import { previewProject, validateProject } from '../../src-core';
import { cross, sub, unpackPoints } from '../../src-core/geometry/vec3';
import { resolveProject } from '../../src-core/physics/declarations';
import { formatWithUnit } from '../../src-core/project/format-number';
import { withEditedShape } from '../../src-core/project/imports';
import { editMesh } from '../../src-core/study/mesh-edit';
import { previewMesh } from '../../src-core/study/mesh-preview';
import { applied } from '../../src-renderer/document/editing';
import { setPhysics } from '../../src-renderer/document/operations/physics';
import { addMaterial } from '../../src-renderer/document/operations/setup';
import { giveFrequenciesAs } from '../../src-renderer/document/operations/study';
import {
  body,
  capacitance,
  circle,
  dielectric,
  given,
  held,
  rectangle,
  relativeError,
  solve,
  sphere,
  supplied,
  transport,
  uAt,
} from '../support/projects';

const model = (space, bodies, physics, more = {}) => ({
  format: 'outfield',
  version: 1,
  space,
  bodies,
  physics,
  ...more,
});
const changed = (project, type) =>
  validateProject(applied(project, (draft) => setPhysics(draft, type)).project);

describe('changing the physics', () => {
  it('takes values, laws and probes from transport to heat', () => {
    const project = transport(
      [body('a', circle(1)), body('b', circle(1, [3, 0]))],
      [given('a', 400), supplied('b', '2 * (u0 - u)')],
      [uAt([[0, 2]])],
    );
    expect(changed(project, 'heat')).toMatchObject({
      physics: {
        conditions: [
          { type: 'temperature', on: 'a', value: 400 },
          { type: 'flux', on: 'b', value: '2 * (u0 - T)' },
        ],
      },
      outputs: [{ type: 'probe', field: 'temperature' }],
    });
  });

  it('keeps a surface held but not its volts, and completes a material from the new library', () => {
    const project = model(
      '3d',
      [body('a', sphere(1), { material: 'Water' })],
      { type: 'electrostatics', exterior: false, conditions: [held('a', '3 kV')] },
      { materials: { Water: { permittivity: 80 } } },
    );
    const { physics, materials } = changed(project, 'heat');
    expect(physics).toEqual({ type: 'heat', conditions: [{ type: 'temperature', on: 'a', value: 293.15 }] });
    expect(materials).toEqual({
      Water: { permittivity: 80, thermalConductivity: 0.6, density: 1000, specificHeat: 4186 },
    });
    expect(changed(project, 'magnetostatics').physics).toEqual({ type: 'magnetostatics' });
  });

  it('gives waves their first study, and takes it away again', () => {
    const bodies = [dielectric('a', circle(1), { re: 4, im: -1 })];
    const light = changed(model('planar', bodies, { type: 'electrostatics' }), 'electromagnetics');
    expect(light).toMatchObject({ study: { frequencies: ['1 GHz'] }, outputs: [{ type: 'farField' }] });
    expect(() => resolveProject(light)).toThrow(/nothing excites the model/);
    const back = changed(light, 'electrostatics');
    expect(back.study).toBeUndefined();
    expect(() => resolveProject(back)).toThrow(/permittivity.*complex/);
  });
});

it('turns a list of frequencies into a range, and back', () => {
  const study = { type: 'frequency', frequencies: ['2 kHz', 500] };
  const recast = (project, form) => applied(project, (draft) => giveFrequenciesAs(draft, form)).project;
  const ranged = recast(model('3d', [], { type: 'acoustics' }, { study }), 'range');
  expect(ranged.study).toEqual({ type: 'frequency', range: { from: '500 Hz', to: '2 kHz', count: 11 } });
  expect(recast(ranged, 'list').study).toEqual({ type: 'frequency', frequencies: ['500 Hz', '2 kHz'] });
});

it.each([
  ['3d', sphere(1), [0, 0, 1.2]],
  ['planar', circle(1), [0, 1.2]],
  ['axisymmetric', circle(1), [0, 1.2]],
])('gives a magnet from the library a remanence that suits the space %s', (space, shape, remanence) => {
  const before = model(space, [body('a', shape, { material: 'NdFeB magnet' })], { type: 'magnetostatics' });
  const { project } = applied(before, (draft) => void addMaterial(draft, 'NdFeB magnet'));
  expect(resolveProject(project).bodies[0].material.remanence.map(({ constant }) => constant)).toEqual(
    remanence,
  );
});

it("draws a coil's current right-handed about its axis", async () => {
  const shape = { type: 'cylinder', base: [0, 0, 0], axis: [0, 0, -2], radius: 3, innerRadius: 1 };
  const { bodies } = await previewProject(model('3d', [body('a', shape)], { type: 'magnetostatics' }));
  const [first, second] = unpackPoints(bodies[0].windings[0]);
  expect(Math.hypot(first[0], first[1])).toBeCloseTo(2);
  expect(cross(first, sub(second, first))[2]).toBeLessThan(0);
});

it('keeps a body on the axis solid when its mesh is edited', async () => {
  const project = model(
    'axisymmetric',
    [dielectric('a', rectangle([0, 0], [1, 1]), 5), body('b', circle(1, [0, 2.5]))],
    { type: 'electrostatics', conditions: [held('b')] },
    { accuracy: 1e-3, outputs: [capacitance] },
  );
  const facets = [previewMesh(project).facets.body.indexOf(0)];
  const edited = withEditedShape(
    project,
    0,
    editMesh(project, { body: 0, edit: { kind: 'name', facets, name: 'spot' } }),
  );
  const [before, after] = [await solve(project), await solve(edited)];
  expect(relativeError(after.outputs.C.value, before.outputs.C.value)).toBeLessThan(1e-3);
});

it('writes temperatures without a prefix', () =>
  expect([formatWithUnit(1500, 'K', 4), formatWithUnit(0.002, 'H', 3)]).toEqual(['1500 K', '2 mH']));
