import { MantineProvider } from '@mantine/core';
import { useColorScheme, useDocumentTitle } from '@mantine/hooks';
import { useEffect, useState, type ReactElement } from 'react';
import { isLine } from './document/lines';
import { isModified, reporting, titleOf, useApp } from './document/store';
import { takeDropped } from './editor/importing';
import { Inspector } from './inspector/Inspector';
import { LineView } from './line/LineView';
import { About } from './panels/About';
import { Banners } from './panels/Banners';
import { BottomPanel } from './panels/BottomPanel';
import { Dialogs } from './panels/Dialogs';
import { ModelTree } from './panels/ModelTree';
import { Palette } from './panels/Palette';
import { Safety } from './panels/Safety';
import { Splitter } from './panels/Splitter';
import { StartPage } from './panels/StartPage';
import { TitleBar } from './panels/TitleBar';
import { Toolbar } from './panels/Toolbar';
import { Timeline } from './results/Timeline';
import { cssVariables, theme } from './theme';
import { Viewport } from './viewport/Viewport';

function Workspace(): ReactElement {
  const hasLine = useApp(({ document }) => !!document && isLine(document.project));
  return (
    <main className="workspace">
      <Toolbar />
      <div className="left-side">
        <ModelTree />
        <About />
      </div>
      <Splitter label="Width of the model tree" panel="tree" />
      {hasLine ? <LineView /> : <Viewport />}
      <Timeline />
      <Splitter label="Width of the inspector" panel="inspector" />
      <Inspector />
      <Splitter label="Height of the lower panel" panel="bottom" />
      <BottomPanel />
    </main>
  );
}

export function App(): ReactElement {
  const [open, id, modified] = [
    useApp((state) => state.document),
    useApp((state) => state.id),
    useApp(isModified),
  ];
  const [wanted, system] = [
    useApp((state) => state.theme),
    useColorScheme('light', { getInitialValueInEffect: false }),
  ];
  const [isDropping, setDropping] = useState(false);
  const scheme = wanted === 'auto' ? system : wanted;
  useEffect(() => useApp.setState({ isDark: scheme === 'dark' }), [scheme]);
  useDocumentTitle(open ? `${modified ? '• ' : ''}${titleOf(open)} – Outfield` : 'Outfield');
  return (
    <MantineProvider theme={theme} cssVariablesResolver={cssVariables} forceColorScheme={scheme}>
      <div
        className="app"
        data-dropping={isDropping || undefined}
        onDragOver={(event) =>
          event.dataTransfer.types.includes('Files') && [event.preventDefault(), setDropping(true)]
        }
        onDragLeave={() => setDropping(false)}
        onDrop={(event) => {
          const files = [...event.dataTransfer.files];
          setDropping(false);
          if (!files.length) return;
          event.preventDefault();
          void reporting(() => takeDropped(files));
        }}
      >
        <TitleBar />
        <Banners />
        {open ? (
          <Safety key={id}>
            <Workspace />
          </Safety>
        ) : (
          <StartPage />
        )}
        <Dialogs />
        <Palette />
      </div>
    </MantineProvider>
  );
}
