/** Keeps the stage in step with the app's state: which layers it shows, and from where. */
import { Vector3 } from 'three';
import { sameData } from '../../src-core/project/dependence';
import { projectOf, useApp, type AppState } from '../document/store';
import { sketchPlaneOf } from '../editor/sketch/context';
import { wantsLobe } from '../results/far-field';
import { isRevolved } from '../results/figure';
import { animate } from './animation';
import { frameFor, toScene } from './frame';
import { directionOf, fitView } from './framing';
import type { Pose } from './rig';
import { showField, showPass } from './scenes/field';
import { showMesh, showModel } from './scenes/model';
import { drawOverlay } from './scenes/overlay';
import { showRevolved } from './scenes/revolved';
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

  stage.annotate = (context, withLegend) => drawOverlay(context, stage, useApp.getState(), withLegend);
  update();
  const stops = [useApp.subscribe(update), animate(stage)];
  return () => stops.forEach((stop) => stop());
}
