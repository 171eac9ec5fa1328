/** Something that the user entered is over a limit. The browser says so, and keeps the text. */
export class TooLarge extends RangeError {}
