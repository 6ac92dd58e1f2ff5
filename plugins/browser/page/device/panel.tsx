import type { PropertyEntry, Status, View } from 'mtpsim/plugin';
import { act, useCommand } from '../actions.ts';
import type { PanelProps } from '../app.tsx';
import { viewText, visible } from '../text.ts';
import { Button, Facts, Section, Switch } from '../widgets/controls.tsx';
import { PropertyTable } from '../widgets/property-table.tsx';
import { Storage } from '../widgets/storage.tsx';

function endpointText(endpoint: unknown): string {
  if (typeof endpoint !== 'object' || endpoint === null) return viewText((endpoint ?? '') as View);
  const { host, port, ...rest } = endpoint as Record<string, View>;
  return `${port === undefined ? '' : `${String(host).includes(':') ? `[${host}]` : host}:${port}`} ${viewText(rest)}`;
}

function Transports({ status: { transports, endpoints }, vocabulary }: PanelProps) {
  const toggle = (name: string, isOn: boolean) =>
    act('transport', { names: (isOn ? [...transports, name] : transports.filter((each) => each !== name)).join() });
  return (
    <table>
      <tbody>
        {vocabulary.transports.map((name) => (
          <tr key={name}>
            <td class="label">
              <Switch isOn={transports.includes(name)} onChange={(isOn) => toggle(name, isOn)}>
                {name}
              </Switch>
            </td>
            <td class="code">{endpointText(endpoints[name])}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Initiators({ connections }: Status) {
  if (connections.length === 0) return <p class="none">No initiator is connected.</p>;
  return (
    <table>
      <tbody>
        {connections.map(({ id, transport, peer, session }) => (
          <tr key={id}>
            <td class="label">
              c{id} <span class="muted">{transport}</span>
            </td>
            <td>{visible(peer)}</td>
            <td class="muted end">{session === null ? 'no session' : `session ${session}`}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function DevicePanel({ status, vocabulary }: PanelProps) {
  const properties = useCommand<PropertyEntry[]>('get');
  const { plugged, locked } = status;
  const stores = status.stores.filter((store) => !store.service);
  return (
    <>
      <div class="toolbar">
        <Button onClick={() => act(plugged ? 'unplug' : 'plug')}>{plugged ? 'Unplug' : 'Plug in'}</Button>
        <Button onClick={() => act(locked ? 'unlock' : 'lock')}>{locked ? 'Unlock' : 'Lock'}</Button>
        <Button title="Unplug and plug in again. The content stays" onClick={() => act('restart')}>
          Restart
        </Button>
      </div>
      <div class="columns">
        <div>
          <Section title="Identity">
            <Facts
              facts={[
                ['Manufacturer', visible(status.manufacturer)],
                ['Model', visible(status.model)],
                ['Serial number', visible(status.serialNumber)],
                ['Profile', visible(status.profile)],
                ['Instance', visible(status.serial)],
                ['Control pipe', status.endpoints.control ? endpointText(status.endpoints.control) : undefined],
              ]}
            />
          </Section>
          <Section title="Transports">
            <Transports status={status} vocabulary={vocabulary} />
          </Section>
          <Section title="Initiators">
            <Initiators {...status} />
          </Section>
          <Section title="Storages">
            {stores.map((store) => (
              <Storage key={store.storageId} store={store} />
            ))}
            {stores.length === 0 && <p class="none">This device has no storage.</p>}
          </Section>
        </div>
        <div>
          <Section title="Device properties">
            {properties?.length === 0 ? (
              <p class="none">This profile has none.</p>
            ) : (
              <PropertyTable entries={properties ?? []} command="set" />
            )}
          </Section>
        </div>
      </div>
    </>
  );
}
