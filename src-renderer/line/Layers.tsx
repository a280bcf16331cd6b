/** The bodies of a line side by side, with their names, and the faces at their ends. */
import type { ReactElement } from 'react';
import { sameData } from '../../src-core/project/dependence';
import { textOf } from '../document/items';
import { tickText } from '../results/Chart';
import { bodyColour, SELECTED } from '../viewport/palette';
import type { DrawnLayer, DrawnLine } from './drawing';
import { isInView, Label, LETTER_WIDTH, Pickable, placeWithin, Target, useSheet } from './sheet';

/** In points: how far into its layer a face can be clicked, the distance between lines of text, and their indent. */
const [FACE_REACH, LEADING, FLUSH] = [8, 14, 22];

interface Strip {
  top: number;
  height: number;
}

/** On as many lines as there is room for, and upright in a layer that is too thin for its name. */
function Names({
  lines,
  left,
  right,
  top,
  height,
}: Strip & { lines: string[]; left: number; right: number }) {
  const width = right - left;
  const isUpright =
    height > width && width < LETTER_WIDTH * Math.max(...lines.map(({ length }) => length)) + 8;
  const [along, across] = isUpright ? [height, width] : [width, height];
  const count = Math.floor(across / LEADING);
  // The middle of a beam is where loads and supports most often are.
  const isFlush = count === 1 && !isUpright;
  const room = along - 6 - (isFlush ? FLUSH : 0);
  const inOneLine = lines.map((_, k) => lines.slice(0, k + 1).join(' · '));
  const shown =
    count === 1
      ? [inOneLine.findLast(({ length }) => LETTER_WIDTH * length <= room) ?? lines[0]]
      : lines.slice(0, count);
  return (
    <g
      aria-hidden
      pointerEvents="none"
      transform={`translate(${isFlush ? left + FLUSH : (left + right) / 2},${top + height / 2})${isUpright ? 'rotate(-90)' : ''}`}
    >
      {shown.map((line, k) => (
        <Label
          key={k}
          y={4 + LEADING * (k - (shown.length - 1) / 2)}
          room={room}
          textAnchor={isFlush ? 'start' : 'middle'}
          fontWeight={k || count === 1 ? undefined : 600}
          isBare
        >
          {line}
        </Label>
      ))}
    </g>
  );
}

function Layer({
  layer,
  unit,
  top,
  height,
}: Strip & { layer: DrawnLayer; unit: string }): ReactElement | null {
  const [sheet, { from, to, body, material, index }] = [useSheet(), layer];
  const [left, right] = placeWithin(sheet, from, to);
  const lines = [body, ...(material ? [material] : []), `${tickText(to - from, 6)} ${unit}`];
  const item = { kind: 'body', body } as const;
  const isSelected = sheet.selection.some((own) => sameData(own, item));
  if (right === left) return null;
  return (
    <>
      <Pickable item={item} name={lines.join(', ')} colour={sheet.ink}>
        <rect
          {...{ x: left, y: top, width: right - left, height }}
          fill={bodyColour(index)}
          fillOpacity={0.5}
          stroke={sheet.ink}
          strokeOpacity={0.7}
        />
        {isSelected && (
          <rect
            x={left + 1}
            y={top}
            width={Math.max(1, right - left - 2)}
            height={height}
            fill="none"
            stroke={SELECTED}
            strokeWidth={2.5}
          />
        )}
      </Pickable>
      <Names {...{ lines, left, right, top, height }} />
    </>
  );
}

function Face({ layer, end, top, height }: Strip & { layer: DrawnLayer; end: number }): ReactElement | null {
  const [sheet, face, x] = [useSheet(), layer.faces[end], end ? layer.to : layer.from];
  if (face === undefined || !sheet.onPick || !isInView(sheet, x)) return null;
  const [item, at] = [{ kind: 'body', body: layer.body, face } as const, sheet.place(x)];
  const width = Math.min(FACE_REACH, (sheet.place(layer.to) - sheet.place(layer.from)) / 4);
  return (
    <Pickable item={item} name={`Face ${textOf(item)}`} colour="transparent">
      <Target className="face" x={at - end * width} y={top} {...{ width, height }} fill="currentColor" />
    </Pickable>
  );
}

export function Layers({ line: { layers, unit }, ...strip }: Strip & { line: DrawnLine }): ReactElement {
  return (
    <>
      {layers.map((layer, k) => (
        <Layer key={k} {...{ layer, unit, ...strip }} />
      ))}
      {layers.flatMap((layer, k) =>
        [0, 1].map((end) => <Face key={2 * k + end} {...{ layer, end, ...strip }} />),
      )}
    </>
  );
}
