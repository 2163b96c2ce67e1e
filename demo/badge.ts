import { createCredential } from 'lanyard-wallet';

const PICTURE = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96">
  <circle cx="48" cy="48" r="46" fill="#2b2159"/>
  <path d="M24 62a24 24 0 0 1 48 0z" fill="#ffc857"/>
  <path d="M16 68h64M28 76h40M48 20v10M25 30l6 8M71 30l-6 8" stroke="#ffc857" stroke-width="4" stroke-linecap="round"/>
</svg>`;

interface BadgeOptions {
  origin: string;
  issuer: { id: string; name: string };
  subject: string;
}

/** An Open Badge of version 3, which may be signed as a JWT like any other credential. */
export function createBadge({ origin, issuer, subject }: BadgeOptions): ReturnType<typeof createCredential> {
  const skill = (targetName: string, id: string) => ({
    type: ['Alignment'],
    targetName,
    targetUrl: `${origin}/#${id}`,
  });
  const achievement = {
    id: `${origin}/#dawn-chorus`,
    type: ['Achievement'],
    achievementType: 'Badge',
    name: 'Dawn Chorus',
    description: 'For staying at a listening night until the birds joined in.',
    criteria: { narrative: 'Hear both sides of six records, and still be awake at sunrise.' },
    image: { id: `data:image/svg+xml;base64,${btoa(PICTURE)}`, type: 'Image' },
    alignment: [skill('Deep listening', 'listening'), skill('Handling vinyl', 'vinyl')],
  };
  return createCredential({
    dataModel: '2.0',
    context: ['https://purl.imsglobal.org/spec/ob/v3p0/context-3.0.3.json'],
    type: 'OpenBadgeCredential',
    issuer: { ...issuer, type: ['Profile'] },
    subject,
    claims: { type: ['AchievementSubject'], achievement },
  });
}
