/** The `vct` of the club's SD-JWT, which the shop asks for. */
export const IDENTITY_CARD = 'https://night-owls.example/identity_card';

/** `birthdate` is `YYYY-MM-DD`, which sorts as text. */
export function isOver(years: number, birthdate: string, now: Date): boolean {
  return birthdate <= `${now.getUTCFullYear() - years}${now.toISOString().slice(4, 10)}`;
}

export const isOverEighteen = (birthdate: string, now: Date): boolean => isOver(18, birthdate, now);
