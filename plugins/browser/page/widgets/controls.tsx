import type { ComponentChildren } from 'preact';

const ICONS = {
  chevron: 'M6 4l4 4-4 4',
  close: 'M4 4l8 8M12 4l-8 8',
  file: 'M4 1.5h5l3.5 3.5v9.5h-8.5zM9 1.5v3.5h3.5',
  folder: 'M1.5 3h4.5l1.5 2h7v8h-13z',
  store: 'M1.5 9.5l2-6h9l2 6v3.5h-13zM1.5 9.5h13M11 11.3h1',
  service: 'M2.5 2.5h4.5v4.5h-4.5zM9 2.5h4.5v4.5h-4.5zM2.5 9h4.5v4.5h-4.5zM9 9h4.5v4.5h-4.5z',
} as const;

export const Icon = ({ name }: { readonly name: keyof typeof ICONS }) => (
  <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
    <path d={ICONS[name]} />
  </svg>
);

interface ButtonProps {
  readonly children: ComponentChildren;
  readonly title?: string;
  readonly disabled?: boolean;
  /** Makes it a toggle. */
  readonly pressed?: boolean;
  onClick(): unknown;
}

export const Button = ({ pressed, onClick, ...rest }: ButtonProps) => (
  <button type="button" aria-pressed={pressed} onClick={() => onClick()} {...rest} />
);

export const CloseButton = ({ label, onClick }: { readonly label: string; onClick(): unknown }) => (
  <button type="button" class="bare" aria-label={label} title={label} onClick={() => onClick()}>
    <Icon name="close" />
  </button>
);

interface SwitchProps {
  readonly children: ComponentChildren;
  readonly title?: string;
  readonly isOn: boolean;
  onChange(isOn: boolean): unknown;
}

/** It shows what the device says, and not what was clicked. */
export const Switch = ({ children, title, isOn, onChange }: SwitchProps) => (
  <label class="switch" title={title}>
    <input type="checkbox" checked={isOn} onChange={() => onChange(!isOn)} />
    {children}
  </label>
);

interface FilterProps {
  readonly label: string;
  readonly value: string;
  onInput(value: string): void;
}

export const Filter = ({ label, value, onInput }: FilterProps) => (
  <input
    type="search"
    aria-label={label}
    placeholder={label}
    spellcheck={false}
    value={value}
    onInput={({ currentTarget }) => onInput(currentTarget.value)}
  />
);

export function FilePicker({
  label,
  multiple,
  disabled,
  onPick,
}: {
  readonly label: string;
  readonly multiple?: boolean;
  readonly disabled?: boolean;
  onPick(files: File[]): unknown;
}) {
  function pick(): void {
    const input = Object.assign(document.createElement('input'), { type: 'file', multiple: multiple ?? false });
    input.addEventListener('change', () => onPick([...(input.files ?? [])]));
    input.click();
  }
  return (
    <Button disabled={disabled} onClick={pick}>
      {label}
    </Button>
  );
}

export const Section = ({
  title,
  tools,
  children,
}: {
  readonly title: string;
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}) => (
  <section aria-label={title}>
    <header>
      <h2>{title}</h2>
      {tools}
    </header>
    {children}
  </section>
);

/** Names and values. A pair without a value is left out. */
export const Facts = ({ facts }: { readonly facts: readonly (readonly [string, ComponentChildren])[] }) => (
  <dl class="facts">
    {facts.map(
      ([name, value]) =>
        value !== undefined && (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ),
    )}
  </dl>
);
