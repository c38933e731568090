/** The part of gifenc that is used. It ships no types. */
declare module 'gifenc' {
  type Palette = readonly (readonly number[])[];
  export function GIFEncoder(): {
    /** The first frame's palette is that of all. `delay` is in ms. */
    writeFrame(indices: Uint8Array, width: number, height: number, options: { palette?: Palette; delay: number }): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  export function nearestColorIndex(palette: Palette, colour: readonly number[]): number;
}
