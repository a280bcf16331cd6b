/** What the parts of a line's figure share: its scale along x, its colours, and what is selected. */
import {
  createContext,
  use,
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
  type SVGProps,
} from 'react';
import { sameData } from '../../src-core/project/dependence';
import type { Item } from '../document/items';
import { xmlText } from '../results/Chart';
import { SELECTED } from '../viewport/palette';

export interface Sheet {
  /** From x to points across the figure. */
  place(x: number): number;
  /** The x at both ends of what is in view. */
  span: readonly number[];
  ink: string;
  paper: string;
  hasText: boolean;
  selection: readonly Item[];
  /** Absent in a file. */
  onPick?(item: Item, adds: boolean): void;
}

export const SheetContext = createContext<Sheet | undefined>(undefined);
export const useSheet = (): Sheet => use(SheetContext)!;

export const isInView = ({ span }: Sheet, x: number): boolean => x >= span[0] && x <= span[1];

/** Where a stretch starts and ends in the figure, as far as it is in view. */
export const placeWithin = ({ place, span }: Sheet, from: number, to: number): number[] =>
  [from, to].map((x) => place(Math.min(span[1], Math.max(span[0], x))));

export const LETTER_WIDTH = 6.1;

/** Text that stands clear of the lines behind it, cut short to the `room` that it has. */
export function Label({
  children,
  room = Infinity,
  isBare,
  ...look
}: { children: string; room?: number; isBare?: boolean } & SVGProps<SVGTextElement>): ReactElement | null {
  const { hasText, ink, paper } = useSheet();
  const [letters, most] = [[...xmlText(children)], Math.floor(room / LETTER_WIDTH)];
  if (!hasText || most < Math.min(3, letters.length)) return null;
  return (
    <text
      fill={ink}
      stroke={isBare ? 'none' : paper}
      strokeWidth={3}
      strokeLinejoin="round"
      paintOrder="stroke"
      {...look}
    >
      {letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : letters.join('')}
    </text>
  );
}

/** A part that stands for an item of the model. It is drawn in `currentColor`, which the selection changes. */
export function Pickable({
  item,
  name,
  colour,
  children,
}: {
  item: Item;
  name: string;
  colour: string;
  children: ReactNode;
}): ReactElement {
  const { selection, onPick } = useSheet();
  const isSelected = selection.some((own) => sameData(own, item));
  if (!onPick) return <g color={colour}>{children}</g>;
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    onPick(item, event.shiftKey);
  };
  return (
    <g
      className="pickable"
      role="button"
      tabIndex={0}
      aria-label={name}
      aria-pressed={isSelected}
      color={isSelected ? SELECTED : colour}
      onClick={(event) => [event.stopPropagation(), onPick(item, event.shiftKey)]}
      onKeyDown={onKeyDown}
    >
      <title>{name}</title>
      {children}
    </g>
  );
}

/** What a click lands on, round strokes that are too thin to hit. */
export const Target = (box: SVGProps<SVGRectElement>): ReactElement => (
  <rect fill="none" pointerEvents="all" {...box} />
);
