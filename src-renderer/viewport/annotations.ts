/** What is drawn flat over the scene, on screen and in pictures alike: axes, a scale bar, probes and paths. */
import { Vector3 } from 'three';
import { distance, lerp, packPoints, unpackPoints, type Vec3 } from '../../src-core/geometry/vec3';
import { roundSize } from '../document/operations/formulas';
import { projectOf, type AppState } from '../document/store';
import { drawnTreeOf } from '../document/trees';
import { axisNamesOf } from '../forms/axes';
import { unitLabel } from '../forms/units';
import { deformationOf, drawnPath, drawnPoints } from '../results/deformation';
import { figureOf, isLandscape, showsField, showsPasses } from '../results/figure';
import { peaksOf } from '../results/peaks';
import { toScene } from './frame';
import { axisIndex } from './layers/parts';
import { FONT, LEGEND_WIDTH } from './legend';
import { AXIS_COLOURS, inkOf, paperOf } from './palette';
import type { Stage } from './stage';

const AXIS_LENGTH = 24;
const MOST_NUMBERS = 40;

function stroke(
  context: CanvasRenderingContext2D,
  points: readonly (readonly number[])[],
  colour: string,
  width: number,
): void {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: 'round', lineCap: 'round' });
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.stroke();
}

/** With a halo, so that it reads on any colour. */
function label(
  context: CanvasRenderingContext2D,
  text: string,
  x: number,
  y: number,
  colour: string,
  isDark: boolean,
): void {
  Object.assign(context, {
    font: `600 11px ${FONT}`,
    textAlign: 'center',
    textBaseline: 'middle',
    lineWidth: 3,
    lineJoin: 'round',
    strokeStyle: paperOf(isDark),
    fillStyle: colour,
  });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

function haloed(
  context: CanvasRenderingContext2D,
  points: readonly (readonly number[])[],
  colour: string,
  isDark: boolean,
): void {
  stroke(context, points, paperOf(isDark), 3.5);
  stroke(context, points, colour, 1.5);
}

export function drawBearings(context: CanvasRenderingContext2D, stage: Stage, state: AppState): void {
  const [{ isDark }, { isFlat }] = [state, stage.rig.pose];
  const isOverField = isFlat && showsField(state);
  const [x, y, [right, up]] = [isFlat ? 22 : 42, stage.size.height - (isFlat ? 20 : 42), stage.rig.axes];
  const length = roundSize(70 * stage.pixel);
  const [start, end, level] = [x + 54, x + 54 + length / stage.pixel, stage.size.height - 20];
  if (isOverField) {
    Object.assign(context, { fillStyle: paperOf(isDark), globalAlpha: 0.96 }).beginPath();
    context.roundRect(10, y - 42, end + 2, 52, 6);
    context.fill();
    context.globalAlpha = 1;
  }
  const names = axisNamesOf(projectOf(state).space);
  names.forEach((name, k) => {
    const colour = AXIS_COLOURS[axisIndex(name === 'r' ? 'x' : name)];
    const axis = new Vector3().setComponent(k, AXIS_LENGTH);
    const [dx, dy] = [axis.dot(right), -axis.dot(up)];
    if (Math.hypot(dx, dy) < 3) return;
    haloed(
      context,
      [
        [x, y],
        [x + dx, y + dy],
      ],
      colour,
      isDark,
    );
    const beyond = 1 + 8 / Math.hypot(dx, dy);
    label(context, name, x + beyond * dx, y + beyond * dy, colour, isDark);
  });
  haloed(
    context,
    [
      [start, level - 4],
      [start, level],
      [end, level],
      [end, level - 4],
    ],
    inkOf(isDark),
    isDark,
  );
  label(
    context,
    `${length} ${unitLabel(projectOf(state).lengthUnit ?? 'm')}`,
    (start + end) / 2,
    level - 11,
    inkOf(isDark),
    isDark,
  );
}

/** Of an axisymmetric model that is seen square on, in dashes and dots. */
export function drawAxis(context: CanvasRenderingContext2D, stage: Stage, state: AppState): void {
  if (projectOf(state).space !== 'axisymmetric' || !stage.rig.pose.isFlat) return;
  const [x] = stage.toScreen([0, 0, 0]);
  context.setLineDash([14, 5, 1, 5]);
  stroke(
    context,
    [
      [x, 0],
      [x, stage.size.height],
    ],
    AXIS_COLOURS[2],
    1.5,
  );
  context.setLineDash([]);
}

/** Of a tree that is being edited, from the root on, as far as they fit. */
export function drawBranchNumbers(context: CanvasRenderingContext2D, stage: Stage, state: AppState): void {
  const drawn = state.mode === 'model' ? drawnTreeOf(projectOf(state)) : undefined;
  const taken: number[][] = [];
  drawn?.tubes.slice(0, MOST_NUMBERS).forEach(({ from, to }, k) => {
    const [[x, y], text] = [stage.toScreen(lerp(from, to, 0.55)), String(drawn.branches[k].number)];
    if (taken.some((own) => Math.abs(own[0] - x) < 9 * text.length + 8 && Math.abs(own[1] - y) < 18)) return;
    taken.push([x, y]);
    label(context, text, x, y, inkOf(state.isDark), state.isDark);
  });
}

/** Where a peak or a point of the tool in hand is drawn; nothing while its displacement is on its way. */
function placeOfMark(state: AppState, point: Vec3): Vec3 | undefined {
  const [by, { marks }] = [deformationOf(state), state.pictures];
  if (!by) return point;
  return (
    marks && drawnPoints(marks, by)[unpackPoints(marks.points).findIndex((own) => !distance(own, point))]
  );
}

/** Whether something opaque lies between the eye and a point in space. */
function isHidden(stage: Stage, point: Vec3): boolean {
  const hit = stage.hitsAt(...stage.toScreen(point)).find(({ object }) => !object.userData.pick.isClear);
  const [eye, place] = [stage.rig.camera.position, toScene(stage.frame, point)];
  return !!hit && hit.point.distanceTo(eye) < place.distanceTo(eye) - 0.02 * stage.rig.pose.height;
}

/** A ring leaves the colour of the peak to be seen. Its label is moved up until it is clear of the others. */
export function drawPeaks(context: CanvasRenderingContext2D, stage: Stage, state: AppState): void {
  if (!showsField(state) || showsPasses(state) || isLandscape(state) || !figureOf(state).peaks) return;
  const [{ isDark }, { width, height }, taken] = [state, stage.size, [] as number[][]];
  for (const peak of peaksOf(state)) {
    const place = placeOfMark(state, peak.at);
    const [x, y] = place ? stage.toScreen(place) : [NaN, NaN];
    if (!(x >= 0 && x <= width && y >= 0 && y <= height)) continue;
    const isBehind = !stage.rig.pose.isFlat && !state.isScrubbing && isHidden(stage, place!);
    const text = isBehind ? `${peak.text}, behind` : peak.text;
    context.setLineDash(isBehind ? [1, 4] : []);
    const ring = Array.from({ length: 25 }, (_, k) => (k * Math.PI) / 12);
    haloed(
      context,
      ring.map((angle) => [x + 6 * Math.cos(angle), y + 6 * Math.sin(angle)]),
      inkOf(isDark),
      isDark,
    );
    context.setLineDash([]);
    context.font = `600 11px ${FONT}`;
    const half = context.measureText(text).width / 2 + 6;
    const side = x + 2 * half + 16 > width - LEGEND_WIDTH ? -1 : 1;
    const middle = x + side * (half + 16);
    let level = y < 40 ? y + 22 : y - 22;
    const isTaken = ([across, up, reach]: number[]): boolean =>
      Math.abs(across - middle) < reach + half && Math.abs(up - level) < 20;
    while (taken.some(isTaken)) level -= 20;
    taken.push([middle, level, half]);
    const leader = [
      [x + side * 4.5, y + Math.sign(level - y) * 4.5],
      [x + side * 17, level],
    ];
    haloed(context, leader, inkOf(isDark), isDark);
    Object.assign(context, { fillStyle: paperOf(isDark) }).beginPath();
    context.roundRect(middle - half, level - 9, 2 * half, 18, 4);
    context.fill();
    label(context, text, middle, level + 0.5, inkOf(isDark), isDark);
  }
}

export function drawReadings(context: CanvasRenderingContext2D, stage: Stage, state: AppState): void {
  const { isDark, pictures, points, tool } = state;
  if (!showsField(state) || showsPasses(state)) return;
  const [{ probes = [], plots = [] }, by] = [projectOf(state).figure ?? {}, deformationOf(state)];
  const mark = (point: Vec3, text: string): void => {
    const [x, y] = stage.toScreen(point);
    for (const [radius, fillStyle] of [
      [4.5, paperOf(isDark)],
      [3, inkOf(isDark)],
    ] as const) {
      Object.assign(context, { fillStyle }).beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
    }
    label(context, text, x, y - 13, inkOf(isDark), isDark);
  };
  plots.forEach((plot, k) => {
    const samples = pictures.paths?.[k];
    const way = samples ? drawnPath(samples, by) : plot.points;
    haloed(
      context,
      way.map((point) => stage.toScreen(point)),
      inkOf(isDark),
      isDark,
    );
    mark(way[0], plot.name);
  });
  drawnPoints({ points: packPoints(probes), fields: pictures.probes ?? [] }, by).forEach((point, k) =>
    mark(point, `P${k + 1}`),
  );
  if (tool === 'linePlot' || tool === 'surfacePlot')
    points.forEach(({ at }, k) => mark(placeOfMark(state, at) ?? at, String(k + 1)));
}
