import { Alert } from '@mantine/core';
import { useDocumentTitle, useHotkeys } from '@mantine/hooks';
import type { ReactElement } from 'react';
import { chooseAndOpen, save } from './document/files';
import { solve } from './document/solving';
import { isModified, titleOf, useApp } from './document/store';
import { Dialogs } from './panels/Dialogs';
import { ModelPanel } from './panels/ModelPanel';
import { StartPage } from './panels/StartPage';
import { Toolbar } from './panels/Toolbar';
import { ResultsPanel } from './results/ResultsPanel';
import { Viewport } from './viewport/Viewport';

export function App(): ReactElement {
  const [open, error, modified] = [
    useApp((state) => state.document),
    useApp((state) => state.error),
    useApp(isModified),
  ];
  useDocumentTitle(open ? `${modified ? '• ' : ''}${titleOf(open)} – Outfield` : 'Outfield');
  useHotkeys(
    [
      ['mod+O', () => void chooseAndOpen()],
      ['mod+S', () => void save(false)],
      ['mod+shift+S', () => void save(true)],
      ['mod+Enter', () => void solve()],
    ],
    [],
  );
  return (
    <div className="app">
      <Toolbar />
      <div>
        {error && (
          <Alert
            color="red"
            radius={0}
            py="xs"
            withCloseButton
            closeButtonLabel="Dismiss"
            onClose={() => useApp.setState({ error: undefined })}
          >
            {error}
          </Alert>
        )}
      </div>
      {open ? (
        <main className="workspace">
          <ModelPanel project={open.project} />
          <Viewport />
          <ResultsPanel />
        </main>
      ) : (
        <StartPage />
      )}
      <Dialogs />
    </div>
  );
}
