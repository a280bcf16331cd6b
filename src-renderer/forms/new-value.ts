import { withPulses } from '../document/operations/sources';
import type { Path } from '../document/paths';
import { useApp } from '../document/store';
import type { Form } from './context';
import { initialOf, type Node } from './schema';

/** What a form adds at a path, with pulses for its sources where the study needs them. `position` is its place in its list. */
export function newValueAt(
  { project }: Form,
  path: Path,
  node: Node,
  dimension: number,
  position = 0,
): unknown {
  const initial = initialOf(node, dimension, position);
  return project ? withPulses(project, path, initial, useApp.getState().preview?.bounds) : initial;
}
