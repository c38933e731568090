export const PHASES = ['read', 'inflate', 'upload', 'kernels', 'readback', 'statistics', 'write'] as const;
export type Phase = (typeof PHASES)[number];

/** Where the time went. Phases overlap and run on several threads, so they do not add up to the elapsed time. */
export interface ProfileReport {
  phases: Record<Phase, { seconds: number; bytes: number }>;
  dispatches: number;
  tiles: number;
  mostTilesInFlight: number;
}

export class Profile implements ProfileReport {
  phases = Object.fromEntries(PHASES.map((phase) => [phase, { seconds: 0, bytes: 0 }])) as ProfileReport['phases'];
  dispatches = 0;
  tiles = 0;
  mostTilesInFlight = 0;

  add(phase: Phase, milliseconds: number, bytes: number = 0): void {
    this.phases[phase].seconds += milliseconds / 1000;
    this.phases[phase].bytes += bytes;
  }

  time<T>(phase: Phase, bytes: number, work: () => T): T {
    const start = performance.now();
    const result = work();
    this.add(phase, performance.now() - start, bytes);
    return result;
  }
}
