/** Compiled against the installed package, and never run. It names every exported type, so that none can go. */
import { InputError, numberAt, phasorAt, readSweep, runStudy, SolutionView } from 'outfield';
import type * as outfield from 'outfield';

export type Exported = [
  outfield.CheckReport,
  outfield.Comparison,
  outfield.FieldGrid,
  outfield.GridField,
  outfield.OutputResult,
  outfield.Phasor,
  outfield.PointResult,
  outfield.Preview,
  outfield.Progress,
  outfield.Project,
  outfield.Results,
  outfield.SliceRequest,
  outfield.Solution,
  outfield.StoredLine,
  outfield.StoredSolid,
  outfield.StoredSolution,
  outfield.StoredTree,
  outfield.StoredWaves,
  outfield.Study,
  outfield.StudyOptions,
  outfield.SweepPlan,
  outfield.SweepPoint,
  outfield.SweepResults,
  outfield.Vec3,
  outfield.WaveChoice,
];

const project: outfield.Project = {
  format: 'outfield',
  version: 1,
  space: '3d',
  bodies: [
    { name: 'a', shape: { type: 'sphere', center: [0, 0, 0], radius: '2 mm' } },
    // @ts-expect-error: a misspelt key of a shape
    { name: 'b', shape: { type: 'sphere', center: [0, 0, 0], radius: 1, raduis: 1 } },
    // @ts-expect-error: and of a material
    { name: 'c', shape: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] }, material: { permitivity: 2 } },
  ],
  // @ts-expect-error: and of a condition
  physics: { type: 'electrostatics', conditions: [{ type: 'conductor', on: 'a', voltag: 1 }] },
  // @ts-expect-error: no such output
  outputs: [{ type: 'capacitance', name: 'C' }],
};

// @ts-expect-error: a misspelt key of the project
await runStudy({ ...project, acuracy: 1e-3 });
// @ts-expect-error: and of the options
await runStudy(project, { overides: {} });

/** Compiles only where the value has exactly that type, and so not for `any`. */
declare function is<Wanted>(): <Given extends Wanted>(
  value: Given,
  ...exact: 0 extends 1 & Given ? [never] : [Wanted] extends [Given] ? [] : [never]
) => void;

const { results, solution } = await runStudy(project, { onProgress: ({ pass }) => is<number>()(pass) });
is<'solved' | 'accuracy-not-reached' | 'not-converged'>()(results.status);
is<number | null>()(results.outputs.C.errorEstimate);
is<number>()(results.solver.seconds.total);
is<number>()(numberAt(results.outputs.C, 'a', 0));
is<{ re: number; im: number }>()(phasorAt(results.outputs.Z, 0));
is<Float64Array>()(new SolutionView(solution, { frequency: 50 }).fieldsAt([[0, 0, 1]])[0].values);
is<Record<string, number>>()(readSweep('a.sweep').points[0].parameters);
is<string>()(new InputError('', '').place);
// @ts-expect-error: `any` does not pass
is<number>()(JSON.parse('1'));
