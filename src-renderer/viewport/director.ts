/** Keeps the stage in step with the app's state: which layers it shows, and from where. */
import { Vector3 } from 'three';
import { diagonalOf } from '../../src-core/geometry/bounds';
import { declarationOf } from '../../src-core/physics/declarations';
import { presentationOf } from '../../src-core/physics/presentation';
import { sameData } from '../../src-core/project/dependence';
import type { FieldGrid } from '../../src-core/project/field-grid';
import { isFlatSpace } from '../../src-core/project/model';
import { unmeshedBodies } from '../document/directions';
import { coveredBy } from '../document/items';
import { isMarked } from '../document/macro-elements';
import { memoLast } from '../document/memo';
import { isElastic, isHole } from '../document/solids';
import { projectOf, shownProject, useApp, type AppState } from '../document/store';
import { sourcesOf } from '../document/waves';
import { sketchPlaneOf } from '../editor/sketch/context';
import { captionOfDeformation, deformationOf, deformedPictures } from '../results/deformation';
import { lobeOf, wantsLobe } from '../results/far-field';
import { figureOf, fillsBodies, isLandscape, isRevolved, showsField, showsPasses } from '../results/figure';
import { passScaleOf, shownPassOf } from '../results/passes';
import { contoursOf, scalesOf, surfacePartsOf } from '../results/scales';
import { captionOf, picturesOf, waveFigureOf } from '../results/waves';
import { animate, isAnimated } from './animation';
import { drawAxis, drawBearings, drawBranchNumbers, drawPeaks, drawReadings } from './annotations';
import type { ColourScale } from './colour-scale';
import { frameFor, toScene } from './frame';
import { bodyObjects, boundaryObjects, floorObjects, groundObjects } from './layers/bodies';
import { meshObjects, selectionObjects, worstObjects } from './layers/cells';
import { currentArrows } from './layers/currents';
import { directionObjects } from './layers/directions';
import {
  arrowObjects,
  contourObjects,
  elementObjects,
  fieldLineObjects,
  inBodies,
  isosurfaceObjects,
  lifted,
  lobeObject,
  passObjects,
  sliceObject,
  surfaceObjects,
} from './layers/fields';
import { flowObjects } from './layers/flows';
import { loadObjects } from './layers/loads';
import { boxPlanes, clipPlanes } from './layers/parts';
import { farSection, revolvedBodies, revolvedSurface, sectionBounds } from './layers/revolved';
import { solidOutlines } from './layers/solids';
import { sourceObjects } from './layers/sources';
import { symmetryObjects } from './layers/symmetry';
import { directionOf, fitView, reliefOf } from './framing';
import { drawCaption, drawLegend } from './legend';
import type { Pose } from './rig';
import type { Stage } from './stage';

/** What these fetch may change how the view is framed. */
const FRAMED_TASKS = [
  'Drawing',
  'Colouring',
  'Slicing',
  'Reading the times',
  'Scaling the colours',
  'Reading the instant',
];

