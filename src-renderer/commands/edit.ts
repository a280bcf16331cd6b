import {
  IconArrowBackUp,
  IconArrowForwardUp,
  IconArrowsMove,
  IconCircleDashed,
  IconCircleDotted,
  IconCirclesRelation,
  IconCopy,
  IconDots,
  IconFlipVertical,
  IconLayersDifference,
  IconLayersIntersect,
  IconLayersUnion,
  IconMathXy,
  IconPointer,
  IconResize,
  IconRotateClockwise,
  IconTrash,
  IconVariable,
  type Icon,
} from '@tabler/icons-react';
import type { BooleanOperation } from '../../src-core/project/model';
import { edit, inspect, redo, select, setTool, undo } from '../document/editing';
import { bodyNames, pathOf } from '../document/items';
import { bodyNamed, duplicateBody, removeBodies, reorderBody } from '../document/operations/bodies';
import { tidy } from '../document/operations/formulas';
import { removeItems } from '../document/operations/setup';
import { transformed, translate } from '../document/operations/transforms';
import { projectOf, useApp, type AppState, type GizmoTool } from '../document/store';
import { deleteFacets } from '../editor/mesh/actions';
import {
  proposeBoolean,
  proposeBoundary,
  proposeLinearArray,
  proposeMirror,
  proposePolarArray,
  proposeTransform,
} from '../editor/operations';
import { closeSketch, finishCurve } from '../editor/sketch/actions';
import { dropEmptySketch } from '../editor/sketch/curves';
import { addParameter } from '../inspector/ParametersPanel';
import { labelOf } from '../forms/schema';
import { boundsOfBodies } from '../document/extents';
import { diagonalOf } from '../../src-core/geometry/bounds';
import { isTree } from '../document/trees';
import { hasBodies, hasSelectedBodies, isModelling, isPlanar, type Command, type Commands } from './command';

function canDelete(state: AppState): boolean {
  if (state.mode !== 'model')
    return (
      state.mode === 'mesh' &&
      state.meshSelection?.kind === 'facets' &&
      state.meshSelection.vertex === undefined
    );
  const project = projectOf(state);
  return state.selection.some((item) =>
    item.kind === 'body'
      ? (item.face === undefined && !isTree(project)) ||
        !!bodyNamed(project, item.body).patches?.some(({ name }) => name === item.face)
      : item.kind !== 'exterior' && pathOf(project, item).length > 0,
  );
}

function deleteSelection(): unknown {
  const { mode, selection, sketching } = useApp.getState();
  if (mode === 'mesh') return deleteFacets();
  if (sketching && selection[0].kind === 'sketch') useApp.setState({ sketching: undefined });
  return edit('Delete', (project) => {
    removeItems(project, selection);
    dropEmptySketch(project);
    return [];
  });
}

/** The copies go beside the originals, which they would otherwise replace. */
function duplicate(): void {
  const state = useApp.getState();
  const names = bodyNames(state.selection);
  const bounds = boundsOfBodies(state, names);
  const shift = bounds
    ? tidy(Number((1.3 * (bounds.max[0] - bounds.min[0]) + 0.1 * diagonalOf(bounds)).toPrecision(2)))
    : 1;
  edit('Duplicate', (project) =>
    names.map((name) => {
      const copy = duplicateBody(project, name);
      translate(bodyNamed(project, copy.body), isPlanar(state) ? [shift, 0] : [shift, 0, 0]);
      return copy;
    }),
  );
  useApp.setState({ wantsFit: true });
}

/** One step back at a time: out of the curve, the tool, the operation, the selection, the sketch. */
function stepBack(): void {
  const { points, tool, proposal, selection, meshSelection, sketching, error } = useApp.getState();
  if (points.length) {
    finishCurve();
    useApp.setState({ points: [] });
  } else if (tool !== 'select') useApp.setState({ tool: 'select', drawAs: 'body' });
  else if (proposal || error) useApp.setState({ proposal: undefined, error: undefined });
  else if (meshSelection) useApp.setState({ meshSelection: undefined });
  else if (sketching && selection[0]?.kind !== 'curve') closeSketch();
  else select(undefined);
}

const gizmo = (tool: GizmoTool, label: string, icon: Icon, key: string): Command => ({
  label,
  icon,
  keys: [key],
  when: (state) => isModelling(state) && hasBodies(state),
  isActive: (state) => state.tool === tool,
  run: () => setTool(tool),
});

