/** The sketcher's marks over the view: the grid, loose curves, regions, handles, and the curve that is under way. */
import { useRef, type PointerEvent, type ReactElement } from 'react';
import { mapPoint } from '../../../src-core/geometry/affine';
import { boundsOf } from '../../../src-core/geometry/bounds';
import { samplesOf } from '../../../src-core/geometry/curves';
import { loopPoints } from '../../../src-core/geometry/regions';
import type { Stroke } from '../../../src-core/geometry/sketch';
import type { Vec3 } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { sameData } from '../../../src-core/project/dependence';
import { AXIS_NAMES } from '../../../src-core/project/model';
import { edit, endGesture, select } from '../../document/editing';
import { tidy } from '../../document/operations/formulas';
import { projectOf, useApp } from '../../document/store';
import { useView } from '../../viewport/current';
import { spotOf } from '../../viewport/pointer';
import type { Stage } from '../../viewport/stage';
import { planePointAt, strokesOfShape, type Sketch } from './context';
import { isDrawingTool, shapeThrough } from './curves';
import { companionsOf, handlesOf, moveHandles, type Handle } from './handles';
import { chosenRegions } from './region-shapes';
import { gridStep, snapped } from './snapping';

interface Props {
  stage: Stage;
  sketch: Sketch;
}

/** Beyond this many, only the selection has handles. */
const MAX_HANDLES = 300;

const screenOf = ({ stage, sketch }: Props, point: Vec3): number[] =>
  stage.toScreen(mapPoint(sketch.plane, point));
const through = (props: Props, points: readonly Vec3[]): string =>
  `M${points
    .map((point) =>
      screenOf(props, point)
        .map((coordinate) => coordinate.toFixed(1))
        .join(),
    )
    .join('L')}`;
const along = (props: Props, strokes: readonly Stroke[]): string =>
  strokes.map(({ curve }) => through(props, samplesOf(curve))).join('');

function Grid(props: Props): ReactElement {
  const { stage, sketch } = props;
  const { width, height } = stage.size;
  const { min, max } = boundsOf([
    planePointAt(sketch, { stage, x: 0, y: 0 }),
    planePointAt(sketch, { stage, x: width, y: height }),
  ]);
  const step = gridStep(stage.pixel);
  const every = step.toExponential().startsWith('5') ? 4 : 5;
  const marks = [0, 1].flatMap((axis) =>
    Array.from({ length: Math.min(400, Math.ceil((max[axis] - min[axis]) / step)) }, (_, k) => {
      const count = Math.ceil(min[axis] / step) + k;
      const ends = [min, max].map((corner): Vec3 =>
        axis ? [corner[0], count * step, 0] : [count * step, corner[1], 0],
      );
      return { axis, count, line: through(props, ends), place: screenOf(props, ends[0])[axis] };
    }),
  );
  const linesWhere = (holds: (count: number) => boolean): string =>
    marks
      .filter(({ count }) => holds(count))
      .map(({ line }) => line)
      .join('');
  return (
    <g>
      {sketch.hasAxis && (
        <rect className="beyond-axis" width={Math.max(0, screenOf(props, [0, 0, 0])[0])} height={height} />
      )}
      <path className="grid-minor" d={linesWhere((count) => count % every !== 0)} />
      <path className="grid-major" d={linesWhere((count) => count % every === 0)} />
      <path className="grid-axis" d={linesWhere((count) => count === 0)} />
      {marks
        .filter(
          ({ count, place, axis }) =>
            count % every === 0 && place > 24 && (axis ? place < height - 90 : !sketch.hasAxis || count >= 0),
        )
        .map(({ axis, count, place }) => (
          <text
            key={`${axis} ${count}`}
            className="grid-label"
            x={axis ? 4 : place + 3}
            y={axis ? place - 3 : 12}
          >
            {(sketch.hasAxis ? `${AXIS_NAMES.axisymmetric[axis]} = ` : '') +
              String(tidy(count * step)).replace('-', '−')}
          </text>
        ))}
    </g>
  );
}

