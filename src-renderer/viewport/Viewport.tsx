import { useEffect, useRef, type ReactElement } from 'react';
import { sameData } from '../../src-core/project/dependence';
import type { Space } from '../../src-core/project/model';
import { hasExterior } from '../document/methods';
import { projectOf, showError, useApp, type AppState } from '../document/store';
import { sketchOf } from '../editor/sketch/context';
import { SketchOverlay } from '../editor/sketch/SketchOverlay';
import { isRevolved, showsField } from '../results/figure';
import { shownPassOf } from '../results/passes';
import { useView } from './current';
import { direct } from './director';
import { viewedBounds } from './framing';
import { attachGizmo } from './gizmo';
import { PassStepper, Readout, RegionKey, ViewButtons } from './Hud';
import { listenToPointer } from './pointer';
import { SliceHandles } from './SliceHandles';
import { Stage } from './stage';
import { ToolPrompt } from './ToolPrompt';

/** How long the camera must rest before a planar field is fetched for what it sees. */
const REST_MS = 150;

const FIRST_STEPS: Partial<Record<Space, string>> = {
  '3d': 'Add a shape or start a sketch above, or drop a STEP, STL or mesh file here.',
  planar: 'Take a drawing tool above, or drop a DXF file here.',
  axisymmetric: 'Draw half a section to the right of the axis, or drop a DXF file here.',
  tree: 'This project has no tree. File ▸ New tree of tubes starts one.',
};

function mountStage(canvas: HTMLCanvasElement, overlay: HTMLCanvasElement): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const noteView = (): void => {
    const { document, viewed: before } = useApp.getState();
    const viewed = viewedBounds(stage, document?.project);
    if (!sameData(viewed, before)) useApp.setState({ viewed });
  };
  const stage = new Stage(canvas, overlay, () => {
    useView.setState(({ revision }) => ({ revision: revision + 1 }));
    clearTimeout(timer);
    timer = setTimeout(noteView, REST_MS);
  });
  const [undirect, gizmo, listening] = [direct(stage), attachGizmo(stage), new AbortController()];
  listenToPointer(stage, gizmo.isHovered, listening.signal);
  useView.setState({ stage });
  void document.fonts.ready.then(() => listening.signal.aborted || stage.invalidate());
  return () => {
    useView.setState({ stage: undefined, hover: undefined, cursor: undefined });
    clearTimeout(timer);
    listening.abort();
    undirect();
    gizmo.detach();
    stage.dispose();
  };
}

function contentOf(state: AppState): string {
  if (state.mode === 'mesh' && state.mesh?.preview) return 'the mesh';
  if (shownPassOf(state)) return 'the error indicator';
  if (isRevolved(state) && state.pictures.surface && state.pictures.detail) return 'the field, revolved';
  return showsField(state) && state.pictures.surface && state.pictures.slices ? 'the field' : 'the model';
}

export function Viewport(): ReactElement {
  const [canvas, overlay] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  const [stage, sketch, content] = [useView((view) => view.stage), useApp(sketchOf), useApp(contentOf)];
  const [mode, tool, preview] = [
    useApp((state) => state.mode),
    useApp((state) => state.tool),
    useApp((state) => state.preview),
  ];
  const [isBusy, isExterior] = [
    useApp(({ busy, wantsFit }) => busy.length > 0 || !!wantsFit),
    useApp(({ selection }) => selection[0]?.kind === 'exterior'),
  ];
  const project = useApp(projectOf);
  const { space } = project;
  const hasBoundary = preview?.artificialBoundary !== undefined;
  const isBlank = useApp(
    (state) =>
      !projectOf(state).bodies.length &&
      !projectOf(state).sketches &&
      state.tool === 'select' &&
      !state.proposal,
  );
  useEffect(() => {
    try {
      return mountStage(canvas.current!, overlay.current!);
    } catch {
      return showError('The view needs WebGL 2, which this browser does not offer. Solving still works.');
    }
  }, [canvas, overlay]);
  useEffect(() => useView.setState({ hover: undefined, cursor: undefined }), [mode, tool]);
  const isHatched =
    mode === 'model' && space !== 'tree' && (isExterior || (hasBoundary && hasExterior(project)));
  return (
    <div
      className="viewport"
      data-tool={tool}
      data-exterior={isHatched ? (isExterior ? 'selected' : 'shown') : undefined}
    >
      <canvas
        ref={canvas}
        tabIndex={0}
        role="application"
        aria-label={`View of ${content}`}
        aria-description="Arrow keys move the view, and Space clicks at its middle."
        aria-busy={isBusy}
      />
      <span className="crosshair" />
      {stage && sketch && <SketchOverlay {...{ stage, sketch }} />}
      <canvas ref={overlay} className="overlay" aria-hidden />
      {stage && preview && space === '3d' && content === 'the field' && (
        <SliceHandles {...{ stage, preview }} />
      )}
      {isBlank && <p className="blank">{FIRST_STEPS[space]}</p>}
      <ViewButtons />
      {mode === 'model' && <RegionKey />}
      <PassStepper />
      <Readout />
      <ToolPrompt />
    </div>
  );
}
