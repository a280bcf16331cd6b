import '@mantine/core/styles.css';
import './layout.css';
import { MantineProvider } from '@mantine/core';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { start } from './document/files';
import { isModified, useApp } from './document/store';

addEventListener('beforeunload', (event) => isModified(useApp.getState()) && event.preventDefault());
void start();

createRoot(document.getElementById('root')!).render(
  <MantineProvider theme={{ primaryShade: 8, defaultRadius: 'sm' }}>
    <App />
  </MantineProvider>,
);
