/** What the charts show. */
import type { Project } from '../../src-core/physics/declarations';
import { siPrefix } from '../../src-core/project/format-number';
import type { Figure } from '../../src-core/project/schema/figure';
import type { PathSamples } from '../../src-core/study/pictures/types';
import type { Pass } from '../../src-core/study/results';
import { unlessRefused } from '../../src-core/project/errors';
import { projectOf, shownSolution, type AppState } from '../document/store';
import { valuesOf as numbersOf } from '../document/validity';
import { unitLabel } from '../forms/units';
import type { ChartData } from './Chart';
import { figureOf } from './figure';
import { valuesOf } from './scales';
import { captionOf, infoOf, picturesOf } from './waves';

export type Plot = NonNullable<Figure['plots']>[number];

function plotChart({ name, field, along }: Plot, samples: PathSamples, state: AppState): ChartData {
  const [values, { label, unit }] = [valuesOf(samples, field), infoOf(state, field)];
  const [{ lengthUnit = 'm' }, caption] = [
    projectOf(state),
    captionOf({ ...state, isPlaying: false }, field),
  ];
  const { factor, prefix } = siPrefix(
    values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0),
    unit,
  );
  return {
    title: caption ? `${name}: ${caption}` : name,
    x: { label: `Distance along the ${along} (${unitLabel(lengthUnit)})` },
    y: { label: unit ? `${label} (${prefix}${unit})` : label },
    series: [{ name: '', points: Array.from(values, (value, k) => [samples.distances[k], value / factor]) }],
  };
}

/** None while their samples are being fetched, since those at hand may be of other paths. */
export function plotsOf(state: AppState): { plot: Plot; samples: PathSamples; chart: ChartData }[] {
  const [{ plots }, { paths }] = [figureOf(state), picturesOf(state)];
  if (!shownSolution(state) || paths?.length !== plots.length || state.busy.includes('Plotting')) return [];
  return plots.map((plot, k) => ({
    plot,
    samples: state.pictures.paths![k],
    chart: plotChart(plot, paths[k], state),
  }));
}

function convergenceChart(
  history: readonly Pass[],
  names: readonly string[],
  project: Project | undefined,
): ChartData {
  const wanted =
    project?.accuracy === undefined
      ? undefined
      : unlessRefused(() => numbersOf(project)?.number(project.accuracy!, ''));
  return {
    title: 'Convergence',
    x: { label: 'Unknowns', log: true },
    y: { label: 'Estimated error', log: true },
    series: names.map((name, k) => ({
      name,
      isMarked: true,
      points: history.map(({ unknowns, errorEstimates }) => [unknowns, errorEstimates[k] || NaN]),
    })),
    level: wanted ? { name: 'wanted', y: wanted } : undefined,
  };
}

/** Of the solve that is running, or else of the last one. */
export function convergenceOf({ solving, solved }: AppState): ChartData | undefined {
  const history = solving?.history ?? solved?.results.solver.history;
  const project = solving?.project ?? (solved?.hasOtherOutputs ? undefined : solved?.project);
  if (!history?.length) return undefined;
  return convergenceChart(
    history,
    project ? (project.outputs ?? []).map(({ name }) => name) : Object.keys(solved!.results.outputs),
    project,
  );
}
