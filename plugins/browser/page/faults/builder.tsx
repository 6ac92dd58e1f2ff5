import type { EffectEntry, Vocabulary } from '../../messages.ts';
import { useObserved } from '../observable.ts';
import { addRule, type Draft, draft, ruleText } from './draft.ts';
import { ListField, submitting, TextField } from './fields.tsx';

const FIRST_VALUES: Readonly<Record<string, string>> = {
  respond: 'DeviceBusy',
  event: 'StoreFull',
  delay: '500ms',
  throttle: '1MB/s',
  override: 'ParentObject:1',
  leave: 'partial',
};

/** By key: a label, and what leaving it empty means. */
const SETTINGS: Readonly<Record<string, readonly [string, string]>> = {
  params: ['Its parameters', 'none'],
  at: ['At byte', 'such as 1MiB'],
  path: ['Path', 'any, or DCIM/**'],
  size: ['Object size', 'any, or 1MB..2MB'],
  param1: ['Parameter 1', 'any'],
  param2: ['Parameter 2', 'any'],
  param3: ['Parameter 3', 'any'],
  param4: ['Parameter 4', 'any'],
  param5: ['Parameter 5', 'any'],
  skip: ['Skip first', '0'],
  times: ['Times', 'every time'],
  chance: ['Chance', '100%'],
};

const takes = (effect: EffectEntry | undefined, key: string): boolean =>
  key === 'at' ? effect?.takesOffset === true : key !== 'params' || Boolean(effect?.maxParams);

export function RuleBuilder({
  vocabulary: { operations, responses, events, effects },
}: {
  readonly vocabulary: Vocabulary;
}) {
  const { value: rule } = useObserved(draft);
  const effectNamed = (name: string) => effects.find((each) => each.name === name);
  const effect = effectNamed(rule.effect);
  const edit = (changes: Partial<Draft>): void => draft.set({ ...rule, text: undefined, ...changes });
  const chooseEffect = (name: string): void => {
    const settings = Object.entries(rule.settings).filter(([key]) => takes(effectNamed(name), key));
    // An effect that works only with certain operations picks those out of all.
    const operation = effectNamed(name)?.operations ? '*' : rule.operation;
    edit({ operation, effect: name, value: FIRST_VALUES[name] ?? '', settings: Object.fromEntries(settings) });
  };
  const setting = (key: string) => {
    const [label = key, hint] = SETTINGS[key] ?? [];
    return (
      <TextField
        key={key}
        label={label}
        hint={hint}
        value={rule.settings[key] ?? ''}
        onChange={(text) => edit({ settings: { ...rule.settings, [key]: text } })}
      />
    );
  };
  const list = { respond: { label: 'Response', choices: responses }, event: { label: 'Event', choices: events } }[
    rule.effect
  ];
  const valueField = { value: rule.value, onChange: (value: string) => edit({ value }) };
  const params = ['param1', 'param2', 'param3', 'param4', 'param5'].filter(
    (key, index) => index === 0 || key in rule.settings,
  );

  return (
    <form onSubmit={submitting(() => addRule(ruleText(rule)))}>
      <div class="fields">
        <ListField
          label="Operation"
          choices={['*', ...operations.toSorted()]}
          value={rule.operation}
          onChange={(operation) => edit({ operation })}
        />
        <ListField
          label="Effect"
          choices={effects.map(({ name }) => name)}
          value={rule.effect}
          onChange={chooseEffect}
        />
        {list ? (
          <ListField label={list.label} choices={list.choices.toSorted()} {...valueField} />
        ) : (
          effect?.value !== 'none' && <TextField label="Value" {...valueField} />
        )}
      </div>
      <p class="muted">
        {effect?.summary}.<br />
        <span class="code">{effect?.usage}</span>
      </p>
      <div class="fields narrow">
        {['params', 'at', 'path', 'size', ...params, 'skip', 'times', 'chance']
          .filter((key) => takes(effect, key))
          .map(setting)}
      </div>
      <div class="inline">
        <input
          class="code spacer"
          aria-label="Rule"
          spellcheck={false}
          value={ruleText(rule)}
          onInput={({ currentTarget }) => edit({ text: currentTarget.value })}
        />
        <button type="submit" class="primary">
          Add rule
        </button>
      </div>
    </form>
  );
}
