/** What floats over the view: its buttons, the key to its regions, warnings, and what is under the pointer. */
import { ActionIcon, Menu } from '@mantine/core';
import { IconAlertTriangleFilled, IconCube } from '@tabler/icons-react';
import type { ReactElement } from 'react';
import { formatCount, formatShort } from '../../src-core/project/format-number';
import { AXIS_NAMES, isFlatSpace } from '../../src-core/project/model';
import { boundaryWarnings } from '../document/checklist';
import { select } from '../document/editing';
import { hasExterior } from '../document/methods';
import { projectOf, shownProject, useApp } from '../document/store';
import { sketchOf, sketchPlaneOf } from '../editor/sketch/context';
import { CommandIcon } from '../inspector/controls';
import { CommandItems } from '../panels/TitleBar';
import { showsPasses } from '../results/figure';
import { shownPassOf } from '../results/passes';
import { useView } from './current';

/** The height of a line of the readout. It keeps a few of these clear of the prompt below. */
const LINE_POINTS = 19;

export function ViewButtons(): ReactElement {
  const [isFlat, isSketching] = [
    useApp((state) => !!sketchPlaneOf(state)),
    useApp((state) => !!sketchOf(state)),
  ];
  const [isSpatial, hasHidden] = [
    useApp((state) => projectOf(state).space === '3d'),
    useApp((state) => !!projectOf(state).figure?.hidden?.length),
  ];
  return (
    <div className="view-buttons" role="toolbar" aria-label="View">
      <CommandIcon id="fit" />
      {!isFlat && (
        <>
          <Menu position="bottom-start">
            <Menu.Target>
              <ActionIcon size={28} aria-label="Standard views" title="Standard views">
                <IconCube size={17} stroke={1.6} />
              </ActionIcon>
            </Menu.Target>
            <Menu.Dropdown>
              <CommandItems ids={['isometric', 'front', 'right', 'top']} />
            </Menu.Dropdown>
          </Menu>
          <CommandIcon id="orthographic" />
        </>
      )}
      {isSpatial && !isFlat && <CommandIcon id="clip" />}
      {hasHidden && <CommandIcon id="showAll" />}
      {isSketching && (
        <>
          <CommandIcon id="snapToGrid" />
          <CommandIcon id="snapToObjects" />
        </>
      )}
    </div>
  );
}

export function RegionKey(): ReactElement {
  const [project, preview] = [useApp((state) => shownProject(state)!), useApp((state) => state.preview)];
  const isUnbounded = useApp((state) => hasExterior(projectOf(state)));
  const entry = (look: string, label: string, kind: 'boundary' | 'exterior'): ReactElement => (
    <button onClick={() => useApp.getState().proposal || select({ kind })}>
      <span className={`key-${look}`} />
      {label}
    </button>
  );
  return (
    <div className="corner">
      {project.bodies.length > 0 && project.space !== 'tree' && (
        <div className="region-key" role="group" aria-label="Regions">
          {project.artificialBoundary && (
            <>
              {entry('interior', 'Interior, meshed', 'boundary')}
              {entry('boundary', 'Coupling boundary', 'boundary')}
            </>
          )}
          {entry('exterior', isUnbounded ? 'Exterior, unbounded' : 'Exterior, left out', 'exterior')}
        </div>
      )}
      {boundaryWarnings(project, preview)
        .slice(0, 3)
        .map(({ text }) => (
          <div key={text} className="banner" role="alert">
            <IconAlertTriangleFilled size={15} className="flag" />
            {text}
          </div>
        ))}
    </div>
  );
}

export function PassStepper(): ReactElement | null {
  const [passes, shown] = [
    useApp((state) => (showsPasses(state) ? state.pictures.passes : undefined)),
    useApp(shownPassOf),
  ];
  if (!passes) return null;
  return (
    <div className="prompt" role="group" aria-label="Passes">
      {shown && <CommandIcon id="previousPass" size={24} />}
      <span role="status">
        {shown
          ? `Mesh ${shown.pass} of ${passes.at(-1)!.pass}: ${formatCount(shown.unknowns)} unknowns`
          : 'This solve kept no error indicator: it refined no mesh, or only very large ones.'}
      </span>
      {shown && <CommandIcon id="nextPass" size={24} />}
    </div>
  );
}

export function Readout(): ReactElement {
  const [hover, cursor, box, stage] = [
    useView((view) => view.hover),
    useView((view) => view.cursor),
    useView((view) => view.box),
    useView((view) => view.stage),
  ];
  const dimension = useApp((state) => (isFlatSpace(projectOf(state).space) || state.sketching ? 2 : 3));
  const isAxisymmetric = useApp((state) => projectOf(state).space === 'axisymmetric');
  const grain = 10 ** Math.floor(Math.log10(stage?.pixel ?? 1));
  const point = cursor?.at ?? hover?.point?.map((coordinate) => grain * Math.round(coordinate / grain));
  const isRight = hover && stage && hover.x > stage.size.width - 230;
  const isLow = hover && stage && hover.y + LINE_POINTS * (hover.lines.length + 5) > stage.size.height;
  return (
    <>
      {!!hover?.lines.length && (
        <div
          className="readout"
          role="status"
          style={{
            top: hover.y + (isLow ? -12 : 16),
            left: hover.x + (isRight ? -12 : 14),
            translate: `${isRight ? '-100%' : 0} ${isLow ? '-100%' : 0}`,
          }}
        >
          {hover.lines.map((line) => (
            <div key={line}>{line}</div>
          ))}
        </div>
      )}
      {point && (
        <div
          className="coordinates"
          data-axes={isAxisymmetric ? AXIS_NAMES.axisymmetric.join(', ') : undefined}
        >
          {point
            .slice(0, dimension)
            .map((coordinate) => formatShort(coordinate, 7))
            .join(', ')}
        </div>
      )}
      {box && (
        <div
          className="marquee"
          style={{
            left: Math.min(box[0], box[2]),
            top: Math.min(box[1], box[3]),
            width: Math.abs(box[2] - box[0]),
            height: Math.abs(box[3] - box[1]),
          }}
        />
      )}
    </>
  );
}
