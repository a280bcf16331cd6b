import {
  IconBucketDroplet,
  IconFocus2,
  IconGridDots,
  IconMarquee2,
  IconPoint,
  IconSwitch3,
  IconTag,
  IconTriangles,
  IconBandage,
  type Icon,
} from '@tabler/icons-react';
import { setMode, setTool } from '../document/editing';
import { projectOf, useApp, type AppState, type MeshTool } from '../document/store';
import { fillHoles, flipSelected, nameFacets, refineSelected, regroupCells } from '../editor/mesh/actions';
import { hasBodies, isSpatial, type Command, type Commands } from './command';

const hasCells = ({ meshSelection }: AppState): boolean =>
  !!meshSelection && meshSelection.vertex === undefined;
const hasFacets = (state: AppState): boolean => hasCells(state) && state.meshSelection!.kind === 'facets';
const hasInnerCells = (state: AppState): boolean => hasCells(state) && state.meshSelection!.kind === 'cells';

const tool = (own: MeshTool, label: string, short: string, icon: Icon): Command => ({
  label,
  short,
  icon,
  when: hasBodies,
  isActive: (state) => state.tool === own,
  run: () => [setMode('mesh'), setTool(own)],
});

export const meshCommands: Commands = {
  boxSelect: tool('box', 'Select cells by a box', 'Box', IconMarquee2),
  flood: tool('flood', 'Select cells by flooding', 'Flood', IconBucketDroplet),
  moveVertex: tool('vertex', 'Move a vertex', 'Move vertex', IconPoint),
  flipEdge: { ...tool('flip', 'Flip an edge', 'Flip edge', IconSwitch3), suits: isSpatial },
  pointSize: tool('size', 'Set a mesh size at a point', 'Size at point', IconFocus2),
  drawPatch: {
    label: 'Draw a mesh patch',
    short: 'Patch',
    icon: IconGridDots,
    suits: (state) => projectOf(state).space === 'planar',
    when: hasBodies,
    run: () => [
      setMode('model'),
      useApp.setState({ drawAs: 'patch', tool: 'circle', points: [], proposal: undefined }),
    ],
  },
  refine: {
    label: 'Refine the selected cells',
    short: 'Refine',
    icon: IconTriangles,
    when: hasCells,
    run: refineSelected,
  },
  nameCells: {
    label: 'Name the selected cells as a boundary…',
    short: 'Name',
    icon: IconTag,
    when: hasFacets,
    run: nameFacets,
  },
  flipSelected: {
    label: 'Flip the edge between them',
    suits: isSpatial,
    when: (state) => hasFacets(state) && state.meshSelection!.indices.length === 2,
    run: flipSelected,
  },
  mergeCells: {
    label: 'Merge into one polyhedron',
    suits: isSpatial,
    when: (state) => hasInnerCells(state) && state.meshSelection!.indices.length > 1,
    run: () => regroupCells('merge'),
  },
  splitCells: {
    label: 'Split into tetrahedra',
    suits: isSpatial,
    when: (state) => hasInnerCells(state) && !!state.mesh?.preview?.polyhedra,
    run: () => regroupCells('split'),
  },
  fillHoles: {
    label: 'Fill holes',
    icon: IconBandage,
    suits: isSpatial,
    when: ({ mesh }) => !!mesh?.preview?.openEdges.length,
    run: fillHoles,
  },
};
