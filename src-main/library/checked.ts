/** What takes options, for scripts that no compiler has checked: a misspelt option would be ignored, and give another answer. */
import { z } from 'zod';
import * as core from '../../src-core';
import type {
  CheckReport,
  Comparison,
  Preview,
  Project,
  Solution,
  Study,
  StudyOptions,
  WaveChoice,
} from '../../src-core';
import { choice, formula, object } from '../../src-core/project/schema/parts';
import { parseWith } from '../../src-core/project/schema/validate';
import { gmshSchema } from '../files/settings';

const callback = z.custom((value) => typeof value === 'function', 'must be a function');

const optionsSchema = object({
  options: object({
    baseDir: z.string().optional(),
    overrides: z.record(z.string(), formula).optional(),
    threads: z
      .number()
      .refine(
        (count) => Number.isInteger(count) && count >= 0 && count <= 1024,
        'must be a whole number from 0 to 1024',
      )
      .optional(),
    memoryLimitBytes: z
      .custom((bytes) => typeof bytes === 'number' && bytes > 0, 'must be a positive number')
      .optional(),
    gmsh: gmshSchema.optional(),
    workDir: z.string().optional(),
    checkAccess: callback.optional(),
    onProgress: callback.optional(),
  } satisfies Record<keyof StudyOptions, z.ZodType>).optional(),
});

function checked(project: Project, options?: StudyOptions): [Project, StudyOptions?] {
  parseWith(optionsSchema, { options });
  return [core.validateProject(project), options];
}

/** Solves a project at its own parameters or the `overrides`, without its sweep. Throws an InputError for one that is refused. */
export async function runStudy(project: Project, options?: StudyOptions): Promise<Study> {
  return core.runStudy(...checked(project, options));
}

/** Validates and meshes a project, and forecasts its first pass, without solving. */
export async function checkProject(project: Project, options?: StudyOptions): Promise<CheckReport> {
  return core.checkProject(...checked(project, options));
}

/** Solves by each method of the project's `comparison`, on finer and finer meshes. */
export async function compareMethods(project: Project, options?: StudyOptions): Promise<Comparison> {
  return core.compareMethods(...checked(project, options));
}

/** The triangles and outlines of the bodies, for drawing. */
export async function previewProject(project: Project, options?: StudyOptions): Promise<Preview> {
  return core.previewProject(...checked(project, options));
}

const choiceSchema = object({
  choice: object({
    species: z.string().optional(),
    frequency: z.number().optional(),
    time: z.number().optional(),
    part: choice(['total', 'scattered']).optional(),
  } satisfies Record<keyof WaveChoice, z.ZodType>).optional(),
});

/** Reads the fields of a solution, at one frequency or time and for one species. Points are in the project's length unit. */
export class SolutionView extends core.SolutionView {
  constructor(solution: Solution, chosen?: WaveChoice) {
    super(solution, parseWith(choiceSchema, { choice: chosen }).choice);
  }
}
