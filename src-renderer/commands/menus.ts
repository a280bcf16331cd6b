/** Where commands stand. A dash is a separator. */
import type { MenuSpec } from '../../src-main/server/api';
import { isLine } from '../document/lines';
import type { AppState } from '../document/store';
import { isTree } from '../document/trees';
import { isHarmonic } from '../document/waves';
import { commandNamed, isEnabled, suits } from './registry';

const MENUS = {
  File: 'newPlanar newSpatial newAxisymmetric newWall newBeam newTree - open import - save saveAs - exportPicture exportFigure exportCurves exportVideo exportReport exportOutputs exportTouchstone exportFields exportSeries exportMsh exportStl - close',
  Edit: 'undo redo - duplicate delete selectAll - earlier later - addParameter',
  Draw: 'layerLeft layerRight segmentLeft segmentRight - addPin addClamp addSpring addForce addMoment addLoad - line arc spline circle ellipse rectangle curve fillet makeSheet - sphere box cylinder ellipsoid torus disc - solenoid racetrack path - sketchXY sketchXZ sketchYZ sketchOnFace editProfile - extrude revolve sheet patch closeSketch',
  Modify:
    'translate rotate scale transform - mirror linearArray polarArray - union difference intersection - fitBoundary drawBoundary makeBoundary - macroElement',
  Mesh: 'boxSelect flood - refine nameCells pointSize drawPatch - moveVertex flipEdge fillHoles',
  Results:
    'solve cancel compare - setUpSweep runSweep cancelSweep - exportJob openJobResults - deformed peaks contours isosurfaces arrows fieldLines elements height revolved - play lobe playTime previousTime nextTime - errorIndicator previousPass nextPass - probe linePlot surfacePlot',
  View: 'modelMode meshMode resultsMode - fit isometric front right top orthographic - hide isolate showAll clip - snapToGrid snapToObjects - lightTheme darkTheme systemTheme',
  Help: 'palette shortcuts',
};

export function menusOf(state: AppState): MenuSpec[] {
  return Object.entries(MENUS)
    .map(([label, layout]) => ({
      label,
      items: layout
        .split(' - ')
        .map((group) => group.split(' ').filter((id) => suits(commandNamed(id), state)))
        .filter((group) => group.length)
        .flatMap((group, k) => [
          ...(k ? [null] : []),
          ...group.map((id) => ({
            id,
            label: commandNamed(id).label,
            keys: commandNamed(id).keys?.[0],
            enabled: isEnabled(commandNamed(id), state),
          })),
        ]),
    }))
    .filter(({ items }) => items.length);
}

export interface ToolGroup {
  /** A group with a label is a menu. */
  menu?: { label: string; iconOf: string };
  ids: string[];
}

const tools = (ids: string): ToolGroup => ({ ids: ids.split(' ') });
const menu = (label: string, iconOf: string, ids: string): ToolGroup => ({
  ...tools(ids),
  menu: { label, iconOf },
});

const SKETCHING = tools('line arc spline circle ellipse rectangle curve fillet');
const MODIFYING = [
  tools('translate rotate scale transform'),
  menu('Copy', 'duplicate', 'duplicate mirror linearArray polarArray'),
  menu('Boolean', 'union', 'union difference intersection'),
  menu('Boundary', 'drawBoundary', 'fitBoundary drawBoundary makeBoundary'),
  tools('macroElement'),
];

/** A line has one view of its model and its results, and so one toolbar. */
const OF_A_LINE = [
  [tools('layerLeft layerRight segmentLeft segmentRight')],
  [tools('addPin addClamp addSpring')],
  [tools('addForce addMoment addLoad')],
  [tools('exportPicture exportFigure exportCurves exportReport exportOutputs')],
];

/** The toolbar's groups, each in a list of those that stand together. */
export function toolbarOf({ mode, sketching, document }: AppState): ToolGroup[][] {
  const select = [tools('select')];
  if (isLine(document!.project)) return OF_A_LINE;
  if (mode === 'mesh')
    return [
      [tools('select boxSelect flood')],
      [tools('refine pointSize drawPatch nameCells')],
      [tools('moveVertex flipEdge delete fillHoles')],
      [tools('exportMsh exportStl')],
    ];
  if (mode === 'results')
    return [
      [tools('select probe linePlot surfacePlot')],
      [
        tools(
          'deformed peaks contours isosurfaces arrows fieldLines elements height revolved errorIndicator',
        ),
      ],
      ...(isHarmonic(document!.project) ? [[tools('play lobe')]] : []),
      [tools('exportPicture exportVideo exportReport exportOutputs exportFields exportSeries')],
    ];
  if (isTree(document!.project)) return [select, MODIFYING.slice(0, 1)];
  if (sketching) return [select, [SKETCHING], [tools('extrude revolve sheet patch')], [tools('closeSketch')]];
  const adding =
    document!.project.space !== '3d'
      ? [SKETCHING]
      : [
          tools('sphere box cylinder ellipsoid torus disc'),
          menu('Coil', 'solenoid', 'solenoid racetrack path'),
          menu('Sketch', 'sketchOnFace', 'sketchXY sketchXZ sketchYZ sketchOnFace editProfile'),
        ];
  return [select, [...adding, tools('import')], MODIFYING.slice(0, 1), MODIFYING.slice(1)];
}
