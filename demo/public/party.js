import { askAnyWallet, element, onSubmit, post, showVerified } from './page.js';

onSubmit(element('age'), async () => {
  element('proof').hidden = true;
  const { challenge, request } = await post('/party/challenge');
  const { data } = await askAnyWallet({ requests: [request] });
  if (data.error) throw new Error(`Your wallet could not answer: ${data.error}`);
  showVerified(await post('/party', { challenge, vp_token: data.vp_token }));
  return 'Verified: over 18. We were told neither your name nor your date of birth.';
});
