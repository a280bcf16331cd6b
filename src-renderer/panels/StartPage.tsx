import { Button } from '@mantine/core';
import { IconFile, IconHistory } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import type { Recovery } from '../../src-main/server/api';
import { commandNamed, runCommand } from '../commands/registry';
import { askChoice } from '../document/asking';
import { call } from '../document/client';
import { openPath, recover } from '../document/files';
import { baseName, reporting, useApp } from '../document/store';
import { Gallery } from './Gallery';

const STARTS = {
  newPlanar: 'A plate, or a cross-section of something long',
  newSpatial: 'Primitives, sweeps and booleans',
  newAxisymmetric: 'Half a section of something round',
  newWall: 'Layers of a wall, a pipe or a ball',
  newBeam: 'Deflection, moments and stress',
  newTree: 'Sound in endlessly branching airways or pipes',
  import: 'STEP, DXF, STL, OBJ, PLY or Gmsh',
  open: 'A project that you saved',
};

async function discard(id: string): Promise<void> {
  if (!(await askChoice('Discard the unsaved work?', 'It cannot be recovered after this.', 'Discard')))
    return;
  await call('autosave', { id });
  useApp.setState({ startup: await call('startup', {}) });
}

function Unsaved({
  recovery: { id, title, path, savedAt, mayBeOpen },
}: {
  recovery: Recovery;
}): ReactElement {
  const name = title || (path ? baseName(path) : 'Untitled');
  return (
    <div className="banner" role="group" aria-label={`Unsaved work: ${name}`}>
      <IconHistory size={18} />
      <span>{`“${name}” has unsaved changes from ${new Date(savedAt).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}.${mayBeOpen ? ' It may still be open in another window.' : ''}`}</span>
      <Button onClick={() => reporting(() => recover(id))}>Recover</Button>
      <Button variant="default" onClick={() => reporting(() => discard(id))}>
        Discard
      </Button>
    </div>
  );
}

export function StartPage(): ReactElement {
  const { examples = [], recent = [], recoveries = [] } = useApp((state) => state.startup) ?? {};
  return (
    <main className="start">
      <div className="start-side">
        <h1>Outfield</h1>
        <p className="tagline">
          Fields in open space, with no air box, and an error estimate for every number.
        </p>
        {Object.entries(STARTS).map(([id, help]) => {
          const { label, icon } = commandNamed(id);
          const Icon = icon!;
          return (
            <button key={id} className="start-action" onClick={() => runCommand(id)}>
              <Icon size={22} stroke={1.4} />
              <span>
                <b>{label}</b>
                <small>{help}</small>
              </span>
            </button>
          );
        })}
        {recent.length > 0 && <h2>Recent</h2>}
        {recent.slice(0, 6).map((path) => (
          <button
            key={path}
            className="start-action recent"
            title={path}
            onClick={() => reporting(() => openPath(path))}
          >
            <IconFile size={16} stroke={1.5} />
            <span>{baseName(path)}</span>
          </button>
        ))}
      </div>
      <div className="start-main">
        {recoveries.map((recovery) => (
          <Unsaved key={recovery.id} recovery={recovery} />
        ))}
        <Gallery examples={examples} />
      </div>
    </main>
  );
}
