import type { ObjectEntry, PropertyEntry } from 'mtpsim/plugin';
import { useState } from 'preact/hooks';
import { useLoaded } from '../actions.ts';
import { command } from '../api.ts';
import { counted, sizeText, visible } from '../text.ts';
import { Section } from '../widgets/controls.tsx';
import { PropertyTable } from '../widgets/property-table.tsx';
import { useThumbnail } from './thumbnail.ts';
import type { TreeNode } from './tree.ts';

const MOST_REFERENCES_SHOWN = 200;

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
        <PropertyTable entries={properties.filter(isShown)} path={path} />
      </Section>
      {references.length > 0 && (
        <Section title={counted(references.length, 'reference')}>
          <ol>
            {references.slice(0, MOST_REFERENCES_SHOWN).map((each) => (
              <li key={each.handle}>{visible(each.path)}</li>
            ))}
          </ol>
        </Section>
      )}
    </>
  );
}
