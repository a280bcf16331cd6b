/** The manual's plot of TEAM problem 7: the example, solved along more points than were measured. */
import { readFileSync, writeFileSync } from 'node:fs';
import { renderToStaticMarkup } from 'react-dom/server';
import { parseProject, runStudy } from '../src-core';
import type { Phasor } from '../src-core/study/results';
import { Chart, type ChartData } from '../src-renderer/results/Chart';
import { MEASURED } from '../test/support/team-7';

export async function plotTeam7(): Promise<void> {
  const xs = Array.from({ length: 97 }, (_, k) => 3 * k);
  const { results } = await runStudy({
    ...parseProject(readFileSync('examples/team-7.outfield', 'utf8')),
    outputs: [{ type: 'probe', name: 'B', field: 'fluxDensity', points: xs.map((x) => [x, 72, 34]) }],
  });
  const [fields] = results.outputs.B.value as Phasor[][][];
  const data: ChartData = {
    title: 'TEAM problem 7 at 50 Hz, along y = 72 mm and z = 34 mm',
    x: { label: 'x (mm)' },
    y: { label: '|Bz| (mT)' },
    series: [
      { name: 'Outfield', points: fields.map(([, , { re, im }], k) => [xs[k], 1e3 * Math.hypot(re, im)]) },
      {
        name: 'Measured',
        isMarked: true,
        points: MEASURED.flatMap(({ x, size }): [number, number][] => [
          [x, 1e3 * size],
          [NaN, NaN],
        ]),
      },
    ],
  };
  writeFileSync(
    'docs/images/team-7.svg',
    `${renderToStaticMarkup(<Chart data={data} width={640} height={400} />)}\n`,
  );
}
