/** Reading the field with the pointer, and placing probes and plots. */
import { closestOnSegment } from '../../src-core/geometry/proximity';
import { combination, distance, lerp, type Vec3 } from '../../src-core/geometry/vec3';
import type { FieldGrid } from '../../src-core/project/field-grid';
import { formatWithUnit } from '../../src-core/project/format-number';
import { isFlatSpace } from '../../src-core/project/model';
import { isLevel } from '../../src-core/study/entries';
import { editFigure, setTool } from '../document/editing';
import { freeName, tidy } from '../document/operations/formulas';
import { projectOf, useApp } from '../document/store';
import { isAnimated } from '../viewport/animation';
import { useView } from '../viewport/current';
import { fromScene } from '../viewport/frame';
import type { Pointer, Spot } from '../viewport/pointer';
import { deformedPictures, type DeformedGrid } from './deformation';
import { fieldsOf, figureOf, isLandscape, isRevolved, showsPasses } from './figure';
import { ERROR_SHARE } from './passes';
import { extremesOf, surfacePartsOf, valuesOf } from './scales';
import { infoOf, picturesOf } from './waves';

type Point = [number, number, number];

interface Reading {
  point: Vec3;
  grid: DeformedGrid;
  /** The grid's points around it, with their weights. */
  corners: number[];
  weights: number[];
  isOnSurface: boolean;
}

const REACH_POINTS = 6;
/** A field that is this much weaker than another of its unit reads as zero, as a stress across a free surface is. */
const ROUND_OFF = 1e-10;

function onOutline({ stage, x, y }: Spot, cells: ArrayLike<number>, grid: FieldGrid): Reading | undefined {
  const [target, at] = [
    stage.onPlane(x, y),
    (k: number): Vec3 => [grid.points[3 * cells[k]], grid.points[3 * cells[k] + 1], 0],
  ];
  let [best, least]: [Reading | undefined, number] = [undefined, REACH_POINTS * stage.pixel];
  for (let k = 0; k < cells.length; k += 2) {
    const t = closestOnSegment(target, at(k), at(k + 1));
    const point = lerp(at(k), at(k + 1), t);
    if (distance(point, target) < least)
      [best, least] = [
        { point, grid, corners: [cells[k], cells[k + 1]], weights: [1 - t, t], isOnSurface: true },
        distance(point, target),
      ];
  }
  return best;
}

function drawnAt(spot: Spot): Reading | undefined {
  const state = useApp.getState();
  const [{ surface }, isPlanar] = [
    deformedPictures(state) ?? picturesOf(state),
    isFlatSpace(projectOf(state).space),
  ];
  const wantsSurface = state.tool === 'surfacePlot';
  const isSolid = isRevolved(state);
  if (isPlanar && surface && !isLandscape(state) && !isSolid && !showsPasses(state)) {
    const found = onOutline(spot, wantsSurface ? surface.cells : surfacePartsOf(state)!.solid, surface);
    if (found || wantsSurface) return found;
  }
  const hits = spot.stage
    .hitsAt(spot.x, spot.y)
    .filter(({ object: { userData } }) => userData.pick.grid && !(wantsSurface && userData.pick.isSlice));
  const hit =
    hits.find(({ object: { userData } }) =>
      isPlanar && !isSolid ? userData.pick.rank : !userData.pick.isClear,
    ) ?? hits[0];
  if (!hit) return undefined;
  const { grid, cells, isSlice } = hit.object.userData.pick as {
    grid: FieldGrid;
    cells: ArrayLike<number>;
    isSlice?: boolean;
  };
  const [px, py, pz] = fromScene(spot.stage.frame, hit.point);
  const corners = [0, 1, 2].map((k) => cells[3 * hit.faceIndex! + k]);
  return {
    point: isSolid ? [Math.hypot(px, pz), py, 0] : [px, py, isPlanar ? 0 : pz],
    grid,
    corners,
    weights: hit.barycoord!.toArray(),
    isOnSurface: !isSlice,
  };
}

