/** Files that the window hands to the user. They go as downloads, for which a desktop shell shows its own dialog. */
import { renderToStaticMarkup } from 'react-dom/server';
import { writeCsv } from '../../src-core/formats/csv';
import { FIELDS, type Project } from '../../src-core/physics/declarations';
import { solvedPart } from '../../src-core/project/dependence';
import { comparisonRows, residualRows, type Comparison } from '../../src-core/study/comparison';
import { partsOf } from '../../src-core/study/entries';
import type { FarCut, PathSamples } from '../../src-core/study/pictures/types';
import type { OutputResult, Results } from '../../src-core/study/results';
import type { SweepResults } from '../../src-core/study/sweep';
import { sweepCsv, withUnit } from '../../src-core/study/sweep-table';
import { csvOf, curvesCsv, gridOf, rowLabel, touchstoneOf } from '../../src-core/study/tables';
import type { PictureSize } from '../../src-main/server/api';
import { call } from '../document/client';
import { setMode } from '../document/editing';
import { isLine } from '../document/lines';
import { busyWith, fileNameOf, log, projectOf, settled, titleOf, useApp } from '../document/store';
import { axisNamesOf } from '../forms/axes';
import { drawLinePicture, figureMarkup } from '../line/files';
import { currentStage } from '../viewport/current';
import { viewedBounds } from '../viewport/framing';
import { FONT } from '../viewport/legend';
import { Chart, type ChartData } from './Chart';
import { convergenceOf, plotsOf } from './charts';
import { polarChartOf } from './far-field';
import { responseChart, responsesOf, seriesAxisOf } from './output-charts';
import { sliceRequests } from './pictures';
import { Report } from './Report';
import { spectrumRows, type Spectrum } from './spectra';
import { timeAxisOf, wantedTime } from './time';
import { waveChoiceOf } from './waves';

export function download(part: string, extension: string, content: BlobPart): void {
  const name = `${fileNameOf(`${titleOf(useApp.getState().document!)} ${part}`)}.${extension}`;
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(new Blob([content])),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 600_000);
  log(`Exported ${name}`);
}

/** The view as it is, in the light theme, once all its pictures are there. A `playhead` stays set. */
export async function drawPicture(size: PictureSize, playhead?: number): Promise<HTMLCanvasElement> {
  if (isLine(projectOf())) return settled().then(() => drawLinePicture(useApp.getState(), size));
  const [stage, { isDark }] = [currentStage(), useApp.getState()];
  if (!stage) throw new Error('A picture needs WebGL 2, which this browser does not offer.');
  useApp.setState({ isPlaying: false });
  await Promise.all([
    settled(),
    ...['400', '600'].map((weight) => document.fonts.load(`${weight} 12px ${FONT}`)),
  ]);
  try {
    return await stage.picture(size, () => {
      useApp.setState({
        isDark: false,
        playhead,
        tool: 'select',
        viewed: viewedBounds(stage, projectOf()),
      });
      return settled();
    });
  } finally {
    useApp.setState({ isDark });
  }
}

export async function exportPicture(size: PictureSize): Promise<void> {
  const picture = await drawPicture(size);
  const png = await new Promise<Blob | null>((resolve) => picture.toBlob(resolve));
  if (!png) throw new Error('There is not enough memory for a picture of that size.');
  download('', 'png', png);
}

const downloadSvg = (part: string, markup: string): void =>
  download(part, 'svg', `<?xml version="1.0" encoding="UTF-8"?>\n${markup}\n`);

export const exportChart = (chart: ChartData): void =>
  downloadSvg(chart.title, renderToStaticMarkup(<Chart data={chart} width={640} height={400} />));

export const exportLineFigure = (): void => downloadSvg('plots', figureMarkup(useApp.getState(), 900, 700));

export function exportCurves(): void {
  const [{ radial, lengthUnit = 'm' }, { curves }] = [projectOf(), useApp.getState().pictures];
  download('plots', 'csv', curvesCsv(curves!, withUnit(radial ? 'r' : 'x', lengthUnit)));
}

export const exportComparison = (comparison: Comparison): void =>
  download('comparison', 'csv', writeCsv(comparisonRows(comparison)));

export const exportResiduals = (comparison: Comparison): void =>
  download('residuals', 'csv', writeCsv(residualRows(comparison)));

export const exportSweep = (results: SweepResults): void => download('sweep', 'csv', sweepCsv(results));

export const exportOutput = (name: string, output: OutputResult): void =>
  download(name, 'csv', csvOf(name, output));

export const exportSpectrum = (spectrum: Spectrum): void =>
  download(`${spectrum.response.name} spectrum`, 'csv', writeCsv(spectrumRows(spectrum)));

export const exportTouchstone = (name: string, output: OutputResult): void =>
  download(name, 's1p', touchstoneOf(name, output)!);

