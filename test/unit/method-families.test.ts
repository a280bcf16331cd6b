/** The methods that the inspector offers are those that the rules allow, and `e2e/method-choices.test.ts` chooses all of them. */
import { describe, expect, it } from 'vitest';
import { PHYSICS, studiesOf, validateProject } from '../../src-core/physics/declarations';
import { FAMILIES, familiesOf, hasSetting } from '../../src-core/physics/method-families';
import { SPACES } from '../../src-core/project/model';
import { objectionToSetting } from '../../src-renderer/document/method-settings';
import { objectionToValue, offersSetting, situationOf } from '../../src-renderer/document/methods';
import { nodeAt, projectNode } from '../../src-renderer/forms/schema';
import { spaceHasPhysics } from '../../src-renderer/forms/spaces';
import { IN_FULL } from '../support/experiments';
import { asItRuns, BY_MODELLING, CASES, PAPERS } from '../support/method-cases';
import { MODELS } from '../support/method-models';
import { solve } from '../support/projects';

/** Each value of each choice in the schema, and each setting that takes a number. */
const DECLARED = Object.entries(nodeAt(projectNode(), {}, ['method']).properties).flatMap(([key, node]) =>
  (node.enum ?? [undefined]).map((value) => ({ key, value })),
);

const projectOf = ({ project, method, isOnBody }) =>
  validateProject(
    isOnBody
      ? { ...project, bodies: project.bodies.with(0, { ...project.bodies[0], method }) }
      : { ...project, method },
  );

const lacking = (wanted, cases) =>
  wanted.filter(
    ({ key, value }) => !cases.some(({ method }) => key in method && (!value || method[key] === value)),
  );

describe('the families of methods', () => {
  it('have every setting and every value of the schema', () => {
    expect(DECLARED.filter(({ key, value }) => !hasSetting(Object.keys(FAMILIES), key, value))).toEqual([]);
  });

  it('hide nothing that a model allows', () => {
    const hidden = CASES.flatMap((own) => {
      const project = projectOf(own);
      return DECLARED.filter(
        ({ key, value }) =>
          !offersSetting(project, key, value) && !objectionToValue(project, ['method', key], value ?? 2),
      ).map(({ key, value }) => `${own.physics} on ${own.model}: ${key} ${value}`);
    });
    expect([...new Set(hidden)]).toEqual([]);
  });

  it('keep those of other physics out of sight', () => {
    const { electrostatics, heat } = MODELS.disc;
    expect([electrostatics, heat].map((own) => offersSetting(own, 'interior', 'fvm'))).toEqual([false, true]);
    expect(offersSetting(electrostatics, 'timeScheme')).toBe(false);
    expect(offersSetting(MODELS.stream.heat, 'gluing')).toBe(false);
  });
});

describe('a setting in the inspector', () => {
  const refined = (project) => ({ ...project, accuracy: 0.01 });

  it('is open to a tolerance wherever one can act', () => {
    const stepped = { ...MODELS['pulsed cube'].electromagnetics, method: { interior: 'dg' } };
    for (const project of [stepped, MODELS['coated target'].electromagnetics, MODELS.wall.heat])
      expect(objectionToSetting(project, 'tolerance')).toBeUndefined();
    expect(objectionToSetting(refined(stepped), 'tolerance')).toBe('follows from the accuracy');
  });

  it('is closed to a refinement where the study solves once', () => {
    expect(objectionToSetting(MODELS.disc.heat, 'refinement')).toMatch(/solves once/);
    expect(objectionToSetting(refined(MODELS.disc.heat), 'refinement')).toBeUndefined();
  });
});

describe('the cases that are chosen in the window', () => {
  it.for(Object.keys(PHYSICS))('have all that is offered for %s, in the study and on a body', (type) => {
    const cases = CASES.filter(({ physics }) => physics === type);
    const spaces = SPACES.filter((space) => spaceHasPhysics(space, type));
    const familiesIn = (some) =>
      some.flatMap((space) =>
        studiesOf(type).flatMap((study) =>
          familiesOf({ space, physics: { type }, study: { type: study } }, { hasInduction: type === 'heat' }),
        ),
      );
    const offered = (families) => DECLARED.filter(({ key, value }) => hasSetting(families, key, value));
    // Only equations of the fourth order have Hermite elements.
    const needsFourthOrder = ({ key, value }) => /hermite/i.test(key + value) && !(type in MODELS.beam);
    const inStudy = offered(familiesIn(spaces)).filter((own) => !needsFourthOrder(own));
    const onBodies = offered(familiesIn(spaces.filter((space) => space !== 'line'))).filter(
      ({ key }) => key === 'interior',
    );
    expect(
      lacking(
        inStudy,
        cases.filter(({ isOnBody }) => !isOnBody),
      ),
    ).toEqual([]);
    expect(
      lacking(
        onBodies,
        cases.filter(({ isOnBody }) => isOnBody),
      ),
    ).toEqual([]);
  });

  it('have a model of every family', () => {
    const met = CASES.flatMap(({ project }) => familiesOf(project, situationOf(project)));
    expect(new Set(met)).toEqual(new Set(Object.keys(FAMILIES)));
  });

  it.for(Object.entries(PAPERS))('reach the published method: %s', ([, way]) => {
    const isReached =
      typeof way === 'string'
        ? way in BY_MODELLING
        : CASES.some(
            ({ model, method }) =>
              model === way[0] && Object.entries(way[1]).every(([key, value]) => method[key] === value),
          );
    expect(isReached).toBe(true);
  });

  it.runIf(IN_FULL).for([...new Set(CASES.map(({ model }) => model))])(
    'are solved as they ask, in each physics: %s',
    { timeout: 900_000 },
    async (name) => {
      for (const own of CASES.filter(({ model }) => model === name))
        expect(await solve(projectOf(own)), `${own.physics} ${JSON.stringify(own.method)}`).toMatchObject({
          status: 'solved',
          solver: { method: asItRuns(own) },
        });
    },
  );
});
