/** What a declaration may tell the window beyond its forms. */
import type { Space } from '../project/model';
import type { Figure } from '../project/schema/figure';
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
  /** The lines of the first picture, where contours of its colours would say little. */
  firstLines?(space: Space): Pick<Figure, 'contours' | 'contourField' | 'fieldLines'>;
  /** The vector of a material that is drawn as arrows. */
  arrowProperty?: string;
  /** The condition that winds a body, and the keys whose product tells which way. Only in the plane is such a body meshed. */
  winding?: { condition: string; factors: readonly string[] };
}

export const presentationOf = (project: Pick<Project, 'physics'>): Presentation => declarationOf(project);
