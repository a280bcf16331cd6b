/** The view of a line model, in place of the stage. */
import { useElementSize } from '@mantine/hooks';
import { IconAlertTriangleFilled } from '@tabler/icons-react';
import {
  useEffect,
  useState,
  type KeyboardEvent,
  type PointerEvent,
  type ReactElement,
  type WheelEvent,
} from 'react';
import { inspect, select } from '../document/editing';
import { layerNoun } from '../document/lines';
import { projectOf, shownSolution, useApp } from '../document/store';
import { CommandButton } from '../inspector/controls';
import { tickText } from '../results/Chart';
import { plottedCurves, samplesNear, valueText } from './curves';
import { drawnLineOf } from './drawing';
import { layoutOf, LineFigure, type FigureProps } from './LineFigure';
import { moveView, viewedSpan } from './viewing';

/** In points: how far a joint draws the cursor, how far a key moves that, and the width of its readout. */
const [SNAP, STEP, READOUT_WIDTH] = [5, 12, 250];

/** The last that could be drawn, so that a number which is half typed does not make it vanish. */
function useDrawnLine() {
  const project = useApp(projectOf);
  const [drawn, [last, setLast]] = [drawnLineOf(project), useState(drawnLineOf(project))];
  if (drawn && drawn !== last) setLast(drawn);
  return project.bodies.length ? (drawn ?? last) : undefined;
}

function Figure(figure: FigureProps): ReactElement {
  const [pointer, setPointer] = useState<{ across: number; down: number }>();
  const [{ line, curves, width, height, isStale }, layout] = [figure, layoutOf(figure)];
  const { left, right, plotsTop, bottom, perUnit, xAt } = layout;
  const isReading =
    pointer &&
    curves.length > 0 &&
    !isStale &&
    pointer.down >= plotsTop &&
    pointer.across > left - 2 * SNAP &&
    pointer.across < right + 2 * SNAP;
  const cursor = isReading ? samplesNear(curves[0].x, xAt(pointer.across), SNAP / perUnit) : undefined;
  const acrossOf = ({ clientX, currentTarget }: PointerEvent | WheelEvent): number =>
    clientX - currentTarget.getBoundingClientRect().left;
  const onPointerMove = (event: PointerEvent): void => {
    const across = acrossOf(event);
    if (event.buttons && pointer) moveView(1, xAt(across), (pointer.across - across) / perUnit);
    setPointer({ across, down: event.clientY - event.currentTarget.getBoundingClientRect().top });
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const now = pointer?.across ?? (left + right) / 2;
    const wanted = { ArrowLeft: now - STEP, ArrowRight: now + STEP, Home: left, End: right }[key];
    const factor = { '+': 0.5, '=': 0.5, '-': 2 }[key];
    if (factor) moveView(factor, xAt(now));
    if (wanted === undefined) return;
    const across = Math.max(left, Math.min(right, wanted));
    moveView(1, xAt(across), (wanted - across) / perUnit);
    setPointer({ across, down: (plotsTop + bottom) / 2 });
  };
  const isRight = pointer && pointer.across > width - READOUT_WIDTH;
  return (
    <div
      className="line-figure"
      role="group"
      tabIndex={0}
      aria-label="Schematic and plots"
      aria-description="The left and right arrow keys move the cursor along the plots, and + and − zoom."
      onClick={() => cursor || select(undefined)}
      onWheel={(event) =>
        moveView(Math.exp(event.deltaY / 400), xAt(Math.max(left, Math.min(right, acrossOf(event)))))
      }
      onPointerLeave={() => setPointer(undefined)}
      {...{ onPointerMove, onKeyDown }}
    >
      <LineFigure {...figure} cursor={cursor} />
      {cursor && (
        <div
          className="readout"
          role="status"
          style={{
            top: Math.min(pointer!.down + 16, height - 19 * curves.length - 30),
            left: pointer!.across + (isRight ? -14 : 16),
            translate: isRight ? '-100%' : undefined,
          }}
        >
          <b>{`${line.axis} = ${tickText(curves[0].x[cursor[0]], 6)} ${line.unit}`}</b>
          {curves.map((curve) => (
            <div
              key={curve.name}
            >{`${curve.label} ${valueText(curve, ...cursor.map((k) => curve.values[k]))}`}</div>
          ))}
        </div>
      )}
    </div>
  );
}

export function LineView(): ReactElement {
  const [state, line, { ref, width, height }] = [useApp(), useDrawnLine(), useElementSize()];
  const { selection, isDark, busy, wantsFit } = state;
  const [curves, span] = [plottedCurves(state), viewedSpan(state)];
  const isStale = curves.length > 0 && !shownSolution(state);
  const [from, to] = [line?.layers[0].from, line?.layers.at(-1)!.to];
  useEffect(() => useApp.setState({ wantsFit: false, viewed: undefined }), [wantsFit, from, to]);
  return (
    <div
      ref={ref}
      className="viewport"
      role="application"
      aria-label={`View of ${state.pictures.curves && shownSolution(state) ? 'the field' : 'the model'}`}
      aria-busy={busy.length > 0 || !!wantsFit}
    >
      {line && width > 0 && (
        <Figure {...{ line, curves, width, height, span, isDark, isStale, selection }} onPick={inspect} />
      )}
      {!line && (
        <p className="blank">
          {projectOf(state).bodies.length
            ? 'The model cannot be drawn. The checklist below says why.'
            : `Add a ${layerNoun(projectOf(state))} above.`}
        </p>
      )}
      {span && (
        <CommandButton id="fit" className="line-fit" size="compact-xs">
          Show all
        </CommandButton>
      )}
      {isStale && (
        <div className="banner line-stale" role="status">
          <IconAlertTriangleFilled size={15} className="flag" />
          These plots are stale: the model has changed. Solve again.
        </div>
      )}
    </div>
  );
}
