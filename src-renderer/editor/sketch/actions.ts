/** What the sketcher's tools and buttons do. */
import { distance } from '../../../src-core/geometry/vec3';
import { InputError, unlessRefused } from '../../../src-core/project/errors';
import type { TransformInput } from '../../../src-core/project/schema/shapes';
import { edit, setTool, type Recipe } from '../../document/editing';
import type { BodyItem } from '../../document/items';
import { useApp, type AppState, type DrawingTool } from '../../document/store';
import { sketchOf } from './context';
import type { SketchPoint } from './coordinates';
import { addCurve, isClosed, isDrawingTool, isOpenEnded, PROMPTS, shapeThrough } from './curves';
import { roundCorner } from './fillets';
import { handlesOf } from './handles';
import { chosenRegions } from './region-shapes';
import { addSketch, makeFrom, planeOfFace, type Making } from './solids';

function commit(tool: DrawingTool, points: readonly SketchPoint[]): void {
  const state = useApp.getState();
  try {
    edit(`Draw a ${tool}`.replace(/ a (?=[ae])/, ' an '), (project) =>
      addCurve(project, sketchOf(state)!, shapeThrough(tool, points), state.drawAs),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      '',
      tool === 'arc' || tool === 'spline'
        ? `That is no ${tool}: ${error.reason}.`
        : `That ${tool} would have no area.`,
    );
  }
  const isOneOff = ['boundary', 'meshPatch'].includes(useApp.getState().selection[0]?.kind);
  useApp.setState({ points: [], ...(isOneOff && { drawAs: 'body', tool: 'select' }) });
}

/** Ends a line or a spline where it is. */
export function finishCurve(): void {
  const { tool, points } = useApp.getState();
  if (isDrawingTool(tool) && isOpenEnded(tool) && points.length > 1) commit(tool, points);
}

/** A curve that is under way goes on with the next tool from where it has got to. */
export function takeDrawingTool(tool: DrawingTool): void {
  const { tool: before, points } = useApp.getState();
  const goesOn = isDrawingTool(before) && isOpenEnded(before) && (isOpenEnded(tool) || tool === 'arc');
  finishCurve();
  useApp.setState({ tool, points: goesOn ? points.slice(-1) : [], proposal: undefined });
}

/** Gives the tool in hand one more point. */
export function givePoint(point: SketchPoint, reach: number): void {
  const state = useApp.getState();
  const [{ tool, points: before }, sketch] = [state, sketchOf(state)!];
  if (tool === 'fillet') {
    const [corner] = handlesOf(sketch)
      .filter(({ at, role }) => role === 'vertex' && distance(at, point.at) <= reach)
      .sort((a, b) => distance(a.at, point.at) - distance(b.at, point.at));
    if (!corner) throw new InputError('', 'There is no corner there.');
    return edit('Fillet', (project) => roundCorner(project, sketch, corner, state.filletRadius));
  }
  const isAt = (other?: SketchPoint): boolean => !!other && distance(other.at, point.at) <= 1e-6 * reach;
  if (!isDrawingTool(tool) || isAt(before.at(-1))) return;
  const points = [...before, point];
  const isComplete = isOpenEnded(tool)
    ? points.length > 3 && isAt(points[0])
    : points.length === PROMPTS[tool].length;
  if (isComplete) commit(tool, points);
  else useApp.setState({ points, error: undefined });
}

export function openSketch(sketch: number): void {
  useApp.setState({
    mode: 'model',
    sketching: { sketch },
    selection: [{ kind: 'sketch', index: sketch }],
    chosenRegions: [],
    tool: 'select',
    points: [],
  });
}

export function startSketch(plane: TransformInput | undefined, on?: string): void {
  let index = 0;
  edit('New sketch', (project) => void (index = addSketch(project, plane, on)));
  openSketch(index);
}

export function sketchOnFace({ body, face }: BodyItem): void {
  startSketch(
    planeOfFace(
      useApp.getState().preview!.bodies.find(({ name }) => name === body)!,
      face,
    ),
    body,
  );
}

/** An empty sketch is not kept. */
export function closeSketch(): void {
  finishCurve();
  const { sketching, document } = useApp.getState();
  if (sketching && 'sketch' in sketching && !document!.project.sketches![sketching.sketch].shapes.length)
    edit(
      'Remove the sketch',
      (project) =>
        void (project.sketches!.length > 1
          ? project.sketches!.splice(sketching.sketch, 1)
          : delete project.sketches),
    );
  useApp.setState({ sketching: undefined, proposal: undefined });
  setTool('select');
}

/** The selected curves that are open; with no region to take instead, all of them. */
export function openCurvesOf(state: AppState): number[] {
  const sketch = sketchOf(state);
  const open = (sketch?.outlines ?? []).flatMap(({ item, shape }) =>
    item.kind === 'curve' && unlessRefused(() => isClosed(shape, sketch!.values)) === false
      ? [item.index]
      : [],
  );
  return sketch?.regions().length
    ? []
    : state.selection.some(({ kind }) => kind === 'curve')
      ? open.filter((index) => state.selection.some((item) => item.kind === 'curve' && item.index === index))
      : open;
}

export function makingRecipe(state: AppState, making: Making): Recipe {
  const sketch = sketchOf(state)!;
  return (project) =>
    makeFrom(project, sketch, chosenRegions(sketch, state.chosenRegions), openCurvesOf(state), making);
}

/** In the plane: the selected curves become a body without thickness. */
export function makeSheet(): void {
  const state = useApp.getState();
  const curves = state.selection.flatMap((item) => (item.kind === 'curve' ? [item.index] : []));
  edit('Make a sheet', (project) => makeFrom(project, sketchOf(state)!, [], curves, { kind: 'sheet' }));
}
