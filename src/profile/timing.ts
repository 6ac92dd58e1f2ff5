/** How long a device takes under `--timing`. docs/timing.md gives the source of each figure. */
import type { Profile, Timing, UsbSpeed } from './profile.ts';

const DEFAULT_TIMINGS: Readonly<Record<UsbSpeed, Timing>> = {
  full: { download: 1_000_000, upload: 900_000, latency: 3, perObject: 0.1, jitter: 20 },
  high: { download: 41_000_000, upload: 42_000_000, latency: 1, perObject: 0.1, jitter: 20 },
  super: { download: 84_000_000, upload: 84_000_000, latency: 1, perObject: 0.1, jitter: 20 },
};

/** In bytes per second: the bulk packets that fit in a frame (USB 2.0 §5.8.4), and 5 Gbit/s after 8b/10b coding. */
const MAX_RATES: Readonly<Record<UsbSpeed, number>> = { full: 19 * 64 * 1000, high: 13 * 512 * 8000, super: 500e6 };

/** The profile's figures, completed and limited by the USB speed. */
export function timingOf({ timing: stated, usb }: Profile, speed = usb.speed): Timing {
  const defaults = DEFAULT_TIMINGS[speed];
  return {
    download: Math.min(stated?.download ?? defaults.download, MAX_RATES[speed]),
    upload: Math.min(stated?.upload ?? defaults.upload, MAX_RATES[speed]),
    latency: stated?.latency ?? defaults.latency,
    perObject: stated?.perObject ?? defaults.perObject,
    jitter: stated?.jitter ?? defaults.jitter,
  };
}
