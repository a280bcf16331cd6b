/** The part of a line that is in view. */
import { projectOf, useApp, type AppState } from '../document/store';
import { drawnLineOf } from './drawing';
import { wholeSpan } from './LineFigure';

/** Of the line's length. */
const NARROWEST = 1e-6;

/** Nothing while it is all of it. */
export const viewedSpan = ({ viewed }: AppState): number[] | undefined =>
  viewed && [viewed.min[0], viewed.max[0]];

/** Scales the view about an x and shifts it, as far as the line reaches. */
export function moveView(factor: number, about: number, shift = 0): void {
  const state = useApp.getState();
  const line = drawnLineOf(projectOf(state));
  if (!line) return;
  const [start, end] = wholeSpan(line);
  const [low, high] = viewedSpan(state) ?? [start, end];
  const length = Math.max(NARROWEST * (end - start), factor * (high - low));
  const from = Math.max(
    start,
    Math.min(end - length, about + shift - ((about - low) * length) / (high - low)),
  );
  useApp.setState({
    viewed:
      length < end - start ? { min: [from, 0, 0], max: [Math.min(end, from + length), 0, 0] } : undefined,
  });
}
