/** What a declaration may tell the window beyond its forms. */
import type { Space } from '../project/model';
import type { COLOUR_MAPS, Figure } from '../project/schema/figure';
import type { StudyInput } from '../project/schema/study';
import { declarationOf, type Project } from './declarations';

export interface LibraryEntry {
  name: string;
  /** A vector has three components, of which a drawing in two dimensions takes the last two. */
  properties: object;
  source: string;
}

export interface Presentation {
  library: readonly LibraryEntry[];
  firstFields: { surface: string; space: string };
  /** The lines of the first picture, where contours of its colours would say little; and its slices, where one would hide too much. */
  firstLines?(space: Space): Pick<Figure, 'contours' | 'contourField' | 'fieldLines' | 'slices'>;
  /** How phasors are shown at first, if not at an instant. */
  firstWave?: Pick<NonNullable<Figure['wave']>, 'show'>;
  /** The vector of a material that is drawn as arrows. */
  arrowProperty?: string;
  /**
   * The condition that winds a body, and the keys whose product tells which way. Such a body is meshed if the key
   * `meshedIf` is set, or without that only in the plane.
   */
  winding?: { condition: string; factors: readonly string[]; meshedIf?: string };
  /** By field, a colour map that tells it from the others. */
  colours?: Record<string, (typeof COLOUR_MAPS)[number]>;
  /** In two dimensions, the field of the surfaces fills the bodies, cell by cell. */
  fillsBodies?: boolean;
  /** A current in the bodies. It runs along their surfaces, and in two dimensions crosses the drawing. */
  current?: string;
  /** Its materials take no tensors. */
  isIsotropic?: boolean;
  /** The properties of materials and the types of outputs that only one of its studies has. */
  onlyIn?: Record<string, StudyInput['type']>;
  /** The properties of materials that act only beside a key of the physics, with that key. */
  onlyWith?: Record<string, string>;
  /** By property of a material, those that it cannot go with. */
  inPlaceOf?: Record<string, readonly string[]>;
  /** Its materials take no complex values, although waves share some of their properties. */
  hasRealMaterials?: boolean;
  /** The keys that drive a model, and so get ready pulses and a plot in a transient study. */
  driving?: readonly string[];
}

export const presentationOf = (project: Pick<Project, 'physics'>): Presentation => declarationOf(project);

/** Whether the project's study can have a property of a material, or a type of output. */
export function suitsStudy(project: Pick<Project, 'physics' | 'study'>, key: string): boolean {
  const only = presentationOf(project).onlyIn?.[key];
  return !only || only === (project.study?.type ?? 'static');
}

/** Whether the project's physics has what a property of a material needs in order to act. */
export function hasUseFor(project: Pick<Project, 'physics'>, key: string): boolean {
  const needed = presentationOf(project).onlyWith?.[key];
  return !needed || Reflect.get(project.physics, needed) !== undefined;
}

export const drives = (project: Pick<Project, 'physics'>, key: string): boolean =>
  presentationOf(project).driving?.includes(key) ?? false;
