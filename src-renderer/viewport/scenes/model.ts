/** The layers of the model as it is drawn, and of its mesh. */
import { isFlatSpace } from '../../../src-core/project/model';
import { unmeshedBodies } from '../../document/directions';
import { coveredBy } from '../../document/items';
import { isMarked } from '../../document/macro-elements';
import { isElastic, isHole } from '../../document/solids';
import { projectOf, shownProject, type AppState } from '../../document/store';
import { sourcesOf } from '../../document/waves';
import { deformedPictures } from '../../results/deformation';
import { figureOf, isLandscape, isRevolved, showsField, showsPasses } from '../../results/figure';
import { shownPassOf } from '../../results/passes';
import { bodyObjects, boundaryObjects, floorObjects, groundObjects } from '../layers/bodies';
import { meshObjects, selectionObjects, worstObjects } from '../layers/cells';
import { directionObjects } from '../layers/directions';
import { flowObjects } from '../layers/flows';
import { loadObjects } from '../layers/loads';
import { clipPlanes } from '../layers/parts';
import { solidOutlines } from '../layers/solids';
import { sourceObjects } from '../layers/sources';
import { symmetryObjects } from '../layers/symmetry';
import type { Stage } from '../stage';

export function showModel(stage: Stage, state: AppState): void {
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

export function showMesh(stage: Stage, state: AppState): void {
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