/** On the deformed shape, its point is that of the material that is drawn there. */
function readingAt(spot: Spot): Reading | undefined {
  const reading = drawnAt(spot);
  const undeformed = reading?.grid.undeformed;
  if (!undeformed) return reading;
  const corners = reading.corners.map((k): Vec3 => [
    undeformed[3 * k],
    undeformed[3 * k + 1],
    undeformed[3 * k + 2],
  ]);
  return { ...reading, point: combination(corners, reading.weights) };
}

/** To the digits that a click can mean. One on a surface keeps more, so that it stays on it. */
function rounded({ point, isOnSurface }: Reading, pixel: number): Point {
  const step = 10 ** Math.floor(Math.log10(pixel) - (isOnSurface ? 3 : 0));
  return point.map((coordinate) => tidy(step * Math.round(coordinate / step))) as Point;
}

function finishPlot(): void {
  const state = useApp.getState();
  const [{ plots, surface, space }, points] = [
    figureOf(state),
    state.points.map(({ at }) => [...at] as Point),
  ];
  if (points.length < 2) return;
  const along = state.tool === 'surfacePlot' ? 'surface' : 'line';
  const field = [
    along === 'surface' ? surface.field : space.field,
    ...fieldsOf(projectOf(state)).map(([name]) => name),
  ].find((name) => name !== 'none')!;
  const name = freeName(
    along === 'line' ? 'Line ' : 'Path ',
    plots.map((plot) => plot.name),
  );
  editFigure('Add a plot', { plots: [...plots, { name, along, field, points } as const].slice(-20) });
  setTool('select');
  useApp.setState({ tab: 'plots' });
}

/** Gives the tool in hand one more point. */
export function placePoint(at: Point): void {
  const state = useApp.getState();
  if (state.tool === 'probe') {
    editFigure('Add a probe', { probes: [...figureOf(state).probes, at].slice(-100) });
    useApp.setState({ tab: 'results' });
  } else if (!state.points.length || distance(state.points.at(-1)!.at, at) > 0) {
    useApp.setState({ points: [...state.points, { at, formulas: at }] });
    if (state.points.length === (state.tool === 'linePlot' ? 1 : 99)) finishPlot();
  }
}

export const resultsPointer: Pointer = {
  hover(spot) {
    const reading = readingAt(spot);
    const state = useApp.getState();
    const fields = [
      ...fieldsOf(projectOf()).map(([name]) => [name, infoOf(state, name)] as const),
      [ERROR_SHARE.name, ERROR_SHARE] as const,
    ];
    // While a wave plays, only its amplitude stands still.
    const [read, isPlaying] = [isAnimated(state) ? extremesOf : valuesOf, isAnimated(state)];
    const found = fields.flatMap(([name, { label, unit }]) => {
      const values = reading && read(reading.grid, name);
      const value = values
        ? reading.corners.reduce((sum, corner, k) => sum + reading.weights[k] * values[corner], 0)
        : NaN;
      return Number.isNaN(value) ? [] : { label, unit, value };
    });
    const lines = found.map(({ label, unit, value }) => {
      const isNoise = found.some(
        (own) => own.unit === unit && Math.abs(value) < ROUND_OFF * Math.abs(own.value),
      );
      const text = formatWithUnit(isNoise ? 0 : value, unit, 3);
      return `${label}${isPlaying && !isLevel(unit) ? ' amplitude' : ''} ≈ ${text}`;
    });
    useView.setState({ hover: reading && { x: spot.x, y: spot.y, point: reading.point, lines } });
  },
  click(spot) {
    const reading = useApp.getState().tool === 'select' ? undefined : readingAt(spot);
    if (reading) placePoint(rounded(reading, spot.stage.pixel));
  },
  finish: finishPlot,
};
