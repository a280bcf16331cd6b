import { expect, it } from 'vitest';
import { resolveProject, validateProject } from '../../src-core/physics/declarations';
import { unmeshedBodies } from '../../src-renderer/document/directions';
import { setPhysics } from '../../src-renderer/document/operations/physics';
import { addCondition } from '../../src-renderer/document/operations/setup';
import { COPPER, eddies, metal, output, solid } from '../support/eddies';
import { STEEL } from '../support/heaters';
import { rectangle } from '../support/projects';

function heaterFromEddyCurrents() {
  const bodies = [
    metal('coil', rectangle([5, 0], [6, 1]), COPPER),
    metal('bar', rectangle([0, 0], [3, 3]), STEEL),
  ];
  const sources = { coils: [solid('coil', 40)], applied: [0, 0.1] };
  const project = validateProject(eddies('axisymmetric', bodies, 700, [output('loss')], sources));
  setPhysics(project, 'heat');
  return validateProject(project);
}

it('turns a model of eddy currents into one that they heat, and still draws its coil', () => {
  const project = heaterFromEddyCurrents();
  expect(project.physics).toEqual({
    type: 'heat',
    induction: { frequency: 700, fluxDensity: [0, 0.1] },
    conditions: [solid('coil', 40)],
  });
  expect(resolveProject(project).outputs).toMatchObject([{ type: 'loss' }]);
  expect(unmeshedBodies(project)).toEqual(['coil']);
});

it('winds a body only once, and leaves it its thermal conditions', () => {
  const project = heaterFromEddyCurrents();
  for (const type of ['convection', 'coil']) addCondition(project, type, [{ kind: 'body', body: 'coil' }]);
  expect(project.physics.conditions!.map(({ type }) => type)).toEqual(['convection', 'coil']);
});

it('takes no steady coil along to heat', () => {
  const project = heaterFromEddyCurrents();
  setPhysics(project, 'magnetostatics');
  expect(project.physics.conditions).toHaveLength(1);
  setPhysics(project, 'heat');
  expect(project.physics).toEqual({ type: 'heat' });
});
