/** Which species the figure shows. */
import { editFigure } from '../document/editing';
import { copyOf } from '../document/paths';
import { projectOf, type AppState } from '../document/store';
import { speciesNames } from '../document/transport';

/** The first, unless the figure names another; nothing for a model without species. */
export function shownSpecies(state: AppState): string | undefined {
  const [names, chosen] = [speciesNames(projectOf(state)), projectOf(state).figure?.species];
  return names.find((name) => name === chosen) ?? names[0];
}

/** The ends of a colour scale that were set for one would not suit another. */
export function showSpecies(species: string): void {
  const { surface, space } = projectOf().figure ?? {};
  const free = (own: typeof space) => own && copyOf({ ...own, min: undefined, max: undefined });
  editFigure('Change the species', { species, surface: free(surface), space: free(space) });
}
