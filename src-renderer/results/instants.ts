/**
 * Fetches the pictures of a transient study. Those of one instant are shown together: first as drafts, and sharp once
 * the time rests. Each of the three followers has one request under way at most, and skips the times that it is late for.
 */
import { sameData } from '../../src-core/project/dependence';
import { call } from '../document/client';
import { follow } from '../document/follow';
import { memoLast } from '../document/memo';
import { shownSolution, showError, useApp, type AppState } from '../document/store';
import { isCarried } from '../document/transport';
import { PictureCache } from './picture-cache';
import {
  OF_THE_FIELD,
  putPictures,
  SLICES,
  slicesOver,
  SURFACE,
  type Pictures,
  type PictureSource,
  type Shown,
} from './pictures';
import { surveyTimes } from './survey';
import { showsTime, wantedTime } from './time';
import { waveChoiceOf } from './waves';

const MOST_CACHED_BYTES = 256e6;
const REST_MS = 200;

type Picture = Pictures[keyof Pictures];

interface Instant {
  shown: Shown;
  /** For each of `OF_THE_FIELD`, if it is needed. */
  requests: (object | undefined)[];
}

const cache = new PictureCache<Picture>(MOST_CACHED_BYTES);
/** Of the instant that is shown. */
let drafts: (Instant & { pictures: Picture[] }) | undefined;

const keyOf = ({ key }: PictureSource, request: object, shown: Shown): string =>
  JSON.stringify([key, request, shown]);

/** A request that is under way is left to finish, since ending it would end its worker. */
async function fetched(
  source: PictureSource,
  request: object,
  shown: Shown,
  signal: AbortSignal,
): Promise<Picture> {
  signal.throwIfAborted();
  const key = keyOf(source, request, shown);
  const picture = cache.get(key) ?? (await source.fetch({ ...request, ...shown }));
  cache.set(key, picture);
  return picture;
}

async function fetchInstant(
  instant: Instant,
  signal: AbortSignal,
): Promise<Instant & { pictures: Picture[] }> {
  const pictures: Picture[] = [];
  for (const [k, request] of instant.requests.entries())
    pictures.push(request && (await fetched(OF_THE_FIELD[k], request, instant.shown, signal)));
  return { ...instant, pictures };
}

function shownAt(state: AppState, time: number | undefined): Shown | undefined {
  const solution = shownSolution(state);
  return solution && showsTime(state) && time !== undefined
    ? { solution, wave: { ...waveChoiceOf(state), time } }
    : undefined;
}

function instantOf(state: AppState, isDraft: boolean): Instant | undefined {
  const shown = state.document && shownAt(state, wantedTime(state));
  return shown && { shown, requests: OF_THE_FIELD.map(({ input }) => input(state, isDraft) || undefined) };
}

const isResting = ({ isPlaying, isScrubbing }: AppState): boolean => !isPlaying && !isScrubbing;

/** The drafts, or in their place the sharp pictures that are at hand. */
function show(): void {
  const [state, own] = [useApp.getState(), drafts];
  const entries = OF_THE_FIELD.map((source, k) => {
    const request = own && isResting(state) && source.input(state, false);
    return [source.key, (request && cache.get(keyOf(source, request, own.shown))) || own?.pictures[k]];
  });
  putPictures({ ...Object.fromEntries(entries), time: own?.shown.wave!.time });
}

const timesToSurvey = memoLast(surveyTimes);

function followSurvey(): void {
  follow({
    task: 'Scaling the colours',
    input: (state) => {
      const [{ solved, pictures }, solution] = [state, shownSolution(state)];
      if (!solution || !pictures.times?.length) return undefined;
      return {
        instants: timesToSurvey(solved!.project!, solved!.results, pictures.times).flatMap(
          (time) => shownAt(state, time) ?? [],
        ),
        requests: slicesOver(state, 'survey'),
        hasExtremes: isCarried(solved!.project!),
      };
    },
    pause: () => (useApp.getState().pictures.survey ? REST_MS : 0),
    fetch: async ({ instants, requests, hasExtremes }, signal) => {
      const [survey, [first]] = [[] as Partial<Record<keyof Pictures, Picture>>[], instants];
      const extremes = hasExtremes ? await call('extremeTimes', first) : [];
      for (const shown of [
        ...instants,
        ...extremes.map((time) => ({ ...first, wave: { ...first.wave, time } })),
      ])
        survey.push({
          surface: await fetched(SURFACE, {}, shown, signal),
          slices: await fetched(SLICES, { requests }, shown, signal),
        });
      return survey as Pictures['survey'];
    },
    take: (survey) => putPictures({ survey }),
  });
}

export function followInstants(): void {
  let solution: string | undefined;
  useApp.subscribe(({ solved }) => {
    if (solved?.solution !== solution) cache.clear();
    solution = solved?.solution;
  });
  followSurvey();
  follow({
    task: 'Reading the instant',
    input: (state) => {
      const instant = state.document && state.pictures.survey && instantOf(state, true);
      return instant && { ...instant, isResting: isResting(state) };
    },
    fetch: fetchInstant,
    take: (answer) => {
      const hadDrafts = !!drafts;
      drafts = answer?.shown.solution === shownSolution(useApp.getState()) ? answer : undefined;
      if (drafts || hadDrafts) show();
    },
    refuse: (error) => [useApp.setState({ isPlaying: false }), showError(error)],
    patience: Infinity,
  });
  follow({
    task: 'Sharpening',
    input: (state) => {
      const instant = drafts && isResting(state) ? instantOf(state, false) : undefined;
      return sameData(instant?.shown, drafts?.shown) ? instant : undefined;
    },
    pause: () => REST_MS,
    fetch: fetchInstant,
    take: (answer) => answer && show(),
  });
}
