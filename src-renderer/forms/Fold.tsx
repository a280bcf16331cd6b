import { useState, type ReactElement, type ReactNode } from 'react';

export function Fold({
  label,
  isOpenAtFirst,
  children,
}: {
  label: string;
  isOpenAtFirst: boolean;
  children: ReactNode;
}): ReactElement {
  const [isOpen, setOpen] = useState(isOpenAtFirst);
  return (
    <details className="fold" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{label}</summary>
      {isOpen && (
        <div className="fields" role="group" aria-label={label}>
          {children}
        </div>
      )}
    </details>
  );
}
