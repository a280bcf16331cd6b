/** Keeps the stage in step with the app's state: which layers it shows, and from where. */
import { Vector3 } from 'three';
import { diagonalOf } from '../../src-core/geometry/bounds';
import { declarationOf } from '../../src-core/physics/declarations';
import { sameData } from '../../src-core/project/dependence';
import { coveredBy } from '../document/items';
import { projectOf, shownProject, useApp, type AppState } from '../document/store';
import { sketchPlaneOf } from '../editor/sketch/context';
import { figureOf, isLandscape, showsField } from '../results/figure';
import { scalesOf, surfacePartsOf } from '../results/scales';
import { drawBearings, drawReadings } from './annotations';
import { frameFor, toScene } from './frame';
import { bodyObjects, boundaryObjects, floorObjects, groundObjects } from './layers/bodies';
import { meshObjects, selectionObjects, worstObjects } from './layers/cells';
import {
  arrowObjects,
  contourObjects,
  elementObjects,
  fieldLineObjects,
  isosurfaceObjects,
  lifted,
  sliceObject,
  surfaceObjects,
} from './layers/fields';
import { clipPlanes } from './layers/parts';
import { symmetryObjects } from './layers/symmetry';
import { fitView, RELIEF, VIEWS } from './framing';
import { drawLegend } from './legend';
import type { Pose } from './rig';
import type { Stage } from './stage';

function showModel(stage: Stage, state: AppState): void {
  const { preview, selection, mode, isDark, pictures } = state;
  const [project, { frame }] = [shownProject(state)!, stage];
  const { clip: cut, hidden } = project.figure ?? {};
  const { surface: onSurface, space: inSpace } = figureOf(state);
  const isPlanar = project.space === 'planar';
  const isPainted =
    showsField(state) &&
    (isPlanar
      ? inSpace.field !== 'none' && !!pictures.slices
      : onSurface.field !== 'none' && !!pictures.surface);
  const drawn = (mode === 'mesh' && state.mesh?.preview) || isLandscape(state) ? undefined : preview;
  const look = {
    frame,
    isDark,
    clip: clipPlanes(isPlanar ? undefined : cut, frame),
    outlinesOnly: isPainted,
  };
  const selected = mode === 'model' && !state.proposal && !state.sketching ? selection : undefined;
  const inputs = [drawn, isDark, cut, isPainted];
  // Not the bodies themselves: one that has been dragged stays where it was dropped until its new drawing is there.
  const covered = coveredBy(project, selected ?? []);
  const appearance = JSON.stringify([
    project.bodies.map(({ name, material }) => [name, material]),
    hidden,
    covered,
  ]);
  stage.layer('bodies', [...inputs, appearance], () =>
    drawn ? bodyObjects(drawn, project, covered, look) : [],
  );
  const isBoundary = selected?.[0]?.kind === 'boundary';
  stage.layer('boundary', [...inputs, isBoundary], () =>
    drawn ? boundaryObjects(drawn, isBoundary, look) : [],
  );
  stage.layer('ground', [preview, isDark], () => (preview ? groundObjects(preview, look) : []));
  stage.layer('symmetry', [preview], () => (preview ? symmetryObjects(preview, frame) : []));
  const hasFloor = mode === 'model' && !isPlanar && !state.sketching && !preview?.groundPlane;
  stage.layer('floor', [preview, isDark, hasFloor], () => (hasFloor ? floorObjects(preview, look) : []));
}

function showMesh(stage: Stage, state: AppState): void {
  const [mesh, project] = [state.mode === 'mesh' ? state.mesh?.preview : undefined, projectOf(state)];
  const [{ frame }, { meshSelection, showsWorstCells, isDark }] = [stage, state];
  stage.layer('mesh', [mesh, project.figure?.clip, project.figure?.hidden, isDark], () =>
    mesh ? meshObjects(mesh, project, frame, isDark) : [],
  );
  stage.layer('worst', [mesh, showsWorstCells], () =>
    mesh && showsWorstCells && !mesh.drawn?.count ? worstObjects(mesh, frame) : [],
  );
  stage.layer('chosen', [mesh, meshSelection], () =>
    mesh && meshSelection ? selectionObjects(mesh, meshSelection, frame) : [],
  );
}

