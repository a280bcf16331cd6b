/** `outfield run` and `outfield check` with a sweep. */
import type { SweepPlan, SweepResults } from '../../src-core';
import { formatError, formatShort } from '../../src-core/project/format-number';
import { readableJson } from '../../src-core/project/stringify';
import { describeProgress } from '../../src-core/study/describe';
import {
  countOfPoints,
  describePoint,
  describePoints,
  POINT_STATUSES,
  refusalAt,
} from '../../src-core/study/sweep';
import { cellsAt, entryName, sweepOutputs, withUnit } from '../../src-core/study/sweep-table';
import { perEntryNames } from '../../src-core/study/tables';
import { checkResultsFolder, SWEEP_TABLE } from '../files/results';
import type { SweepEvent } from '../server/api';
import { SweepFolder } from '../sweep/folder';
import { runSweep } from '../sweep/run-sweep';
import type { StudyJob } from '../worker/protocol';
import { interruption, type Interrupted } from './exit';
import { ProgressBar } from './progress';
import { aligned, joined, MAX_ROWS, printable } from './report';

const MAX_ENTRIES = 6;

export const firstOf = (lines: string[], what: string): string[] =>
  lines.length > MAX_ROWS
    ? [...lines.slice(0, MAX_ROWS), `… and ${lines.length - MAX_ROWS} more ${what}`]
    : lines;

export function sweepText(
  { parameters, points }: SweepResults,
  perEntry: ReadonlySet<string>,
  folder: string,
): string {
  const tables = sweepOutputs(points).flatMap((output) => {
    const entries = output.entries.slice(0, MAX_ENTRIES);
    const grid = [
      [
        ...parameters.map(({ name, unit }) => withUnit(name, unit)),
        ...entries.map((entry) => entryName(output, entry)),
        'estimate',
      ],
      ...points
        .slice(0, MAX_ROWS)
        .map((point, k) => [
          ...parameters.map(({ name }) => formatShort(point.parameters[name], 6)),
          ...cellsAt(output, k, perEntry.has(output.name)).slice(0, MAX_ENTRIES),
          point.outputs?.[output.name] ? formatError(output.errorEstimates[k]) : POINT_STATUSES[point.status],
        ]),
    ];
    const isCut = points.length > MAX_ROWS || output.entries.length > MAX_ENTRIES;
    return [...aligned(grid), ...(isCut ? [`  … and more, in ${SWEEP_TABLE}`] : []), ''];
  });
  const remarks = points.flatMap(({ parameters: values, failure, warnings = [] }) => {
    const where = describePoint(parameters, values);
    return failure === undefined
      ? warnings.map((warning) => `Warning at ${where}: ${warning}`)
      : `Failed at ${where}: ${failure}`;
  });
  return joined([
    ...tables,
    ...firstOf(remarks, `remarks, in ${SWEEP_TABLE}`),
    describePoints(points),
    `Results are in ${folder}`,
  ]);
}

/** A line for each point that ends, and on a terminal a bar below them. */
function reporter({ parameters, points }: SweepPlan, bar: ProgressBar): (event: SweepEvent) => void {
  let done = 0;
  const resumed = new Set<number>();
  const say = (line: string): void => {
    bar.clear();
    console.error(printable(line));
  };
  return (event) => {
    if ('results' in event) {
      done = event.results.points.filter(({ status }) => status !== 'pending').length;
      return say(`Sweeping ${countOfPoints(points.length)}${done ? `, ${done} of them done before` : ''}`);
    }
    const where = describePoint(parameters, points[event.index].parameters);
    if ('point' in event) say(`[${++done}/${points.length}] ${where}: ${POINT_STATUSES[event.point.status]}`);
    else if ('isPutOff' in event) say(`${where} ran short of memory or was killed, and will be solved alone`);
    else if (event.progress.isResumed && !resumed.has(event.index)) {
      resumed.add(event.index);
      say(`${where}: ${describeProgress(event.progress)}`);
    } else if (process.stderr.isTTY)
      bar.update({
        ...event.progress,
        fraction: done / points.length,
        task: `${where}. ${describeProgress(event.progress)}`,
      });
  };
}

/** Gives the sweep's status, or the exit status of the signal that interrupted it. */
export async function sweep(
  plan: SweepPlan,
  options: StudyJob['options'],
  folder: string,
  asJson: boolean,
): Promise<SweepResults['status'] | number> {
  checkResultsFolder(folder);
  const [{ signal }, bar] = [interruption(), new ProgressBar(process.stderr)];
  const results = await runSweep(new SweepFolder(folder, plan, options.baseDir), {
    options,
    reachable: 'everything',
    signal,
    onEvent: reporter(plan, bar),
  }).finally(() => bar.clear());
  process.stdout.write(
    asJson ? readableJson(results) : sweepText(results, perEntryNames(plan.project), folder),
  );
  if (!signal.aborted) return results.status;
  console.error('Interrupted. The same command goes on from here.');
  return (signal.reason as Interrupted).exitCode;
}

/** What `check` adds: the grid, and the points that are refused even before they are meshed. */
export function checkSweep(plan: SweepPlan) {
  const { parameters, points } = plan;
  const refused = points.flatMap((point) => {
    const failure = refusalAt(plan, point)?.message;
    return failure === undefined ? [] : [{ parameters: point.parameters, failure }];
  });
  const axes = parameters.map(({ name, unit, values }) => {
    const [first, last] = [values[0], values.at(-1)!].map((value) => formatShort(value, 6));
    return `  ${name}: ${values.length > 1 ? `${values.length} values from ${first} to ${last}` : first} ${unit}`.trimEnd();
  });
  const warnings = refused.map(
    (point) => `Warning: ${describePoint(parameters, point.parameters)} will fail: ${point.failure}`,
  );
  return {
    report: { parameters, points: points.length, refused },
    text: joined([
      `Sweep: ${countOfPoints(points.length)}; the forecast is for one solve at the project's own values`,
      ...axes,
      ...firstOf(warnings, 'points will fail'),
    ]),
  };
}
