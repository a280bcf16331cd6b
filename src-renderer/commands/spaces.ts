/** A tree of tubes and a line have no mesh to edit and no field around them, so many commands do not suit them. */
import type { Space } from '../../src-core/project/model';
import { projectOf } from '../document/store';
import type { Commands } from './command';
import { lineCommands } from './lines';

const NOT_FOR_TREES = [
  'import exportMsh exportStl meshMode compare',
  'duplicate mirror linearArray polarArray union difference intersection earlier later fitBoundary makeBoundary',
  'line arc spline circle ellipse rectangle curve fillet snapToGrid snapToObjects',
  'boxSelect flood moveVertex pointSize refine nameCells',
  'contours arrows fieldLines elements errorIndicator previousPass nextPass linePlot surfacePlot',
].flatMap((ids) => ids.split(' '));

/** Beside its own, and those that need no project. */
const FOR_LINES = [
  'save saveAs close exportPicture exportReport exportOutputs',
  'undo redo stepBack selectAll delete earlier later addParameter',
  'solve cancel compare setUpSweep runSweep cancelSweep exportJob modelMode resultsMode fit',
].flatMap((ids) => ids.split(' '));

/** The menus of which nothing is left. */
export const EMPTY_MENUS: Partial<Record<Space, string[]>> = {
  tree: ['Draw', 'Mesh'],
  line: ['Modify', 'Mesh'],
};

export function suitingSpaces(commands: Commands): Commands {
  const limited = Object.entries(commands).map(([id, command]): [string, Commands[string]] => {
    const isGeneral = command.isGlobal && id !== 'import';
    const suitsSpace: Partial<Record<Space, boolean>> = {
      tree: !NOT_FOR_TREES.includes(id),
      line: isGeneral || id in lineCommands || FOR_LINES.includes(id),
    };
    return [
      id,
      {
        ...command,
        suits: (state) => (suitsSpace[projectOf(state).space] ?? true) && (command.suits?.(state) ?? true),
      },
    ];
  });
  return Object.fromEntries(limited);
}
