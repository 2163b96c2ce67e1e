import fc from 'fast-check';
import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { describe, expect, it, vi } from 'vitest';
import { leavesOf } from '../../lib/credentials/claims.ts';
import { viewsOf } from '../../lib/wallet/cards/claims.ts';
import { ClaimList } from './claim-list.tsx';
import { claimTitles, tellingTitles, titlesOfPart } from './claim-rows.ts';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));

function views(subject, labels = [], type = 'urn:eudi:pid:1') {
  const claims = [...leavesOf(subject, [])].map(([name, value]) => ({ section: 'subject', name, path: name, value }));
  return viewsOf(claims, { selective: true, types: [type] }, labels);
}

/** Each row as `name = values`, with a bar wherever a line ends. */
function rows(subject, labels, setting, type) {
  const markup = renderToStaticMarkup(createElement(ClaimList, { claims: views(subject, labels, type), setting }));
  const text = (html) =>
    html
      .replace(/<\/?(div|li)[^>]*>/g, '\n')
      .replace(/<[^>]+>/g, '')
      .trim()
      .replace(/\n+/g, ' | ');
  return [...markup.matchAll(/<dt>(.*?)<\/dt><dd>(.*?)<\/dd>/gs)].map(
    ([, name, value]) => `${text(name)} = ${text(value)}`,
  );
}

describe('claims as a person knows them', () => {
  it('puts an ID in order, and its codes in words', () => {
    const id = {
      issuing_country: 'DE',
      zodiac: 'Leo',
      address: {
        country: 'DE',
        locality: 'Köln',
        house_number: '17',
        postal_code: '51147',
        street_address: 'Heideweg',
      },
      age_equal_or_over: { 65: false, 18: true },
      nationalities: ['DE', 'FR'],
      sex: 2,
      blood_group: 'A',
      family_name: 'Family',
      birthdate: '1984-01-26',
      given_name: 'Given',
    };
    expect(rows(id)).toEqual([
      'First name = Given',
      'Last name = Family',
      'Date of birth = 26 January 1984',
      'Over 18 = Yes',
      'Over 65 = No',
      'Sex = Female',
      'Nationality = Germany, France',
      'Address = Heideweg 17 | 51147 Köln | Germany',
      'Blood group = A',
      'Zodiac = Leo',
      'Issuing country = Germany',
    ]);
  });

  it.each([
    [{ nationality: ['SU', 'DD', 'ZZ', 'XQ', 'de'] }, 'Nationality = SU, DD, ZZ, XQ, de'],
    [{ sex: 7 }, 'Sex = 7'],
    [{ gender: 1 }, 'Gender = 1'],
    [{ grade: 'DE' }, 'Grade = DE'],
    [{ type: ['VerifiableCredential', 'Member'] }, 'Type = VerifiableCredential, Member'],
    [{ clubs: ['Rowing, senior', 'Chess'] }, 'Clubs = Rowing, senior | Chess'],
    [{ address: { locality: 'Köln' } }, 'Address › Town or city = Köln'],
    [
      { address: { country: 'US', house_number: '1', street: 'Elm St', gate: 7 } },
      'Address = 1 Elm St | United States | Gate: 7',
    ],
    [{ result: [{ type: ['Result'], codes: [{ code: '01' }] }] }, 'Result = Codes › Code: 01 | Type: Result'],
    [{ family_name_latin1: 'Family' }, 'Last name in Latin letters = Family'],
    [{ achievement: { criteria: { narrative: 'Pass' } } }, 'Criteria = Pass'],
    [
      {
        driving_privileges: [{ issue_date: '2018-08-09', vehicle_category_code: 'B' }, { vehicle_category_code: 'AM' }],
      },
      'Driving privileges = B | Issued: 9 August 2018 | AM',
    ],
  ])('writes %j', (subject, row) => {
    expect(rows(subject)).toEqual([row]);
  });

  it.each([
    ['urn:eudi:pid:de:1', 5, 'Diverse'],
    ['org.iso.18013.5.1.mDL', 1, 'Male'],
    ['org.iso.18013.5.1.mDL', 5, '5'],
    ['org.iso.23220.photoid.1', 9, 'Not applicable'],
    ['ClubMember', 1, '1'],
    ['ClubMember', 'female', 'Female'],
    ['ClubMember', 'constructor', 'constructor'],
  ])('reads a number for a sex only as its type defines it: %s, %j', (type, sex, words) => {
    expect(rows({ sex }, [], 'held', type)).toEqual([`Sex = ${words}`]);
  });

  it('says that a portrait in JPEG 2000 is there, and that it would be sent', () => {
    const licence = { portrait: `data:image/jp2;base64,${btoa('\0\0\0\x0cjP  ')}` };
    expect(rows(licence)[0]).toMatch(/^Portrait = .*cannot show this picture. The site would get it/);
    expect(rows(licence, [], 'held')[0]).toMatch(/^Portrait = A picture is here/);
  });

  it('shows as text what only looks like a picture', () => {
    expect(rows({ note: 'data:image/png,a secret' })[0]).toContain('a secret');
  });

  it('shows every value once, whatever the shape and the labels', () => {
    const step = fc.constantFrom(
      'address',
      'street',
      'city',
      'locality',
      'country',
      'name',
      'achievement',
      'targetName',
      'x',
    );
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        fc.constant('value'),
        fc.array(tie('tree'), { maxLength: 3 }),
        fc.dictionary(step, tie('tree'), { maxKeys: 4 }),
      ),
    }));
    const labels = fc.array(fc.record({ path: fc.array(fc.option(step), { maxLength: 3 }), name: step }));
    fc.assert(
      fc.property(fc.dictionary(step, tree, { maxKeys: 3 }), labels, (shape, labelled) => {
        const values = [];
        const subject = JSON.parse(
          JSON.stringify(shape).replaceAll('value', () => `#${values.push(`#${values.length + 1}`)}`),
        );
        expect((rows(subject, labelled).join().match(/#\d+/g) ?? []).sort()).toEqual(values.sort());
      }),
    );
  });
});