const boolean = (operation: BooleanOperation, icon: Icon): Command => ({
  label: `${labelOf(operation)}…`,
  icon,
  when: (state) => isModelling(state) && bodyNames(state.selection).length > 1,
  run: () => proposeBoolean(operation),
});

const reorder = (label: string, steps: number): Command => ({
  label,
  when: (state) => hasSelectedBodies(state) && state.selection.length === 1,
  run: () =>
    edit('Reorder bodies', (project) =>
      reorderBody(project, bodyNames(useApp.getState().selection)[0], steps),
    ),
});

export const editCommands: Commands = {
  undo: {
    label: 'Undo',
    icon: IconArrowBackUp,
    keys: ['mod+Z'],
    when: ({ history, points }) => history.past.length + points.length > 0,
    run: () =>
      useApp.getState().points.length
        ? useApp.setState(({ points }) => ({ points: points.slice(0, -1) }))
        : undo(),
  },
  redo: {
    label: 'Redo',
    icon: IconArrowForwardUp,
    keys: ['mod+shift+Z', 'mod+Y'],
    when: ({ history }) => history.future.length > 0,
    run: redo,
  },
  stepBack: { label: 'Leave the tool, or clear the selection', keys: ['Escape'], run: stepBack },
  select: {
    label: 'Select',
    icon: IconPointer,
    keys: ['V'],
    isActive: ({ tool }) => tool === 'select',
    run: () => [finishCurve(), setTool('select')],
  },
  selectAll: {
    label: 'Select all bodies',
    keys: ['A'],
    when: isModelling,
    run: () =>
      useApp.setState((state) => ({
        selection: projectOf(state).bodies.map(({ name }) => ({ kind: 'body', body: name })),
      })),
  },
  delete: {
    label: 'Delete',
    icon: IconTrash,
    keys: ['Delete', 'Backspace'],
    when: canDelete,
    run: deleteSelection,
  },
  duplicate: { label: 'Duplicate', icon: IconCopy, keys: ['mod+D'], when: hasSelectedBodies, run: duplicate },
  translate: gizmo('translate', 'Move', IconArrowsMove, 'G'),
  rotate: gizmo('rotate', 'Rotate', IconRotateClockwise, 'T'),
  scale: gizmo('scale', 'Scale', IconResize, 'S'),
  transform: {
    label: 'Move, rotate or scale by number…',
    short: 'By number',
    icon: IconMathXy,
    when: hasSelectedBodies,
    run: proposeTransform,
  },
  mirror: { label: 'Mirror…', icon: IconFlipVertical, when: hasSelectedBodies, run: proposeMirror },
  linearArray: { label: 'Linear array…', icon: IconDots, when: hasSelectedBodies, run: proposeLinearArray },
  polarArray: {
    label: 'Polar array…',
    icon: IconCircleDotted,
    when: hasSelectedBodies,
    run: proposePolarArray,
  },
  union: boolean('union', IconLayersUnion),
  difference: boolean('difference', IconLayersDifference),
  intersection: boolean('intersection', IconLayersIntersect),
  earlier: reorder('Put the body earlier, under others', -1),
  later: reorder('Put the body later, over others', 1),
  fitBoundary: {
    label: 'Fit an artificial boundary…',
    short: 'Fit',
    icon: IconCirclesRelation,
    when: (state) => isModelling(state) && hasBodies(state),
    run: proposeBoundary,
  },
  drawBoundary: {
    label: 'Draw an artificial boundary',
    short: 'Draw',
    icon: IconCircleDashed,
    suits: isPlanar,
    when: isModelling,
    isActive: ({ drawAs }) => drawAs === 'boundary',
    run: () => useApp.setState({ drawAs: 'boundary', tool: 'circle', points: [], proposal: undefined }),
  },
  makeBoundary: {
    label: 'Turn the body into the artificial boundary',
    when: (state) => hasSelectedBodies(state) && state.selection.length === 1,
    run: () =>
      edit('Make the artificial boundary', (project) => {
        const [name] = bodyNames(useApp.getState().selection);
        const { shape, transform } = bodyNamed(project, name);
        project.artificialBoundary = { shape: transformed(shape, transform) };
        removeBodies(project, [name]);
        return [{ kind: 'boundary' }];
      }),
  },
  addParameter: {
    label: 'Add a parameter',
    icon: IconVariable,
    run: () => [addParameter(), inspect({ kind: 'parameters' })],
  },
};