export function exportFarCut({ axes, degrees, sizes, unit, frequency }: FarCut): void {
  const header = ['frequency (Hz)', `angle from ${axes[0]} towards ${axes[1]} (°)`, withUnit('size', unit)];
  const rows = [...sizes].flatMap((size, k) => (Number.isNaN(size) ? [] : [[frequency, degrees[k], size]]));
  download('far field', 'csv', writeCsv([header, ...rows]));
}

export function exportPath(name: string, { points, distances, fields: all }: PathSamples): void {
  const [unit, fields] = [projectOf().lengthUnit ?? 'm', all.filter((field) => field.name in FIELDS)];
  const axes = axisNamesOf(projectOf().space);
  const columns = fields.flatMap(({ name: field, unit: own, components, values, imaginary }) =>
    (components > 1 ? axes.map((axis) => ` ${axis}`) : ['']).flatMap((axis, offset) =>
      Object.entries(imaginary ? { ' re': values, ' im': imaginary } : { '': values }).map(([part, all]) => ({
        head: withUnit(field + axis + part, own),
        at: (k: number) => all[components * k + offset],
      })),
    ),
  );
  const header = [
    ...['distance', ...axes].map((column) => `${column} (${unit})`),
    ...columns.map(({ head }) => head),
  ];
  const rows = [...distances].map((distance, k) =>
    [distance, ...points.subarray(3 * k, 3 * k + axes.length), ...columns.map(({ at }) => at(k))].map(
      (value) => (Number.isNaN(value) ? null : value),
    ),
  );
  download(name, 'csv', writeCsv([header, ...rows]));
}

/** All outputs in one table, a number to a line. A frequency study adds the frequency and an imaginary part, and a transient one the time. */
function outputsCsv({ outputs }: Results): string {
  const [isSeries, isTransient] = [seriesAxisOf, timeAxisOf].map((axisOf) =>
    Object.values(outputs).some(axisOf),
  );
  const lines = Object.entries(outputs).flatMap(([name, output]) => {
    const { rowAxes, rows, columns, numbers } = gridOf(output);
    return numbers.flatMap((row, i) =>
      row.map((entry, j) => {
        const [value, imaginary = null] = partsOf(entry);
        const place = [rowLabel(rowAxes, rows[i], Number(isSeries)), columns[j] ?? ''];
        const cells = isSeries
          ? [rowAxes[0].values![rows[i][0]], ...place, value, ...(isTransient ? [] : [imaginary])]
          : [...place, value];
        return [name, ...cells, output.unit, output.errorEstimate];
      }),
    );
  });
  const usual = ['row', 'column', 'value'];
  const heads = isTransient
    ? ['time (s)', ...usual]
    : isSeries
      ? ['frequency (Hz)', ...usual, 'imaginary']
      : usual;
  return writeCsv([['output', ...heads, 'unit', 'errorEstimate'], ...lines]);
}

export const exportOutputs = (): void =>
  download('outputs', 'csv', outputsCsv(useApp.getState().solved!.results));

/** As they are shown, or with `pvd` at every time. */
export async function exportFields(format: 'vtu' | 'pvd'): Promise<void> {
  const state = useApp.getState();
  const slices = sliceRequests(state).map((slice) => ({ ...slice, withField: true }));
  const choice = waveChoiceOf(state);
  const wave = { ...choice, time: wantedTime(state) };
  download(
    `fields ${format}`,
    'zip',
    new Uint8Array(
      await busyWith('Exporting', () => call(format, { solution: state.solved!.solution, wave, slices })),
    ),
  );
}

export async function exportMesh(format: 'msh' | 'stl'): Promise<void> {
  const { project, baseDir } = useApp.getState().document!;
  const bytes = await busyWith('Exporting', () =>
    call('exportMesh', { project: solvedPart(project) as Project, baseDir, format }),
  );
  download('', format, new Uint8Array(bytes));
}

export async function exportReport(): Promise<void> {
  setMode('results');
  await settled();
  const picture =
    currentStage() || isLine(projectOf())
      ? (await drawPicture({ width: 1640, height: 1000, transparent: false, legend: true })).toDataURL()
      : undefined;
  const state = useApp.getState();
  const charts = [
    ...responsesOf(state).map((response) => responseChart(response)),
    polarChartOf(state) ?? [],
    ...plotsOf(state).map(({ chart }) => chart),
    convergenceOf(state) ?? [],
  ].flat();
  const content = {
    title: titleOf(state.document!),
    project: projectOf(state),
    results: state.solved!.results,
    picture,
    charts,
    version: state.startup!.version,
  };
  download('report', 'html', `<!doctype html>\n${renderToStaticMarkup(<Report {...content} />)}\n`);
}
