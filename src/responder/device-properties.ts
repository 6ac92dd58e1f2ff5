import type { Clock } from '../common/clock.ts';
import { hex } from '../common/text.ts';
import { DeviceProperty, Response } from '../protocol/codes.ts';
import { DataType, type PropertyValue, sameValue } from '../protocol/data-types.ts';
import type { DevicePropDesc } from '../protocol/datasets.ts';
import { formatDateTime, parseDateTime } from '../protocol/date-time.ts';
import { MtpError } from '../protocol/errors.ts';
import type { SavedState } from '../store/persistence/saved-state.ts';
import { restoreValues, saveValue } from '../store/persistence/saved-values.ts';
import type { Origin } from '../store/tree/changes.ts';

const SECTION = 'deviceProperties';

/** These properties describe a passing state, so they are not saved across restarts. */
const UNSAVED: ReadonlySet<number> = new Set([
  DeviceProperty.BatteryLevel,
  DeviceProperty.FunctionalMode,
  DeviceProperty.DateTime,
  DeviceProperty.SessionInitiatorVersionInfo,
  DeviceProperty.PlaybackRate,
  DeviceProperty.PlaybackObject,
  DeviceProperty.PlaybackContainerIndex,
  DeviceProperty.PlaybackPosition,
]);

const isClock = ({ code, type }: DevicePropDesc): boolean => code === DeviceProperty.DateTime && type === DataType.STR;

/** One set of values for all sessions (MTP 1.1 §5.1.2). */
export class DeviceProperties {
  readonly #descriptions: Map<number, DevicePropDesc>;
  readonly #values = new Map<number, PropertyValue>();
  readonly #state: SavedState;
  readonly #clock: Clock;
  readonly #onChange: (code: number, value: PropertyValue, origin: Origin) => void;
  /** How far the DateTime property runs ahead of the clock. */
  #clockOffset = 0;

  constructor(
    descriptions: readonly DevicePropDesc[],
    state: SavedState,
    clock: Clock,
    onChange: (code: number, value: PropertyValue, origin: Origin) => void,
  ) {
    this.#descriptions = new Map(descriptions.map((description) => [description.code, description]));
    this.#state = state;
    this.#clock = clock;
    this.#onChange = onChange;
    const saved = restoreValues(state.sections().get(SECTION) ?? []);
    if (!saved) throw state.damaged('a device property is unreadable');
    for (const [code, { type, value }] of saved)
      if (this.#descriptions.get(code)?.type === type) this.#values.set(code, value);
  }

  get codes(): number[] {
    return [...this.#descriptions.keys()];
  }

  /** Adds a property, or overrides the profile's. Returns a function that removes it. */
  add(description: DevicePropDesc): () => void {
    const { code } = description;
    const replaced = this.#descriptions.get(code);
    this.#describeAnew(code, description);
    return () => this.#describeAnew(code, replaced);
  }

  has(code: number): boolean {
    return this.#descriptions.has(code);
  }

  /** The description, with the value that the property has now. */
  describe(code: number): DevicePropDesc {
    const description = this.#descriptions.get(code);
    if (!description) throw new MtpError(Response.DevicePropNotSupported);
    const currentValue = isClock(description)
      ? formatDateTime(this.#clock.now() + this.#clockOffset)
      : this.#values.get(code);
    return currentValue === undefined ? description : { ...description, currentValue };
  }

  /** Undefined if the device does not have the property as a number. */
  number(code: number): number | undefined {
    const value = this.has(code) ? this.describe(code).currentValue : undefined;
    return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
  }

  text(code: number): string | undefined {
    const value = this.has(code) ? this.describe(code).currentValue : undefined;
    return typeof value === 'string' ? value : undefined;
  }

  /** Restores the values that the device started with, except those that it has saved since. */
  reset(): void {
    for (const description of this.#descriptions.values()) {
      const { code, currentValue } = description;
      if (!this.#values.has(code) || (this.#state.isSaving && !UNSAVED.has(code))) continue;
      this.set(code, isClock(description) ? '' : currentValue, undefined);
      this.#values.delete(code);
    }
  }

  /** The value must have the property's type. Whether its form allows it is for the caller to decide. */
  set(code: number, value: PropertyValue, origin: Origin): void {
    const description = this.describe(code);
    if (sameValue(description.currentValue, value)) return;
    if (isClock(description)) {
      const time = parseDateTime(String(value));
      this.#clockOffset = time === undefined ? 0 : time - this.#clock.now();
    }
    this.#values.set(code, value);
    if (!UNSAVED.has(code)) this.#state.set(SECTION, hex(code), saveValue({ type: description.type, value }));
    this.#onChange(code, value, origin);
  }

  #describeAnew(code: number, description: DevicePropDesc | undefined): void {
    const saved = restoreValues(this.#state.sections().get(SECTION) ?? [])?.get(code);
    if (description) this.#descriptions.set(code, description);
    else this.#descriptions.delete(code);
    if (saved && saved.type === description?.type) this.#values.set(code, saved.value);
    else this.#values.delete(code);
  }
}
