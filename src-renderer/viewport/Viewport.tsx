import { Loader } from '@mantine/core';
import { useCallback, useEffect, useRef, type ReactElement } from 'react';
import { fileStem, isStale, reporting, useApp } from '../document/store';
import { contents } from './contents';
import { Stage } from './stage';
import { ViewControls } from './ViewControls';

/** The width to frame, as a multiple of the model's. */
const WIDTHS = { bodies: 1.25, spatialSlice: 2.15, planarSlice: 1.7 };

async function download(stage: Stage): Promise<void> {
  const picture = await stage.picture();
  if (!picture) throw new Error('The picture could not be made.');
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(picture),
    download: `${fileStem(useApp.getState().document!)}.png`,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function Viewport(): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const legend = useRef<HTMLCanvasElement>(null);
  const stage = useRef<Stage>(null);
  const { preview, previewError, view, document: open } = useApp();
  // A stale field would be drawn on bodies that it does not belong to.
  const solved = useApp((state) => (isStale(state) ? undefined : state.solved));
  const { bodies, space } = open!.project;
  const [isPlanar, hasPreview] = [space === 'planar', preview !== undefined];
  const [surface, slice] = [
    view.showCharge ? solved?.surface : undefined,
    view.showSlice ? solved?.slice : undefined,
  ];
  const hasSlice = useApp(
    (state) => state.solved?.slice !== undefined && state.solved.project.physics.exterior !== false,
  );
  const width = hasSlice ? WIDTHS[isPlanar ? 'planarSlice' : 'spatialSlice'] : WIDTHS.bodies;

  useEffect(() => {
    try {
      stage.current = new Stage(canvas.current!, legend.current!, isPlanar);
    } catch {
      useApp.setState({
        error: 'The 3D view needs WebGL 2, which this browser does not offer. Solving still works.',
      });
    }
    return () => stage.current?.dispose();
  }, [isPlanar]);
  useEffect(() => {
    const [objects, scales] = preview ? contents(preview, bodies, surface, slice) : [[], []];
    stage.current?.show(objects, scales);
  }, [preview, bodies, surface, slice]);
  const fit = useCallback(
    () => hasPreview && stage.current?.frame(width, view.axis),
    [hasPreview, width, view.axis],
  );
  useEffect(() => void fit(), [fit]);

  const shown = [surface && 'surface charge', slice && 'potential'].filter(Boolean).join(' and ');
  return (
    <div className="viewport">
      <canvas
        ref={canvas}
        role="img"
        aria-label={!preview ? 'Empty view' : shown ? `The bodies, with ${shown}` : 'The bodies'}
      />
      <canvas ref={legend} className="legend" aria-hidden />
      {!preview && !previewError && <Loader pos="absolute" top="50%" left="50%" />}
      <ViewControls
        hasField={solved !== undefined}
        isPlanar={isPlanar}
        onFit={fit}
        onExport={() => reporting(async () => stage.current && download(stage.current))}
      />
    </div>
  );
}
