/** Plays phasors through their phase. Only colours and heights change, so nothing is fetched or built anew. */
import { useApp, type AppState } from '../document/store';
import { showsField, showsPasses } from '../results/figure';
import { showsPhasors, waveFigureOf } from '../results/waves';
import type { Stage } from './stage';

const SECONDS_PER_PERIOD = 2;
const LAYERS = ['surface', 'slices', 'elements', 'revolvedSurface', 'farSection', 'farCells'];

/** What an object's `userData.advance` is: it shows the instant that is this many degrees later. */
export type Advance = (degrees: number) => void;

export const isAnimated = (state: AppState): boolean =>
  !!state.isPlaying &&
  !!state.document &&
  showsPhasors(state) &&
  showsField(state) &&
  !showsPasses(state) &&
  waveFigureOf(state).show !== 'amplitude';

/** Runs until the function that it returns is called. */
export function animate(stage: Stage): () => void {
  let [request, start]: (number | undefined)[] = [];
  const show = (degrees: number): void => {
    for (const { userData } of LAYERS.flatMap((layer) => stage.objectsOf(layer)))
      (userData.advance as Advance | undefined)?.(degrees);
    stage.invalidate();
  };
  const play = (now: number): void => {
    show((360 * (now - (start ??= now))) / (1000 * SECONDS_PER_PERIOD));
    request = requestAnimationFrame(play);
  };
  const stop = useApp.subscribe((state) => {
    if (isAnimated(state)) request ??= requestAnimationFrame(play);
    else if (request !== undefined) {
      cancelAnimationFrame(request);
      request = start = undefined;
      show(0);
    }
  });
  return () => {
    stop();
    cancelAnimationFrame(request ?? 0);
  };
}
