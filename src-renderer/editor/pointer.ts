/** Picking and drawing in the model. */
import { closestOn } from '../../src-core/geometry/curves';
import { regionHolds } from '../../src-core/geometry/regions';
import { distanceToSegment } from '../../src-core/geometry/proximity';
import { distance, type Vec3 } from '../../src-core/geometry/vec3';
import { isFlatSpace } from '../../src-core/project/model';
import type { BodyPreview } from '../../src-core/study/results';
import { edit, select } from '../document/editing';
import { textOf, type BodyItem, type Item } from '../document/items';
import { projectOf, useApp, type AppState } from '../document/store';
import { useView } from '../viewport/current';
import { fromScene } from '../viewport/frame';
import type { Pointer, Spot } from '../viewport/pointer';
import { finishCurve, givePoint, sketchOnFace } from './sketch/actions';
import { planePointAt, sketchOf, type Sketch } from './sketch/context';
import { isDrawingTool } from './sketch/curves';
import { snapped, type Snap } from './sketch/snapping';
import { makeFrom } from './sketch/solids';

const REACH_POINTS = 6;

interface Picked {
  item: Item;
  point?: Vec3;
  /** Whether it is a line in the plane, which is too thin to be taken for its body. */
  isEdge?: boolean;
}

function faceItem({ name, faces, faceOf }: BodyPreview, index: number): BodyItem {
  return faceOf[index] < 0
    ? { kind: 'body', body: name }
    : { kind: 'body', body: name, face: faces[faceOf[index]] };
}

function lineNear(lines: Float64Array, point: Vec3, reach: number): number {
  for (let k = 0; k < lines.length; k += 6)
    if (distanceToSegment(point, [lines[k], lines[k + 1], 0], [lines[k + 3], lines[k + 4], 0]) <= reach)
      return k / 6;
  return -1;
}

function edgeAt(state: AppState, { stage, x, y }: Spot): Picked | undefined {
  const [point, reach, hidden] = [
    stage.onPlane(x, y),
    REACH_POINTS * stage.pixel,
    projectOf(state).figure?.hidden,
  ];
  for (const body of state.preview!.bodies.toReversed().filter(({ name }) => !hidden?.includes(name))) {
    const line = lineNear(body.lines, point, reach);
    if (line >= 0)
      return {
        item: body.triangles.length ? faceItem(body, line) : { kind: 'body', body: body.name },
        point,
        isEdge: true,
      };
  }
  const boundary = state.preview!.artificialBoundary;
  return boundary && lineNear(boundary.lines, point, reach) >= 0
    ? { item: { kind: 'boundary' }, point }
    : undefined;
}

/** The face under the pointer. With Alt it is the first that cannot be seen through. Beside all bodies lies the exterior. */
function pickedAt(state: AppState, spot: Spot): Picked {
  const isPlanar = isFlatSpace(projectOf(state).space);
  const edge = isPlanar && state.preview ? edgeAt(state, spot) : undefined;
  if (edge) return edge;
  const hits = spot.stage.hitsAt(spot.x, spot.y);
  const onBodies = hits.filter(({ object }) => object.userData.pick.body);
  const solid = onBodies.find(({ object }) => !object.userData.pick.isClear);
  // A sheet or a conductor that lies on a dielectric shares its surface, and is what was aimed at.
  const isFlush = solid && solid.distance - onBodies[0].distance < 1e-5;
  const hit = spot.isFree || isFlush ? (solid ?? onBodies[0]) : onBodies[0];
  if (!hit)
    return {
      item: { kind: hits.length ? 'boundary' : 'exterior' },
      point: isPlanar ? spot.stage.onPlane(spot.x, spot.y) : undefined,
    };
  const body = hit.object.userData.pick.body as BodyPreview;
  return {
    item: isPlanar ? { kind: 'body', body: body.name } : faceItem(body, hit.faceIndex!),
    point: fromScene(spot.stage.frame, hit.point),
  };
}

