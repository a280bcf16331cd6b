import '@fontsource-variable/inter/wght.css';
import '@mantine/core/styles.css';
import '@mantine/spotlight/styles.css';
import './styles/frame.css';
import './styles/forms.css';
import './styles/panels.css';
import './styles/compare.css';
import './styles/sweep.css';
import './styles/start.css';
import './styles/viewport.css';
import './styles/line.css';
import { createRoot } from 'react-dom/client';
import { messageOf } from '../src-core/project/errors';
import type { Startup } from '../src-main/server/api';
import { App } from './App';
import { startCommands } from './commands/start';
import { call } from './document/client';
import { openPath, showDocument } from './document/files';
import { startPreviews } from './document/previews';
import { startSafekeeping } from './document/safekeeping';
import { reporting, settled, useApp } from './document/store';
import { startCurves } from './line/curves';
import { drawPicture } from './results/exports';
import { startPictures } from './results/fetching';
import { startPlayback } from './results/playback';
import { startSweepResults } from './sweep/sweeping';

/** For `outfield render`: the same view as a user would get, drawn once and handed to the server. */
async function renderOnce({ document, ...size }: NonNullable<Startup['render']>): Promise<void> {
  try {
    // The view gets the picture's shape, so that it frames the model as the picture will.
    const zoom = 600 / Math.max(size.width, size.height);
    window.document.documentElement.style.cssText = `--view-width: ${zoom * size.width}px; --view-height: ${zoom * size.height}px`;
    showDocument(document);
    do await settled();
    while (useApp.getState().wantsFit && !useApp.getState().error);
    const picture = await drawPicture(size);
    const { error, preview } = useApp.getState();
    if (error ?? preview?.problem) throw new Error(error ?? preview!.problem!.reason);
    await call('rendered', { png: picture.toDataURL().split(',')[1] });
  } catch (error) {
    await call('rendered', { error: messageOf(error) });
  }
}

async function start(): Promise<void> {
  const startup = await call('startup', {});
  useApp.setState({ startup, theme: startup.render ? 'light' : startup.theme });
  if (startup.render) return renderOnce(startup.render);
  startSafekeeping();
  // Unsaved work on that file is offered first.
  if (startup.file && !startup.recoveries.some(({ path }) => path === startup.file))
    await openPath(startup.file);
}

startCommands();
startPreviews();
startPictures();
startCurves();
startPlayback();
startSweepResults();
void reporting(start);
createRoot(document.getElementById('root')!).render(<App />);