function showField(stage: Stage, state: AppState): void {
  const [{ frame }, figure, scales] = [stage, figureOf(state), showsField(state) ? scalesOf(state) : {}];
  const { surface, elements, slices, detail, isosurfaces, fieldLines } = showsField(state)
    ? state.pictures
    : ({} as AppState['pictures']);
  const [isPlanar, isRaised] = [projectOf(state).space === 'planar', isLandscape(state)];
  const clip = clipPlanes(isPlanar ? undefined : figure.clip, frame);
  const [size, field] = [state.preview ? diagonalOf(state.preview.bounds) : frame.size, figure.space.field];
  const parts = surface && surfacePartsOf(state);
  stage.layer('surface', [parts, scales.surface, figure.clip, isRaised], () =>
    parts && scales.surface && !isRaised
      ? surfaceObjects(surface, parts, figure.surface.field, scales.surface, frame, clip)
      : [],
  );
  const finest = detail && !isRaised ? [detail] : (slices ?? []);
  stage.layer('slices', [slices, detail, scales.space, figure.contours, isRaised], () => {
    const scale = scales.space;
    if (!scale || !slices) return [];
    const shaped = (grid: (typeof slices)[number]['grid']) =>
      isRaised ? lifted(grid, field, scale, RELIEF * size) : grid;
    return [
      ...slices.map(({ grid }) => sliceObject(shaped(grid), field, scale, frame, 0, isRaised)),
      ...(detail && !isRaised ? [sliceObject(detail.grid, field, scale, frame, 1, false)] : []),
      ...finest.flatMap(({ grid }) => contourObjects(shaped(grid), field, scale, figure.contours, frame)),
    ];
  });
  stage.layer('elements', [elements, scales.space, figure.clip, isRaised], () =>
    elements && !isRaised ? elementObjects(elements, field, scales.space, frame, clip) : [],
  );
  stage.layer('arrows', [slices, detail, figure.arrows, isRaised], () =>
    figure.arrows && !isRaised
      ? finest.flatMap(({ grid, axis }) =>
          arrowObjects(grid, declarationOf(projectOf(state)).roles.vector, axis, frame),
        )
      : [],
  );
  stage.layer('isosurfaces', [isosurfaces, scales.space, figure.clip], () =>
    isosurfaces && scales.space ? isosurfaceObjects(isosurfaces, scales.space, frame, clip) : [],
  );
  stage.layer('fieldLines', [fieldLines, isRaised], () =>
    fieldLines && !isRaised ? fieldLineObjects(fieldLines, isPlanar, size, frame) : [],
  );
}

/** Runs until the function that it returns is called. */
export function direct(stage: Stage): () => void {
  let plane: ReturnType<typeof sketchPlaneOf> | 'unset' = 'unset';
  let freePose: Pose | undefined;
  let last: AppState | undefined;

  /** A sketch is seen square on; leaving it brings the earlier view back. */
  const face = (state: AppState): void => {
    const wanted = sketchPlaneOf(state);
    if (sameData(wanted, plane)) return;
    if (!plane) freePose = stage.rig.pose;
    const isFirst = plane === 'unset';
    plane = wanted;
    const free = {
      direction: new Vector3(...VIEWS.isometric),
      up: new Vector3(0, 0, 1),
      orthographic: false,
      isFlat: false,
    };
    if (!wanted)
      stage.rig.set({
        ...free,
        ...(freePose && { direction: freePose.direction, orthographic: freePose.orthographic }),
      });
    else {
      const [, up, normal] = wanted.axes.map((axis) => new Vector3(...axis).normalize());
      const target = isFirst ? new Vector3() : stage.rig.pose.target;
      target.addScaledVector(normal, toScene(stage.frame, wanted.origin).sub(target).dot(normal));
      stage.rig.set({ target, direction: normal, up, orthographic: true, isFlat: true });
    }
    fitView(stage, state);
  };

  const update = (): void => {
    const state = useApp.getState();
    if (!state.document) return;
    const before = last;
    last = state;
    stage.setFrame(frameFor(state.preview?.bounds, stage.frame));
    face(state);
    const { camera } = projectOf(state).figure ?? {};
    if (camera && state.preview && !before?.preview) stage.restoreCamera(camera);
    showModel(stage, state);
    showMesh(stage, state);
    showField(stage, state);
    if (
      ['pictures', 'points', 'isDark', 'document'].some(
        (key) => state[key as keyof AppState] !== before?.[key as keyof AppState],
      )
    )
      stage.invalidate();
    // Whatever has just asked for it starts its own fetching first.
    if (state.wantsFit) queueMicrotask(fitWhenReady);
    // The model that a symmetry plane completes may be far larger than what was in view.
    const [planes, earlier] = [state, before].map((own) => own?.preview?.symmetryPlanes.length);
    if (planes && earlier !== undefined && planes > earlier) fitView(stage, state);
  };

  const fitWhenReady = (): void => {
    const state = useApp.getState();
    if (
      !state.wantsFit ||
      !state.preview ||
      state.busy.some((task) => task === 'Drawing' || task === 'Slicing')
    )
      return;
    useApp.setState({ wantsFit: false });
    fitView(stage, state);
  };

  stage.annotate = (context, withLegend) => {
    const state = useApp.getState();
    if (!state.document) return;
    const scales = showsField(state) ? scalesOf(state) : {};
    const shown = new Set([scales.space, isLandscape(state) ? undefined : scales.surface]);
    drawReadings(context, stage, state);
    if (!withLegend) return;
    drawBearings(context, stage, state);
    drawLegend(
      context,
      stage.size,
      [...shown].filter((scale) => scale !== undefined),
      state.isDark,
    );
  };
  update();
  return useApp.subscribe(update);
}
