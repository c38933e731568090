/** Sizes beyond which an input is refused at once. docs/reference/formats.md lists them. */
export const LIMITS = {
  /** Cells along one side of the grid. */
  side: 20_000,
  /** Cells in one horizontal field. */
  columns: 64_000_000,
  /** Kernels loop over levels, and llvmpipe ends an invocation's loops at 65,535 iterations. */
  levels: 1000,
  framesPerFile: 2_000_000,
  /** A classic header, or one HDF5 metadata object. */
  headerBytes: 64 * 2 ** 20,
  /** One decompressed chunk. */
  chunkBytes: 2 ** 30,
  /** Levels of subfolders that are searched for model output. */
  folderDepth: 4,
  /** A namelist or a metadata file. */
  textBytes: 4 * 2 ** 20,
  /** A list of places. GHCN's inventory of stations has tens of MB. */
  listBytes: 64 * 2 ** 20,
} as const;
