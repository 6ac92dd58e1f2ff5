import type { ObjectEntry, PropertyEntry, ServiceEntry } from 'mtpsim/plugin';
import { useState } from 'preact/hooks';
import { act, useCommand, useLoaded } from '../actions.ts';
import { command } from '../api.ts';
import { counted, hex, sizeText, visible } from '../text.ts';
import { Section, Switch } from '../widgets/controls.tsx';
import { PropertyTable } from '../widgets/property-table.tsx';
import { useThumbnail } from './thumbnail.ts';
import type { TreeNode } from './tree.ts';

const MAX_REFERENCES_SHOWN = 200;

export function ObjectDetails({
  node: { path, name },
  entry,
}: {
  readonly node: TreeNode;
  readonly entry: ObjectEntry;
}) {
  const properties = useLoaded(() => command<PropertyEntry[]>('get', { path }), [entry]) ?? [];
  const references = useLoaded(() => command<ObjectEntry[]>('references', { path }), [entry]) ?? [];
  const thumbnail = useThumbnail(entry);
  /** Properties with no value yet, which the user has asked to see. */
  const [added, setAdded] = useState<readonly string[]>([]);
  const isShown = ({ property, source }: PropertyEntry): boolean => source !== 'default' || added.includes(property);
  const others = properties.filter((each) => !isShown(each)).map(({ property }) => property);

  const adder = others.length > 0 && (
    <select
      aria-label="Add a property"
      value=""
      onChange={({ currentTarget: { value } }) => setAdded(value === '*' ? [...added, ...others] : [...added, value])}
    >
      <option value="">Add a property…</option>
      <option value="*">All {others.length} without a value</option>
      {others.map((property) => (
        <option key={property}>{property}</option>
      ))}
    </select>
  );
  return (
    <>
      <div class="summary">
        {thumbnail && <img src={thumbnail} alt="Thumbnail" />}
        <div>
          <h2>{visible(name)}</h2>
          <div class="muted">
            {[entry.format, !entry.folder && sizeText(entry.size), `handle ${entry.handle}`]
              .filter(Boolean)
              .join(' · ')}
          </div>
        </div>
      </div>
      <Section title="Properties" tools={adder}>
        <PropertyTable entries={properties.filter(isShown)} command="set" owner={{ path }} />
      </Section>
      {references.length > 0 && (
        <Section title={counted(references.length, 'reference')}>
          <ol>
            {references.slice(0, MAX_REFERENCES_SHOWN).map((each) => (
              <li key={each.handle}>{visible(each.path)}</li>
            ))}
          </ol>
        </Section>
      )}
    </>
  );
}

export function ServiceDetails({
  service: { name, serviceId, storageId, uses, present, syncing },
}: {
  readonly service: ServiceEntry;
}) {
  const properties = useCommand<PropertyEntry[]>('service', { name }) ?? [];
  const facts = [
    `service ${hex(serviceId, 8)}`,
    storageId !== 0 && `storage ${hex(storageId, 8)}`,
    uses.length > 0 && `uses ${uses.join(', ')}`,
    syncing && 'syncing',
  ];
  return (
    <>
      <div class="summary">
        <div class="spacer">
          <h2>{visible(name)}</h2>
          <div class="muted">{visible(facts.filter(Boolean).join(' · '))}</div>
        </div>
        <Switch isOn={present} onChange={(isOn) => act('service', { name, present: isOn })}>
          Present
        </Switch>
      </div>
      <Section title="Properties">
        <PropertyTable entries={properties} command="service" owner={{ name }} />
      </Section>
    </>
  );
}