function snapAt(state: AppState, sketch: Sketch, spot: Spot): Snap {
  const [toGrid, toObjects] = [
    state.snapsToGrid && !spot.isFree,
    (state.snapsToObjects && !spot.isFree) || state.tool === 'fillet',
  ];
  return snapped(sketch, planePointAt(sketch, spot), {
    pixel: spot.stage.pixel,
    toGrid,
    toObjects,
    pending: state.points,
  });
}

function inSketch(sketch: Sketch, spot: Spot): { curve?: Item; region: number } {
  const point = planePointAt(sketch, spot);
  const stroke = sketch.strokes.find(
    ({ curve, outline }) =>
      (outline.item.kind === 'curve' || outline.item.kind === 'meshPatch') &&
      distance(closestOn(curve, point), point) <= REACH_POINTS * spot.stage.pixel,
  );
  return {
    curve: stroke?.outline.item,
    region: sketch.regions().findIndex((region) => regionHolds(region, point)),
  };
}

/** Tells whether the click was on a loose curve or a region. In the plane, a region becomes a body at once. */
function clickInSketch(state: AppState, sketch: Sketch, spot: Spot): boolean {
  const [{ curve, region }, before] = [inSketch(sketch, spot), state.chosenRegions];
  if (curve) select(curve, spot.adds);
  else if (state.sketching) {
    const toggled = before.includes(region)
      ? before.filter((index) => index !== region)
      : [...before, region];
    useApp.setState({ chosenRegions: region < 0 ? [] : spot.adds ? toggled : [region] });
    if ('sketch' in state.sketching) select({ kind: 'sketch', index: state.sketching.sketch });
  } else if (region >= 0) {
    const kind = state.drawAs === 'boundary' ? 'boundary' : 'body';
    edit(`Make a ${kind}`, (project) => makeFrom(project, sketch, [sketch.regions()[region]], [], { kind }));
  }
  return !!curve || !!state.sketching || region >= 0;
}

/** A click takes a body, and a click on the body that is selected takes its face. */
function narrowed({ item, isEdge }: Picked, { selection, tool }: AppState, adds: boolean): Item {
  if (item.kind !== 'body') return item;
  const isOpen = selection.some(
    (chosen) => chosen.kind === 'body' && (adds ? chosen.face !== undefined : chosen.body === item.body),
  );
  return tool === 'select' && (isEdge || (isOpen && (adds || selection.length === 1)))
    ? item
    : { kind: 'body', body: item.body };
}

export const modelPointer: Pointer = {
  hover(spot) {
    const state = useApp.getState();
    const sketch = sketchOf(state);
    if (sketch && (isDrawingTool(state.tool) || state.tool === 'fillet'))
      return useView.setState({ cursor: snapAt(state, sketch, spot), hover: undefined });
    const { curve, region = -1 } = sketch ? inSketch(sketch, spot) : {};
    const { item, point } = pickedAt(state, spot);
    const name =
      item.kind === 'body' ? [textOf(item)] : item.kind === 'boundary' ? ['Artificial boundary'] : [];
    const lines =
      curve || state.sketching
        ? []
        : region >= 0
          ? [`Click to make this region ${state.drawAs === 'boundary' ? 'the interior' : 'a body'}`]
          : name;
    useView.setState({
      hover: { x: spot.x, y: spot.y, point: sketch ? planePointAt(sketch, spot) : point, lines },
      cursor: undefined,
    });
  },
  click(spot) {
    const state = useApp.getState();
    const sketch = sketchOf(state);
    if (state.proposal) return;
    if (sketch && (isDrawingTool(state.tool) || state.tool === 'fillet'))
      return givePoint(snapAt(state, sketch, spot), 2 * REACH_POINTS * spot.stage.pixel);
    if (sketch && clickInSketch(state, sketch, spot)) return;
    const picked = pickedAt(state, spot);
    if (state.tool === 'pickFace') return picked.item.kind === 'body' && sketchOnFace(picked.item);
    select(narrowed(picked, state, spot.adds), spot.adds);
  },
  finish: finishCurve,
};
