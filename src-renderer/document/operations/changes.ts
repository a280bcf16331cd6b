/** Changes to a draft of a project, recorded so that each can be taken back after other edits. */
import type { Project } from '../../../src-core/physics/declarations';
import { sameData } from '../../../src-core/project/dependence';
import { copyOf, setAt, valueAt, type Path } from '../paths';

/** Without `from` it adds a key or an entry of a list, and without `to` it removes one. */
export interface Change {
  path: Path;
  from?: unknown;
  to?: unknown;
  /** What the user is told, unless it is a source that was rewritten. */
  told?: { verb: 'Set aside' | 'Changed' | 'Added'; what: string };
  /** Whether it took an earlier one back. */
  isRestored?: boolean;
}

export const aside = (what: string) => ({ verb: 'Set aside', what }) as const;
export const added = (what: string) => ({ verb: 'Added', what }) as const;
export const changed = (what: string) => ({ verb: 'Changed', what }) as const;

const isEntry = (path: Path): boolean => typeof path.at(-1) === 'number';

export class Changes {
  readonly made: Change[] = [];

  constructor(readonly draft: Project) {}

  /** As it is now, and as plain data. */
  get project(): Project {
    return copyOf(this.draft);
  }

  set(path: Path, to: unknown, told?: Change['told']): void {
    const [from, parent] = [copyOf(valueAt(this.draft, path)), path.slice(0, -1)];
    // A list that is made here goes again when this is taken back.
    if (isEntry(path) && !valueAt(this.draft, parent)) return this.set(parent, [to], told);
    if (!sameData(from, to)) this.apply({ path, from, to, told });
  }

  apply(change: Change): void {
    const [{ path, from, to }, parent] = [change, change.path.slice(0, -1)];
    const list = (valueAt(this.draft, parent) ?? []) as unknown[];
    if (from === undefined && isEntry(path))
      setAt(this.draft, parent, list.toSpliced(path.at(-1) as number, 0, copyOf(to)));
    else setAt(this.draft, path, copyOf(to));
    this.made.push(change);
  }

  /** The last first. What has been edited or deleted since stays as it is. */
  takeBack(earlier: readonly Change[]): void {
    for (const { path, from, to } of earlier.toReversed()) {
      const isAsLeft =
        to === undefined && isEntry(path)
          ? this.fits(from)
          : valueAt(this.draft, path.slice(0, -1)) !== undefined && sameData(valueAt(this.draft, path), to);
      if (isAsLeft) this.apply({ path, from: to, to: from, isRestored: true });
    }
  }

  /** An output cannot come back if another has taken its name. */
  private fits(entry: unknown): boolean {
    const name = valueAt(entry, ['name']);
    return name === undefined || !this.draft.outputs?.some((own) => own.name === name);
  }
}
