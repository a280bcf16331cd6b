/** A sweep of frequency studies, seen as a sweep with one more parameter. */
import { largest } from '../../src-core/algebra/collections';
import { siPrefix } from '../../src-core/project/format-number';
import type { Nested } from '../../src-core/study/results';
import type { PointResult, SweepResults } from '../../src-core/study/sweep';

export interface Spread {
  results: SweepResults;
  /** For each of its points, the index of the one that was solved. */
  sources: number[];
  /** And its frequency, in Hz. */
  frequencies?: number[];
}

const frequenciesAt = ({ solver }: PointResult): number[] | undefined =>
  solver?.frequencies?.map(({ frequency }) => frequency);

function atFrequency({ outputs, solver }: PointResult, index: number): Partial<PointResult> {
  if (!outputs || !solver?.frequencies) return {};
  const { status, errorEstimates } = solver.frequencies[index];
  const own = Object.entries(outputs).map(([name, { value, axes, unit }], k) => [
    name,
    { value: (value as Nested[])[index], axes: axes.slice(1), unit, errorEstimate: errorEstimates[k] },
  ]);
  return { status, outputs: Object.fromEntries(own) };
}

/** One with a single frequency at each point stays as it is. */
export function spreadOverFrequencies(results: SweepResults, isLogarithmic: boolean): Spread {
  const lists = results.points.map(frequenciesAt);
  const usual = lists.find((list) => list && list.length > 1);
  if (!usual) return { results, sources: [...results.points.keys()] };
  const { factor, prefix } = siPrefix(largest(usual), 'Hz');
  const shown = (frequency: number): number => Number((frequency / factor).toPrecision(7));
  const spread = results.points.flatMap((point, source) =>
    (lists[source] ?? usual).map((frequency, index) => ({
      source,
      frequency,
      point: {
        ...point,
        ...atFrequency(point, index),
        ...(index > 0 && { warnings: undefined, failure: undefined }),
        parameters: { ...point.parameters, frequency: shown(frequency) },
      },
    })),
  );
  const values = [...new Set(spread.map(({ point }) => point.parameters.frequency))].sort((a, b) => a - b);
  return {
    sources: spread.map(({ source }) => source),
    frequencies: spread.map(({ frequency }) => frequency),
    results: {
      ...results,
      points: spread.map(({ point }) => point),
      parameters: [
        { name: 'frequency', unit: `${prefix}Hz`, scale: isLogarithmic ? 'logarithmic' : 'linear', values },
        ...results.parameters,
      ],
    },
  };
}
