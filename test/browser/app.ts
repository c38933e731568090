/** The app as a user works it. `problems` gathers console output, errors, and requests that go elsewhere. */
import { join } from 'node:path';

export async function openApp(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, ...options });
  page.setDefaultTimeout(60_000);
  const problems = [];
  const requests = [];
  page.on('console', (message) => problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.context().on('request', (request) => {
    requests.push(request);
    const isOwn = request.method() === 'GET' && request.url().startsWith(String(url).split(/[?#]/)[0]);
    if (!isOwn) problems.push(`${request.method()} ${request.url()}`);
  });

  const label = (name) => page.getByLabel(name, { exact: true });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const search = label('Search the variables');

  /** Waits for two frames in a row with no work under way. */
  const settle = () =>
    page.evaluate(async () => {
      for (let calm = 0; calm < 2; calm = document.querySelector('[aria-busy=true]') ? 0 : calm + 1) {
        await new Promise(requestAnimationFrame);
      }
    });
  const settled =
    (act) =>
    async (...values) => {
      await act(...values);
      await settle();
    };

  await page.goto(String(url));
  await page.locator('.figure canvas').waitFor();
  await settle();
  return {
    page,
    problems,
    requests,
    label,
    button,
    search,
    settle,
    text: (selector) => page.locator(selector).innerText(),
    /** The title of the map and the line below it. */
    caption: () => page.locator('.figure canvas').getAttribute('aria-label'),
    pixels: () => page.locator('.figure canvas').evaluate((canvas) => canvas.toDataURL()),
    choose: settled(async (name) => {
      await search.fill(name);
      await page.locator(`#variable-${name}`).click();
    }),
    press: settled((name) => button(name).click()),
    keys: settled(async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    }),
    select: settled((name, value) => label(name).selectOption(value)),
    tick: settled((name, checked = true) => label(name).setChecked(checked)),
    type: settled(async (name, text) => {
      await label(name).fill(text);
      await label(name).press('Enter');
    }),
    open: settled((files) => page.locator('input[type=file]').setInputFiles(files)),
    /** `how` is hover or click. */
    point: settled(async (how, { columns, rows }, column, row) => {
      const { width, height } = await page.locator('.cells').boundingBox();
      const position = { x: ((column + 0.5) / columns) * width, y: (1 - (row + 0.5) / rows) * height };
      await page.locator('.cells')[how]({ position });
    }),
    /** From one column and row to another, on a map that shows the whole grid. */
    drag: settled(async ({ columns, rows }, ...ends) => {
      const { x, y, width, height } = await page.locator('.cells').boundingBox();
      const [from, to] = ends.map(([column, row]) => [
        x + ((column + 0.5) / columns) * width,
        y + (1 - (row + 0.5) / rows) * height,
      ]);
      await page.mouse.move(...from);
      await page.mouse.down();
      await page.mouse.move(...to, { steps: 3 });
      await page.mouse.up();
    }),
    /** Types another view into the address bar. */
    visit: settled((hash) =>
      page.evaluate(
        (own) => new Promise((resolve) => (addEventListener('hashchange', () => resolve()), (location.hash = own))),
        hash,
      ),
    ),
    /** The page writes its address 200 ms after the last change, and timers run in order. */
    address: () => page.evaluate(() => new Promise((resolve) => setTimeout(() => resolve(location.href), 250))),
    /** `kind` is what follows "Save" in the button's name. */
    async save(kind, folder) {
      const [download] = await Promise.all([page.waitForEvent('download'), button(`Save ${kind}`).click()]);
      const path = join(folder, download.suggestedFilename());
      await download.saveAs(path);
      return path;
    },
  };
}
