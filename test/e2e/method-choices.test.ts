/** Every method is chosen with the inspector's own controls. `unit/method-families.test.ts` shows that none is left out. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { groupBy } from '../../src-core/algebra/collections';
import { choiceLabel } from '../../src-renderer/forms/choice-labels';
import { labelOf, nodeAt, projectNode } from '../../src-renderer/forms/schema';
import { describeWindow, sharedWindow } from '../support/e2e';
import { IN_FULL } from '../support/experiments';
import { asItRuns, BY_MODELLING, CASES } from '../support/method-cases';

const labelOfSetting = (key) => labelOf(key, nodeAt(projectNode(), {}, ['method', key]));

/** Controls that are hidden or disabled take no input, so this fails on them. */
async function choose(user, method, isUndoing = false) {
  const settings = Object.entries(method);
  for (const [key, value] of isUndoing ? settings.toReversed() : settings) {
    const name = labelOfSetting(key);
    const control = (label) => user.inspector.getByLabel(label, { exact: true });
    if (typeof value === 'string') await control(name).selectOption({ value: isUndoing ? '' : value });
    else
      for (const [k, own] of [value].flat().entries())
        await control(Array.isArray(value) ? `${name} ${'xyz'[k]}` : name).fill(isUndoing ? '' : String(own));
  }
}

let opened = 0;
const nameOf = (extension) => `model ${opened}.${extension}`;
const stored = ({ folder }, ...path) => JSON.parse(readFileSync(join(folder, ...path), 'utf8'));

async function open(user, project) {
  const title = `model ${++opened}`;
  writeFileSync(join(user.folder, nameOf('outfield')), JSON.stringify({ ...project, title }));
  await user.press('Control+o');
  await user.field('File name').fill(nameOf('outfield'));
  await user.press('Enter');
  await user.page.getByRole('heading', { level: 1, name: title }).waitFor();
}

async function saved(user) {
  await user.press('Control+s');
  await user.page.getByText('(edited)').waitFor({ state: 'detached' });
  return stored(user, nameOf('outfield'));
}

/** The window's own refusals show at once; those of the mesher come with the forecast. */
async function expectNoRefusal({ page }, waitsForMesh) {
  const refusals = page.locator('.checklist li:has([data-blocks]), .inspector [role=alert]');
  if (waitsForMesh)
    await page.getByText('Ready to solve.').or(refusals).first().waitFor({ timeout: 120_000 });
  expect(await refusals.allInnerTexts()).toEqual([]);
}

/** Solves the saved project, and gives what its results say of the solver. */
async function expectSolver(user, wanted) {
  const path = [nameOf('results'), 'results.json'];
  await user.click('Solve');
  await expect.poll(() => existsSync(join(user.folder, ...path)), { timeout: 600_000 }).toBe(true);
  const { status, solver } = stored(user, ...path);
  expect({ status, solver }).toMatchObject({ status: 'solved', solver: wanted });
  return solver;
}

async function showSettings(user, isOnBody) {
  await user.pick(isOnBody ? 'part' : /^Study/);
  if (!isOnBody) await user.inspector.getByText('More settings').click();
}

async function expectToRun(user, own) {
  const [{ method }, wanted] = [own, asItRuns(own)];
  const solver = await expectSolver(user, { method: wanted });
  await user.tab('Results');
  const told = await user.page.getByRole('note', { name: 'Method that ran' }).innerText();
  const interior = choiceLabel(method.interior ?? solver.method.interior);
  expect(told).toContain(`${wanted.bodies ? 'In “part”' : 'Interior'}: ${interior}`);
}

/** Where several physics share a model, they take turns to lead. Only the full tests try the others, or solve. */
const GROUPS = [...groupBy(CASES, ({ model }) => model)].flatMap(([model, all], turn) =>
  [...groupBy(all, ({ physics }) => physics)].flatMap(([physics, cases], k, { length }) => {
    const leads = k === turn % length;
    return leads || IN_FULL ? { model, physics, cases, solves: leads && IN_FULL } : [];
  }),
);

describeWindow('choosing a method', () => {
  const currentUser = sharedWindow({ width: 1000, height: 700 });

  it.for(GROUPS)(
    'takes each choice for $physics on $model',
    { timeout: 900_000 },
    async ({ cases, solves }) => {
      const user = await currentUser();
      for (const [k, own] of cases.entries()) {
        const { project, method, isOnBody } = own;
        const isFresh = solves || !k;
        if (isFresh) await open(user, project);
        if (isFresh || isOnBody !== cases[k - 1].isOnBody) await showSettings(user, isOnBody);
        await choose(user, method);
        await expectNoRefusal(user, solves);
        const held = await saved(user);
        expect([held.method, held.bodies[0].method]).toEqual(
          isOnBody ? [undefined, method] : [method, undefined],
        );
        if (solves) await expectToRun(user, own);
        else if (k < cases.length - 1) await choose(user, method, true);
      }
    },
  );

  it.for(Object.entries(BY_MODELLING))('takes %s', { timeout: 900_000 }, async ([, own]) => {
    const user = await currentUser();
    await open(user, own.project ?? CASES[0].project);
    await own.choose(user);
    await expectNoRefusal(user, IN_FULL);
    if (!own.project) {
      opened++;
      await user.press('Control+s');
      await user.field('File name').fill(nameOf('outfield'));
      await user.press('Enter');
      await user.page
        .getByRole('heading', { level: 1 })
        .and(user.page.getByTitle(nameOf('outfield')))
        .waitFor();
    }
    expect(await saved(user)).toMatchObject(own.holds);
    if (IN_FULL) await expectSolver(user, own.ran);
  });
});
