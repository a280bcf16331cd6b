import type { ReactElement } from 'react';
import { projectOf, useApp } from '../document/store';

/** The project's description, which stays in sight in every view: an example's tells what to look at. */
export function About(): ReactElement | null {
  const description = useApp((state) => projectOf(state).description);
  return description ? (
    <details className="about" open>
      <summary>About this model</summary>
      <p tabIndex={0}>{description}</p>
    </details>
  ) : null;
}
