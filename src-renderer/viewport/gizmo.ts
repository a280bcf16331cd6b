/** Handles that move, turn and scale the selected bodies, or move a vertex of the mesh. */
import { Matrix4, Object3D, Quaternion, Vector3 } from 'three';
import { TransformControls } from 'three/addons/controls/TransformControls.js';
import { centerOf } from '../../src-core/geometry/bounds';
import { add, type Vec3 } from '../../src-core/geometry/vec3';
import { resolveTransform } from '../../src-core/project/resolve/shapes';
import { unlessRefused } from '../../src-core/project/errors';
import { isFlatSpace } from '../../src-core/project/model';
import { edit } from '../document/editing';
import { boundsOfBodies } from '../document/extents';
import { bodyNames } from '../document/items';
import { bodyNamed } from '../document/operations/bodies';
import { roundSize, tidy } from '../document/operations/formulas';
import { quaternionOf, rescale, rotate, rotationOf, translate } from '../document/operations/transforms';
import { projectOf, reporting, useApp, type AppState, type GizmoTool } from '../document/store';
import { valuesOf } from '../document/validity';
import { moveVertex } from '../editor/mesh/actions';
import { vertexOf } from '../editor/mesh/selection';
import { toScene } from './frame';
import { AXIS_COLOURS, SELECTED } from './palette';
import type { Stage } from './stage';

const LABELS = { translate: 'Move', rotate: 'Rotate', scale: 'Scale' };

function gripOf(state: AppState): { mode: GizmoTool; pivot: Vec3; turn?: Quaternion } | undefined {
  const { tool, mesh, meshSelection } = state;
  if (tool === 'vertex' && mesh?.preview && meshSelection?.vertex !== undefined)
    return { mode: 'translate', pivot: vertexOf(mesh.preview, meshSelection.vertex) };
  if (tool !== 'translate' && tool !== 'rotate' && tool !== 'scale') return undefined;
  const [names, values] = [bodyNames(state.selection), valuesOf(projectOf(state))];
  const bounds = boundsOfBodies(state, names);
  if (!bounds || !values || state.proposal) return undefined;
  const own = unlessRefused(() =>
    resolveTransform(bodyNamed(projectOf(state), names[0]).transform ?? {}, '', values),
  );
  return {
    mode: tool,
    pivot: centerOf(bounds),
    turn: tool === 'scale' ? quaternionOf(own?.rotate) : undefined,
  };
}

/** A ring that faces the eye turns as far as the pointer has gone round it, whereas Three.js goes by a straight way. */
function followRing(controls: TransformControls, handle: Object3D, eye: Vector3): void {
  const index = ['X', 'Y', 'Z'].indexOf(controls.axis ?? '');
  if (index < 0 || Math.abs(eye.getComponent(index)) < 0.9) return;
  const axis = new Vector3().setComponent(index, 1);
  const { pointStart, pointEnd } = controls as unknown as Record<'pointStart' | 'pointEnd', Vector3>;
  handle.quaternion.setFromAxisAngle(
    axis,
    Math.atan2(pointStart.clone().cross(pointEnd).dot(axis), pointStart.dot(pointEnd)),
  );
}

export function attachGizmo(stage: Stage): { isHovered(): boolean; detach(): void } {
  const [controls, handle] = [new TransformControls(stage.rig.camera, stage.canvas), new Object3D()];
  const start = new Matrix4();
  let grip: ReturnType<typeof gripOf>;
  controls.setColors(...AXIS_COLOURS, SELECTED);
  stage.scene.add(handle, controls.getHelper());

  /** How far the handle has been dragged, in round steps while snapping is on. */
  const way = () => {
    const snaps = useApp.getState().snapsToGrid;
    const round = (value: number, step: number): number =>
      tidy(snaps ? step * Math.round(value / step) : Number(value.toPrecision(4)));
    const shift = handle.position
      .clone()
      .sub(toScene(stage.frame, grip!.pivot))
      .multiplyScalar(stage.frame.size);
    const turn = rotationOf(
      handle.quaternion.clone().multiply((grip!.turn ?? new Quaternion()).clone().invert()),
    );
    return {
      shift: shift.toArray().map((length) => round(length, roundSize(8 * stage.pixel))) as unknown as Vec3,
      turn: turn && { ...turn, degrees: round(turn.degrees, 5) },
      factors: handle.scale.toArray().map((factor) => Math.max(0.05, round(factor, 0.05))),
    };
  };

  const carry = (matrix: Matrix4): void => {
    const names = bodyNames(useApp.getState().selection);
    for (const object of stage.objectsOf('bodies').filter(({ userData }) => names.includes(userData.owner)))
      Object.assign(object, { matrixAutoUpdate: false, matrixWorldNeedsUpdate: true }).matrix.copy(matrix);
  };

  const commit = (): Promise<void> | void => {
    const [{ shift, turn, factors }, { mode, pivot }, state] = [way(), grip!, useApp.getState()];
    if (state.tool === 'vertex') return shift.some(Boolean) ? moveVertex(add(pivot, shift)) : undefined;
    const [before, values] = [projectOf(state), valuesOf(projectOf(state))!];
    edit(LABELS[mode], (project) => {
      for (const body of bodyNames(state.selection).map((name) => bodyNamed(project, name))) {
        if (mode === 'translate') translate(body, shift.slice(0, values.dimension));
        else if (mode === 'scale') rescale(body, factors, pivot, values);
        else if (turn?.degrees) rotate(body, turn, pivot, values);
      }
    });
    if (projectOf() === before) carry(new Matrix4());
  };

  const update = (): void => {
    const state = useApp.getState();
    if (controls.dragging || !state.document) return;
    // The bodies are where they were dropped, and the handle with them, until their new drawing is there.
    if (grip && state.busy.includes('Drawing')) return;
    grip = gripOf(state);
    controls.enabled = grip !== undefined;
    if (!grip) return void (controls.object && controls.detach());
    const isPlanar = isFlatSpace(projectOf(state).space);
    const inPlane = !isPlanar || grip.mode !== 'rotate';
    Object.assign(controls, {
      mode: grip.mode,
      showX: inPlane,
      showY: inPlane,
      showZ: !isPlanar || grip.mode === 'rotate',
    });
    handle.position.copy(toScene(stage.frame, grip.pivot));
    handle.quaternion.copy(grip.turn ?? new Quaternion());
    handle.scale.setScalar(1);
    controls.attach(handle);
    stage.invalidate();
  };

  controls.addEventListener('change', () => stage.invalidate());
  controls.addEventListener('mouseDown', () => {
    stage.rig.controls.enabled = false;
    start.compose(handle.position, handle.quaternion, handle.scale).invert();
  });
  controls.addEventListener('objectChange', () => {
    if (controls.mode === 'rotate') followRing(controls, handle, stage.rig.pose.direction);
    carry(new Matrix4().compose(handle.position, handle.quaternion, handle.scale).multiply(start));
  });
  controls.addEventListener('mouseUp', () => {
    stage.rig.controls.enabled = true;
    void reporting(commit).then(update);
  });
  const followCamera = (): void => void (controls.camera = stage.rig.camera);
  stage.scene.onBeforeRender = followCamera;
  const unsubscribe = useApp.subscribe(() => queueMicrotask(update));
  update();
  return {
    isHovered: () => controls.enabled && controls.axis !== null,
    detach: () => void [unsubscribe(), controls.dispose()],
  };
}
