/** Keeps the pictures in step with the figure. */
import { follow } from '../document/follow';
import { isLine } from '../document/lines';
import { projectOf, shownSolution, useApp, type AppState } from '../document/store';
import { followInstants } from './instants';
import {
  OF_THE_FAR_FIELD,
  OF_THE_FIELD,
  OF_THE_STUDY,
  putPictures,
  type Pictures,
  type PictureSource,
} from './pictures';
import { showsTime } from './time';
import { waveChoiceOf } from './waves';

function followPicture(
  { key, task, input, fetch }: PictureSource,
  applies?: (state: AppState) => boolean,
): void {
  const put = (picture: Pictures[keyof Pictures]): void => putPictures({ [key]: picture });
  let shownFor: string | undefined;
  follow({
    task,
    input: (state) => {
      const solution = shownSolution(state);
      const request =
        solution && !isLine(projectOf(state)) && (applies?.(state) ?? true) && input(state, false);
      return request ? { ...request, solution, wave: waveChoiceOf(state) } : undefined;
    },
    // The picture of another solution goes at once; one that is merely being redrawn stays until it is replaced.
    onChange: () => shownFor !== shownSolution(useApp.getState()) && put(undefined),
    fetch: async (request) => ({ picture: await fetch(request), solution: request.solution }),
    take: (answer) => {
      shownFor = answer?.solution;
      put(shownFor === shownSolution(useApp.getState()) ? answer?.picture : undefined);
    },
    patience: Infinity,
  });
}

export function startPictures(): void {
  for (const source of OF_THE_STUDY) followPicture(source);
  for (const source of OF_THE_FIELD) followPicture(source, (state) => !showsTime(state));
  for (const source of OF_THE_FAR_FIELD) followPicture(source);
  followInstants();
}
