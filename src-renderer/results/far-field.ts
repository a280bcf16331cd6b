/** The far field as a polar plot, and as a lobe around the model. */
import { largest } from '../../src-core/algebra/collections';
import { centerOf, diagonalOf } from '../../src-core/geometry/bounds';
import { dot, packPoints, step, sub, unit, unpackPoints, type Vec3 } from '../../src-core/geometry/vec3';
import type { FieldGrid } from '../../src-core/project/field-grid';
import { formatShort, formatWithUnit, siPrefix } from '../../src-core/project/format-number';
import type { FarCut, FarLobe } from '../../src-core/study/pictures/types';
import type { Preview } from '../../src-core/study/results';
import { memoLast } from '../document/memo';
import { projectOf, shownSolution, type AppState } from '../document/store';
import { colourScale, type ColourScale } from '../viewport/colour-scale';
import type { ChartData } from './Chart';
import { isRevolved, showsField, showsPasses } from './figure';
import { showsWaves, waveFigureOf } from './waves';

/** In decibels, the middle of a plot or a lobe is this far below the peak. */
const DEPTH = 40;
/** Of a lobe, in diagonals of the model. */
const REACH = 1.3;

const FAR_FIELD = { name: 'farField', label: 'Far field' };

const peakOf = (sizes: Float64Array): number => largest([...sizes].filter(Number.isFinite), 0);
const belowPeak = (size: number, peak: number): number =>
  Math.max(-DEPTH, 20 * Math.log10(size / (peak || 1)));

export function describePeak({ sizes, degrees, unit: ownUnit }: FarCut): string {
  const peak = peakOf(sizes);
  if (!sizes.includes(peak)) return 'This plane lies below the ground.';
  // Of mirrored peaks the first, whatever round-off makes of them.
  const place = sizes.findIndex((size) => size >= (1 - 1e-6) * peak);
  return `Peak ≈ ${formatWithUnit(peak, ownUnit, 3)} at ${formatShort(degrees[place])}°`;
}

export function polarChartOf(state: AppState): ChartData | undefined {
  const cut = shownSolution(state) && state.pictures.farCut;
  if (!cut) return undefined;
  const [peak, inDecibels] = [peakOf(cut.sizes), waveFigureOf(state).polarScale === 'decibels'];
  const { factor, prefix } = siPrefix(peak, cut.unit);
  const points = Array.from(cut.sizes, (size, k): [number, number] => [
    cut.degrees[k],
    inDecibels ? belowPeak(size, peak) : size / factor,
  ]);
  return {
    title: `Far field at ${formatWithUnit(cut.frequency, 'Hz', 5)}`,
    x: { label: `From ${cut.axes[0]} towards ${cut.axes[1]}` },
    y: { label: inDecibels ? `dB re ${formatWithUnit(peak, cut.unit, 3)}` : prefix + cut.unit },
    series: [{ name: '', points }],
    polar: { axes: cut.axes, span: inDecibels ? [-DEPTH, 0] : [0, peak / factor || 1] },
  };
}

/** An axisymmetric model has one while it is revolved. */
export function wantsLobe(state: AppState): boolean {
  const isSolid = projectOf(state).space === '3d' || isRevolved(state);
  return (
    showsWaves(state) && !!waveFigureOf(state).lobe && isSolid && showsField(state) && !showsPasses(state)
  );
}

/** In the middle of the model, or at its foot on the ground. */
function middleOf({ bounds, space, groundPlane: ground }: Preview): Vec3 {
  const middle: Vec3 = space === '3d' ? centerOf(bounds) : [0, centerOf(bounds)[1], 0];
  const up = ground && unit(ground.normal);
  return up ? step(middle, dot(sub(ground.point, middle), up), up) : middle;
}

const lobeGrid = memoLast((lobe: FarLobe, preview: Preview, inDecibels: boolean) => {
  const [peak, middle, reach] = [peakOf(lobe.sizes), middleOf(preview), REACH * diagonalOf(preview.bounds)];
  const values = inDecibels ? lobe.sizes.map((size) => belowPeak(size, peak)) : lobe.sizes;
  const points = unpackPoints(lobe.directions).map((direction, k) =>
    step(middle, reach * (inDecibels ? 1 + values[k] / DEPTH : values[k] / peak) || 0, direction),
  );
  const info = { ...FAR_FIELD, unit: inDecibels ? 'dB re peak' : lobe.unit, signed: false, singular: false };
  const grid: FieldGrid = {
    points: packPoints(points),
    pointsPerCell: 3,
    cells: lobe.cells,
    cellBody: new Int32Array(),
    fields: [{ name: FAR_FIELD.name, unit: info.unit, components: 1, values }],
  };
  return {
    grid,
    scale: colourScale(info, {}, { values: inDecibels ? [-DEPTH, 0] : [0, peak], weights: [] }),
  };
});

/** Its radius is the far field's size, or its level. */
export function lobeOf(state: AppState): { grid: FieldGrid; scale: ColourScale } | undefined {
  const { pictures, preview } = state;
  return wantsLobe(state) && pictures.lobe && preview
    ? lobeGrid(pictures.lobe, preview, waveFigureOf(state).lobe === 'decibels')
    : undefined;
}
