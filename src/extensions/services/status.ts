import { DeviceProperty } from '../../protocol/codes.ts';
import { fitValue } from '../../protocol/data-types.ts';
import { Key } from '../../protocol/known-services.ts';
import type { Behaviour, Service } from './service.ts';

/** Follows the battery and the storages. */
export function status(service: Service): Behaviour {
  const { properties, stores, hooks } = service.responder;
  const total = (field: 'capacity' | 'free'): number =>
    stores.present.reduce((sum, { space }) => sum + space.measure()[field], 0);
  service.derive(Key.StorageCapacity, () => ({ get: () => total('capacity') }));
  service.derive(Key.StorageFreeSpace, () => ({ get: () => total('free') }));

  if (properties.number(DeviceProperty.BatteryLevel) !== undefined) {
    const { form, type } = properties.describe(DeviceProperty.BatteryLevel);
    // BatteryLevel may count in bars, and BatteryLife is in percent.
    const levels = form.kind === 'range' ? [form.max] : form.kind === 'enumeration' ? form.values : [];
    const full = Math.max(0, ...levels.map(Number)) || 100;
    service.derive(Key.BatteryLife, () => ({
      get: () => Math.round(((properties.number(DeviceProperty.BatteryLevel) ?? 0) * 100) / full),
      set: (percent) =>
        properties.set(
          DeviceProperty.BatteryLevel,
          fitValue(type, Math.round((Number(percent) * full) / 100)) ?? 0,
          undefined,
        ),
    }));
  }
  // Measure only when an initiator connects, since measuring a store may need a walk over all its files.
  const stop = hooks.on('attach', () => {
    for (const key of [Key.BatteryLife, Key.StorageCapacity, Key.StorageFreeSpace]) service.watch(key);
    stop();
  });
  return {};
}
