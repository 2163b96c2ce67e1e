import * as v from 'valibot';
import { settingsSchema } from '../../wallet/settings/settings.ts';
import { noInput, screenCall, unlockedCall } from './define.ts';

const changeable = v.partial(v.omit(settingsSchema, ['blockedHosts']));

export const settingsCalls = {
  'settings.get': screenCall(noInput, (_, { wallet }) => wallet.settings.get()),
  'settings.change': unlockedCall(changeable, (changes, { wallet }) => wallet.settings.change(() => changes)),
};
