/** The commands that only a line has. */
import {
  IconArrowBarToRight,
  IconArrowBigDownLines,
  IconArrowDown,
  IconColumnInsertLeft,
  IconColumnInsertRight,
  IconFileTypeCsv,
  IconFileTypeSvg,
  IconRotate,
  IconTriangle,
  IconWaveSawTool,
  type Icon,
} from '@tabler/icons-react';
import { edit, setMode } from '../document/editing';
import { bodyItems, bodyNames, coveredBy, type BodyItem } from '../document/items';
import { isBeam, isLine, layerNoun } from '../document/lines';
import { addLayer, type Side } from '../document/operations/layers';
import { addCondition } from '../document/operations/setup';
import { projectOf, shownSolution, useApp, type AppState } from '../document/store';
import { exportCurves, exportLineFigure } from '../results/exports';
import { hasBodies, type Command, type Commands } from './command';

const onLine = (state: AppState): boolean => isLine(projectOf(state));
const onBeam = (state: AppState): boolean => onLine(state) && isBeam(projectOf(state));

/** Beside the body that is selected, or else at that end. */
const layer = (side: Side, icon: Icon, noun: string): Command => ({
  label: `Add a ${noun} on the ${side}`,
  short: `${noun[0].toUpperCase()}${noun.slice(1)} ${side}`,
  icon,
  suits: (state) => onLine(state) && layerNoun(projectOf(state)) === noun,
  run: () => {
    const beside = bodyNames(useApp.getState().selection).at(-1);
    setMode('model');
    edit(`Add a ${noun}`, (project) => [addLayer(project, side, beside)]);
  },
});

/** On the faces that are selected, or else on the body of the selection, or on the first. */
const onTheBeam = (type: string, label: string, short: string, icon: Icon): Command => ({
  label,
  short,
  icon,
  suits: onBeam,
  when: hasBodies,
  run: () => {
    const [{ selection }, project] = [useApp.getState(), projectOf()];
    const faces = type === 'load' ? [] : bodyItems(selection).filter(({ face }) => face !== undefined);
    const names = bodyNames(coveredBy(project, selection));
    const bodies = (names.length ? names : [project.bodies[0].name]).map((body): BodyItem => ({
      kind: 'body',
      body,
    }));
    setMode('model');
    edit(label, (draft) => [addCondition(draft, type, faces.length ? faces : bodies)]);
  },
});

export const lineCommands: Commands = {
  layerLeft: layer('left', IconColumnInsertLeft, 'layer'),
  layerRight: layer('right', IconColumnInsertRight, 'layer'),
  segmentLeft: layer('left', IconColumnInsertLeft, 'segment'),
  segmentRight: layer('right', IconColumnInsertRight, 'segment'),
  addPin: onTheBeam('pinned', 'Add a pin', 'Pin', IconTriangle),
  addClamp: onTheBeam('clamped', 'Add a clamp', 'Clamp', IconArrowBarToRight),
  addSpring: onTheBeam('spring', 'Add a spring', 'Spring', IconWaveSawTool),
  addForce: onTheBeam('force', 'Add a force', 'Force', IconArrowDown),
  addMoment: onTheBeam('moment', 'Add a moment', 'Moment', IconRotate),
  addLoad: onTheBeam('load', 'Add a distributed load', 'Distributed load', IconArrowBigDownLines),
  exportFigure: {
    label: 'Export the plots (SVG)',
    short: 'SVG',
    icon: IconFileTypeSvg,
    suits: onLine,
    when: hasBodies,
    run: exportLineFigure,
  },
  exportCurves: {
    label: 'Export the plots (CSV)',
    short: 'Plots as CSV',
    icon: IconFileTypeCsv,
    suits: onLine,
    when: (state) => !!shownSolution(state) && !!state.pictures.curves,
    run: exportCurves,
  },
};