describe("an issuer's labels", () => {
  const subject = { given_name: 'Given', birthdate: '1984-01-26', ssn: '078', degrees: [{ field: 'Law' }] };
  const labels = [
    { path: ['ssn'], name: 'Nickname' },
    { path: ['birthdate'], name: 'Over 18' },
    { path: ['degrees', null, 'field'], name: 'Subject' },
    { path: ['given_name'], name: 'Given Name(s)', language: 'en' },
  ];

  it('name and order the claims of a held card', () => {
    expect(rows(subject, labels, 'held')).toEqual([
      'Nickname = 078',
      'Over 18 = 26 January 1984',
      'Degrees = Subject: Law',
      'Given Name(s) = Given',
    ]);
  });

  it('cannot disguise a claim that is sent', () => {
    expect(rows(subject, labels)).toEqual([
      'Nickname | Sent as “ssn” = 078',
      'Date of birth | “Over 18” = 26 January 1984',
      'Degrees = Subject (Sent as “field”): Law',
      'Given Name(s) = Given',
    ]);
    expect(rows({ age_over_65: true }, [{ path: ['age_over_65'], name: 'Over 18' }])).toEqual([
      'Over 65 | “Over 18” = Yes',
    ]);
    expect(claimTitles(views(subject, labels)).slice(0, 2)).toEqual([
      'Nickname (Sent as “ssn”)',
      'Date of birth (“Over 18”)',
    ]);
  });

  it("give way to the reader's language where the wallet has the word", () => {
    const german = [
      { path: ['given_name'], name: 'Vorname', language: 'de' },
      { path: ['kz'], name: 'Kennzeichen', language: 'de' },
    ];
    expect(rows({ given_name: 'Given', kz: 'K' }, german, 'held')).toEqual(['First name = Given', 'Kennzeichen = K']);
  });
});

it('names what could tell a person as the list does, a name and an identifier first and types last', () => {
  const diploma = {
    type: ['AchievementSubject'],
    achievement: { name: 'Navigation' },
    identifier: [{ identityHash: 'sha256$00' }],
    name: 'Erika',
  };
  expect(tellingTitles(views(diploma))).toEqual(['Name', 'Identifier', 'Achievement', 'Type']);
});

it('does not call a list or a place hidden when a part of it leaves', () => {
  const all = views({
    nationalities: ['DE', 'sent'],
    address: { locality: 'sent', street: 'Elm St', country: 'DE' },
    place_of_birth: { locality: 'Köln', country: 'DE' },
  });
  const hidden = all.filter(({ value }) => value !== 'sent');
  expect(titlesOfPart(hidden, all)).toEqual(['Place of birth', 'Nationality (in part)', 'Address (in part)']);
});
