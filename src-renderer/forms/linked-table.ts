import { useEffect, useState } from 'react';
import { messageOf } from '../../src-core/project/errors';
import { placeOf } from '../../src-core/project/schema/validate';
import { call } from '../document/client';
import type { Path } from '../document/paths';
import type { Sample } from '../document/signals';
import { useApp } from '../document/store';

interface Reading {
  table?: Sample[];
  fault?: string;
}

/** What the `file` holds that the setting at a path links to. Each solve reads it anew, and so does this after one. */
export function useLinkedTable(path: Path, file: string | undefined): Reading {
  const [place, solution] = [placeOf(path), useApp((state) => state.solved?.solution)];
  const [reading, setReading] = useState<Reading & { file?: string }>({});
  useEffect(() => {
    if (file === undefined) return undefined;
    const [{ project, baseDir }, request] = [useApp.getState().document!, new AbortController()];
    const take = (found: Reading): void => void (request.signal.aborted || setReading({ ...found, file }));
    // The bodies may hold large meshes.
    call('waveform', { project: { ...project, bodies: [] }, baseDir, place }, request.signal).then(
      (table) => take({ table }),
      (error: unknown) => take({ fault: messageOf(error).replace(`${place}.csv: `, '') }),
    );
    return () => request.abort();
  }, [place, file, solution]);
  return reading.file === file ? reading : {};
}
