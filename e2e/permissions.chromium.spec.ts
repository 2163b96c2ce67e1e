import { expect, test } from './support/fixtures.ts';

test('no permission adds a warning at install to that of the access to sites', async ({ wallet }) => {
  const page = await wallet.openPage();
  const [all, sitesAlone] = await page.evaluate(() => {
    const { management, runtime } = Reflect.get(globalThis, 'chrome');
    const { permissions, host_permissions } = runtime.getManifest();
    const manifest = { manifest_version: 3, name: 'Lanyard', version: '1', host_permissions };
    const warningsOf = (more: object): Promise<string[]> =>
      management.getPermissionWarningsByManifest(JSON.stringify({ ...manifest, ...more }));
    return Promise.all([warningsOf({ permissions }), warningsOf({})]);
  });
  expect(sitesAlone).toHaveLength(1);
  expect(all).toEqual(sitesAlone);
});
