export interface Listening {
  /** Stops listening and ends its connections. */
  close(): Promise<void>;
}

/** A running transport. It starts plugged in. */
export interface Transport extends Listening {
  /** The address that the ready line reports. */
  readonly endpoint: unknown;
  plug(): void | Promise<void>;
  unplug(): void | Promise<void>;
}

/**
 * Makes a transport that unplugs by closing its listener. `listen` gets the previous endpoint, to listen there again.
 */
export async function relistening<Endpoint>(
  listen: (last?: Endpoint) => Promise<Listening & { readonly endpoint: Endpoint }>,
): Promise<Transport> {
  let listener: Listening | undefined;
  const first = await listen();
  listener = first;
  const unplug = async (): Promise<void> => {
    await listener?.close();
    listener = undefined;
  };
  return {
    endpoint: first.endpoint,
    async plug() {
      listener ??= await listen(first.endpoint);
    },
    unplug,
    close: unplug,
  };
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

export const formatAddress = ({ host, port }: Address): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** `host` must be a numeric address, as the system reports it. */
export const isLoopback = (host: string): boolean => host === '::1' || /^(::ffff:)?127\./.test(host);
