import encodeQR from 'qr';
import type { ChosenFile } from './locator.ts';
import type { Tab } from './tab.ts';

/** Replaces the page with these codes, side by side, and waits until they are painted. */
export async function showCodes(site: Tab, ...texts: string[]): Promise<void> {
  // Whole pixels to a module, so that reading does not depend on a link's random parts.
  const codes = texts.map((text) => {
    const side = 3 * encodeQR(text, 'raw', { border: 4 }).length;
    return encodeQR(text, 'svg', { border: 4 }).replace('<svg', `<svg width="${side}" height="${side}"`);
  });
  await site.evaluate(async (markup) => {
    document.body.innerHTML = `<h1>Scan this with your wallet</h1>${markup}`;
    for (let frames = 0; frames < 3; frames++) await new Promise((painted) => requestAnimationFrame(painted));
  }, codes.join(''));
}

interface Screenshot {
  width: number;
  height: number;
  /** How many pixels a module is wide. */
  module: number;
  dark?: boolean;
  type?: 'png' | 'jpeg' | 'webp';
}

/** A picture of a page of text with a code on it, drawn in `tab`. */
export async function screenshotOfCode(tab: Tab, text: string, screenshot: Screenshot): Promise<ChosenFile> {
  const url = await tab.evaluate(
    (modules, { width, height, module, dark, type = 'png' }) => {
      const [page, code] = [document.createElement('canvas'), document.createElement('canvas')];
      Object.assign(page, { width, height });
      Object.assign(code, { width: modules.length * 8, height: modules.length * 8 });
      const [onPage, onCode] = [page.getContext('2d'), code.getContext('2d')];
      if (!onPage || !onCode) throw new Error('There is no canvas');
      const [paper, ink] = dark ? ['#1b1b1f', '#e8e8e8'] : ['#fff', '#111'];
      onPage.fillStyle = onCode.fillStyle = paper;
      onPage.fillRect(0, 0, width, height);
      onCode.fillRect(0, 0, code.width, code.height);
      onPage.fillStyle = onCode.fillStyle = ink;
      onPage.font = '18px sans-serif';
      for (let y = 30; y < height; y += 40) onPage.fillText('Scan the code with your wallet. '.repeat(8), 20, y);
      for (const [y, row] of modules.entries()) {
        for (const [x, isSet] of row.entries()) if (isSet) onCode.fillRect(x * 8, y * 8, 8, 8);
      }
      const side = modules.length * module;
      onPage.imageSmoothingQuality = 'high';
      onPage.drawImage(code, (width - side) * 0.7, (height - side) * 0.6, side, side);
      return page.toDataURL(`image/${type}`, 0.7);
    },
    encodeQR(text, 'raw', { border: 3 }),
    screenshot,
  );
  return { name: 'Screenshot', content: Buffer.from(url.slice(url.indexOf(',') + 1), 'base64') };
}
