import { Checkbox } from '@mantine/core';
import type { ReactElement } from 'react';
import { formatShort } from '../../src-core/project/format-number';
import { editFigure } from '../document/editing';
import { isBoundedSolid } from '../document/solids';
import { projectOf, useApp } from '../document/store';
import { Section } from '../panels/Section';
import { againstDeformation, usualDeformation } from '../results/deformation';
import { figureOf } from '../results/figure';
import { NumberRow } from './controls';

export function DeformationSection(): ReactElement {
  const [{ deformed, magnification }, usual] = [useApp(figureOf), useApp(usualDeformation)];
  const [objection, isBounded] = [useApp(againstDeformation), isBoundedSolid(useApp(projectOf))];
  return (
    <Section title="Shape">
      <Checkbox
        label="Deformed"
        checked={deformed}
        onChange={() => editFigure('Deformed shape', { deformed: !deformed })}
      />
      {deformed && (
        <>
          <NumberRow
            label="Magnification"
            value={magnification}
            placeholder={`Automatic${usual ? `: ${formatShort(usual.magnification)}` : ''}`}
            check={(factor) => factor <= 0 && 'A positive number; 1 is true to scale.'}
            onChange={(next) =>
              editFigure('Change the magnification', { magnification: next }, 'magnification')
            }
          />
          <p className="help">
            {objection ||
              `Grey lines show the shape before the load.${isBounded ? '' : ' The drift of the bodies as a whole is left out.'}`}
          </p>
        </>
      )}
    </Section>
  );
}
