/** Makes docs/images/viewer.png: `npm run screenshot`. */
import { serveApp } from '../../src/viewer/server.js';
import { openApp } from './app.js';
import { launchChromium } from './chromium.js';

const [server, browser] = await Promise.all([serveApp(0), launchChromium()]);
try {
  const app = await openApp(browser, server.url);
  await app.choose('cape');
  await app.search.fill('convective');
  await app.search.blur();
  await app.page.mouse.move(0, 0);
  await app.settle();
  await app.page.screenshot({ path: 'docs/images/viewer.png' });
} finally {
  await browser.close();
  server.close();
}
