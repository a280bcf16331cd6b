import {
  IconBinaryTree2,
  IconBuildingBridge,
  IconCube,
  IconDeviceFloppy,
  IconFileImport,
  IconFileText,
  IconFolderOpen,
  IconMovie,
  IconPhoto,
  IconStack2,
  IconRotate360,
  IconSquare,
  IconTable,
  IconWall,
  IconFileZip,
  IconFileExport,
} from '@tabler/icons-react';
import { closeProject, newProject, save } from '../document/files';
import { firstBeam, firstWall } from '../document/lines';
import { isStale, projectOf, shownSolution, useApp, type AppState } from '../document/store';
import { chooseAndImport, chooseAndOpen } from '../editor/importing';
import { exportFields, exportMesh, exportOutputs, exportReport, exportTouchstone } from '../results/exports';
import { showsTime } from '../results/time';
import { hasBodies, isSpatial, type Commands } from './command';

const hasResults = (state: AppState): boolean => !!state.solved && !isStale(state);
const reflectionsOf = ({ solved }: AppState) =>
  Object.entries(solved!.results.outputs).filter(([, output]) => output.referenceImpedance);

export const fileCommands: Commands = {
  newPlanar: { label: 'New planar model', icon: IconSquare, isGlobal: true, run: () => newProject('planar') },
  newSpatial: {
    label: 'New 3D model',
    icon: IconCube,
    keys: ['mod+N'],
    isGlobal: true,
    run: () => newProject('3d'),
  },
  newAxisymmetric: {
    label: 'New axisymmetric model',
    icon: IconRotate360,
    isGlobal: true,
    run: () => newProject('axisymmetric'),
  },
  newWall: {
    label: 'New layered wall',
    icon: IconWall,
    isGlobal: true,
    run: () => newProject('line', firstWall()),
  },
  newBeam: {
    label: 'New beam',
    icon: IconBuildingBridge,
    isGlobal: true,
    run: () => newProject('line', firstBeam()),
  },
  newTree: {
    label: 'New tree of tubes',
    icon: IconBinaryTree2,
    isGlobal: true,
    run: () => newProject('tree'),
  },
  open: { label: 'Open…', icon: IconFolderOpen, keys: ['mod+O'], isGlobal: true, run: chooseAndOpen },
  import: {
    label: 'Import…',
    short: 'Import',
    icon: IconFileImport,
    keys: ['mod+I'],
    isGlobal: true,
    run: chooseAndImport,
  },
  save: { label: 'Save', icon: IconDeviceFloppy, keys: ['mod+S'], run: () => save(false) },
  saveAs: { label: 'Save as…', keys: ['mod+shift+S'], run: () => save(true) },
  close: { label: 'Close the project', run: closeProject },
  exportPicture: {
    label: 'Export a picture…',
    short: 'Picture',
    icon: IconPhoto,
    keys: ['mod+E'],
    run: () => useApp.setState({ dialog: { kind: 'picture' } }),
  },
  exportVideo: {
    label: 'Export a video…',
    short: 'Video',
    icon: IconMovie,
    suits: showsTime,
    when: (state) => !!state.pictures.times,
    run: () => useApp.setState({ dialog: { kind: 'video' }, isPlaying: false }),
  },
  exportReport: {
    label: 'Export a report (HTML)',
    short: 'Report',
    icon: IconFileText,
    when: hasResults,
    run: exportReport,
  },
  exportOutputs: {
    label: 'Export the outputs (CSV)',
    short: 'CSV',
    icon: IconTable,
    when: hasResults,
    run: exportOutputs,
  },
  exportTouchstone: {
    label: 'Export S11 (Touchstone)',
    icon: IconFileExport,
    suits: (state) => projectOf(state).physics.type === 'electromagnetics',
    objection: (state) =>
      hasResults(state) && !reflectionsOf(state).length && 'The results have no S11 output.',
    when: hasResults,
    run: () => reflectionsOf(useApp.getState()).forEach(([name, output]) => exportTouchstone(name, output)),
  },
  exportFields: {
    label: 'Export the fields (VTU)',
    short: 'VTU',
    icon: IconFileZip,
    when: (state) => !!shownSolution(state),
    run: () => exportFields('vtu'),
  },
  exportSeries: {
    label: 'Export the fields at all times (PVD)',
    short: 'PVD',
    icon: IconStack2,
    suits: showsTime,
    when: (state) => !!shownSolution(state),
    run: () => exportFields('pvd'),
  },
  exportMsh: {
    label: 'Export the mesh (.msh)',
    short: '.msh',
    icon: IconFileExport,
    when: hasBodies,
    run: () => exportMesh('msh'),
  },
  exportStl: {
    label: 'Export the mesh (STL)',
    short: 'STL',
    icon: IconFileExport,
    suits: isSpatial,
    when: hasBodies,
    run: () => exportMesh('stl'),
  },
};
