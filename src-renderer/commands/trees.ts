/** A tree of tubes is one body with no mesh to edit and no field around it, so many commands do not suit it. */
import { projectOf } from '../document/store';
import { isTree } from '../document/trees';
import type { Commands } from './command';

const UNSUITED = [
  'import exportMsh exportStl meshMode compare',
  'duplicate mirror linearArray polarArray union difference intersection earlier later fitBoundary makeBoundary',
  'line arc spline circle ellipse rectangle curve fillet snapToGrid snapToObjects',
  'boxSelect flood moveVertex pointSize refine nameCells',
  'contours arrows fieldLines elements errorIndicator previousPass nextPass linePlot surfacePlot',
].flatMap((ids) => ids.split(' '));

export function suitingTrees(commands: Commands): Commands {
  const unsuited = Object.entries(commands).filter(([id]) => UNSUITED.includes(id));
  const limited = unsuited.map(([id, command]): [string, Commands[string]] => [
    id,
    { ...command, suits: (state) => !isTree(projectOf(state)) && (command.suits?.(state) ?? true) },
  ]);
  return { ...commands, ...Object.fromEntries(limited) };
}
