import { element, onSubmit, post, signIn, wallet } from './page.js';

onSubmit(element('join'), async () => {
  const signedIn = await signIn('To make out your membership card');
  const { credential, claims } = await post('/join', { ...signedIn, name: element('name').value });
  await wallet().vc.store({ credentials: [credential] });
  element('card-name').textContent = claims.name;
  element('card-number').textContent = claims.memberNumber;
  element('card').dataset.state = 'issued';
  element('next').hidden = false;
  return `Welcome, ${claims.name}. Your card is in your wallet.`;
});

onSubmit(element('badge'), async () => {
  const { credential } = await post('/badge', await signIn('To make out your badge'));
  await wallet().vc.store({ credentials: [credential] });
  return 'The badge is in your wallet, with its picture and the skills that it stands for.';
});

onSubmit(element('leave'), async () => {
  await post('/leave', await signIn('To find your membership'));
  element('card').dataset.state = 'revoked';
  return 'Your membership is revoked. The shop will now turn the card down.';
});