function Handles(props: Props): ReactElement {
  const { stage, sketch } = props;
  const selection = useApp((state) => state.selection);
  const drag = useRef<{ handles: Handle[]; base: Project; sketch: Sketch; from: number[] }>(undefined);
  const all = handlesOf(sketch);
  const isOwn = ({ leaf: { item } }: Handle): boolean =>
    selection.some((chosen) => sameData({ ...chosen, face: undefined }, item));
  const grab = (event: PointerEvent, handle: Handle): void => {
    event.currentTarget.parentElement!.setPointerCapture(event.pointerId);
    drag.current = {
      handles: companionsOf(sketch, handle, event.shiftKey),
      base: projectOf(),
      sketch,
      from: [event.clientX, event.clientY],
    };
    if (!isOwn(handle)) select(handle.leaf.item);
  };
  const move = (event: PointerEvent): void => {
    if (
      !drag.current ||
      Math.hypot(event.clientX - drag.current.from[0], event.clientY - drag.current.from[1]) < 3
    )
      return;
    const [{ handles, base, sketch: before }, { snapsToGrid, snapsToObjects }] = [
      drag.current,
      useApp.getState(),
    ];
    drag.current.from = [Infinity, Infinity];
    const moved = new Set(handles.map(({ leaf }) => leaf.item));
    // What is dragged must not snap to where it was.
    const others = { ...before, strokes: before.strokes.filter(({ outline }) => !moved.has(outline.item)) };
    const settings = {
      pixel: stage.pixel,
      toGrid: snapsToGrid && !event.altKey,
      toObjects: snapsToObjects && !event.altKey,
    };
    const cursor = snapped(others, planePointAt(before, spotOf(stage, event)), settings);
    useView.setState({ cursor });
    edit('Move a point', (project) => moveHandles(project, handles, cursor.at), 'handle', base);
  };
  const drop = (): void => {
    drag.current = undefined;
    useView.setState({ cursor: undefined });
    endGesture();
  };
  const shown =
    all.length > MAX_HANDLES
      ? all.filter(isOwn).slice(0, 10 * MAX_HANDLES)
      : [...all.filter((handle) => !isOwn(handle)), ...all.filter(isOwn)];
  return (
    <g onPointerMove={move} onLostPointerCapture={drop}>
      {shown.map((handle, k) => {
        const [x, y] = screenOf(props, handle.at);
        return (
          <circle
            key={k}
            className="handle"
            data-own={isOwn(handle) || undefined}
            cx={x}
            cy={y}
            r={3.5}
            onPointerDown={(event) => grab(event, handle)}
          />
        );
      })}
    </g>
  );
}

function UnderWay(props: Props): ReactElement {
  const [tool, points, cursor] = [
    useApp((state) => state.tool),
    useApp((state) => state.points),
    useView((state) => state.cursor),
  ];
  const given = cursor && !sameData(cursor.at, points.at(-1)?.at) ? [...points, cursor] : points;
  const strokes =
    isDrawingTool(tool) && given.length > 1
      ? strokesOfShape(shapeThrough(tool, given), props.sketch.values)
      : [];
  const [x, y] = cursor ? screenOf(props, cursor.at) : [];
  return (
    <g>
      <path className="under-way" d={along(props, strokes)} />
      {points.map(({ at }, k) => (
        <circle key={k} className="given" r={3} transform={`translate(${screenOf(props, at).join()})`} />
      ))}
      {cursor && <rect className="snap" data-to={cursor.to} x={x - 4.5} y={y - 4.5} width={9} height={9} />}
      {cursor?.to && cursor.to !== 'grid' && (
        <text className="snap-label" x={x + 10} y={y - 8}>
          {cursor.to}
        </text>
      )}
    </g>
  );
}

export function SketchOverlay(props: Props): ReactElement {
  const { sketch } = props;
  useView((state) => state.revision);
  const { selection, tool, chosenRegions: clicked, proposal, sketching } = useApp();
  const taken = sketching ? chosenRegions(sketch, clicked) : [];
  const loose = sketch.outlines.filter(
    ({ item }) => item.kind === 'curve' || item.kind === 'meshPatch' || sketching,
  );
  return (
    <svg className="overlay" aria-hidden>
      <Grid {...props} />
      {sketch.regions().map((region, k) => (
        <path
          key={k}
          className="region"
          data-chosen={taken.includes(region) || undefined}
          d={[region.outer, ...region.holes].map((loop) => `${through(props, loopPoints(loop))}Z`).join('')}
        />
      ))}
      {loose.map((outline, k) => (
        <path
          key={k}
          className="loose"
          strokeDasharray={outline.item.kind === 'meshPatch' ? '2 4' : undefined}
          data-selected={selection.some((item) => sameData(item, outline.item)) || undefined}
          d={along(
            props,
            sketch.strokes.filter((stroke) => stroke.outline === outline),
          )}
        />
      ))}
      {tool === 'select' && !proposal && <Handles {...props} />}
      <UnderWay {...props} />
    </svg>
  );
}
