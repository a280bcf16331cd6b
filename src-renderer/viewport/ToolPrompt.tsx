/** Says what the tool in hand wants, and takes typed coordinates for it. */
import { Button, NativeSelect, TextInput } from '@mantine/core';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { attempt, InputError } from '../../src-core/project/errors';
import { AXIS_NAMES, isFlatSpace } from '../../src-core/project/model';
import { projectOf, useApp, type AppState, type Tool } from '../document/store';
import { valuesOf } from '../document/validity';
import { givePoint } from '../editor/sketch/actions';
import { splitCoordinates, typedPoint } from '../editor/sketch/coordinates';
import { isDrawingTool, isOpenEnded, PROMPTS } from '../editor/sketch/curves';
import { FormulaInput } from '../forms/FormulaInput';
import { unitLabel } from '../forms/units';
import { placePoint } from '../results/pointer';
import { currentStage } from './current';
import { currentPointer } from './pointer';

const HINTS: Partial<Record<Tool, string>> = {
  translate: 'Select bodies, and drag an arrow to move them.',
  rotate: 'Select bodies, and drag a ring to turn them.',
  scale: 'Select bodies, and drag a handle to scale them.',
  pickFace: 'Click a flat face to sketch on.',
  box: 'Drag a box round cells. Shift adds to the selection.',
  flood: 'Click a cell to select all that follow smoothly from it.',
  vertex: 'Click near a vertex. Drag its arrows, or type its place.',
  flip: 'Click near an edge to flip it.',
  size: 'Click where the mesh should be finer.',
};

const ASKS: Partial<Record<Tool, string[]>> = {
  ...PROMPTS,
  fillet: ['Corner'],
  probe: ['Point to probe'],
  linePlot: ['Start of the line', 'End of the line'],
  surfacePlot: ['First point on a surface', 'Next point'],
};

const DRAW_AS = [
  { value: 'body', label: 'as a body' },
  { value: 'boundary', label: 'as the boundary' },
  { value: 'patch', label: 'as a mesh patch' },
  { value: 'curves', label: 'as loose curves' },
];

function takeTyped(text: string): void {
  const state = useApp.getState();
  const [{ tool, points }, values] = [state, valuesOf(projectOf(state))];
  if (!values) throw new InputError('', 'Mend the faulty parameter first.');
  if (state.mode === 'results') placePoint([...values.vector(splitCoordinates(text), '', 'length')]);
  else
    givePoint(
      typedPoint(text, points.at(-1), tool === 'circle' && points.length === 1, values),
      6 * (currentStage()?.pixel ?? 1e-6),
    );
}

export function ToolPrompt(): ReactElement | null {
  const { tool, points, drawAs, filletRadius, mode } = useApp();
  const { space, lengthUnit = 'm' } = useApp(projectOf);
  const [[text, fault], setTyped] = useState<[string, string?]>(['']);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus({ preventScroll: true }), [tool, points]);
  const asks = ASKS[tool];
  if (!asks)
    return HINTS[tool] ? (
      <div className="prompt" role="status">
        {HINTS[tool]}
      </div>
    ) : null;
  const submit = (): void => {
    const refusal = attempt(() => (text.trim() ? takeTyped(text) : currentPointer().finish?.()));
    setTyped(refusal instanceof InputError ? [text, refusal.message] : ['']);
  };
  const canFinish =
    points.length > 1 && (tool === 'surfacePlot' || (isDrawingTool(tool) && isOpenEnded(tool)));
  const [x, y] = AXIS_NAMES[space];
  const format =
    mode === 'results' && !isFlatSpace(space)
      ? 'x, y, z'
      : tool === 'circle' && points.length
        ? 'radius'
        : points.length && mode === 'model'
          ? `${x}, ${y} or @d${x}, d${y}`
          : `${x}, ${y}`;
  return (
    <div className="prompt" role="group" aria-label="Tool">
      {tool === 'fillet' && (
        <>
          <span>Radius</span>
          <FormulaInput
            label="Radius of the fillet"
            value={filletRadius}
            unit={unitLabel(lengthUnit)}
            onChange={(radius = '') => useApp.setState({ filletRadius: radius })}
          />
        </>
      )}
      <b>{asks[Math.min(points.length, asks.length - 1)]}</b>
      <TextInput
        ref={input}
        w={160}
        aria-label="Coordinates"
        placeholder={format.includes('@') ? format : `click, or type ${format}`}
        value={text}
        error={!!fault}
        data-own-undo={text ? true : undefined}
        autoComplete="off"
        spellCheck={false}
        onChange={({ currentTarget }) => setTyped([currentTarget.value])}
        onKeyDown={({ key, ctrlKey, metaKey }) =>
          key === 'Enter' && !ctrlKey && !metaKey
            ? submit()
            : key === 'Escape' && text && setTimeout(() => setTyped(['']))
        }
      />
      {isDrawingTool(tool) && space !== '3d' && (
        <NativeSelect
          aria-label="What a closed curve becomes"
          value={drawAs}
          data={DRAW_AS.filter(({ value }) => value !== 'patch' || space === 'planar')}
          onChange={({ currentTarget }) =>
            useApp.setState({ drawAs: currentTarget.value as AppState['drawAs'] })
          }
        />
      )}
      {canFinish && <Button onClick={() => currentPointer().finish?.()}>Finish</Button>}
      {fault && (
        <span className="row-fault" role="alert">
          {fault}
        </span>
      )}
    </div>
  );
}
