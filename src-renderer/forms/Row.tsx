import { Tooltip } from '@mantine/core';
import type { ReactElement, ReactNode } from 'react';

interface Props {
  label: string;
  help?: string;
  /** Puts the label above controls that need the whole width. */
  isWide?: boolean;
  /** Puts its controls one above the other. */
  isStacked?: boolean;
  /** Beside the label. */
  aside?: ReactNode;
  /** Under the control: what an expression comes to. */
  note?: string;
  fault?: string;
  faultId?: string;
  children: ReactNode;
}

/** A labelled line of a form. Its controls carry their own accessible names. */
export function Row({
  label,
  help,
  isWide,
  isStacked,
  aside,
  note,
  fault,
  faultId,
  children,
}: Props): ReactElement {
  return (
    <div className="row" data-wide={isWide || undefined}>
      <div className="row-label">
        <Tooltip label={help} disabled={!help} position="left" multiline maw={260}>
          <span>{label}</span>
        </Tooltip>
        {aside}
      </div>
      <div className="row-control" data-stacked={isStacked || undefined}>
        {children}
      </div>
      {fault ? (
        <div className="row-fault" id={faultId} role="alert">
          {fault}
        </div>
      ) : (
        note && <div className="row-note">{note}</div>
      )}
    </div>
  );
}
