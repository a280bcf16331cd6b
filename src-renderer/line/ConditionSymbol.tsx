/** A condition in a schematic: it can be picked, and tells its numbers. */
import type { ReactElement, ReactNode } from 'react';
import type { Band, Mark } from './drawing';
import { Pickable, useSheet } from './sheet';

export const LOAD_COLOUR = '#f03e3e';

export function ConditionSymbol({
  of: { index, title, lines },
  colour,
  strokes,
  weight = 1.4,
  hasHalo,
  children,
}: {
  of: Mark | Band;
  colour: string;
  strokes: string;
  weight?: number;
  /** Sets it off from the symbols behind it. */
  hasHalo?: boolean;
  children: ReactNode;
}): ReactElement {
  const { paper, hasText } = useSheet();
  return (
    <Pickable item={{ kind: 'condition', index }} name={[title, ...lines].join(', ')} colour={colour}>
      {hasHalo && hasText && <path d={strokes} fill="none" stroke={paper} strokeWidth={weight + 4} />}
      <path d={strokes} fill="none" stroke="currentColor" strokeWidth={weight} strokeLinejoin="round" />
      {children}
    </Pickable>
  );
}
