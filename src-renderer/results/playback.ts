/** Moves through the times of a transient study. */
import { endGesture } from '../document/editing';
import { shownSolution, useApp, type AppState } from '../document/store';
import { showsField, showsPasses } from './figure';
import { showsTime, wantedIndex, wantedTime } from './time';
import { editWaveFigure } from './waves';

/** A run takes this long, unless its frames arrive more slowly, or are very few or many. */
const RUN_MS = 4000;
const FRAME_MS = { least: 33, most: 250 };
/** Of a longer run, only so many instants are played. */
const MOST_PLAYED = 200;

export const hasTimeline = (state: AppState): boolean =>
  !!state.document && showsTime(state) && showsField(state) && !showsPasses(state);

/** Stops playing there. Moves in a row are undone together. */
export function goToInstant(index: number): void {
  const { times } = useApp.getState().pictures;
  if (!times?.length) return;
  editWaveFigure('Change the time', { time: times[Math.max(0, Math.min(times.length - 1, index))] }, 'time');
  useApp.setState({ playhead: undefined, isPlaying: false });
}

export const stepInTime = (steps: number): void => goToInstant(wantedIndex(useApp.getState())! + steps);

/** The figure stays at the instant that is shown. */
function stop(): void {
  const state = useApp.getState();
  const { time } = state.pictures;
  if (time !== undefined && shownSolution(state)) editWaveFigure('Change the time', { time }, 'time');
  useApp.setState({ playhead: undefined, isPlaying: false });
  endGesture();
}

/** While `isPlaying`, asks for each instant once the one before is shown, and starts again after the last. */
export function startPlayback(): void {
  let [timer, since, isRunning]: [ReturnType<typeof setTimeout> | undefined, number, boolean] = [
    undefined,
    0,
    false,
  ];
  const advance = (): void => {
    const state = useApp.getState();
    const [times, index] = [state.pictures.times!, wantedIndex(state)!];
    const last = times.length - 1;
    [timer, since] = [undefined, performance.now()];
    useApp.setState({
      playhead: times[index < last ? Math.min(last, index + Math.ceil(times.length / MOST_PLAYED)) : 0],
    });
  };
  useApp.subscribe(() => {
    const state = useApp.getState();
    const runs = !!state.isPlaying && hasTimeline(state) && !!state.pictures.times;
    if (runs) {
      isRunning = true;
      if (timer || state.pictures.time !== wantedTime(state)) return;
      const interval = Math.min(
        FRAME_MS.most,
        Math.max(FRAME_MS.least, RUN_MS / state.pictures.times!.length),
      );
      timer = setTimeout(advance, since + interval - performance.now());
    } else if (isRunning) {
      clearTimeout(timer);
      [timer, isRunning] = [undefined, false];
      if (state.playhead !== undefined || state.isPlaying) stop();
    }
  });
}
