/** The layers of a wall or a radial profile. What holds at its ends stands beside them, and all else above. */
import type { ReactElement } from 'react';
import { groupBy } from '../../src-core/algebra/collections';
import { ConditionSymbol, LOAD_COLOUR } from './ConditionSymbol';
import type { Band, DrawnLine, Mark } from './drawing';
import { Layers } from './Layers';
import { isInView, Label, Pickable, placeWithin, Target, useSheet } from './sheet';
import { exchange, hatchedWall } from './symbols';

/** In points: the room above the layers, and from a face to the text beside it, which has `text` to fill. */
const SIZES = { above: 22, beneath: 8, symbol: 28, text: 106, leading: 13 };

const HOLDING = ['temperature', 'value', 'conductor', 'jump'];

/** About the middle of its share of the face. */
function AtEnd({ mark, height }: { mark: Mark; height: number }): ReactElement {
  const [{ ink }, { type, outward, sign, lines }] = [useSheet(), mark];
  const [isHeld, width] = [HOLDING.includes(type), SIZES.symbol + SIZES.text];
  return (
    <ConditionSymbol
      of={mark}
      colour={isHeld || !sign ? ink : LOAD_COLOUR}
      strokes={exchange(type, outward, height, sign)}
    >
      <Target x={outward < 0 ? -width : 0} y={-height / 2} {...{ width, height }} />
      {isHeld && (
        <path d={`M${2 * outward},${-height / 2}v${height}`} stroke="currentColor" strokeWidth={4} />
      )}
      {lines.map((line, k) => (
        <Label
          key={k}
          x={outward * SIZES.symbol}
          y={4 + SIZES.leading * (k - (lines.length - 1) / 2)}
          room={SIZES.text}
          textAnchor={outward < 0 ? 'end' : 'start'}
        >
          {line}
        </Label>
      ))}
    </ConditionSymbol>
  );
}

/** About the top of the face between two layers. The labels of several stand under each other. */
function Between({ mark, rank, height }: { mark: Mark; rank: number; height: number }): ReactElement {
  const [{ ink }, y] = [useSheet(), -7 + rank * (SIZES.leading + 6)];
  return (
    <ConditionSymbol
      of={mark}
      colour={HOLDING.includes(mark.type) ? ink : LOAD_COLOUR}
      strokes={`M0,-4V${height}`}
      weight={3}
    >
      <Target x={-20} y={y - 11} width={40} height={18} />
      <Label y={y} room={160} textAnchor="middle">
        {mark.lines.join(', ')}
      </Label>
    </ConditionSymbol>
  );
}

function Along({ band }: { band: Band }): ReactElement | null {
  const sheet = useSheet();
  const [left, right] = placeWithin(sheet, band.from, band.to);
  if (left === right) return null;
  return (
    <ConditionSymbol
      of={band}
      colour={HOLDING.includes(band.type) ? sheet.ink : LOAD_COLOUR}
      strokes={`M${left},-2H${right}`}
      weight={3}
    >
      <Target x={left} y={-SIZES.above} width={right - left} height={SIZES.above} />
      <Label x={(left + right) / 2} y={-7} room={Math.max(60, right - left)} textAnchor="middle">
        {band.lines.join(', ')}
      </Label>
    </ConditionSymbol>
  );
}

/** A click on it selects the face, which can then be given a condition. */
function BareEnd({
  line,
  end,
  height,
}: {
  line: DrawnLine;
  end: DrawnLine['bareEnds'][number];
  height: number;
}) {
  const [{ ink }, { outward, text }] = [useSheet(), end];
  const { body, faces } = line.layers.at(outward < 0 ? 0 : -1)!;
  const [isCentre, width] = [text === 'axis' || text === 'centre', SIZES.symbol + SIZES.text / 2];
  return (
    <Pickable
      item={{ kind: 'body', body, face: faces[Number(outward > 0)] }}
      name={`${outward < 0 ? 'Left' : 'Right'} end, ${text}`}
      colour={ink}
    >
      <Target x={outward < 0 ? -width : 0} {...{ width, height }} />
      <path
        d={text === 'insulated' ? hatchedWall(0, 0, height, outward) : `M0,-8V${height + 8}`}
        fill="none"
        stroke="currentColor"
        strokeDasharray={isCentre ? '10 3 2 3' : undefined}
      />
      <Label
        x={14 * outward}
        y={height / 2 + 4}
        textAnchor={outward < 0 ? 'end' : 'start'}
        fontStyle="italic"
      >
        {text}
      </Label>
    </Pickable>
  );
}

export function WallSchematic({ line, height: whole }: { line: DrawnLine; height: number }): ReactElement {
  const [sheet, height] = [useSheet(), whole - SIZES.above - SIZES.beneath];
  const marks = line.marks.filter(({ x }) => isInView(sheet, x));
  return (
    <g transform={`translate(0,${SIZES.above})`}>
      <Layers {...{ line, height }} top={0} />
      {line.bands.map((band, k) => (
        <Along key={k} band={band} />
      ))}
      {[...groupBy(marks, ({ x }) => x).values()].flatMap((same) =>
        same.map((mark, rank) => (
          <g
            key={`${mark.x} ${rank}`}
            transform={`translate(${sheet.place(mark.x)},${mark.outward ? (height * (rank + 0.5)) / same.length : 0})`}
          >
            {mark.outward ? (
              <AtEnd mark={mark} height={height / same.length} />
            ) : (
              <Between {...{ mark, rank, height }} />
            )}
          </g>
        )),
      )}
      {line.bareEnds
        .filter(({ x }) => isInView(sheet, x))
        .map((end) => (
          <g key={end.outward} transform={`translate(${sheet.place(end.x)},0)`}>
            <BareEnd {...{ line, end, height }} />
          </g>
        ))}
    </g>
  );
}
