/**
 * Renamed one by one, radio buttons pass through each other's groups, where only one stays checked. Call this before a
 * patch, and what it returns after the patch and before the server's values are written.
 */
export function keepRadios(): () => void {
  const checked = [...document.querySelectorAll<HTMLInputElement>("input[type=radio]:checked")];
  const names = checked.map(({ name }) => name);
  return () => {
    if (checked.some(({ name }, index) => name !== names[index])) for (const radio of checked) radio.checked = true;
  };
}
