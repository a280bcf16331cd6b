import {
  IconBorderRadius,
  IconBox,
  IconCapsuleHorizontal,
  IconCheck,
  IconCircle,
  IconCircleDot,
  IconCircuitInductor,
  IconCylinder,
  IconDisc,
  IconGrid4x4,
  IconLine,
  IconMagnet,
  IconMathFunction,
  IconOvalVertical,
  IconOval,
  IconPencil,
  IconRectangle,
  IconRotate360,
  IconRouteSquare,
  IconSphere,
  IconSquareHalf,
  IconStackPush,
  IconSticker,
  IconVectorBezier2,
  IconVectorSpline,
  IconLayersSubtract,
  type Icon,
} from '@tabler/icons-react';
import { IDENTITY } from '../../src-core/geometry/affine';
import { presentationOf } from '../../src-core/physics/presentation';
import { unlessRefused } from '../../src-core/project/errors';
import { edit, setMode, setTool } from '../document/editing';
import { bodyItems, bodyNames } from '../document/items';
import { addPrimitive, bodyNamed, type PRIMITIVES } from '../document/operations/bodies';
import { addCondition } from '../document/operations/setup';
import { projectOf, useApp, type AppState, type DrawingTool } from '../document/store';
import { valuesOf } from '../document/validity';
import { proposeCurve, proposeSweep } from '../editor/operations';
import {
  closeSketch,
  finishCurve,
  makeSheet,
  makingRecipe,
  openCurvesOf,
  sketchOnFace,
  startSketch,
  takeDrawingTool,
} from '../editor/sketch/actions';
import { profileIn, sketchOf } from '../editor/sketch/context';
import { PLANES } from '../editor/sketch/solids';
import { labelOf } from '../forms/schema';
import {
  hasBodies,
  hasSelectedBodies,
  isModelling,
  isPlanar,
  isSpatial,
  type Command,
  type Commands,
} from './command';

const canDraw = (state: AppState): boolean => sketchOf(state)?.index !== undefined;
const hasRegions = (state: AppState): boolean => !!state.sketching && !!sketchOf(state)?.regions().length;
const canSweep = (state: AppState): boolean =>
  hasRegions(state) || (!!state.sketching && openCurvesOf(state).length > 0);

function hasProfile(state: AppState): boolean {
  const values = valuesOf(projectOf(state));
  const { shape } = bodyNamed(projectOf(state), bodyNames(state.selection)[0]);
  return !!values && !!unlessRefused(() => profileIn(shape, [], IDENTITY, values));
}

const drawing = (tool: DrawingTool, icon: Icon, key: string): Command => ({
  label: labelOf(tool),
  icon,
  keys: [key],
  when: canDraw,
  isActive: (state) => state.tool === tool,
  run: () => takeDrawingTool(tool),
});

const primitive = (type: keyof typeof PRIMITIVES, icon: Icon): Command => ({
  label: `Add a ${type}`.replace(' a e', ' an e'),
  short: labelOf(type),
  icon,
  suits: isSpatial,
  when: ({ sketching }) => !sketching,
  run: () => {
    setMode('model');
    edit(`Add a ${type}`, (project) => [addPrimitive(project, type, useApp.getState().preview?.bounds)]);
    useApp.setState({ wantsFit: true });
  },
});

/** It comes with its condition, since its shape is of no use without. */
const coil = (type: keyof typeof PRIMITIVES, label: string, icon: Icon): Command => ({
  label,
  icon,
  suits: (state) => isSpatial(state) && !!presentationOf(projectOf(state)).winding,
  when: ({ sketching }) => !sketching,
  run: () => {
    setMode('model');
    edit(label, (project) => {
      const body = addPrimitive(project, type, useApp.getState().preview?.bounds);
      addCondition(project, presentationOf(project).winding!.condition, [body]);
      return [body];
    });
    useApp.setState({ wantsFit: true });
  },
});

const sketchOn = (plane: keyof typeof PLANES): Command => ({
  label: `Sketch in the ${plane} plane`,
  suits: isSpatial,
  when: ({ sketching }) => !sketching,
  run: () => startSketch(PLANES[plane]),
});

