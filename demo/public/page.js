export const element = (id) => document.getElementById(id);

export async function post(path, body = {}) {
  const response = await fetch(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export function wallet() {
  if (!window.web5) throw new Error('This browser has no wallet. Install Lanyard, then reload the page.');
  return window.web5;
}

/** Gives what the club's server takes as proof of who is here. */
export async function signIn(reason) {
  const { challenge } = await post('/challenge');
  const { proof } = await wallet().did.request({ challenge, reason });
  return { challenge, proof };
}

/** Knows nothing of window.web5. It asks the browser, as a site would ask any wallet. */
export function askAnyWallet(digital) {
  if (!window.DigitalCredential) throw new Error('This browser has no wallet. Install Lanyard, then reload the page.');
  return navigator.credentials.get({ digital });
}

export function showVerified(verified) {
  element('verified').textContent = JSON.stringify(verified, null, 2);
  element('proof').hidden = false;
}

function report(text, tone) {
  element('status').textContent = text;
  element('status').dataset.tone = tone;
}

/** Runs the action when the form is sent, and shows the words that it gives, or why it failed. */
export function onSubmit(form, action) {
  const button = form.querySelector('button');
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    button.disabled = true;
    report('Waiting for your wallet…', 'busy');
    try {
      report(await action(), 'good');
    } catch (error) {
      const declined = error.code === 'denied' || error.name === 'NotAllowedError';
      report(declined ? 'You declined. That is fine: try again whenever you like.' : error.message, 'bad');
    } finally {
      button.disabled = false;
    }
  });
  button.disabled = false;
}
