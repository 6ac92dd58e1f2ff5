import type { Status } from 'mtpsim/plugin';
import { useEffect } from 'preact/hooks';
import type { Vocabulary } from '../messages.ts';
import { notice, useCommand } from './actions.ts';
import { BrowserPanel } from './browser/panel.tsx';
import { DevicePanel } from './device/panel.tsx';
import { FaultsPanel } from './faults/panel.tsx';
import { isReachable } from './link.ts';
import { Cell, useObserved } from './observable.ts';
import { counted, visible } from './text.ts';
import { TracePanel } from './trace/panel.tsx';
import { Button, CloseButton } from './widgets/controls.tsx';
import { Dialog } from './widgets/dialog.tsx';

export interface PanelProps {
  readonly status: Status;
  readonly vocabulary: Vocabulary;
}

const PANELS = [
  { id: 'device', title: 'Device', Panel: DevicePanel },
  { id: 'browser', title: 'Browser', Panel: BrowserPanel },
  { id: 'trace', title: 'Trace', Panel: TracePanel },
  { id: 'faults', title: 'Faults', Panel: FaultsPanel },
] as const;

/** Milliseconds. An error stays until it is dismissed. */
const NOTICE_LIFETIME = 4000;

const hash = new Cell(location.hash);
addEventListener('hashchange', () => hash.set(location.hash));

function onShortcut(event: KeyboardEvent): void {
  const isTyping =
    event.target instanceof Element && event.target.closest('input:not([type=checkbox]), select, dialog');
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  const panel = PANELS[Number(event.key) - 1];
  if (panel) location.hash = panel.id;
  else if (event.key === '/') document.querySelector<HTMLElement>('input[type=search]')?.focus();
  else return;
  event.preventDefault();
}

function stateOf({ plugged, locked, connections }: Status): [tone: string, text: string] {
  if (!isReachable.value) return ['bad', 'Gone'];
  if (!plugged) return ['idle', 'Unplugged'];
  const initiators = connections.length === 0 ? 'No initiator' : counted(connections.length, 'initiator');
  return [locked ? 'warning' : 'good', locked ? `Locked · ${initiators}` : initiators];
}

function NoticeBar() {
  const shown = useObserved(notice).value;
  useEffect(() => {
    const timer = shown && !shown.isError ? setTimeout(() => notice.set(undefined), NOTICE_LIFETIME) : undefined;
    return () => clearTimeout(timer);
  }, [shown]);
  if (!shown) return null;
  return (
    <div class={shown.isError ? 'notice error' : 'notice'} role={shown.isError ? 'alert' : 'status'}>
      <span>{visible(shown.text)}</span>
      {shown.remedy && <Button onClick={shown.remedy.run}>{shown.remedy.label}</Button>}
      <CloseButton label="Dismiss" onClick={() => notice.set(undefined)} />
    </div>
  );
}

export function App({ vocabulary }: { readonly vocabulary: Vocabulary }) {
  const status = useCommand<Status>('status');
  const isGone = !useObserved(isReachable).value;
  const wanted = useObserved(hash).value;
  const active = PANELS.find(({ id }) => `#${id}` === wanted) ?? PANELS[0];
  useEffect(() => {
    addEventListener('keydown', onShortcut);
    return () => removeEventListener('keydown', onShortcut);
  }, []);
  useEffect(() => {
    if (status) document.title = `${visible(status.model)} – MtpSim`;
  }, [status]);
  if (!status) return null;

  const [tone, state] = stateOf(status);
  return (
    <>
      <header class="top">
        <h1>MtpSim</h1>
        <nav>
          {PANELS.map(({ id, title }, index) => (
            <a key={id} href={`#${id}`} title={`Key: ${index + 1}`} aria-current={id === active.id && 'page'}>
              {title}
            </a>
          ))}
        </nav>
        <span class="muted model">{visible(status.model)}</span>
        <output class={`state ${tone}`} aria-label="State">
          {state}
        </output>
      </header>
      {isGone && (
        <div class="banner" role="alert">
          The device has gone. This page reconnects when it is back.
        </div>
      )}
      <main class={active.id} aria-label={active.title}>
        <active.Panel status={status} vocabulary={vocabulary} />
      </main>
      <NoticeBar />
      <Dialog />
    </>
  );
}