function showModel(stage: Stage, state: AppState): void {
  const { preview, selection, mode, isDark, pictures } = state;
  const [project, { frame }] = [shownProject(state)!, stage];
  const { clip: cut, hidden } = project.figure ?? {};
  const { surface: onSurface, space: inSpace } = figureOf(state);
  const isPlanar = isFlatSpace(project.space);
  const isPainted = showsPasses(state)
    ? !!shownPassOf(state)
    : showsField(state) &&
      (isPlanar
        ? inSpace.field !== 'none' && !!pictures.slices
        : onSurface.field !== 'none' && !!pictures.surface);
  const showsMesh = mode === 'mesh' && !!state.mesh?.preview;
  const solid =
    isPainted && isElastic(project) && !showsPasses(state) && !isLandscape(state)
      ? (deformedPictures(state) ?? pictures).surface
      : undefined;
  const drawn = showsMesh || solid || isLandscape(state) || isRevolved(state) ? undefined : preview;
  const unmeshed = unmeshedBodies(project);
  const look = {
    frame,
    isDark,
    clip: clipPlanes(isPlanar ? undefined : cut, frame),
    outlinesOnly: isPainted,
    unmeshed,
  };
  const selected = mode === 'model' && !state.proposal && !state.sketching ? selection : undefined;
  const inputs = [drawn, isDark, cut, isPainted];
  // Not the bodies themselves: one that has been dragged stays where it was dropped until its new drawing is there.
  const covered = coveredBy(project, selected ?? []);
  const appearance = JSON.stringify([
    project.bodies.map((body) => [body.name, body.material, isMarked(body), isHole(project, body)]),
    hidden,
    covered,
    unmeshed,
  ]);
  stage.layer('bodies', [...inputs, appearance], () =>
    drawn ? bodyObjects(drawn, project, covered, look) : [],
  );
  stage.layer('solid', [solid, preview, cut, hidden], () =>
    solid && preview ? solidOutlines(preview, project, solid, look) : [],
  );
  stage.layer('unmeshed', [preview, showsMesh, isDark, cut, appearance], () => {
    if (!preview || !showsMesh) return [];
    // In the plane a macro-element has no cells, and would look like a hole.
    const hollow = isPlanar ? project.bodies.filter(isMarked).map(({ name }) => name) : [];
    const bodies = preview.bodies.filter(({ name }) => unmeshed.includes(name) || hollow.includes(name));
    return bodyObjects({ ...preview, bodies }, project, [], look).map((object) =>
      Object.assign(object, { userData: {} }),
    );
  });
  const marked = mode === 'model' ? drawn : undefined;
  stage.layer(
    'directions',
    [
      marked,
      appearance,
      project.bodies,
      project.materials,
      project.physics,
      project.parameters,
      project.study,
    ],
    () =>
      marked
        ? [
            ...directionObjects(marked, project, frame),
            ...flowObjects(marked, project, frame),
            ...loadObjects(marked, project, frame),
          ]
        : [],
  );
  stage.layer('sources', [marked, project.physics, project.parameters, project.study], () =>
    marked ? sourceObjects(sourcesOf(project), marked, frame) : [],
  );
  const isBoundary = selected?.[0]?.kind === 'boundary';
  stage.layer('boundary', [...inputs, isBoundary], () =>
    drawn ? boundaryObjects(drawn, isBoundary, look) : [],
  );
  stage.layer('ground', [preview, isDark], () => (preview ? groundObjects(preview, look) : []));
  stage.layer('symmetry', [preview], () => (preview ? symmetryObjects(preview, frame) : []));
  const hasFloor =
    mode === 'model' && !isPlanar && !state.sketching && !preview?.groundPlane && project.space !== 'tree';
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

function legendOf(state: AppState): ColourScale[] {
  if (showsPasses(state)) return shownPassOf(state) ? [passScaleOf(state.pictures.passes!)] : [];
  const { space, surface } = showsField(state) ? scalesOf(state) : ({} as ReturnType<typeof scalesOf>);
  return [...new Set([lobeOf(state)?.scale, space, isLandscape(state) ? undefined : surface])].filter(
    (scale) => scale !== undefined,
  );
}

function showPass(stage: Stage, state: AppState): void {
  const [pass, { space, figure }] = [shownPassOf(state), projectOf(state)];
  const clip = clipPlanes(space === '3d' ? figure?.clip : undefined, stage.frame);
  stage.layer('pass', [pass, figure?.clip], () =>
    pass ? passObjects(pass, passScaleOf(state.pictures.passes!), stage.frame, clip) : [],
  );
}

function showRevolved(stage: Stage, state: AppState): void {
  const [{ frame }, { preview }, pictures, project, figure] = [
    stage,
    state,
    picturesOf(state),
    projectOf(state),
    figureOf(state),
  ];
  const degrees = isRevolved(state) ? figure.revolved! : 0;
  const [scales, parts] = degrees ? [scalesOf(state), surfacePartsOf(state)] : [];
  stage.layer('revolvedBodies', [degrees, preview, figure.hidden, !scales?.surface], () => {
    const plain = scales?.surface ? unmeshedBodies(project) : project.bodies.map(({ name }) => name);
    return degrees && preview ? revolvedBodies(preview, project, plain, degrees, frame) : [];
  });
  stage.layer('revolvedSurface', [degrees, parts, pictures.surface, scales?.surface], () => {
    if (!parts || !scales?.surface) return [];
    const swept = revolvedSurface(pictures.surface!, parts, degrees);
    return surfaceObjects(swept.surface, swept.parts, figure.surface.field, scales.surface, frame, []);
  });
  stage.layer('farCells', [degrees, pictures.elements, scales?.surface, figure.hidden], () => {
    const cells = fillsBodies(state) && degrees < 360 && pictures.elements?.cells;
    return cells && scales?.surface
      ? [sliceObject(farSection(cells, project, degrees), figure.surface.field, scales.surface, frame, 1.5)]
      : [];
  });
  stage.layer(
    'farSection',
    [
      degrees,
      pictures.detail,
      scales?.space,
      figure.hidden,
      figure.contours,
      figure.contourField,
      isAnimated(state),
    ],
    () => {
      if (!pictures.detail || !scales?.space || degrees === 360) return [];
      const grid = farSection(pictures.detail.grid, project, degrees);
      return [
        sliceObject(grid, figure.space.field, scales.space, frame, 1),
        ...(isAnimated(state)
          ? []
          : contourObjects(grid, contoursOf(state, scales.space), scales.space, frame)),
      ];
    },
  );
}

const haveCells = memoLast((surface: FieldGrid, cells: FieldGrid | undefined): boolean => {
  const filled = new Set(cells?.cellBody);
  return surface.cellBody.every((body) => body < 0 || filled.has(body));
});

function showField(stage: Stage, state: AppState): void {
  const isShown = showsField(state) && !showsPasses(state);
  const [{ frame }, figure, scales] = [stage, figureOf(state), isShown ? scalesOf(state) : {}];
  const { surface, elements, slices, detail, isosurfaces, fieldLines } = isShown
    ? (deformedPictures(state) ?? picturesOf(state))
    : ({} as AppState['pictures']);
  const [isPlanar, isRaised, isSolid] = [
    isFlatSpace(projectOf(state).space),
    isLandscape(state),
    isRevolved(state),
  ];
  const clip = clipPlanes(isPlanar ? undefined : figure.clip, frame);
  // Lines and levels belong to one instant, so they go while a wave plays.
  const [isPlaying, { phase }] = [isAnimated(state), waveFigureOf(state)];
  const [size, field] = [state.preview ? diagonalOf(state.preview.bounds) : frame.size, figure.space.field];
  // Coloured outlines would only blur the edges of filled bodies, but one without cells has nothing else.
  const areFilled = fillsBodies(state) && !!surface && haveCells(surface, elements?.cells);
  const parts = surface && !isRaised && !isSolid && !areFilled ? surfacePartsOf(state) : undefined;
  stage.layer('surface', [parts, surface, scales.surface, figure.clip], () =>
    parts && scales.surface
      ? surfaceObjects(surface!, parts, figure.surface.field, scales.surface, frame, clip)
      : [],
  );
  const coarse = isSolid ? [] : (slices ?? []);
  const finest = detail && !isRaised ? [detail] : coarse;
  stage.layer(
    'slices',
    [slices, detail, scales.space, figure.contours, figure.contourField, isRaised, isSolid, isPlaying],
    () => {
      const scale = scales.space;
      if (!scale || !slices) return [];
      const shaped = (grid: (typeof slices)[number]['grid']) =>
        isRaised ? lifted(grid, field, scale, reliefOf(state) * size) : grid;
      return [
        ...coarse.map(({ grid }) =>
          sliceObject(shaped(grid), field, scale, frame, 0, isRaised ? reliefOf(state) * size : 0),
        ),
        ...(detail && !isRaised ? [sliceObject(detail.grid, field, scale, frame, 1)] : []),
        ...(isPlaying ? [] : finest).flatMap(({ grid }) =>
          contourObjects(shaped(grid), contoursOf(state, scale), scale, frame),
        ),
      ];
    },
  );
  const inCells = fillsBodies(state) && figure.surface.field !== 'none' ? 'surface' : 'space';
  stage.layer('elements', [elements, scales[inCells], figure.clip, isRaised, figure.elements], () => {
    if (!elements || isRaised) return [];
    const cells = inCells === 'surface' ? elements.cells && inBodies(elements.cells) : elements.cells;
    const edges = figure.elements ? elements.edges : new Float64Array();
    return elementObjects({ cells, edges }, figure[inCells].field, scales[inCells], frame, clip);
  });
  const [{ roles }, { current }] = [declarationOf(projectOf(state)), presentationOf(projectOf(state))];
  const flowing = figure.arrows && !isPlanar && !isPlaying && figure.surface.field === current && parts;
  stage.layer('currents', [flowing, surface, phase, figure.clip, scales.surface?.colours], () =>
    flowing
      ? currentArrows(state.pictures.surface!, flowing.solid, current!, frame, {
          phase,
          clip,
          colours: scales.surface?.colours,
        })
      : [],
  );
  // Arrows of a current would stand upright on a drawing in two dimensions.
  const pointing = !isPlanar && field === current ? field : roles.vector;
  const unturned = deformedPictures(state) ?? state.pictures;
  const phasors = detail ? [unturned.detail!] : coarse.length ? unturned.slices! : [];
  stage.layer(
    'arrows',
    [slices, detail, figure.arrows, isRaised, isPlaying, scales.space?.colours, pointing, phase],
    () =>
      figure.arrows && !isRaised && !isPlaying
        ? phasors.flatMap(({ grid, axis }) =>
            arrowObjects(grid, pointing, axis, frame, {
              phase,
              colours: scales.space?.colours,
            }),
          )
        : [],
  );
  stage.layer('isosurfaces', [isosurfaces, scales.space, figure.clip, isPlaying], () =>
    isosurfaces && !isPlaying && scales.space
      ? isosurfaceObjects(isosurfaces, scales.space, frame, clip)
      : [],
  );
  const lobe = lobeOf(state);
  stage.layer('lobe', [lobe, figure.clip], () =>
    lobe ? [lobeObject(lobe.grid, lobe.scale, frame, clip)] : [],
  );
  stage.layer('fieldLines', [fieldLines, isRaised, isSolid], () =>
    fieldLines && !isRaised
      ? fieldLineObjects(
          fieldLines,
          isPlanar,
          size,
          frame,
          isSolid && state.preview ? boxPlanes(sectionBounds(state.preview), frame) : [],
        )
      : [],
  );
}

/** Runs until the function that it returns is called. */
export function direct(stage: Stage): () => void {
  let plane: ReturnType<typeof sketchPlaneOf> | 'revolved' | 'unset' = 'unset';
  let freePose: Pose | undefined;
  let last: AppState | undefined;

  /** A sketch is seen square on; leaving it brings the earlier view back. */
  const face = (state: AppState): void => {
    const wanted = isRevolved(state) ? 'revolved' : sketchPlaneOf(state);
    if (sameData(wanted, plane)) return;
    if (!plane) freePose = stage.rig.pose;
    const isFirst = plane === 'unset';
    plane = wanted;
    const free = {
      direction: directionOf('isometric', state),
      up: new Vector3(0, 0, 1),
      orthographic: false,
      isFlat: false,
    };
    if (wanted === 'revolved') stage.rig.set({ ...free, up: new Vector3(0, 1, 0) });
    else if (!wanted)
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
    showRevolved(stage, state);
    showPass(stage, state);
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
      state.busy.some(
        (task) => FRAMED_TASKS.includes(task) || (task === 'Summing the far field' && wantsLobe(state)),
      )
    )
      return;
    useApp.setState({ wantsFit: false });
    fitView(stage, state);
  };

  stage.annotate = (context, withLegend) => {
    const state = useApp.getState();
    if (!state.document) return;
    drawAxis(context, stage, state);
    drawReadings(context, stage, state);
    if (!withLegend) return;
    drawPeaks(context, stage, state);
    drawBranchNumbers(context, stage, state);
    drawBearings(context, stage, state);
    drawLegend(context, stage.size, legendOf(state), state.isDark);
    const deformation = deformationOf(state);
    const caption = deformation
      ? captionOfDeformation(deformation)
      : showsField(state) && !showsPasses(state) && captionOf(state, figureOf(state).space.field);
    if (caption) drawCaption(context, stage.size, caption, state.isDark);
  };
  update();
  const stops = [useApp.subscribe(update), animate(stage)];
  return () => stops.forEach((stop) => stop());
}
