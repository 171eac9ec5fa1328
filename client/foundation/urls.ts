/** The client is served from `<base>_pagewire/<version>/`, so its own URL tells where its server is. */
export const clientUrl: string = import.meta.url;

export function currentUrl(): string {
  return location.pathname + location.search;
}

/** Whether a server of the app is up, whichever version it has. */
export async function serverAnswers(): Promise<boolean> {
  const answer = await fetch(clientUrl, { method: "HEAD", cache: "no-store" }).catch(() => undefined);
  return !!answer && answer.status < 500;
}