const making = (kind: 'sheet' | 'patch', icon: Icon, when: (state: AppState) => boolean): Command => ({
  label: `Make a ${kind}`,
  short: labelOf(kind),
  icon,
  suits: isSpatial,
  when,
  run: () => {
    finishCurve();
    edit(`Make a ${kind}`, makingRecipe(useApp.getState(), { kind }));
    useApp.setState({ sketching: undefined, tool: 'select' });
  },
});

export const drawCommands: Commands = {
  line: drawing('line', IconLine, 'L'),
  arc: drawing('arc', IconVectorSpline, 'K'),
  spline: drawing('spline', IconVectorBezier2, 'B'),
  circle: drawing('circle', IconCircle, 'C'),
  ellipse: drawing('ellipse', IconOvalVertical, 'E'),
  rectangle: drawing('rectangle', IconRectangle, 'R'),
  curve: {
    label: 'Curve by formula…',
    short: 'Formula',
    icon: IconMathFunction,
    when: canDraw,
    run: proposeCurve,
  },
  fillet: {
    label: 'Fillet',
    icon: IconBorderRadius,
    when: (state) => !!sketchOf(state),
    isActive: ({ tool }) => tool === 'fillet',
    run: () => [finishCurve(), setTool('fillet')],
  },
  makeSheet: {
    label: 'Make the curve a body',
    icon: IconSquareHalf,
    suits: isPlanar,
    when: ({ selection }) => selection[0]?.kind === 'curve',
    run: makeSheet,
  },
  snapToGrid: {
    label: 'Snap to the grid',
    icon: IconGrid4x4,
    isActive: (state) => state.snapsToGrid,
    run: () => useApp.setState((state) => ({ snapsToGrid: !state.snapsToGrid })),
  },
  snapToObjects: {
    label: 'Snap to objects',
    icon: IconMagnet,
    isActive: (state) => state.snapsToObjects,
    run: () => useApp.setState((state) => ({ snapsToObjects: !state.snapsToObjects })),
  },

  sphere: primitive('sphere', IconSphere),
  box: primitive('box', IconBox),
  cylinder: primitive('cylinder', IconCylinder),
  ellipsoid: primitive('ellipsoid', IconOval),
  torus: primitive('torus', IconCircleDot),
  disc: primitive('disc', IconDisc),
  solenoid: coil('solenoid', 'Add a solenoid', IconCircuitInductor),
  racetrack: coil('racetrack', 'Add a racetrack coil', IconCapsuleHorizontal),
  path: coil('path', 'Add a coil along a path', IconRouteSquare),
  sketchXY: sketchOn('xy'),
  sketchXZ: sketchOn('xz'),
  sketchYZ: sketchOn('yz'),
  sketchOnFace: {
    label: 'Sketch on a face',
    icon: IconPencil,
    suits: isSpatial,
    when: (state) => isModelling(state) && hasBodies(state),
    run: () => {
      const [item] = bodyItems(useApp.getState().selection);
      return item?.face === undefined ? setTool('pickFace') : sketchOnFace(item);
    },
  },
  editProfile: {
    label: 'Edit the profile',
    icon: IconPencil,
    suits: isSpatial,
    when: (state) => hasSelectedBodies(state) && hasProfile(state),
    run: () =>
      useApp.setState(({ selection }) => ({
        sketching: { profileOf: bodyNames(selection)[0] },
        tool: 'select',
      })),
  },
  extrude: {
    label: 'Extrude…',
    icon: IconStackPush,
    suits: isSpatial,
    when: canSweep,
    run: () => proposeSweep('extrude'),
  },
  revolve: {
    label: 'Revolve…',
    icon: IconRotate360,
    suits: isSpatial,
    when: canSweep,
    run: () => proposeSweep('revolve'),
  },
  sheet: making('sheet', IconLayersSubtract, hasRegions),
  patch: making(
    'patch',
    IconSticker,
    (state) => hasRegions(state) && projectOf(state).sketches![sketchOf(state)!.index!].on !== undefined,
  ),
  closeSketch: {
    label: 'Close the sketch',
    short: 'Close',
    icon: IconCheck,
    suits: isSpatial,
    when: ({ sketching }) => !!sketching,
    run: closeSketch,
  },
};
