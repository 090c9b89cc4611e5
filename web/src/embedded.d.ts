// Files that build.mjs puts into the script.

declare module "*.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}

declare module "pagelab:*" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
