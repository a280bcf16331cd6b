/** The list of methods to compare, and running it. */
import type { Project } from '../../src-core/physics/declarations';
import { sameData, solvedPart } from '../../src-core/project/dependence';
import type { MethodInput } from '../../src-core/project/schema/method';
import { usualMethods } from '../../src-core/study/comparison';
import type { Progress } from '../../src-core/study/results';
import { events } from '../document/client';
import { edit } from '../document/editing';
import { objectionToMethod, situationOf } from '../document/methods';
import { copyOf } from '../document/paths';
import { log, projectOf, useApp, type AppState } from '../document/store';

export interface Candidate {
  method: MethodInput;
  isChosen: boolean;
  objection?: string;
}

const withoutOrder = (method: MethodInput): MethodInput => ({ ...method, order: undefined });

/** The usual methods, each in the form in which the project lists it, and then the project's others. */
export function candidatesOf(project: Project): Candidate[] {
  const [listed, usual] = [project.comparison?.methods, usualMethods(situationOf(project))];
  const forms = usual.map(
    (method) => listed?.find((own) => sameData(method.order ? own : withoutOrder(own), method)) ?? method,
  );
  return [...new Set([...forms, ...(listed ?? [])])].map((method) => {
    const objection = objectionToMethod(project, method);
    return { method, objection, isChosen: listed ? listed.includes(method) : !objection };
  });
}

export const chosenOf = (project: Project): MethodInput[] =>
  candidatesOf(project).flatMap(({ method, isChosen }) => (isChosen ? [method] : []));

export function listMethods(methods: MethodInput[]): void {
  edit(
    'Choose the methods to compare',
    (project) => void ((project.comparison ??= {}).methods = copyOf(methods)),
  );
}

/** A method that cannot have the order keeps its own. */
export function withOrder(method: MethodInput, order: number | undefined): MethodInput {
  return objectionToMethod(projectOf(), { ...method, order }) ? withoutOrder(method) : { ...method, order };
}

const comparedPart = (project: Project): object => ({
  ...solvedPart(project),
  outputs: undefined,
  accuracy: undefined,
  method: undefined,
  comparison: project.comparison,
});

export const isComparisonStale = ({ compared, document }: AppState): boolean =>
  !!compared && !sameData(comparedPart(compared.project), comparedPart(document!.project));

export async function runComparison(): Promise<void> {
  const [{ document, id }, request] = [useApp.getState(), new AbortController()];
  const show = (progress?: Progress): void =>
    useApp.setState({ comparing: { progress, cancel: () => request.abort() } });
  show();
  try {
    for await (const event of events('compare', document!, request.signal)) {
      if ('error' in event) throw new Error(event.error);
      if ('progress' in event) show(event.progress);
      else if (id === useApp.getState().id)
        useApp.setState({ compared: { project: document!.project, comparison: event.comparison } });
    }
    log('Compared the methods.');
  } catch (error) {
    if (!request.signal.aborted) throw error;
  } finally {
    useApp.setState({ comparing: undefined });
  }
}
