import { existsSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { CordexError } from '../index.js';
import type { SceneOptions, Scenes } from '../map/file/read-scene.js';
import { COASTS, type Range, type Scene } from '../map/scene.js';
import { onDisk } from '../output/disk.js';
import { UNIT_CHOICES } from '../physics/units.js';
import { checkWhole } from '../pipeline/session.js';
import { number } from './options.js';
import { counted, progressBar, say, warn } from './terminal.js';

interface PlotFlags extends SceneOptions {
  readonly output: string;
  readonly width?: number;
  readonly fps?: number;
  readonly overwrite?: boolean;
  readonly quiet?: boolean;
}

const FORMATS = ['png', 'svg', 'pdf', 'gif'] as const;
type Format = (typeof FORMATS)[number];

const ANIMATION = { width: 1000, fps: 4 };

const numbers = (text: string): number[] => text.split(',').map(number);

function range(text: string): Range {
  const [low, high, ...more] = numbers(text);
  if (!(low < high) || more.length > 0) throw new InvalidArgumentError('Give two numbers, the lower first: -10,30.');
  return [low, high];
}

function positive(text: string): number {
  if (!(number(text) > 0)) throw new InvalidArgumentError('It must be above 0.');
  return number(text);
}

function pair(text: string): string[] {
  const names = text.split(',').filter(Boolean);
  if (names.length !== 2) throw new InvalidArgumentError('Give the eastward and the northward wind: ua850,va850.');
  return names;
}

async function checkFlags({ output, width, fps, time, from, to, colours, overwrite }: PlotFlags): Promise<Format> {
  const format = FORMATS.find((own) => `.${own}` === extname(output).toLowerCase());
  if (!format) throw new CordexError('usage', `"${output}" must end in .png, .svg, .pdf or .gif.`);
  if (width !== undefined) checkWhole('The width', width, 400, 6000);
  if (format !== 'gif' && (from ?? to ?? fps) !== undefined) {
    throw new CordexError('usage', '--from, --to and --fps are for an animation. Give -o a name that ends in .gif.');
  }
  if (time !== undefined && (from ?? to) !== undefined) {
    throw new CordexError('usage', 'Give either --time, or --from and --to.');
  }
  // A GIF counts hundredths of a second, and players slow down a frame of only one.
  if (fps !== undefined && !(fps >= 0.1 && fps <= 50)) throw new CordexError('usage', '--fps is from 0.1 to 50.');
  const { SCALE_NAMES, scaleNamed } = await import('../map/scales.js');
  if (colours !== undefined && !scaleNamed(colours)) {
    const known = `${SCALE_NAMES.join(', ')}. Add _r to reverse one`;
    throw new CordexError('usage', `There is no colour scale "${colours}", only ${known}.`);
  }
  if (!overwrite && existsSync(output)) {
    throw new CordexError('output', `${output} exists. Add --overwrite to replace it.`);
  }
  return format;
}

/** Counts the frames that have isolines and arrows. */
async function* framesOf(
  scenes: Scenes,
  tally: { isolines: number; arrows: number },
  quiet?: boolean,
): AsyncGenerator<Scene> {
  const bar = progressBar();
  for (let n = 0; n < scenes.count; n++) {
    const scene = await scenes.at(n);
    if (scene.isolines) tally.isolines++;
    if (scene.wind) tally.arrows++;
    yield scene;
    if (!quiet) bar(n + 1, scenes.count);
  }
}

function whyNoCoast({ grid }: Scene, { coast }: PlotFlags): string {
  if (coast === 'atlas' || !grid.longitude) return 'its grid has no longitudes and latitudes.';
  return 'no sftlf of this grid was found. Name one with --land.';
}

async function plot(path: string, flags: PlotFlags): Promise<void> {
  const { output, width, fps = ANIMATION.fps, overwrite, quiet } = flags;
  const format = await checkFlags(flags);
  const [{ readScenes }, { renderGif, renderStill }] = await Promise.all([
    import('../map/file/read-scene.js'),
    import('../map/file/picture.js'),
  ]);
  const scenes = await readScenes(path, flags, format !== 'gif');
  const scene = await scenes.at(0);
  const tally = { isolines: 0, arrows: 0 };
  const bytes = await (format === 'gif'
    ? renderGif(framesOf(scenes, tally, quiet), fps, width ?? ANIMATION.width)
    : renderStill(scene, format, width));
  onDisk(output, () => writeFileSync(output, bytes, { flag: overwrite ? 'w' : 'wx' }));
  if (quiet) return;
  if (!scene.range) warn('Every cell is missing.');
  if (!scene.outlines && flags.coast !== 'none') warn(`The map has no coast: ${whyNoCoast(scene, flags)}`);
  for (const [what, count] of Object.entries(tally)) {
    if (count > 0 && count < scenes.count)
      warn(`Only ${count} of the frames have ${what}: their variable has fewer times.`);
  }
  scenes.notes.forEach(warn);
  const frames = format === 'gif' ? `${counted(scenes.count, 'frame')}, the first of ` : '';
  say(`Wrote ${output}: ${frames}${[scene.subject.name, ...scene.details].join(', ')}.`);
}

export function addPlot(program: Command): void {
  program
    .command('plot')
    .description('draw a map of an output file, or an animation, without a browser')
    .argument('<file>', 'a file that "run" or the app wrote, or any CF field on such a grid')
    .requiredOption('-o, --output <picture>', 'a .png, .svg or .pdf, or a .gif to animate')
    .option('--var <name>', 'the field, in a file that has several')
    .option('--time <time>', 'the record at this time, or whose period holds it (default: the first)')
    .option('--level <value>', "a value of the file's level axis; a,b for two axes (default: the first)", numbers)
    .addOption(
      new Option('--units <which>', 'common is °C, mm/day, hPa and the like (default: common)').choices(UNIT_CHOICES),
    )
    .option(
      '--range <min,max>',
      "the limits of the colour bar, in common units or the file's (default: all values)",
      range,
    )
    .option('--title <text>', "the title (default: the variable's long name)")
    .option('--colors, --colours <scale>', 'a colour scale, such as viridis, RdBu_r or rain')
    .option('--isolines <what>', 'a variable near the file, such as psl, or its file, or none')
    .option('--interval <step>', 'between isolines, in the units that they show', positive)
    .option('--arrows', "the wind of the map's level, from the files near it")
    .option('--wind <east,north>', 'arrows of these two variables or files', pair)
    .addOption(
      new Option('--coast <source>', "auto takes Natural Earth's atlas unless the land mask departs from it").choices(
        COASTS,
      ),
    )
    .option('--land <file>', 'the sftlf file with the land mask (default: the one written with the file)')
    .option('--from <time>', 'the start of an animation (default: the first record)')
    .option('--to <time>', 'its end; a date alone is its midnight (default: the last record)')
    .option('--fps <n>', `its frames a second (default: ${ANIMATION.fps})`, number)
    .option('--width <pixels>', `the width of the picture (default: 1600, or ${ANIMATION.width} for a GIF)`, number)
    .option('--overwrite', 'replace an existing picture')
    .option('-q, --quiet', 'print only errors')
    .addHelpText(
      'after',
      `
Examples:
  wrf-cordex plot out/pr_day_*.nc --isolines psl --arrows -o rain.pdf
  wrf-cordex plot out/tas_1hr_*.nc --from 2011-10-11T06:00 --to 2011-10-11T18:00 -o tas.gif`,
    )
    .action(plot);
}
