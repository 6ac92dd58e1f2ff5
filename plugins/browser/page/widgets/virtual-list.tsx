import type { ComponentChildren, HTMLAttributes } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Pixels. The style sheet has the same number. */
const ROW_HEIGHT = 24;
const SPARE_ROWS = 8;

export type RowAttributes = HTMLAttributes<HTMLDivElement>;

interface Props {
  readonly role: 'tree' | 'listbox';
  readonly label: string;
  readonly count: number;
  /** -1 for none. */
  readonly selected: number;
  /** Whether it keeps to its last row as rows arrive, while the user has not scrolled away. */
  readonly followsEnd?: boolean;
  readonly header: ComponentChildren;
  /** Shown in place of no rows. */
  readonly empty?: ComponentChildren;
  /** Identifies the selected item, whose index may change without the user's doing. */
  readonly selectedKey: unknown;
  row(index: number, attributes: RowAttributes): ComponentChildren;
  onSelect(index: number): void;
  onKeyDown(event: KeyboardEvent): void;
}

/** A list of any length, of which only the rows in view exist. */
export function VirtualList({
  role,
  label,
  count,
  selected,
  selectedKey,
  followsEnd,
  header,
  empty,
  row,
  onSelect,
  onKeyDown,
}: Props) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(selected < 0);
  const [{ top, height }, setView] = useState({ top: 0, height: 0 });
  const measure = (): void => {
    const { scrollTop = 0, clientHeight = 0 } = scroller.current ?? {};
    setView({ top: scrollTop, height: clientHeight });
  };
  const scrollTo = (position: number): void => {
    scroller.current?.scrollTo({ top: position });
    measure();
  };

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (scroller.current) observer.observe(scroller.current);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (followsEnd && isAtEnd.current) scrollTo(count * ROW_HEIGHT);
  }, [count, followsEnd]);
  useLayoutEffect(() => {
    if (selected < 0 || !scroller.current) return;
    const { scrollTop, clientHeight } = scroller.current;
    scrollTo(Math.min(selected * ROW_HEIGHT, Math.max(scrollTop, (selected + 1) * ROW_HEIGHT - clientHeight)));
  }, [selectedKey]);

  function onScroll(): void {
    const { scrollTop = 0, clientHeight = 0, scrollHeight = 0 } = scroller.current ?? {};
    // Rows that arrive push the end away too, so only a move upwards counts as leaving it.
    isAtEnd.current = scrollHeight - scrollTop - clientHeight < ROW_HEIGHT || (isAtEnd.current && scrollTop >= top);
    measure();
  }

  function onKey(event: KeyboardEvent): void {
    const page = Math.max(1, Math.floor(height / ROW_HEIGHT) - 1);
    const steps: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -page,
      PageDown: page,
      Home: -count,
      End: count,
    };
    const step = steps[event.key];
    if (step === undefined) onKeyDown(event);
    else if (count > 0) {
      event.preventDefault();
      const from = selected < 0 ? Math.ceil(top / ROW_HEIGHT) - 1 : selected;
      onSelect(Math.max(0, Math.min(count - 1, from + step)));
    }
  }

  const end = Math.min(count, Math.ceil((top + height) / ROW_HEIGHT) + SPARE_ROWS);
  const start = Math.max(0, Math.min(end, Math.floor(top / ROW_HEIGHT)) - SPARE_ROWS);
  const rows = Array.from({ length: end - start }, (_, offset) => start + offset).map((index) =>
    row(index, {
      id: `${id}-${index}`,
      role: role === 'tree' ? 'treeitem' : 'option',
      'aria-selected': index === selected,
      onClick: () => onSelect(index),
    }),
  );
  const attributes: RowAttributes = {
    role,
    tabIndex: 0,
    'aria-label': label,
    'aria-activedescendant': selected >= start && selected < end ? `${id}-${selected}` : undefined,
    onScroll,
    onKeyDown: onKey,
  };
  return (
    <div class="list">
      <div class="list-header" aria-hidden="true">
        {header}
      </div>
      <div class="list-rows" ref={scroller} {...attributes}>
        <div style={{ height: `${count * ROW_HEIGHT}px`, paddingTop: `${start * ROW_HEIGHT}px` }}>{rows}</div>
      </div>
      {count === 0 && empty && <div class="empty list-empty">{empty}</div>}
    </div>
  );
}
