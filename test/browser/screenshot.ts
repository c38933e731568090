/** Makes docs/images/viewer.png: `npm run screenshot`. */
import { startView } from '../support/view.js';
import { openApp } from './app.js';
import { launchChromium } from './chromium.js';

const VIEW = 'var=hus&time=2011-10-11T12:00&level=11&isolines=psl&cell=17,44&section=14,20,30,60&top=8000';

const [server, browser] = await Promise.all([startView('examples/europe'), launchChromium()]);
try {
  const app = await openApp(browser, `${server.url}#${VIEW}`);
  await app.page.mouse.move(0, 0);
  await app.settle();
  await app.page.screenshot({ path: 'docs/images/viewer.png' });
} finally {
  await browser.close();
  await server.stop();
}
