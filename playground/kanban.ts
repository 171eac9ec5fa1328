export interface Card {
  id: string;
  title: string;
  column: string;
  votes: number;
}

export const COLUMNS = ["To do", "Doing", "Done"];

export const LIMITS: Record<string, number> = { Doing: 3 };

export const FIRST_CARDS: Card[] = [
  ["Write the release notes", "To do"],
  ["Price the team plan", "To do"],
  ["Translate the invoices", "To do"],
  ["Fix the login redirect", "Doing"],
  ["Import from CSV", "Doing"],
  ["Dark mode", "Done"],
].map(([title, column], index) => ({ id: `${index}`, title, column, votes: (index * 2) % 5 }));

/** The cards with one moved, or as they are if its new column is full. */
export function withMove(cards: Card[], id: string, column: string, beforeId: string | undefined): Card[] {
  const card = cards.find((other) => other.id === id);
  const others = cards.filter((other) => other !== card);
  if (!card || others.filter((other) => other.column === column).length >= LIMITS[column]) return cards;
  const place = others.findIndex((other) => other.id === beforeId);
  return others.toSpliced(place < 0 ? others.length : place, 0, { ...card, column });
}
