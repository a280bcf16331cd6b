import { createContext, use } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import type { InputError } from '../../src-core/project/errors';
import type { Evaluator } from '../../src-core/project/expressions/evaluator';
import type { Path } from '../document/paths';

/** An object of the project, by its keys. */
export type Values = Record<string, unknown>;

export interface Form {
  values?: Evaluator;
  lengthUnit: string;
  physics?: string;
  /** The one that it writes into, if it is a form of the project's own keys. */
  project?: Project;
  /** Why a setting cannot have a value. */
  objectionTo?(path: Path, value: unknown): string | undefined;
  /** Shown at the field whose place it names. */
  problem?: Pick<InputError, 'place' | 'reason'>;
  /** Nothing removes the value. While `isTyping`, the changes to one field are one gesture. It throws to refuse. */
  change(path: Path, value: unknown, label: string, isTyping?: boolean): void;
}

export const FormContext = createContext<Form | undefined>(undefined);

export const useForm = (): Form => use(FormContext)!;
