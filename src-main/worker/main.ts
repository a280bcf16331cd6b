/** A solver process. It does one job at a time, and ends with its parent. */
import {
  decodeSolution,
  encodeSolution,
  InputError,
  previewProject,
  runStudy,
  SolutionView,
  type StudyOptions,
} from '../../src-core';
import { messageOf } from '../../src-core/project/errors';
import { openProject } from '../files/projects';
import { checkReachable } from '../files/reach';
import type { JobMessage, Jobs, Reply, StudyJob } from './protocol';

const parent = process.ppid;
let view: SolutionView;

function reply(message: Reply): void {
  // A solve never yields to the event loop, so this is where it notices that it is orphaned.
  if (process.ppid !== parent) process.exit();
  process.send!(message);
}

function optionsOf({ options, reachable }: StudyJob): StudyOptions {
  return {
    ...options,
    checkAccess: (path) => checkReachable(path, reachable),
    onProgress: (progress) => reply({ progress }),
  };
}

async function work({ kind, request }: JobMessage): Promise<Jobs[keyof Jobs][1]> {
  switch (kind) {
    case 'open':
      return openProject(request.path);
    case 'preview':
      return previewProject(request.project, optionsOf(request));
    case 'solve': {
      const { results, solution } = await runStudy(request.project, optionsOf(request));
      return { results, solution: encodeSolution(solution) };
    }
    case 'load':
      view = new SolutionView(decodeSolution(request.solution));
      return null;
    case 'surface':
      return view.surface();
    case 'slice':
      return view.slice(request);
  }
}

process.on('message', (message: JobMessage) => {
  work(message).then(
    (answer) => reply({ answer }),
    (error: unknown) =>
      reply(
        error instanceof InputError
          ? { refusal: { place: error.place, reason: error.reason } }
          : { fault: messageOf(error) },
      ),
  );
});
