/** An operation that is shown in the view while its form is filled in, and is one undo entry once it is applied. */
import { produce } from 'immer';
import { z } from 'zod';
import type { Project } from '../../src-core/physics/declarations';
import { attempt, InputError } from '../../src-core/project/errors';
import { applied, edit, type Recipe } from '../document/editing';
import { setAt, type Path } from '../document/paths';
import { projectOf, useApp } from '../document/store';
import type { Node } from '../forms/schema';

export interface Proposal {
  title: string;
  help: string;
  node: Node;
  /** It makes a solid of the open sketch, and so is seen in space. */
  leavesSketch?: boolean;
  values: object;
  recipe(values: object): Recipe;
  /** As it would be; absent while the values are refused. */
  project?: Project;
  refusal?: InputError;
}

export interface Operation<Schema extends z.ZodObject> {
  title: string;
  help: string;
  leavesSketch?: boolean;
  form: Schema;
  initial: z.infer<Schema>;
  recipe(values: z.infer<Schema>): Recipe;
}

function show(proposal: Proposal): void {
  const outcome = attempt(() => applied(projectOf(), proposal.recipe(proposal.values)).project);
  const [project, refusal] = outcome instanceof InputError ? [undefined, outcome] : [outcome, undefined];
  useApp.setState({ proposal: { ...proposal, project, refusal }, tool: 'select', points: [] });
}

export function propose<Schema extends z.ZodObject>({
  form,
  initial,
  recipe,
  ...rest
}: Operation<Schema>): void {
  show({
    ...rest,
    node: z.toJSONSchema(form) as Node,
    values: initial,
    recipe: recipe as Proposal['recipe'],
  });
  useApp.setState({ wantsFit: true });
}

export function reviseProposal(path: Path, value: unknown): void {
  const proposal = useApp.getState().proposal!;
  show({ ...proposal, values: produce(proposal.values, (values) => setAt(values, path, value)) });
}

export function applyProposal(): void {
  const { title, recipe, values } = useApp.getState().proposal!;
  edit(title, recipe(values));
  useApp.setState({ wantsFit: true });
}
