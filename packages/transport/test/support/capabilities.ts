export const REMOTE = {
  writable: true,
  listable: true,
  modes: false,
  links: false,
  folders: true,
  anyName: true,
  readWhileWriting: false,
  local: false,
};
export const MEMORY = { ...REMOTE, readWhileWriting: true, local: true };
export const LOCAL = { ...MEMORY, modes: true, links: true };
