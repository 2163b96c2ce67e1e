import { element, onSubmit, post, wallet } from './page.js';

onSubmit(element('licence'), async () => {
  const [givenName, familyName, birthdate] = ['given', 'family', 'birthdate'].map((id) => element(id).value);
  await wallet().vc.acceptOffer({ offer: await post('/licence/offer', { givenName, familyName, birthdate }) });
  element('card-name').textContent = `${givenName} ${familyName}`;
  element('card-birthdate').textContent = `Born ${birthdate}`;
  element('card').dataset.state = 'issued';
  element('next').hidden = false;
  return 'Your driving licence is in your wallet.';
});
