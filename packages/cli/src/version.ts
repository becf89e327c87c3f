/** Filled in by scripts/bundle.js, from package.json. */
declare const SOUK_VERSION: string;

export const VERSION: string = SOUK_VERSION;
