/**
 * The build puts this in place of WXT's class of the same name. The bridge does not use it, and the real one would add
 * 3 KB to every page, and an event that names the extension.
 */
export class ContentScriptContext {}
