import { createContext, use } from 'react';
import type { InputError } from '../../src-core/project/errors';
import type { Evaluator } from '../../src-core/project/expressions/evaluator';
import type { Path } from '../document/paths';

export interface Form {
  values?: Evaluator;
  lengthUnit: string;
  physics?: string;
  /** Why a setting cannot have a value. */
  objectionTo?(path: Path, value: unknown): string | undefined;
  /** Shown at the field whose place it names. */
  problem?: Pick<InputError, 'place' | 'reason'>;
  /** Nothing removes the value. While `isTyping`, the changes to one field are one gesture. It throws to refuse. */
  change(path: Path, value: unknown, label: string, isTyping?: boolean): void;
}

export const FormContext = createContext<Form | undefined>(undefined);

export const useForm = (): Form => use(FormContext)!;
