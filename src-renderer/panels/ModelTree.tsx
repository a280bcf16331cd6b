import { ActionIcon, Menu } from '@mantine/core';
import {
  IconAlertTriangleFilled,
  IconChevronRight,
  IconEye,
  IconEyeOff,
  IconPlus,
} from '@tabler/icons-react';
import { useState, type KeyboardEvent, type ReactElement } from 'react';
import { sameData } from '../../src-core/project/dependence';
import { setHidden } from '../commands/view';
import { findingsOf } from '../document/checklist';
import { edit, inspect, setMode, type Recipe } from '../document/editing';
import { bodyItems, textOf } from '../document/items';
import { libraryOf } from '../document/library';
import { isLine } from '../document/lines';
import { selectionOf } from '../document/operations/references';
import {
  addCondition,
  addMaterial,
  addOutput,
  conditionNode,
  outputNode,
} from '../document/operations/setup';
import { projectOf, reporting, useApp } from '../document/store';
import { openSketch } from '../editor/sketch/actions';
import { labelOf, typesFor, variantOf } from '../forms/schema';
import { treeOf, type TreeRow } from './tree-rows';

const MAX_CHILDREN = 500;

function Row({
  row: { item, label, detail, icon: Icon, colour, children = [] },
}: {
  row: TreeRow;
}): ReactElement {
  const [isOpen, setOpen] = useState(false);
  const isSelected = useApp(({ selection }) => selection.some((own) => sameData(own, item)));
  const finding = useApp((state) => findingsOf(state).find((own) => sameData(own.item, item)));
  const hidden = useApp((state) => projectOf(state).figure?.hidden);
  const canHide = useApp((state) => !isLine(projectOf(state)));
  const body = canHide && item.kind === 'body' && item.face === undefined ? item.body : undefined;
  const isHidden = body !== undefined && !!hidden?.includes(body);
  const choose = (adds: boolean): void => {
    const sketch = item.kind === 'sketch' ? item.index : item.kind === 'curve' ? item.sketch : undefined;
    if (sketch !== undefined && projectOf().space === '3d' && !adds) openSketch(sketch);
    inspect(item, adds);
  };
  return (
    <li>
      <div className="tree-row" data-selected={isSelected || undefined} data-hidden={isHidden || undefined}>
        {children.length ? (
          <button
            className="twisty"
            tabIndex={-1}
            aria-label={`Parts of ${label}`}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          >
            <IconChevronRight size={12} />
          </button>
        ) : (
          <span className="twisty" />
        )}
        <button
          className="tree-item"
          aria-description={[detail, finding?.text].filter(Boolean).join('. ')}
          title={finding?.text}
          aria-pressed={isSelected}
          onClick={({ shiftKey, ctrlKey, metaKey }) => choose(shiftKey || ctrlKey || metaKey)}
          onKeyDown={({ key }) => /^Arrow(Right|Left)$/.test(key) && setOpen(key === 'ArrowRight')}
        >
          {Icon ? (
            <Icon size={15} stroke={1.6} />
          ) : (
            <span className="swatch" style={{ background: colour }} />
          )}
          <span className="tree-label">{label}</span>
        </button>
        {finding && (
          <IconAlertTriangleFilled
            size={13}
            className="flag"
            data-blocks={finding.blocks || undefined}
            aria-hidden
          />
        )}
        <span className="tree-detail" aria-hidden>
          {detail}
        </span>
        {body !== undefined && (
          <button
            className="eye"
            tabIndex={-1}
            aria-label={`${isHidden ? 'Show' : 'Hide'} ${label}`}
            onClick={() =>
              setHidden(
                isHidden ? 'Show' : 'Hide',
                isHidden ? hidden!.filter((name) => name !== body) : [...(hidden ?? []), body],
              )
            }
          >
            {isHidden ? <IconEyeOff size={14} /> : <IconEye size={14} />}
          </button>
        )}
      </div>
      {isOpen && (
        <ul aria-label={`Parts of ${label}`}>
          {children.slice(0, MAX_CHILDREN).map((child) => (
            <Row key={child.label} row={child} />
          ))}
        </ul>
      )}
    </li>
  );
}

/** What a group's plus offers. */
function useAdditions(title: string): { label: string; recipe?: Recipe }[] | undefined {
  const [project, selection] = [useApp(projectOf), useApp((state) => state.selection)];
  const items = bodyItems(selection);
  const material = (label: string, name?: string) => ({
    label,
    recipe: ((draft) => [{ kind: 'material', name: addMaterial(draft, name) }]) as Recipe,
  });
  if (title === 'Materials')
    return [material('New material'), ...libraryOf(project).map(({ name }) => material(name, name))];
  if (title === 'Conditions')
    return typesFor(project, conditionNode(project)).map((type) => {
      const node = variantOf(conditionNode(project), type);
      const fits = items.length > 0 && !(node.wholeBodies && items.some(({ face }) => face !== undefined));
      return {
        label:
          labelOf(type, node) +
          (fits ? ' on the selection' : `: select a body${node.wholeBodies ? '' : ' or a face'} first`),
        recipe: fits ? (draft) => [addCondition(draft, type, items, useApp.getState().preview)] : undefined,
      };
    });
  if (title !== 'Outputs') return undefined;
  const given = items.length ? { on: selectionOf(items.map(textOf)) } : {};
  return typesFor(project, outputNode(project)).map((type) => ({
    label: labelOf(type),
    recipe: (draft) => [addOutput(draft, type, given)],
  }));
}

function Adder({ title }: { title: string }): ReactElement | undefined {
  const [additions, action] = [useAdditions(title), `Add to ${title.toLowerCase()}`];
  return (
    additions && (
      <Menu position="bottom-start">
        <Menu.Target>
          <ActionIcon size={20} aria-label={action}>
            <IconPlus size={14} />
          </ActionIcon>
        </Menu.Target>
        <Menu.Dropdown>
          {additions.map(({ label, recipe }) => (
            <Menu.Item
              key={label}
              disabled={!recipe}
              onClick={() => reporting(() => [setMode('model'), edit(action, recipe!)])}
            >
              {label}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
    )
  );
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const rows = [...event.currentTarget.querySelectorAll<HTMLElement>('.tree-item')];
  const [index, step] = [rows.indexOf(event.target as HTMLElement), { ArrowDown: 1, ArrowUp: -1 }[event.key]];
  if (index < 0 || !step) return;
  event.preventDefault();
  rows[index + step]?.focus();
}

export function ModelTree(): ReactElement {
  const [project, preview] = [useApp(projectOf), useApp((state) => state.preview)];
  return (
    <nav className="tree" aria-label="Model tree" onKeyDown={moveFocus}>
      {treeOf(project, preview)
        .filter(({ rows, empty }) => rows.length || empty)
        .map(({ title, rows, empty }) => (
          <div key={title} role="group" aria-label={title}>
            <div className="tree-head">
              <h2>{title}</h2>
              <Adder title={title} />
            </div>
            {rows.length ? (
              <ul>
                {rows.map((row, k) => (
                  <Row key={k} row={row} />
                ))}
              </ul>
            ) : (
              <p className="tree-empty">{empty}</p>
            )}
          </div>
        ))}
    </nav>
  );
}
