import type { PluginConnection, UsbPort } from 'mtpsim/plugin';

/** State that lasts until a USB device is plugged in again. On other transports it lasts as long as a connection. */
export function perLink<State>(initial: () => State): (link: PluginConnection | UsbPort) => State {
  const entries = new WeakMap<object, { readonly address: number | undefined; readonly state: State }>();
  return (link) => {
    const port = 'address' in link ? link : link.port;
    let entry = entries.get(port ?? link);
    if (!entry || entry.address !== port?.address) {
      entry = { address: port?.address, state: initial() };
      entries.set(port ?? link, entry);
    }
    return entry.state;
  };
}
