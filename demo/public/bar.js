import { askAnyWallet, element, onSubmit, post, showVerified } from './page.js';

onSubmit(element('age'), async () => {
  element('proof').hidden = true;
  const { digital, ticket } = await post('/bar/request');
  showVerified(await post('/bar', { ticket, response: await askAnyWallet(digital) }));
  return 'Verified: over 21. We were told neither your name nor your date of birth.';
});
